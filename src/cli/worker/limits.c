/* Waiting is counted in ticks of the wall clock. The ticks that come while the process is stopped
 * or starved fall together into one, and once it runs, its CPU time shows that it is not blocked.
 */
#include "cli/worker/limits.h"

#include <signal.h>
#include <stddef.h>
#include <sys/time.h>
#include <time.h>

enum {
    TICKS = 60,
    NANOSECONDS_OF_WORK = 20000000, /* more than it takes to handle all the ticks */
};

static const double OVERRUN = 0.05, LEAST_SECONDS_OF_OVERRUN = 0.05;

static volatile sig_atomic_t idle_ticks;
static long long idle_since; /* on the CPU clock; only the handler uses it */

static struct timeval interval_of(double seconds)
{
    struct timeval interval = {.tv_sec = (time_t)seconds};
    interval.tv_usec = (suseconds_t)((seconds - (double)interval.tv_sec) * 1e6);
    return interval;
}

void limit_time(double seconds)
{
    signal(SIGPROF, SIG_DFL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = interval_of(seconds)}, NULL);
}

void limit_overrun(double seconds)
{
    double overrun = seconds * OVERRUN;
    limit_time(seconds + (overrun > LEAST_SECONDS_OF_OVERRUN ? overrun : LEAST_SECONDS_OF_OVERRUN));
}

static void tick(int number)
{
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    long long now = used.tv_sec * 1000000000LL + used.tv_nsec;
    if (idle_ticks == 0 || now - idle_since > NANOSECONDS_OF_WORK) {
        idle_since = now;
        idle_ticks = 1;
    } else if (++idle_ticks >= TICKS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void limit_waiting(double seconds)
{
    struct timeval interval = interval_of(seconds / TICKS);
    idle_ticks = 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){interval, interval}, NULL);
}
