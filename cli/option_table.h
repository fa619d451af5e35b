/* Every option once: its name, where it applies, and its line of help. */
#ifndef HEAPCHECK_CLI_OPTION_TABLE_H
#define HEAPCHECK_CLI_OPTION_TABLE_H

#include "cli/options.h"

typedef enum {
    OPTION_DATABASE,
    OPTION_FUNCTION,
    OPTION_SHARD,
    OPTION_MODELS,
    OPTION_ALLOC_SUCCEEDS,
    OPTION_TERMINATION,
    OPTION_FORMAT,
    OPTION_OUTPUT,
    OPTION_ALSO,
    OPTION_REPRODUCERS,
    OPTION_SHOW_INVARIANTS,
    OPTION_SHOW_SKIPPED,
    OPTION_COLOUR,
    OPTION_NO_PROGRESS,
    OPTION_TIMINGS,
    OPTION_STATISTICS,
    OPTION_DUMP_FORMULAS,
    OPTION_DUMP_PROGRAM,
    OPTION_FAIL_ON,
    OPTION_STRICT,
    OPTION_CERTIFY,
    OPTION_BASELINE,
    OPTION_WRITE_BASELINE,
    OPTION_REQUIRE_CONTRACTS,
    OPTION_JOBS,
    OPTION_TIMEOUT,
    OPTION_MEMORY_LIMIT,
    OPTION_CACHE,
    OPTION_NO_CACHE,
    OPTION_WRITE,
    OPTION_OLDER_THAN,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
} OptionId;

typedef struct {
    char letter;       /* or '\0' */
    uint32_t commands; /* bit i: it applies to Command i */
    const char *name;  /* with its dashes */
    const char *value; /* what the help calls it; NULL if there is none */
    const char *help;
    const char *heading; /* of the group that starts here, or NULL */
} OptionSpec;

const OptionSpec *option_spec(OptionId id);

#endif
