/* One attempt to prove a task at one effort: all its pieces, with the invariants that they need. */
#ifndef HEAPCHECK_ABSTRACTION_ATTEMPT_H
#define HEAPCHECK_ABSTRACTION_ATTEMPT_H

#include "abstraction/doubts.h"
#include "abstraction/infer/examples.h"
#include "abstraction/query.h"

enum { MAX_EFFORT = 2 };

typedef struct {
    Outcome outcome;
    /* If it holds: */
    Refusal refusal;
    Doubts doubts;
    const Instruction *impassable; /* looked for only with cut points */
    /* If it does not hold: */
    uint32_t piece;
    Witness witness;
    /* If it fails: */
    Rule rule;
    Location location;
    const char *goal; /* what could not be shown */
    const Loop *loop; /* the last before it, or NULL */
    /* For each loop: */
    const Vocabulary **vocabularies;
    Guesses *invariants;
} Attempt;

Attempt attempt_proof(Session *session, Task task);

/* For an attempt that holds: a call that can be reached and not passed (see vacuity.h), or NULL. */
const Instruction *attempt_find_impassable_call(Session *session, const Task *task,
                                                const Attempt *attempt);

/* The guard for a task of the session's own function. */
Guard *session_guard(const Session *session, const Body *body);

/* For the inference: asks every piece with the attempt's invariants, and notes the outcome. */
void attempt_answer_all(Session *session, const Task *task, Attempt *attempt);

/* Sets the outcome, and the invariants or else the piece and the witness. */
void infer_invariants(Session *session, const Task *task, Attempt *attempt);

#endif
