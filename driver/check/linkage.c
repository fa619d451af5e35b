/* First each use of a contract is traced to the bodies that may stand behind it. It stays an
 * assumption unless all of them are proved to keep that contract. Then each assumption spreads from
 * where it is made to all callers, which takes time in proportion to what is listed.
 *
 * Proofs that use each other's contracts in a circle need nothing more: together they are one
 * induction on the depth of calls. */
#include "driver/check/linkage.h"

#include <stdlib.h>
#include <string.h>

#include "abstraction/assumptions.h"
#include "support/map.h"

/* A function, and the place at which it comes to rest on something. */
typedef struct {
    Unified *function;
    Location via;
} Dependant;

typedef VEC(Dependant) Dependants;

typedef struct {
    Assumption assumption;
    Dependants dependants; /* those that make it themselves, and then their callers */
} Root;

typedef struct {
    Arena *arena;
    Map exported_at;
    VEC(Unifieds) exported; /* for each name, the bodies that other files can call */
    Dependants *callers;    /* by Unified.index */
    Map root_at;
    VEC(Root) roots;
} Linker;

static void export(Linker *linker, Unified *body)
{
    const char *name = body->outcome.result.name;
    uint32_t index = map_get(&linker->exported_at, name, strlen(name));
    if (index == MAP_ABSENT) {
        index = linker->exported.count;
        map_put(linker->arena, &linker->exported_at, name, strlen(name), index);
        VEC_PUSH(linker->arena, linker->exported, (Unifieds){0});
    }
    assert(linker->exported.items);
    Unifieds *bodies = &linker->exported.items[index];
    if (bodies->count > 0 && bodies->items[0]->outcome.is_weak != body->outcome.is_weak) {
        if (body->outcome.is_weak)
            return;
        bodies->count = 0;
    }
    VEC_PUSH(linker->arena, *bodies, body);
}

static bool is_checked(const Unified *function)
{
    return function->outcome.has_body && function->outcome.status != OUTCOME_REFERENCE;
}

/* The strong ones, or else the weak. There are several if the run holds several programs. */
static Unifieds bodies_behind(Linker *linker, Unified *callee)
{
    const FunctionOutcome *outcome = &callee->outcome;
    Unifieds bodies = {0};
    if (outcome->has_body && !outcome->is_weak) {
        if (is_checked(callee))
            VEC_PUSH(linker->arena, bodies, callee);
        return bodies;
    }
    const char *name = outcome->result.name;
    uint32_t index = map_get(&linker->exported_at, name, strlen(name));
    if (outcome->is_static || index == MAP_ABSENT)
        return bodies;
    assert(linker->exported.items);
    return linker->exported.items[index];
}

static bool is_checked_against(const Unified *body, const ContractTerms *used)
{
    VEC_EACH (contract, body->contracts)
        if (terms_imply(*contract, used))
            return true;
    return false;
}

/* Where a file's reading of the contract differs, its callers say so. */
static bool is_checked_elsewhere(Linker *linker, Unified *prototype)
{
    Unifieds bodies = bodies_behind(linker, prototype);
    VEC_EACH (body, bodies) {
        if (strcmp((*body)->contract_place, prototype->contract_place) == 0)
            return true;
        VEC_EACH (contract, prototype->contracts)
            if (is_checked_against(*body, *contract))
                return true;
    }
    return false;
}

static void add_root(Linker *linker, Unified *function, Assumption assumption, const char *file)
{
    const char *key =
        arena_format(linker->arena, "%d %u %u %s %s\n%s", assumption.kind, assumption.location.line,
                     assumption.location.column, assumption.function, assumption.text, file);
    uint32_t index = map_get(&linker->root_at, key, strlen(key));
    if (index == MAP_ABSENT) {
        index = linker->roots.count;
        map_put(linker->arena, &linker->root_at, key, strlen(key), index);
        VEC_PUSH(linker->arena, linker->roots, (Root){.assumption = assumption});
    }
    assert(linker->roots.items);
    VEC_PUSH(linker->arena, linker->roots.items[index].dependants,
             (Dependant){function, assumption.via});
}

static void add_doubt(Linker *linker, Unified *caller, const Premise *use, const char *doubt)
{
    Assumption assumption = use->assumption;
    assumption.text = arena_format(linker->arena, "%s, %s", assumption.text, doubt);
    add_root(linker, caller, assumption, use->file);
}

static void add_weak(Linker *linker, Unified *caller, const Premise *use, const Unified *body)
{
    const FunctionResult *weak = &body->outcome.result;
    add_root(linker, caller,
             weak_assumption(linker->arena, weak->name, weak->location, use->assumption.via),
             weak->location.file);
}

