/* Reduces a query to a circuit and solves that. A model counts only once the query's own formulas
 * have been evaluated on it, since a circuit may settle for one with fractions. */
#include "solver/counting/decide.h"

#include "solver/circuit/recorder.h"
#include "solver/counting/state.h"
#include "solver/model/integer.h"
#include "solver/statistics.h"
#include "solver/tuning.h"

static const char FRACTIONS[] = "branching on fractions found neither integers nor a refutation";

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
    return undecided(FRACTIONS);
}

static Decision attempt(Reduction *reduction, Arena *arena, TermList formulas)
{
    static void (*const stages[])(Reduction *) = {reduce_scalars, find_regions, reduce_sets};
    reduction->circuit = circuit_new(reduction->arena);
    circuit_certify(reduction->circuit);
    survey_terms(reduction, formulas);
    for (size_t i = 0; i < COUNT_OF(stages) && !reduction->why_not; i++)
        stages[i](reduction);
    return reduction->why_not ? undecided(reduction->why_not)
                              : solve_reduction(reduction, arena, formulas);
}

static TermList true_equations(const Reduction *reduction)
{
    const SmtTerms *terms = reduction->terms;
    TermList equations = {0};
    VEC_EACH (term, reduction->used)
        if (term_kind(terms, *term) == TERM_EQUAL &&
            term_sort(terms, term_operand(terms, *term, 0)) == SORT_INT &&
            circuit_value(reduction->circuit, bit_in(reduction, *term)))
            VEC_PUSH(reduction->arena, equations, *term);
    return equations;
}

Decision counting_decide(Arena *arena, SmtTerms *terms, TermList formulas)
{
    Arena *scratch = arena_child(arena);
    Reduction first = {.arena = scratch, .terms = terms}, second = first;
    Decision decision = attempt(&first, arena, formulas);
    if (decision.why_not == FRACTIONS)
        second.equations = true_equations(&first);
    if (second.equations.count > 0)
        decision = attempt(&second, arena, formulas);
    arena_free(scratch);
    return decision;
}
