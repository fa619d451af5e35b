/* Running the static analyses of one function, in the order that they depend on each other.
 * First come the roots, the outermost types of the objects that it may meet, since all else is
 * told in terms of those. */
#include "abstraction/analysis/body.h"

#include <string.h>

#include "abstraction/analysis/flatten.h"
#include "abstraction/analysis/loop_effects.h"
#include "abstraction/analysis/overrun.h"
#include "abstraction/analysis/pieces.h"

uint32_t cell_width(const Cell *cell)
{
    return cell->kind == CELL_POINTER ? 0 : cell->kind == CELL_INT ? 8 * (uint32_t)cell->size : 8;
}

static void add_global(Arena *arena, Body *body, const Global *global)
{
    if (!globals_add(arena, &body->globals, global))
        return;
    universe_add_root(&body->universe, global->type);
    if (!global->is_constant && !body->starts_program)
        return;
    VEC_EACH (initial, global->initial) {
        Place cell = {universe_root_for(&body->universe, global->type), initial->offset};
        bool is_literal = initial->global && initial->global->is_constant;
        holders_add(arena, &body->universe.holders,
                    (Holder){cell, is_literal ? MAY_BE_READ_ONLY : 0});
        /* Nothing else can name a literal in a table, whose contents are not followed. */
        if (initial->global && (initial->global->name || !place_is_in_bytes(cell))) {
            add_global(arena, body, initial->global);
            globals_add(arena, &body->exposed_globals, initial->global);
        }
    }
}

static void find_exposed_in_contract(Arena *arena, Body *body, const Expr *expr)
{
    const Expr *operands[] = {expr->a, expr->b, expr->c};
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        int64_t offset = 0;
        const Expr *base = operands[i] ? expr_base(operands[i], &offset) : NULL;
        if (base && base->kind == EXPR_GLOBAL && expr->kind != EXPR_LOAD &&
            expr->kind != EXPR_OFFSET)
            globals_add(arena, &body->exposed_globals, base->global);
    }
}

static void add_callee(Arena *arena, Body *body, const ModSet *mod_set)
{
    VEC_EACH (place, mod_set->effects.writes)
        universe_add_root(&body->universe, place->root);

    VEC_EACH (root, mod_set->effects.frees)
        universe_add_root(&body->universe, *root);
    VEC_EACH (root, mod_set->effects.allocates)
        universe_add_root(&body->universe, *root);
    VEC_EACH (global, mod_set->written_globals)
        add_global(arena, body, *global);
    VEC_EACH (global, mod_set->exposed_globals) {
        add_global(arena, body, *global);
        globals_add(arena, &body->exposed_globals, *global);
    }
}

static void find_roots_and_globals(Arena *arena, Body *body, Summaries *summaries)
{
    VEC_EACH (part, body->contract_parts) {
        if ((*part)->kind == EXPR_GLOBAL)
            add_global(arena, body, (*part)->global);
        find_exposed_in_contract(arena, body, *part);
        body->has_rings |= (*part)->kind == EXPR_DRING ||
                           ((*part)->kind == EXPR_REACH1 && (*part)->link->fields.count == 1);
    }
    VEC_EACH (value, body->function->values) {
        if (value->opcode == OP_GLOBAL)
            add_global(arena, body, value->global);
        if (value->opcode == OP_CALL)
            add_callee(arena, body, &summary_of(summaries, value->function)->mod_set);
    }
}

/* A callee may hand back one element of an array, which must not pass for a whole object. */
static void add_arrays_of_callees(Body *body, Summaries *summaries)
{
    VEC_EACH (value, body->function->values)
        if (value->opcode == OP_CALL)
            VEC_EACH (element, summary_of(summaries, value->function)->mod_set.indexed)
                universe_add_indexed(&body->universe, *element);
}

static const Frame *frame_of_callee(Body *body, const Summary *summary)
{
    if (summary->function->contract->has_assigns)
        return frame_as_written(body->universe.arena, summary->function->contract);
    if (summary->is_assumed && summary->function->role != ROLE_FUNCTION &&
        (summary->function->role != ROLE_UNSEEN || summary->function->side_effects))
        return NULL;
    /* What is guessed of a pointer speaks of one element, and the callee may go on to others. */
    if (summary->is_assumed && body->universe.indexed.count > 0)
        return NULL;
    if (summary->is_assumed)
        return frame_from_reach(&body->universe, summary->function, &body->globals);
    return summary->guessed_frame
               ? frame_seen_from(&body->universe, summary->guessed_frame, &summary->roots)
               : NULL;
}

