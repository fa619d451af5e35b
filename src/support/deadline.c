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
    return (Deadline){.at = monotonic_seconds() + seconds};
}

bool deadline_passed(Deadline deadline)
{
    double now = deadline.at > 0 ? monotonic_seconds() : 0;
    Interlude *interlude = deadline.interlude;
    if (interlude && !interlude->ends_work &&
        (++interlude->looks >= interlude->due_at_look ||
         (interlude->due_at > 0 && now >= interlude->due_at)))
        interlude->run(interlude);
    return (interlude && interlude->ends_work) || (deadline.at > 0 && now >= deadline.at);
}

void deadline_hasten_interlude(Deadline deadline)
{
    if (deadline.interlude)
        deadline.interlude->due_at_look = 0;
}
