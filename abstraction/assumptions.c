/* These are read off the flattened body that the prover sees, and not off the proof, so they are
 * the same whether that is found or stored. A call that no run makes counts too. */
#include "abstraction/assumptions.h"

#include <string.h>

#include "abstraction/analysis/flatten.h"
#include "abstraction/analysis/mentions.h"
#include "program/side_effects.h"
#include "support/map.h"

typedef struct {
    Arena *arena, *scratch;
    Assumptions found;
    Map callees; /* the names of those that have been listed */
} Lister;

static void add(Lister *lister, Assumption assumption)
{
    VEC_PUSH(lister->arena, lister->found, assumption);
}

static bool is_first_call(Lister *lister, const char *callee)
{
    bool is_first = map_get(&lister->callees, callee, strlen(callee)) == MAP_ABSENT;
    map_put(lister->scratch, &lister->callees, callee, strlen(callee), 0);
    return is_first;
}

Assumption weak_assumption(Arena *arena, const char *function, Location definition, Location via)
{
    const char *text = arena_format(
        arena, "'%s' does no more than its weak definition, which the linker may replace",
        function);
    return (Assumption){ASSUMPTION_EXTERN, definition, text, function, via};
}

static void add_assumes(Lister *lister, const Function *function)
{
    VEC_EACH (value, function->values) {
        if (value->opcode != OP_ASSUME)
            continue;
        const Clause *clause = value->clause;
        add(lister, (Assumption){ASSUMPTION_ASSUME, clause->location,
                                 arena_format(lister->arena, "assume %s", clause->text),
                                 function->name, clause->location});
    }
}

static void add_extern_calls(Lister *lister, const Function *function)
{
    VEC_EACH (call, function->extern_calls) {
        if (!is_first_call(lister, call->callee))
            continue;
        if (call->is_weak) {
            add(lister,
                weak_assumption(lister->arena, call->callee, call->location, call->location));
            continue;
        }
        const char *text = arena_format(lister->arena,
                                        "'%s', which has no body, contract or model here, does no "
                                        "more than its declaration says",
                                        call->callee);
        add(lister,
            (Assumption){ASSUMPTION_EXTERN, call->location, text, call->callee, call->location});
    }
}

/* The caller answers for a new object that a summary returns, but not for one that it stores. */
static bool may_store_new_objects(const Bypass *bypass)
{
    const SideEffects *effects = bypass->callee ? bypass->callee->side_effects : NULL;
    return (bypass->changes_heap || bypass->gives_result) &&
           (!effects || effects->does_anything || effects->has_obstacle ||
            (effects->stored & NEW_OBJECTS));
}

static const char *describe_bypass(Arena *arena, const Bypass *bypass)
{
    if (bypass->kind == BYPASS_HOOK)
        return arena_format(arena, "the functions in '%s' do what those do that it starts with",
                            bypass->name);
    if (bypass->kind == BYPASS_BODY)
        return arena_format(arena, "'%s', which %s, has no fault and loses no memory%s",
                            bypass->name, bypass->reason,
                            may_store_new_objects(bypass)
                                ? ", and no new object that it leaves behind is lost later"
                                : "");
    return arena_format(
        arena,
        "'%s', which has no body, contract or model here, changes only what its arguments reach",
        bypass->name);
}

/* No contract stands behind these, so they name no function whose verdict could settle them. */
static void add_bypasses(Lister *lister, const Function *flat)
{
    VEC_EACH (bypass, *bypasses_of(flat)) {
        const SideEffects *effects = bypass->callee ? bypass->callee->side_effects : NULL;
        Bypass inner = {.name = effects ? effects->unseen : NULL};
        if (is_first_call(lister, bypass->name))
            add(lister,
                (Assumption){bypass->kind == BYPASS_BODY ? ASSUMPTION_CALLEE : ASSUMPTION_EXTERN,
                             bypass->location, describe_bypass(lister->arena, bypass), bypass->name,
                             bypass->location});
        if (effects && effects->sink && is_first_call(lister, effects->sink))
            add(lister,
                (Assumption){
                    ASSUMPTION_EXTERN, bypass->location,
                    arena_format(
                        lister->arena,
                        "the function in '%s', which is handed a message, changes nothing else",
                        effects->sink),
                    effects->sink, bypass->location});
        if (inner.name && is_first_call(lister, inner.name))
            add(lister,
                (Assumption){ASSUMPTION_EXTERN, bypass->location,
                             describe_bypass(lister->arena, &inner), inner.name, bypass->location});
    }
}

