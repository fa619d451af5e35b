/* One attempt to prove a task, at one effort: all its pieces, with invariants inferred as needed.
 */
#ifndef HEAPCHECK_ABSTRACTION_ATTEMPT_H
#define HEAPCHECK_ABSTRACTION_ATTEMPT_H

#include "abstraction/infer/evidence.h"
#include "abstraction/query.h"

enum { MAX_EFFORT = 2 };

typedef struct {
    Outcome outcome;
    /* If it fails: */
    Rule rule;
    Location location;
    const char *goal; /* what could not be shown */
    const Loop *loop; /* the last before it, or NULL */
    Offsets numbers;  /* integers of the counter-model */
    /* For each loop: */
    const Vocabulary **vocabularies;
    Guesses *invariants;
} Attempt;

Attempt attempt_proof(Session *session, Task task);

/* For the inference. */
void attempt_set_invariants(Session *session, const Task *task, const Attempt *attempt,
                            uint32_t loop);
void attempt_note_answer(Session *session, const Task *task, Attempt *attempt, uint32_t piece,
                         Obligation *obligation, Answer answer);

/* Pieces are numbered from the entry's, which is 0; then one for each loop. */
Obligation *attempt_obligation(const Session *session, Arena *arena, const Task *task,
                               uint32_t piece);

void infer_invariants(Session *session, const Task *task, Attempt *attempt);

#endif
