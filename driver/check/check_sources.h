/* A whole run: reads the sources, links each with what it needs of the others, and checks its
 * functions. At each step it takes from the cache what it can, and does the rest in workers. */
#ifndef HEAPCHECK_DRIVER_CHECK_CHECK_SOURCES_H
#define HEAPCHECK_DRIVER_CHECK_CHECK_SOURCES_H

#include "driver/check/outcome.h"
#include "driver/project/project.h"

typedef struct {
    FunctionOutcomes functions; /* each once, by file and line */
    Strings passed_over;        /* the functions that --function left out, or that were examined */
    Strings structures;         /* the linked ones that the sources declare, each once */
    Diagnostics conflicts;      /* between files; each once, by place */
    const char **dumps;         /* for --dump-program: each source's, or NULL */
    int stopped_by;             /* a signal, or 0 if the run came to its end */
} RunOutcome;

RunOutcome check_sources(Arena *arena, const RunRequest *request);

#endif
