/* Checks proofs against the script that they are about.
 *
 * It shares the SMT-LIB reader and the term store with the solver, and nothing else: the linker
 * sees to that. It takes the assertions from the script and builds each rule instance itself. */
#ifndef HEAPCHECK_SOLVER_CHECKER_CHECKER_H
#define HEAPCHECK_SOLVER_CHECKER_CHECKER_H

#include "solver/smtlib/sexpr.h"

typedef struct {
    Indices refuted;    /* the numbers of the queries that are proved unsatisfiable, from 1 */
    Diagnostic problem; /* the first one; without any, its message is NULL */
    bool in_script;     /* the problem lies there, and not in the proofs */
} ProofReport;

ProofReport check_proofs(Arena *arena, SmtSource script, SmtSource proofs);

#endif
