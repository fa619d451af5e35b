/* A line of users' source as a terminal should show it: tabs as spaces, control characters spelt
 * out, and a very long line cut down to the part around the location. */
#ifndef HEAPCHECK_REPORT_EXCERPT_H
#define HEAPCHECK_REPORT_EXCERPT_H

#include "report/source.h"

typedef struct {
    const char *text;    /* NULL if the line cannot be read */
    uint32_t caret_cell; /* how many cells come before the location */
} Excerpt;

Excerpt excerpt_at(Arena *arena, ReportSources *sources, Location location);

#endif
