/* A moment on the monotonic clock after which work gives up. A zeroed deadline never passes. */
#ifndef HEAPCHECK_SUPPORT_DEADLINE_H
#define HEAPCHECK_SUPPORT_DEADLINE_H

#include <stdbool.h>

typedef struct {
    double at;
} Deadline;

double monotonic_seconds(void);
Deadline deadline_in(double seconds);
bool deadline_passed(Deadline deadline);

#endif
