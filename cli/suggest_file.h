/* What a worker of `heapcheck suggest` does with one file. */
#ifndef HEAPCHECK_CLI_SUGGEST_FILE_H
#define HEAPCHECK_CLI_SUGGEST_FILE_H

#include "cli/suggest_run.h"
#include "driver/worker/pool.h"
#include "report/codec.h"

typedef struct {
    uint64_t hash; /* of the bytes that the placements refer to */
    Placements placements;
    FunctionResults obstacles;
    Diagnostics errors;
    Strings names; /* with --function: those of all its functions */
    bool includes_another;
} Proposal;

/* The placements still need their review. */
Proposal suggest_file(Arena *arena, const SuggestRun *run, const StudiedFile *file,
                      atomic_int *idle_cores);

void codec_proposal(Codec *codec, Proposal *proposal);

#endif
