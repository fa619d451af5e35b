/* Decision procedures for DGRA, MLSS and contact logic.
 *
 * The library has no global state, and never prints or exits. Different solvers may be used in
 * different threads at once; one solver must be used by one thread at a time. */
#ifndef HEAPCHECK_SOLVER_H
#define HEAPCHECK_SOLVER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct HeapcheckSolver HeapcheckSolver;

typedef enum {
    HEAPCHECK_OK, /* the commands held no query */
    HEAPCHECK_SAT,
    HEAPCHECK_UNSAT,
    HEAPCHECK_UNKNOWN,   /* out of time, out of memory in a query, or outside the logics */
    HEAPCHECK_BAD_INPUT, /* the commands before the bad one stand, and the solver can go on */
    HEAPCHECK_NO_MEMORY  /* outside a query; every later call on this solver returns it too */
} HeapcheckResult;

/* Options, to be joined by `|`. */
enum {
    HEAPCHECK_MODELS = 1,     /* the output has a model after each sat */
    HEAPCHECK_DOT_MODELS = 2, /* the same, for Graphviz */
    HEAPCHECK_PROOFS = 4,     /* keep a proof of each unsat of DGRA or MLSS */
    HEAPCHECK_CONNECTED = 8   /* contact logic: only connected models count */
};

/* NULL if there is no memory. */
HeapcheckSolver *heapcheck_solver_new(unsigned options);

/* NULL is fine. */
void heapcheck_solver_free(HeapcheckSolver *solver);

/* Runs whole SMT-LIB commands, on top of those of earlier calls, and returns the answer to the last
 * query among them. The deadline is `seconds` of this thread's CPU time from now, and a query that
 * it cuts short is unknown. With 0 there is no deadline; a negative one has passed. */
HeapcheckResult heapcheck_solver_run(HeapcheckSolver *solver, const char *commands, size_t length,
                                     double seconds);

/* Decides one formula of contact logic. The SMT-LIB assertions play no part and stay as they are.
 */
HeapcheckResult heapcheck_solver_contact(HeapcheckSolver *solver, const char *formula,
                                         size_t length, double seconds);

/* What the latest of those calls left. The strings are never NULL; they belong to the solver, and
 * last until the next such call. */

/* The answers, models and values, as heapcheck-solve would print them. */
const char *heapcheck_solver_output(const HeapcheckSolver *solver);

/* The proofs, for heapcheck-check-proof. Their script is all the commands since the solver was
 * made. */
const char *heapcheck_solver_proof(const HeapcheckSolver *solver);

/* The error, or why the last answer was unknown. Its line and column count from 1 within the text
 * that held the cause, and are 0 if it has no place. Either pointer may be NULL. */
const char *heapcheck_solver_message(const HeapcheckSolver *solver, unsigned *line,
                                     unsigned *column);

#ifdef __cplusplus
}
#endif

#endif
