/* The callbacks are sought in all callees. The addresses are sought only in those that are
 * followed, since the others have checks of their own. */
#include "driver/strays.h"

#include "abstraction/analysis/flatten.h"
#include "program/targets.h"

static void visit(Arena *arena, const Function *function, bool *is_seen, Callees *found)
{
    if (!function || is_seen[function->id])
        return;
    is_seen[function->id] = true;
    VEC_PUSH(arena, *found, function);
}

static Callees find_callbacks(Arena *arena, const Program *program, const Function *start)
{
    bool *is_seen = NEW_ARRAY(arena, bool, program->functions.count);
    Callees reached = {0}, callbacks = {0};
    visit(arena, start, is_seen, &reached);
    for (uint32_t next = 0; next < reached.count; next++) {
        const Function *function = reached.items[next];
        if (function->role == ROLE_CALLBACK && function->contract && !function->contract->trusted)
            VEC_PUSH(arena, callbacks, function);
        VEC_EACH (value, function->values) {
            visit(arena, value->function, is_seen, &reached);
            visit(arena, value->callback, is_seen, &reached);
        }
        if (function->contract)
            VEC_EACH (obedience, function->contract->obeys)
                visit(arena, obedience->callback, is_seen, &reached);
    }
    return callbacks;
}

static bool may_stand_for(const Type *a, const Type *b)
{
    if (a->kind != TYPE_POINTER || b->kind != TYPE_POINTER)
        return a->kind == b->kind && a->size == b->size;
    return a->target == b->target || a->target->kind == TYPE_VOID || b->target->kind == TYPE_VOID;
}

static bool fits_callback(const Function *function, const Function *callback)
{
    bool fits = function->parameters.count == callback->parameters.count &&
                may_stand_for(function->result, callback->result);
    for (uint32_t i = 0; fits && i < function->parameters.count; i++)
        fits =
            may_stand_for(function->parameters.items[i]->type, callback->parameters.items[i]->type);
    return fits;
}

static void add_addresses(Arena *arena, const Function *function, Callees *taken)
{
    VEC_EACH (value, function->values) {
        if (value->opcode == OP_FUNCTION)
            callees_add(arena, taken, value->function);
        if (value->opcode == OP_GLOBAL)
            VEC_EACH (initial, value->global->initial)
                if (initial->function)
                    callees_add(arena, taken, initial->function);
    }
}

Promises find_stray_callbacks(Arena *arena, const Program *program, const Function *function)
{
    Arena *scratch = arena_child(arena);
    Callees callbacks = find_callbacks(scratch, program, function), taken = {0};
    Promises strays = {0};
    if (callbacks.count > 0) {
        const Function *flat = flatten(scratch, program, function);
        add_addresses(scratch, function, &taken);
        VEC_EACH (callee, flat->inlined)
            add_addresses(scratch, *callee, &taken);
    }
    VEC_EACH (each, taken)
        VEC_EACH (callback, callbacks)
            if (fits_callback(*each, *callback))
                VEC_PUSH(arena, strays, (Promise){*each, *callback, function->location, false});
    arena_free(scratch);
    return strays;
}
