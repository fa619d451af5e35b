/* What the user asks of a run, as far as it bears on reading and checking. */
#ifndef HEAPCHECK_DRIVER_SETTINGS_H
#define HEAPCHECK_DRIVER_SETTINGS_H

#include <stdbool.h>

#include "support/vec.h"

/* Whatever changes a result must also go into the cache's keys: see warm/result_cache.c. */
typedef struct {
    Strings functions; /* only these; all if it is empty */
    Strings model_files;
    bool alloc_succeeds, all_terminate;
    double timeout;
    uint32_t jobs, memory_megabytes;
    const char *reproducers, *formulas; /* the folders for them, or NULL */
    bool dump_program;
    bool scans;
} Settings;

/* Whether --function, if it is given, names this one. */
bool settings_select(const Settings *settings, const char *function);

#endif
