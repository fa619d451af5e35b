/* The command line of heapcheck. */
#ifndef HEAPCHECK_CLI_OPTIONS_H
#define HEAPCHECK_CLI_OPTIONS_H

#include "driver/settings.h"
#include "report/report.h"

typedef enum { STATUS_PASSED, STATUS_FAILED, STATUS_INCOMPLETE } ExitStatus;

typedef enum {
    COMMAND_CHECK,
    COMMAND_SUGGEST,
    COMMAND_SCAN,
    COMMAND_CACHE_STATS,
    COMMAND_CACHE_PRUNE,
    COMMAND_CACHE_MERGE,
    COMMAND_HELP,
    COMMAND_VERSION,
} Command;

typedef enum { FAIL_ON_UNKNOWN, FAIL_ON_VIOLATED, FAIL_ON_NEVER } FailOn;
typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } Colour;

typedef struct {
    ReportFormat format;
    const char *path; /* NULL for standard output */
} ReportFile;

/* A string that was not given is NULL. */
typedef struct {
    Command command;

    Strings paths;          /* for `cache merge`, the other caches */
    Strings compiler_flags; /* as typed after -- */
    const char *database;

    uint32_t shard, shard_count; /* the first counts from 1 */

    Settings settings;
    const char *cache; /* NULL with --no-cache */

    ReportFormat format;
    const char *output;
    VEC(ReportFile) also;
    Colour colour;
    bool show_invariants, show_skipped, timings, statistics, no_progress;

    FailOn fail_on;
    const char *baseline, *write_baseline;
    bool strict, certify, require_contracts;

    bool write;          /* suggest */
    uint32_t prune_days; /* cache prune */
} Options;

#define DEFAULT_CACHE ".heapcheck/cache.db"

/* NULL, or what is wrong with the command line and the likely fix. */
const char *options_parse(Arena *arena, int count, char **words, Options *options);

void options_write_help(FILE *stream);

bool options_want_colour(const Options *options, FILE *stream);

#endif
