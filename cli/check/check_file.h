/* What a worker does with one source file: read it, have its functions checked, store the outcome.
 */
#ifndef HEAPCHECK_CLI_CHECK_CHECK_FILE_H
#define HEAPCHECK_CLI_CHECK_CHECK_FILE_H

#include "cli/warm/file_cache.h"
#include "driver/worker/pool.h"

typedef struct {
    const Options *options;
    Cache *cache;
    FileCache *files;
} Checker;

/* In a worker. It leaves the cache flushed. */
FileOutcome check_file(Arena *arena, const Checker *checker, const Source *source,
                       atomic_int *idle_cores);

/* In a worker: frontend_read, with the user's models and within the time that reading a file may
 * take. `observation` may be NULL. */
Translation read_source(Arena *arena, const Options *options, const Source *source,
                        FrontendOptions wishes, Observation *observation);

/* Why a function whose worker was lost has no verdict. */
const char *account_of_loss(Arena *arena, const Options *options, Loss loss);

/* The error for a file whose worker was lost. */
void diagnose_lost_file(Arena *arena, Diagnostics *errors, const Options *options,
                        const Source *source, Loss loss);

#endif