static void add_contract(Lister *lister, const Function *function, Location via)
{
    const Contract *contract = function->contract;
    const char *text = contract->trusted
                           ? "trusted"
                           : arena_format(lister->arena, "'%s' keeps its contract", function->name);
    add(lister, (Assumption){contract->trusted ? ASSUMPTION_TRUSTED : ASSUMPTION_CALLEE,
                             contract->location, text, function->name, via});
}

/* Whoever supplies a callback answers for its contract, unless that is trusted. */
static bool is_taken_on_trust(const Function *callee)
{
    return callee->role == ROLE_FUNCTION ||
           (callee->role == ROLE_CALLBACK && callee->contract->trusted);
}

bool speaks_of_new_objects(const Contract *contract)
{
    VEC_EACH (clause, contract->ensures)
        if (expr_has(clause->predicate, KIND(EXPR_FRESH)))
            return true;
    return false;
}

/* By its result, or in an out-parameter. */
static bool may_hand_out_objects(const Function *callback)
{
    const Contract *contract = callback->contract;
    if (!contract->has_assigns || contract->assigns.count > 0)
        VEC_EACH (parameter, callback->parameters)
            if ((*parameter)->type->kind == TYPE_POINTER &&
                (*parameter)->type->target->kind == TYPE_POINTER)
                return true;
    return callback->result->kind == TYPE_POINTER;
}

static void add_callback(Lister *lister, const Function *callback, Location call)
{
    if (!may_hand_out_objects(callback) || speaks_of_new_objects(callback->contract))
        return;
    const char *text = arena_format(
        lister->arena,
        "'%s', whose contract has no \\fresh, hands out no new object that is then lost",
        callback->name);
    if (is_first_call(lister, text))
        add(lister, (Assumption){ASSUMPTION_CALLEE, call, text, callback->name, call});
}

/* A contract may say that a pointer is this function, whatever the pointer's type. */
static void add_named_functions(Lister *lister, const Contract *contract)
{
    Exprs parts = {0};
    contract_list_parts(lister->scratch, contract, &parts);
    VEC_EACH (part, parts) {
        const Function *named = (*part)->function;
        if (!named || !(named->callbacks || (named->contract && named->contract->obeys.count > 0)))
            continue;
        const char *text = arena_format(
            lister->arena,
            "the callbacks that '%s' is given through a pointer keep their contracts", named->name);
        if (is_first_call(lister, text))
            add(lister, (Assumption){ASSUMPTION_CALLEE, contract->location, text, named->name,
                                     contract->location});
    }
}

/* A function's use of its own contract is the hypothesis of an induction, and no assumption. */
static void add_callees(Lister *lister, const Program *program, const Function *function)
{
    const Function *flat = flatten(lister->scratch, program, function);
    add_extern_calls(lister, function);
    VEC_EACH (each, flat->inlined) {
        const Function *callee = *each;
        add_assumes(lister, callee);
        add_extern_calls(lister, callee);
        if (callee->is_weak)
            add(lister,
                weak_assumption(lister->arena, callee->name, callee->location, callee->location));
    }
    add_bypasses(lister, flat);
    if (function->contract)
        add_named_functions(lister, function->contract);
    VEC_EACH (value, flat->values) {
        if (value->opcode != OP_CALL)
            continue;
        add_named_functions(lister, value->function->contract);
        if (value->function->role == ROLE_CALLBACK)
            add_callback(lister, value->function, value->location);
    }
    VEC_EACH (value, flat->values)
        if (value->opcode == OP_CALL && value->function != function &&
            is_taken_on_trust(value->function) && is_first_call(lister, value->function->name))
            add_contract(lister, value->function, value->location);
}

Assumptions list_assumptions(Arena *arena, const Program *program, const Function *function)
{
    Lister lister = {.arena = arena, .scratch = arena_child(arena)};
    bool is_trusted = function->contract && function->contract->trusted;
    if (is_trusted)
        add_contract(&lister, function, function->contract->location);
    add_assumes(&lister, function);
    if (!is_trusted && function->blocks.count > 0)
        add_callees(&lister, program, function);
    arena_free(lister.scratch);
    return lister.found;
}
