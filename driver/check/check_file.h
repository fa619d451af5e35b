/* What a worker does with one source file: read it, have its functions checked, store the outcome.
 */
#ifndef HEAPCHECK_DRIVER_CHECK_CHECK_FILE_H
#define HEAPCHECK_DRIVER_CHECK_CHECK_FILE_H

#include "driver/warm/file_cache.h"
#include "driver/worker/pool.h"

typedef struct {
    const Settings *settings;
    Cache *cache;
    FileCache *files;
} Checker;

/* In a worker. It leaves the cache flushed. */
FileOutcome check_file(Arena *arena, const Checker *checker, const Source *source,
                       atomic_int *idle_cores);

/* In a worker: frontend_read, with the user's models and within the time that reading a file may
 * take. `observation` may be NULL. */
Translation read_source(Arena *arena, const Settings *settings, const Source *source,
                        FrontendOptions wishes, Observation *observation);

/* Why a function whose worker was lost has no verdict. */
const char *account_of_loss(Arena *arena, const Settings *settings, Loss loss);

/* The error for a file whose worker was lost. */
void diagnose_lost_file(Arena *arena, Diagnostics *errors, const Settings *settings,
                        const Source *source, Loss loss);

#endif
