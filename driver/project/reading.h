/* Reading one source in a worker, and what is kept of that: in the parent, and in the cache. */
#ifndef HEAPCHECK_DRIVER_PROJECT_READING_H
#define HEAPCHECK_DRIVER_PROJECT_READING_H

#include "driver/ledger.h"
#include "driver/project/outline.h"
#include "driver/warm/file_cache.h"
#include "driver/worker/pool.h"

typedef struct {
    bool compiles;
    Diagnostics errors;
    Interface interface;
    Outline outline;
    AnyVector packed; /* its Program; empty if that has no entries */
    CacheKey digest;  /* of `packed` */
    const char *dump; /* for --dump-program; otherwise NULL */
} UnitReading;

/* In a worker: frontend_read, with the user's models and within the time that reading a file may
 * take. `observation` may be NULL. */
Translation read_source(Arena *arena, const Settings *settings, const Source *source,
                        FrontendOptions wishes, Observation *observation);

/* The error for a file whose worker was lost. */
void diagnose_lost_file(Arena *arena, Diagnostics *errors, const Settings *settings,
                        const Source *source, Loss loss);

UnitReading reading_of(Arena *arena, const Translation *translation);

/* The Program that was read. It must have entries. */
const Program *reading_program(Arena *arena, const UnitReading *reading);

Text reading_to_bytes(Arena *arena, const UnitReading *reading, Coverage coverage);

/* The coverage goes into `scratch`. NULL if the bytes are damaged. */
const UnitReading *reading_from_bytes(Arena *arena, Bytes bytes, Arena *scratch,
                                      Coverage *coverage);

#endif
