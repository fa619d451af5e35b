/* Putting an obligation to the solver, by way of the cache. */
#ifndef HEAPCHECK_ABSTRACTION_QUERY_H
#define HEAPCHECK_ABSTRACTION_QUERY_H

#include "abstraction/check.h"
#include "abstraction/obligation/obligation.h"

/* All the proofs that the check of one function makes. */
typedef struct Session {
    Arena *arena;
    const Program *program;
    const Function *function;
    const CheckOptions *options;
    Deadline deadline;
    Summaries summaries;
    uint32_t obligations, cache_hits;
    /* If set, it is asked once, when a proof has become expensive. True ends the proof. */
    bool (*is_refuted)(struct Session *session);
    void *context;
    bool was_asked;
} Session;

typedef enum {
    OUTCOME_HOLDS,
    OUTCOME_FAILS, /* or may: the formula has a model */
    OUTCOME_TOO_LARGE,
    OUTCOME_GIVEN_UP, /* out of time, or refuted */
} Outcome;

typedef struct {
    Outcome outcome;
    const Goal *goal; /* one that fails, if the obligation has goals */
    bool has_model;   /* unless the answer came from the cache */
} Answer;

/* Whether the proof is to end, now that it has become expensive. */
bool session_gives_up(Session *session);

/* Always solves, and stores nothing. */
Answer query_solve(Session *session, Obligation *obligation);

/* For an answer that a verdict rests on: counts it, stores it and dumps its formula. */
void query_record(Session *session, Obligation *obligation, Answer answer);

/* The stored answer, or else a new one; recorded either way. */
Answer query_answer(Session *session, Obligation *obligation);

CacheKey query_key(Obligation *obligation);

#endif
