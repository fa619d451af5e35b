/* What checking one source file gave, as it passes from a worker to the parent and into the cache.
 */
#ifndef HEAPCHECK_DRIVER_CHECK_OUTCOME_H
#define HEAPCHECK_DRIVER_CHECK_OUTCOME_H

#include "cache/cache.h"
#include "driver/check/terms.h"

typedef enum {
    OUTCOME_LASTING,   /* the result is a fact about the code */
    OUTCOME_CUT_SHORT, /* it is one about this run, which ran out of time or memory, or crashed */
    OUTCOME_DEFERRED,  /* there is none yet, since another source may have the same function */
    OUTCOME_REFERENCE, /* there is none: it is only a callee here, and may be checked elsewhere */
} OutcomeStatus;

/* A function's result, and what tells whether another file's is about the same function. */
typedef struct {
    FunctionResult result;
    uint32_t has_body, is_static, is_weak;
    uint32_t status;        /* an OutcomeStatus */
    Location contract;      /* where its contract is, if it has one */
    ContractTerms terms;    /* and what it says */
    const char *reproducer; /* the C file for a violation, if asked for; otherwise NULL */

    CacheKey key; /* of all that its result depends on, where that may be shared */
} FunctionOutcome;

typedef VEC(FunctionOutcome) FunctionOutcomes;

typedef struct {
    FunctionOutcomes functions;
    Diagnostics errors;
    Strings passed_over;  /* the functions that --function left out */
    Diagnostics left_out; /* those of them that have a body to check */
} FileOutcome;

/* As if it were only assumed. */
FunctionOutcome outcome_describe(Arena *arena, const Function *function);

void codec_function_outcome(Codec *codec, FunctionOutcome *outcome);
void codec_file_outcome(Codec *codec, FileOutcome *outcome);

#endif
