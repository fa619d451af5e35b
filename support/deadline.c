/* Reading the CPU clock is a system call, and reading the wall clock some tens of nanoseconds. A
 * thread cannot use more time than has passed, so the wall clock answers most looks. */
#include "support/deadline.h"

#include <time.h>

/* The latest reading of the CPU clock, and the wall clock just before it. A fork sets the CPU clock
 * back, so the reading is a bound in the child too. */
static _Thread_local struct {
    double cpu, wall;
} latest;

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double monotonic_seconds(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double cpu_seconds(void)
{
    latest.wall = monotonic_seconds();
    latest.cpu = 1 + read_clock(CLOCK_THREAD_CPUTIME_ID);
    return latest.cpu;
}

/* The moment 0 never comes. */
static bool has_come(double moment)
{
    if (moment <= 0 || (latest.cpu > 0 && latest.cpu + monotonic_seconds() - latest.wall < moment))
        return false;
    return cpu_seconds() >= moment;
}

Deadline deadline_in(double seconds)
{
    return (Deadline){.at = cpu_seconds() + seconds};
}

bool deadline_passed(Deadline deadline)
{
    Interlude *interlude = deadline.interlude;
    if (interlude && !interlude->ends_work &&
        (++interlude->looks >= interlude->due_at_look || has_come(interlude->due_at)))
        interlude->run(interlude);
    return (interlude && interlude->ends_work) || has_come(deadline.at);
}

void deadline_hasten_interlude(Deadline deadline)
{
    if (deadline.interlude)
        deadline.interlude->due_at_look = 0;
}