static const CallSite *describe_call(Arena *arena, Body *body, Summaries *summaries,
                                     const Instruction *call)
{
    CallSite *site = NEW(arena, CallSite);
    const Function *callee = call->function;
    site->summary = summary_of(summaries, callee);
    site->effects = mod_set_in(&site->summary->mod_set, &body->universe);
    site->frame = frame_of_callee(body, site->summary);
    if (call_allocates(body->function, call))
        types_add(arena, &site->effects.allocates, call->type);
    add_overruns(body, call, site);
    if (callee->contract->has_assigns && callee->contract->assigns.count == 0)
        site->effects.writes.count = site->effects.frees.count = 0;
    return site;
}

static bool is_private(const Body *body, ValueId id)
{
    const Instruction *object = &body->function->values.items[id];
    if (object->opcode != OP_GLOBAL)
        return object->opcode == OP_LOCAL && !body->targets[id].is_stored;
    if (object->global->name || !object->global->is_constant)
        return false;
    VEC_EACH (value, body->function->values)
        if (value->opcode == OP_GLOBAL && value->global == object->global &&
            body->targets[value - body->function->values.items].is_stored)
            return false;
    return true;
}

static void describe_values(Arena *arena, Body *body, Summaries *summaries)
{
    Effects all = {0};
    body->call_sites = NEW_ARRAY(arena, const CallSite *, body->function->values.count);
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        effects_add_lifetime(&body->universe, &all, body->targets, value);
        if (value->opcode == OP_GLOBAL && body->targets[id].is_exposed)
            globals_add(arena, &body->exposed_globals, value->global);
        if (is_private(body, id))
            VEC_PUSH(arena, body->private_objects, id);
        if (value->opcode == OP_CALL) {
            body->call_sites[id] = describe_call(arena, body, summaries, value);
            effects_add_all(arena, &all, &body->call_sites[id]->effects);
        }
    }
    body->allocates = all.allocates;
}

static void find_pooled_types(Arena *arena, Body *body)
{
    Types on_heap = {0};
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        const CallSite *site = body->call_sites[id];
        if (value->opcode == OP_ALLOC && !makes_local(value))
            types_add(arena, value->number & IN_POOL ? &body->pools.pooled : &on_heap,
                      universe_root_for(&body->universe, value->type));
        for (uint32_t i = 0; site && i < site->effects.allocates.count; i++) {
            const ModSet *mod_set = &site->summary->mod_set;
            if (mod_set->allocates_in_pools)
                types_add(arena, &body->pools.pooled, site->effects.allocates.items[i]);
            if (mod_set->allocates_on_heap || !mod_set->allocates_in_pools)
                types_add(arena, &on_heap, site->effects.allocates.items[i]);
        }
    }
    VEC_EACH (root, body->pools.pooled)
        if (!types_have(&on_heap, *root))
            VEC_PUSH(arena, body->pools.only_pooled, *root);
}

static const Type *find_hidden_node(Body *body)
{
    VEC_EACH (part, body->contract_parts)
        if ((*part)->link)
            VEC_EACH (place, *universe_places(&body->universe, (*part)->link->node))
                if (place_is_in_bytes(*place) && place_cell(*place)->hides_links &&
                    place->root != (*part)->link->node &&
                    type_contains(place_cell(*place)->type, (*part)->link->node))
                    return (*part)->link->node;
    return NULL;
}

Body *body_of_flat(Arena *arena, Summaries *summaries, const Function *flat)
{
    Body *body = NEW(arena, Body);
    body->program = summaries->program;
    body->function = flat;
    body->universe = (Universe){.arena = arena, .program = body->program};
    body->starts_program = strcmp(flat->name, "main") == 0;
    body->contract_parts = function_list_parts(arena, body->function);
    body->disguises = find_disguises(arena, &body->contract_parts);
    find_roots_and_globals(arena, body, summaries);
    add_arrays_of_callees(body, summaries);
    body->targets = find_targets(&body->universe, body->function, summaries->escape_summaries);
    describe_values(arena, body, summaries);
    find_pooled_types(arena, body);
    body->hidden_node = find_hidden_node(body);
    body->loops = find_loops(arena, body->function);
    body->piece_starts = find_piece_starts(arena, body);
    body->starts_piece = NEW_ARRAY(arena, bool, flat->blocks.count);
    VEC_EACH (start, body->piece_starts)
        body->starts_piece[*start] = true;
    describe_loops(arena, body);
    return body;
}

Body *body_new(Arena *arena, Summaries *summaries, const Function *function)
{
    Indices depths;
    Body *body = body_of_flat(arena, summaries,
                              flatten_with_depths(arena, summaries->program, function, &depths));
    body->depths = depths;
    return body;
}
