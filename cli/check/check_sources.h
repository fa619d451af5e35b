/* Checks a run's sources: from the cache where it can, and the others in workers. */
#ifndef HEAPCHECK_CLI_CHECK_CHECK_SOURCES_H
#define HEAPCHECK_CLI_CHECK_CHECK_SOURCES_H

#include "cache/cache.h"
#include "cli/check/tally.h"
#include "cli/sources.h"

typedef struct {
    FunctionOutcomes functions; /* each once, by file and line */
    Strings passed_over;        /* the functions that --function left out */
    const char **dumps;         /* for --dump-program: each source's, or NULL */
    int stopped_by;             /* a signal, or 0 if the run came to its end */
} RunOutcome;

RunOutcome check_sources(Arena *arena, const Options *options, Sources sources, Ledger *ledger,
                         Diagnostics *errors);

/* The cache that the options ask for, or NULL. `close_cache` tells the user of any trouble. */
Cache *open_cache(Arena *arena, const Options *options);
void close_cache(Arena *arena, Cache *cache);

#endif
