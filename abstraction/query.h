/* Putting an obligation to the solver, by way of the cache. */
#ifndef HEAPCHECK_ABSTRACTION_QUERY_H
#define HEAPCHECK_ABSTRACTION_QUERY_H

#include "abstraction/guard/guard.h"
#include "abstraction/options.h"
#include "abstraction/vc/vc.h"

/* All the proofs that the check of one function makes. */
typedef struct {
    Arena *arena;
    const Program *program;
    const Function *function;
    const CheckOptions *options;
    Deadline deadline;
    Summaries summaries;

    uint32_t obligations, cache_hits;
} Session;

typedef enum {
    OUTCOME_HOLDS,
    OUTCOME_FAILS,    /* or may: the formula has a model */
    OUTCOME_GIVEN_UP, /* out of time, or refuted */
} Outcome;

enum { MAX_NUMBERS = 12 };

/* Without padding, to be stored as bytes. */
typedef struct {
    uint32_t goal; /* the number of one that fails, if the obligation has goals */
    uint32_t count;
    int64_t numbers[MAX_NUMBERS]; /* integers of the counter-model, for the search to try */
} Witness;

typedef struct {
    Outcome outcome;
    uint32_t unused; /* so that it has no padding either */
    Witness witness; /* if it fails */
} Answer;

/* Whether the circuit has a model under the assumptions, which counts as a failure. */
Outcome session_solve(Session *session, Logic *logic, const Indices *assumptions);

/* Of the model that the obligation's circuit has. */
Witness witness_of_model(Vc *vc, uint32_t goal);

/* The stored answer, or else a new one. Counts the obligation and dumps its formula. */
Answer query_answer(Session *session, Vc *vc);

CacheKey query_key(Vc *vc);

#endif
