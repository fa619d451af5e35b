/* Checks a run's sources: from the cache where it can, and the others in workers. */
#ifndef HEAPCHECK_DRIVER_CHECK_CHECK_SOURCES_H
#define HEAPCHECK_DRIVER_CHECK_CHECK_SOURCES_H

#include "cache/cache.h"
#include "driver/check/tally.h"
#include "driver/settings.h"
#include "frontend/frontend.h"

typedef struct {
    FunctionOutcomes functions; /* each once, by file and line */
    Strings passed_over;        /* the functions that --function left out */
    const char **dumps;         /* for --dump-program: each source's, or NULL */
    int stopped_by;             /* a signal, or 0 if the run came to its end */
} RunOutcome;

typedef struct {
    const Settings *settings;
    Sources sources;
    Cache *cache; /* may be NULL */
    Ledger *ledger;
    Diagnostics *errors;
    /* Told how many files are done, of those that the cache does not settle. */
    void (*progressed)(void *context, uint32_t done, uint32_t total);
    void *context;
} RunRequest;

RunOutcome check_sources(Arena *arena, const RunRequest *request);

#endif
