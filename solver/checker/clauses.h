/* The clauses that a proof has established, and unit propagation on them. A literal is a formula.
 */
#ifndef HEAPCHECK_SOLVER_CHECKER_CLAUSES_H
#define HEAPCHECK_SOLVER_CHECKER_CLAUSES_H

#include "solver/term/term.h"

typedef struct ClauseSet ClauseSet;

ClauseSet *clause_set_new(Arena *arena);

/* Takes the clause on trust. */
void clause_set_add(ClauseSet *set, const Term *literals, uint32_t count);

/* Whether propagation refutes the clause's negation. */
bool clause_set_implies(ClauseSet *set, const Term *literals, uint32_t count);

#endif