static void rely_on_body(Linker *linker, Unified *caller, const Premise *use, const Unified *body)
{
    if (!is_checked_against(body, use->terms)) {
        add_doubt(linker, caller, use, "but its body was checked against another");
        return;
    }
    if (body->outcome.result.verdict == VERDICT_VIOLATED)
        add_doubt(linker, caller, use, "but it is violated");
    else if (body->outcome.result.verdict == VERDICT_UNKNOWN)
        add_doubt(linker, caller, use, "which could not be proved");
    if (body->outcome.is_weak)
        add_weak(linker, caller, use, body);
    VEC_PUSH(linker->arena, linker->callers[body->index], (Dependant){caller, use->assumption.via});
}

/* A proof learns more from a body in its own file than the contract says, so it rests on a weak one
 * even if the strong one keeps the contract. */
static void rely_on_contract(Linker *linker, Unified *caller, const Premise *use)
{
    if (!use->callee) {
        add_doubt(linker, caller, use, "which --function leaves unchecked");
        return;
    }
    Unifieds bodies = bodies_behind(linker, use->callee);
    if (bodies.count == 0)
        add_doubt(linker, caller, use, "but this run has checked no body of it");
    VEC_EACH (body, bodies)
        rely_on_body(linker, caller, use, *body);
    if (use->callee->outcome.is_weak)
        add_weak(linker, caller, use, use->callee);
}

static bool is_own(const FunctionResult *function, const Assumption *assumption)
{
    return assumption_is_vouched_for(assumption) &&
           strcmp(assumption->function, function->name) == 0;
}

/* `reached` says for each function which root has last come to it. */
static void spread(Linker *linker, const Root *root, const Root **reached)
{
    Arena *scratch = arena_child(linker->arena);
    Dependants queue = {0};
    VEC_EACH (dependant, root->dependants)
        VEC_PUSH(scratch, queue, *dependant);
    for (uint32_t next = 0; next < queue.count; next++) {
        Unified *function = queue.items[next].function;
        if (reached[function->index] == root)
            continue;
        reached[function->index] = root;
        FunctionResult *result = &function->outcome.result;
        Assumption assumption = root->assumption;
        assumption.via = queue.items[next].via;
        if (result->verdict == VERDICT_PROVED ||
            (next < root->dependants.count && is_own(result, &assumption)))
            VEC_PUSH(linker->arena, result->assumptions, assumption);
        VEC_EACH (caller, linker->callers[function->index])
            VEC_PUSH(scratch, queue, *caller);
    }
    arena_free(scratch);
}

static int compare_assumptions(const Assumption *a, const Assumption *b)
{
    int order = place_compare(a->location, b->location);
    order = order ? order : strcmp(a->text, b->text);
    order = order ? order : strcmp(a->function, b->function);
    return order ? order : place_compare(a->via, b->via);
}

static int compare_premises(const void *left, const void *right)
{
    return compare_assumptions(&((const Premise *)left)->assumption,
                               &((const Premise *)right)->assumption);
}

/* A function's own come first. */
static int compare_listed(const void *left, const void *right, void *function)
{
    int order = is_own(function, right) - is_own(function, left);
    return order ? order : compare_assumptions(left, right);
}

static void add_premises(Linker *linker, Unified *function)
{
    if (function->premises.count > 1)
        qsort(function->premises.items, function->premises.count, sizeof(Premise),
              compare_premises);
    VEC_EACH (premise, function->premises) {
        if (assumption_is_of_contract(&premise->assumption))
            rely_on_contract(linker, function, premise);
        else
            add_root(linker, function, premise->assumption, premise->file);
    }
}

void linkage_resolve(Arena *arena, Unifieds functions)
{
    Linker linker = {.arena = arena, .callers = NEW_ARRAY(arena, Dependants, functions.count)};
    for (uint32_t i = 0; i < functions.count; i++) {
        Unified *function = functions.items[i];
        function->index = i;
        function->outcome.result.assumptions = (Assumptions){0};
        if (is_checked(function) && !function->outcome.is_static)
            export(&linker, function);
    }
    VEC_EACH (each, functions) {
        Unified *function = *each;
        function->has_body_elsewhere =
            !function->outcome.has_body && is_checked_elsewhere(&linker, function);
        add_premises(&linker, function);
    }
    const Root **reached = NEW_ARRAY(arena, const Root *, functions.count);
    VEC_EACH (root, linker.roots)
        spread(&linker, root, reached);
    VEC_EACH (each, functions) {
        FunctionResult *result = &(*each)->outcome.result;
        if (result->assumptions.count > 1)
            qsort_r(result->assumptions.items, result->assumptions.count, sizeof(Assumption),
                    compare_listed, result);
    }
}
