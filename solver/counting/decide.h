/* The decision procedure for linear integer arithmetic with sets and their sizes. */
#ifndef HEAPCHECK_SOLVER_COUNTING_DECIDE_H
#define HEAPCHECK_SOLVER_COUNTING_DECIDE_H

#include "solver/tableau/decide.h"

/* As tableau_decide, for formulas with arithmetic in them. It writes no proof, but the checker of
 * certificates has verified the refutation of their circuit. */
Decision counting_decide(Arena *arena, SmtTerms *terms, TermList formulas);

#endif
