/* A global invariant reaches the callers in other files, which may have no way to name its
 * variables: each function with a contract requires and ensures those that its callees do. */
#include <string.h>

#include "program/expr.h"
#include "program/linker.h"

static bool has_clause(const Clauses *clauses, const Clause *wanted)
{
    VEC_EACH (clause, *clauses)
        if (clause->source == wanted->source && expr_equal(clause->predicate, wanted->predicate))
            return true;
    return false;
}

static bool requires_it(const Function *function, const Clause *invariant)
{
    return function->contract && has_clause(&function->contract->requires, invariant);
}

static bool ensures_it(const Function *function, const Clause *invariant)
{
    return function->contract && has_clause(&function->contract->ensures, invariant);
}

/* What a function needs or does to one invariant, as far as its calls tell. */
enum { NEEDS = 1, ESTABLISHES = 2, DISMANTLES = 4 };

static unsigned stated_use(const Function *function, const Clause *invariant)
{
    bool before = requires_it(function, invariant), after = ensures_it(function, invariant);
    return before && after ? NEEDS : before ? NEEDS | DISMANTLES : after ? ESTABLISHES : 0;
}

static unsigned *find_uses(Arena *arena, const Program *program, const Clause *invariant)
{
    unsigned *uses = NEW_ARRAY(arena, unsigned, program->functions.count);
    VEC_EACH (function, program->functions)
        uses[(*function)->id] = stated_use(*function, invariant);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        VEC_EACH (function, program->functions) {
            unsigned *use = &uses[(*function)->id], before = *use;
            if (stated_use(*function, invariant))
                continue;
            VEC_EACH (value, (*function)->values)
                *use |= value->function ? uses[value->function->id] : 0;
            has_grown |= *use != before;
        }
    }
    return uses;
}

static Clauses starting_with(Arena *arena, const Clause *first, Clauses rest)
{
    Clauses all = {0};
    VEC_PUSH(arena, all, *first);
    VEC_EACH (clause, rest)
        VEC_PUSH(arena, all, *clause);
    return all;
}

/* One that may set the globals up requires nothing of them, and one that may take them apart
 * ensures nothing. */
static void add_invariant(Arena *arena, Function *function, const Clause *invariant, unsigned use)
{
    Contract *contract = arena_copy(arena, function->contract, sizeof *contract);
    Clauses *required = &contract->requires;
    if (!(use & ESTABLISHES))
        *required = starting_with(arena, invariant, *required);
    if (!(use & (ESTABLISHES | DISMANTLES)))
        contract->ensures = starting_with(arena, invariant, contract->ensures);
    function->contract = contract;
}

/* In the invariant's own file a static function may break it for a while. */
static void spread(ProgramLinker *linker, const Clause *invariant, uint32_t home)
{
    const unsigned *uses = find_uses(linker->scratch, linker->program, invariant);
    VEC_EACH (each, linker->program->functions) {
        Function *function = (Function *)*each;
        if (uses[function->id] && function->contract && function->unit != home &&
            !stated_use(function, invariant) && strcmp(function->name, "main") != 0)
            add_invariant(linker->arena, function, invariant, uses[function->id]);
    }
}

/* A prototype says that its const parameters stay live only for want of a body. */
static void leave_liveness_to_body(Arena *arena, Function *function)
{
    Contract contract = *function->contract;
    contract.ensures = (Clauses){0};
    VEC_EACH (clause, function->contract->ensures)
        if (clause->source != SOURCE_TYPE_INVARIANT || clause->predicate->kind != EXPR_VALID)
            VEC_PUSH(arena, contract.ensures, *clause);
    if (contract.ensures.count < function->contract->ensures.count)
        function->contract = arena_copy(arena, &contract, sizeof contract);
}

void linker_spread_invariants(ProgramLinker *linker)
{
    Clauses seen = {0};
    VEC_EACH (function, linker->program->functions) {
        if ((*function)->contract && (*function)->blocks.count > 0)
            leave_liveness_to_body(linker->arena, (Function *)*function);
        const Contract *contract = (*function)->contract;
        if (!contract)
            continue;
        VEC_EACH (clause, contract->requires) {
            if (clause->source != SOURCE_GLOBAL_INVARIANT || has_clause(&seen, clause))
                continue;
            VEC_PUSH(linker->scratch, seen, *clause);
            spread(linker, clause, (*function)->unit);
        }
    }
}
