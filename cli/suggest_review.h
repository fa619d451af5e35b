/* The last word on suggestions is had by an ordinary check of the text that would be written. Only
 * that sees the user's own defines and macros, and what becomes of the callers whose verdicts came
 * from a body that a contract would stand in for. */
#ifndef HEAPCHECK_CLI_SUGGEST_REVIEW_H
#define HEAPCHECK_CLI_SUGGEST_REVIEW_H

#include "cli/suggest_run.h"
#include "driver/worker/pool.h"
#include "report/codec.h"

/* Places in it are those of the files as they are. */
typedef struct {
    Indices files; /* the run's files with placements that the source reads, or is linked with */
    /* Why placements in those must be taken back, each under the name of its function. */
    FunctionResults objections;
    FunctionResults faults; /* those that they would hide in functions that have no placement */
} Review;

/* In a worker: reads the source as it would be with the placements of all the run's files. It
 * objects to each that is not proved there, costs another function its proof, or hides a fault.
 * `stands_alone` if the source is known to include none of the run's files, which saves a parse. */
Review review_source(Arena *arena, const SuggestRun *run, const Source *source, bool stands_alone,
                     atomic_int *idle_cores);

void codec_review(Codec *codec, Review *review);

/* Takes placements back until no source objects to any. Returns 0, or the signal that stopped it.
 */
int review_until_settled(SuggestRun *run);

#endif
