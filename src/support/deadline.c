/* Reading the clock costs some tens of nanoseconds: hot loops ask every so many steps. */
#include "support/deadline.h"

#include <time.h>

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

Deadline deadline_in(double seconds)
{
    return (Deadline){monotonic_seconds() + seconds};
}

bool deadline_passed(Deadline deadline)
{
    return deadline.at > 0 && monotonic_seconds() >= deadline.at;
}
