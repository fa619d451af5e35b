/* The decision procedure for DGRA and MLSS, typed and untyped. */
#ifndef HEAPCHECK_SOLVER_TABLEAU_DECIDE_H
#define HEAPCHECK_SOLVER_TABLEAU_DECIDE_H

#include "solver/kernel/kernel.h"
#include "solver/model/model.h"

typedef struct {
    KernelAnswer answer;
    SmtModel *model;     /* if satisfiable; every formula has been evaluated on it */
    const char *why_not; /* if undecided */
} Decision;

/* Decides the conjunction of formulas that have no closure left in them. The model lives in
 * `arena`. The terms that the search makes are left in the store, but the model needs none of them.
 * Only a watchdog limits its time.
 *
 * Unless `proof` is NULL, the steps are appended to it. They are a proof if the answer is unsat. */
Decision tableau_decide(Arena *arena, SmtTerms *terms, TermList formulas, Text *proof);

#endif
