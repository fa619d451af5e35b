/* What a worker does with one unit: link it, and have its functions checked or recall their
 * results. */
#ifndef HEAPCHECK_DRIVER_CHECK_CHECK_FILE_H
#define HEAPCHECK_DRIVER_CHECK_CHECK_FILE_H

#include "driver/check/outcome.h"
#include "driver/project/project.h"

typedef struct {
    Project *project;
    /* Whether to leave the function to another unit. NULL if there is no other. */
    bool (*is_deferred)(const void *context, uint32_t unit, const FunctionOutcome *function);
    const void *context;
} FileChecker;

/* In a worker. The unit's plan must be complete. */
FileOutcome check_file(Arena *arena, const FileChecker *checker, uint32_t unit,
                       atomic_int *idle_cores);

/* Why a function whose worker was lost has no verdict. */
const char *account_of_loss(Arena *arena, const Settings *settings, Loss loss);

#endif
