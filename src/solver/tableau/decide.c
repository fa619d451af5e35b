#include "solver/tableau/decide.h"

#include "solver/tableau/state.h"

static const Decision out_of_time = {KERNEL_UNDECIDED, NULL, "the time limit was reached"};

/* Returns false if the branch is saturated: no stage has anything to add. */
static bool run_round(Tableau *tableau)
{
    static void (*const later_stages[])(Tableau *) = {check_foundation, check_inclusions,
                                                      check_paths, check_extensionality};
    Arena *round = arena_child(tableau->arena);
    arena_free(tableau->round);
    tableau->round = round;
    tableau->rounds++;
    tableau->last_valued = tableau->last_variable;
    uint64_t growth = tableau->growth;
    check_equalities(tableau);
    check_congruence(tableau);
    for (size_t i = 0; i < COUNT_OF(later_stages) && tableau->growth == growth; i++)
        later_stages[i](tableau);
    hope_for_distinct_nodes(tableau);
    return tableau->growth != growth;
}

static Decision search(Tableau *tableau, TermList formulas, Arena *for_model)
{
    VEC_EACH (formula, formulas) {
        Literal literal = encode(tableau, *formula);
        kernel_add_clause(tableau->kernel, &literal, 1);
    }
    tableau->input_inclusions = tableau->inclusions.count;
    do {
        KernelAnswer answer = open_branch(tableau);
        if (answer != KERNEL_SAT)
            return answer == KERNEL_UNSAT ? (Decision){.answer = answer} : out_of_time;
    } while (run_round(tableau));
    return (Decision){.answer = KERNEL_SAT, .model = realize_branch(tableau, for_model)};
}

static Decision search_in_time(Tableau *tableau, TermList formulas, Arena *for_model)
{
    if (setjmp(tableau->on_deadline))
        return out_of_time;
    return search(tableau, formulas, for_model);
}

Decision tableau_decide(Arena *arena, Terms *terms, TermList formulas, Deadline deadline,
                        Text *proof)
{
    Arena *scratch = arena_child(arena);
    Tableau tableau = {.arena = scratch,
                       .terms = terms,
                       .input_terms = terms->nodes.count,
                       .kernel = kernel_new(scratch),
                       .deadline = deadline,
                       .equal.arena = scratch,
                       .series.arena = scratch,
                       .parts.arena = scratch,
                       .members.arena = scratch,
                       .graph.arena = scratch};
    if (proof)
        tableau.proof = proof_new(scratch, terms, tableau.kernel, proof);
    Decision decision = search_in_time(&tableau, formulas, arena);
    arena_free(scratch);
    for (uint32_t i = 0; decision.model && i < formulas.count; i++)
        if (model_evaluate(decision.model, formulas.items[i]) != VALUE_TRUE)
            return (Decision){KERNEL_UNDECIDED, NULL,
                              "internal error: the model found is wrong; please report this input"};
    return decision;
}
