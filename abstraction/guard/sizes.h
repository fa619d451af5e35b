/* The sizes that a formula's counted sets have in a run. */
#ifndef HEAPCHECK_ABSTRACTION_GUARD_SIZES_H
#define HEAPCHECK_ABSTRACTION_GUARD_SIZES_H

#include "abstraction/guard/assignment.h"

/* A time at which the run's heap is the view's. */
typedef struct {
    const View *view;
    uint32_t time;
} ViewTime;

typedef VEC(ViewTime) ViewTimes;

/* Appends the size of each set whose views and pointers the run has. */
void state_sizes(Assignment *assignment, Trace *trace, const ViewTimes *times, Indices *facts);

#endif
