/* Watches what clang asks of the system while it reads a file: each path that it opens or looks
 * for, found or not, and the date. That is all that the preprocessor can depend on, however an
 * #include is spelt. clang's own list of dependencies lacks the files that were absent. */
#ifndef HEAPCHECK_DRIVER_WARM_TRACE_H
#define HEAPCHECK_DRIVER_WARM_TRACE_H

#include <stdbool.h>

#include "support/vec.h"

typedef enum { PROBE_ABSENT, PROBE_PRESENT, PROBE_OPENED } ProbeResult;

typedef struct {
    const char *path; /* as it was asked for */
    ProbeResult result;
} Probe;

typedef struct {
    VEC(Probe) probes; /* in their order, repeats and all */
    /* Not if the date was asked for, as by __DATE__, or if some call may have gone unseen. */
    bool is_whole;
} FileTrace;

/* It covers all the threads of the process. */
void trace_start(void);
FileTrace trace_stop(Arena *arena);

#endif
