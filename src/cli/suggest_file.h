/* What a worker of `heapcheck suggest` does with one file. */
#ifndef HEAPCHECK_CLI_SUGGEST_FILE_H
#define HEAPCHECK_CLI_SUGGEST_FILE_H

#include "abstraction/check.h"
#include "cli/sources.h"
#include "cli/worker/pool.h"
#include "report/codec.h"
#include "suggest/patch.h"

typedef struct {
    uint64_t hash; /* of the bytes that the placements refer to */
    Placements placements;
    FunctionResults obstacles; /* of the functions that got nothing; `violated` for a likely bug */
    Diagnostics errors;
    Strings names; /* with --function: those of all its functions */
} Proposal;

typedef struct {
    Arena *arena;
    const Options *options;
    Cache *cache;
    atomic_int *idle_cores;
    Sources ways; /* the file, once for each way in which its build compiles it */
    Text original;
    Proposal proposal;
} FileWork;

/* Fills in `original` and `proposal`. */
void suggest_file(FileWork *work);

/* Reads the file as it would be with the placements, and takes back each one that is not proved
 * there, or that costs another function its proof. */
void review_proposal(FileWork *work);

CheckOptions check_options_of(const FileWork *work);

/* In a function's worker, which may then take about so many times --timeout. */
void begin_work_on(const FileWork *work, const char *purpose, const Function *function,
                   uint32_t timeouts);

void codec_proposal(Codec *codec, Proposal *proposal);

#endif
