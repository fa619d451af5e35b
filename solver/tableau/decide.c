/* Runs the kernel and rounds in turn. Once a path has to be split, a second tableau with the other
 * tactic starts over, and the two share the time until one has the answer. */
#include "solver/tableau/decide.h"

#include "solver/statistics.h"
#include "solver/tableau/state.h"
#include "solver/tuning.h"

/* Returns false if the branch is saturated: no stage has anything to add. */
static bool run_round(Tableau *tableau)
{
    static void (*const later_stages[])(Tableau *) = {check_foundation, check_inclusions,
                                                      check_paths, check_extensionality};
    Arena *round = arena_child(tableau->arena);
    arena_free(tableau->round);
    tableau->round = round;
    tableau->rounds++;
    statistics.counts[COUNT_ROUNDS]++;
    tableau->work += literal_variable(tableau->last_variable);
    tableau->last_valued = tableau->last_variable;
    uint64_t growth = tableau->growth;
    check_equalities(tableau);
    check_congruence(tableau);
    for (size_t i = 0; i < COUNT_OF(later_stages) && tableau->growth == growth; i++)
        later_stages[i](tableau);
    hope_for_distinct_nodes(tableau);
    return tableau->growth != growth;
}

typedef struct {
    Arena *scratch, *for_model;
    SmtTerms *terms;
    uint32_t input_terms;
    TermList formulas;
    Text *proof; /* or NULL */
} Problem;

static Tableau *start_tableau(Problem *problem, Tactic tactic)
{
    Arena *arena = problem->scratch;
    Tableau *tableau = NEW(arena, Tableau);
    *tableau = (Tableau){.arena = arena,
                         .terms = problem->terms,
                         .tactic = tactic,
                         .input_terms = problem->input_terms,
                         .kernel = kernel_new(arena),
                         .equal.arena = arena,
                         .series.arena = arena,
                         .parts.arena = arena,
                         .members.arena = arena,
                         .graph.arena = arena};
    if (problem->proof)
        tableau->proof = proof_new(arena, problem->terms, tableau->kernel);
    VEC_EACH (formula, problem->formulas) {
        Literal literal = encode(tableau, *formula);
        kernel_add_clause(tableau->kernel, &literal, 1);
    }
    tableau->input_inclusions = tableau->inclusions.count;
    return tableau;
}

static Decision search(Problem *problem)
{
    Tableau *first = start_tableau(problem, TACTIC_RELAYS), *second = NULL;
    for (;;) {
        if (!second && first->has_split)
            second = start_tableau(problem, TACTIC_FRONTIERS);
        Tableau *tableau =
            second && TUNE_SHARE_OF_RELAYS * second->work < first->work ? second : first;
        KernelAnswer answer = open_branch(tableau);
        if (answer == KERNEL_UNSAT && problem->proof)
            proof_write(tableau->proof, problem->proof);
        if (answer == KERNEL_UNSAT)
            return (Decision){.answer = answer};
        if (!run_round(tableau))
            return (Decision){answer, realize_branch(tableau, problem->for_model), NULL};
    }
}

Decision tableau_decide(Arena *arena, SmtTerms *terms, TermList formulas, Text *proof)
{
    Problem problem = {.scratch = arena_child(arena),
                       .for_model = arena,
                       .terms = terms,
                       .input_terms = terms->nodes.count,
                       .formulas = formulas,
                       .proof = proof};
    Decision decision = search(&problem);
    arena_free(problem.scratch);
    for (uint32_t i = 0; decision.model && i < formulas.count; i++)
        if (model_evaluate(decision.model, formulas.items[i]) != VALUE_TRUE)
            return (Decision){KERNEL_UNDECIDED, NULL,
                              "internal error: the model found is wrong; please report this input"};
    return decision;
}
