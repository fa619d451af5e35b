/* Proving that a function terminates, and that its written measures fall. This comes after the
 * proof of its contract, and takes it that neither it nor a callee has any other fault. */
#ifndef HEAPCHECK_ABSTRACTION_TERMINATION_TERMINATION_H
#define HEAPCHECK_ABSTRACTION_TERMINATION_TERMINATION_H

#include "abstraction/query.h"

typedef struct {
    bool is_proved;
    Assumptions assumptions;
    /* If it is not: */
    Finding finding;
    Witness witness;
} Termination;

/* Of the session's function, after session_task. One that claims nothing is proved at once. The
 * result lies in `arena`. */
Termination prove_termination(Session *session, Arena *arena);

#endif
