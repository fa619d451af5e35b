/* Reduces a query to a circuit and solves that. A model counts only once the query's own formulas
 * have been evaluated on it, since a circuit may settle for one with fractions. */
#include "solver/counting/decide.h"

#include "solver/circuit/recorder.h"
#include "solver/counting/state.h"
#include "solver/model/integer.h"
#include "solver/statistics.h"
#include "solver/tuning.h"

static Decision undecided(const char *why_not)
{
    return (Decision){KERNEL_UNDECIDED, NULL, why_not};
}

static bool satisfies_all(SmtModel *model, TermList formulas)
{
    VEC_EACH (formula, formulas)
        if (model_evaluate(model, *formula) != VALUE_TRUE)
            return false;
    return true;
}

static Decision solve_reduction(Reduction *reduction, Arena *arena, TermList formulas)
{
    for (uint32_t round = 0; round <= TUNE_ALL_BRANCHINGS / TUNE_BRANCHINGS; round++) {
        uint64_t refusals = circuits_refusals();
        statistics.counts[COUNT_QUERIES]--; /* the script has counted this one */
        CircuitAnswer answer = circuit_solve(reduction->circuit, NULL, 0, 0, (Deadline){0});
        if (answer == CIRCUIT_UNSAT)
            return (Decision){.answer = KERNEL_UNSAT};
        if (circuits_refusals() != refusals)
            return undecided("internal error: the refutation is wrong; please report this input");
        if (answer == CIRCUIT_UNDECIDED)
            return undecided("the simplex outgrew its limits: 2^16 unknowns and factors of 2^30");
        SmtModel *model = realize_reduction(reduction, arena);
        if (!model)
            return undecided(reduction->why_not);
        bool holds = satisfies_all(model, formulas);
        if (model_take_overflow(model))
            return undecided(INTEGER_OVERFLOW);
        if (holds)
            return (Decision){KERNEL_SAT, model, NULL};
    }
    return undecided("branching on fractions found neither integers nor a refutation");
}

Decision counting_decide(Arena *arena, SmtTerms *terms, TermList formulas)
{
    static void (*const stages[])(Reduction *) = {reduce_scalars, find_regions, reduce_sets};
    Reduction reduction = {.arena = arena_child(arena), .terms = terms};
    reduction.circuit = circuit_new(reduction.arena);
    circuit_certify(reduction.circuit);
    survey_terms(&reduction, formulas);
    for (size_t i = 0; i < COUNT_OF(stages) && !reduction.why_not; i++)
        stages[i](&reduction);
    Decision decision = reduction.why_not ? undecided(reduction.why_not)
                                          : solve_reduction(&reduction, arena, formulas);
    arena_free(reduction.arena);
    return decision;
}
