/* The clauses that a proof has established, and unit propagation on them. A literal is a formula.
 */
#ifndef HEAPCHECK_SOLVER_CHECKER_CLAUSES_H
#define HEAPCHECK_SOLVER_CHECKER_CLAUSES_H

#include "solver/term/term.h"

typedef struct ClauseSet ClauseSet;

ClauseSet *clause_set_new(Arena *arena);

/* Takes the clause on trust. */
void clause_set_add(ClauseSet *set, const SmtTerm *literals, uint32_t count);

/* Whether propagation refutes the clause's negation. Unless `premises` is NULL, it gets the numbers
 * of the clauses that this took, and must grow in the set's arena. Clauses are numbered in the
 * order in which they were added, from 1. */
bool clause_set_implies(ClauseSet *set, const SmtTerm *literals, uint32_t count, Indices *premises);

#endif
