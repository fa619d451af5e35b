/* Steers the search towards plain models. Left alone, the kernel gets out of a conflict by any
 * coincidence, such as two unrelated edges being one, and each coincidence costs new splits. So the
 * plain case is assumed, and given up for good once it is refuted. No answer depends on a hope. */
#include <string.h>

#include "solver/tableau/state.h"

#include "solver/tuning.h"

void hope(Tableau *tableau, SmtTerm formula)
{
    VEC_PUSH(tableau->arena, tableau->hopes, encode(tableau, formula));
}

static bool is_named_node(const Tableau *tableau, SmtTerm point)
{
    return term_kind(tableau->terms, point) != TERM_WITNESS &&
           term_sort_kind(tableau->terms, point) == SORT_KIND_NODE;
}

/* Only paths among special edges make coincidences dear enough. */
void hope_for_distinct_nodes(Tableau *tableau)
{
    if (!tableau->has_special_edges || tableau->path_atoms.count == 0)
        return;
    for (uint32_t i = 0; i < tableau->equalities.count; i++) {
        SmtTerm atom = tableau->equalities.items[i];
        kernel_prefer(tableau->kernel, encode(tableau, term_not(atom)));
        if (i >= tableau->equalities_hoped && truth_of(tableau, atom) != TRUTH_TRUE &&
            is_named_node(tableau, operand_of(tableau, atom, 0)) &&
            is_named_node(tableau, operand_of(tableau, atom, 1)))
            hope(tableau, term_not(atom));
    }
    tableau->equalities_hoped = tableau->equalities.count;
}

static void give_up_newest(Literals *hopes, const Literal *core, size_t count)
{
    Literal newest = core[0];
    for (size_t i = 1; i < count; i++)
        newest = core[i] > newest ? core[i] : newest;
    Literal *at = hopes->items;
    while (*at != newest)
        at++;
    hopes->count--;
    memmove(at, at + 1, (size_t)(hopes->items + hopes->count - at) * sizeof *at);
}

KernelAnswer open_branch(Tableau *tableau)
{
    for (Literals *hopes = &tableau->hopes;;) {
        KernelAnswer answer = kernel_solve(tableau->kernel, hopes->items, hopes->count,
                                           hopes->count ? TUNE_HOPE_CONFLICTS : 0, (Deadline){0});
        if (answer == KERNEL_UNDECIDED) {
            hopes->count = 0;
            continue;
        }
        size_t count = 0;
        const Literal *core = answer == KERNEL_UNSAT ? kernel_core(tableau->kernel, &count) : NULL;
        if (count == 0)
            return answer;
        give_up_newest(hopes, core, count);
    }
}
