/* What checking one source file gave, as it passes from a worker to the parent and into the cache.
 */
#ifndef HEAPCHECK_DRIVER_CHECK_OUTCOME_H
#define HEAPCHECK_DRIVER_CHECK_OUTCOME_H

#include "driver/check/terms.h"
#include "driver/ledger.h"

/* A function's result, and what tells whether another file's is about the same function. */
typedef struct {
    FunctionResult result;
    uint32_t has_body, is_static, is_weak;
    Location contract;      /* where its contract is, if it has one */
    Terms terms;            /* and what it says */
    const char *reproducer; /* the C file for a violation, if asked for; otherwise NULL */
} FunctionOutcome;

typedef VEC(FunctionOutcome) FunctionOutcomes;

typedef struct {
    FunctionOutcomes functions;
    Diagnostics errors;
    Strings passed_over; /* the functions that --function left out */
    const char *dump;    /* for --dump-program; otherwise NULL */
    Coverage coverage;
} FileOutcome;

/* All but the result and the reproducer. */
FunctionOutcome outcome_describe(Arena *arena, const Function *function);

void codec_function_outcome(Codec *codec, FunctionOutcome *outcome);
void codec_file_outcome(Codec *codec, FileOutcome *outcome);

#endif
