/* Waiting is counted in ticks of the wall clock. The ticks that come while the process is stopped
 * or starved fall together into one, and once it runs, its CPU time shows that it is not blocked.
 */
#include "driver/worker/limits.h"

#include <signal.h>
#include <stddef.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum {
    TICKS = 60,
    NANOSECONDS_OF_WORK = 20000000, /* more than it takes to handle all the ticks */
};

static const double OVERRUN = 0.05, LEAST_SECONDS_OF_OVERRUN = 0.05;

static volatile sig_atomic_t idle_ticks;
static long long idle_since; /* on the CPU clock; only the handler uses it */

static struct timespec span_of(double seconds)
{
    struct timespec span = {.tv_sec = (time_t)seconds};
    span.tv_nsec = (long)((seconds - (double)span.tv_sec) * 1e9);
    return span;
}

/* ITIMER_PROF samples the clock at ticks, and under load runs apart from that of deadlines. It
 * stands in only if no better timer can be had. A fork does not inherit timers. */
void limit_time(double seconds)
{
    static timer_t timer;
    static pid_t owner;
    struct sigevent death = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGPROF};
    if (owner != getpid() && timer_create(CLOCK_PROCESS_CPUTIME_ID, &death, &timer) == 0)
        owner = getpid();
    signal(SIGPROF, SIG_DFL);
    struct timespec span = span_of(seconds);
    if (owner == getpid())
        timer_settime(timer, 0, &(struct itimerspec){.it_value = span}, NULL);
    else
        setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {span.tv_sec, span.tv_nsec / 1000}},
                  NULL);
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
    struct timespec span = span_of(seconds / TICKS);
    struct timeval interval = {span.tv_sec, span.tv_nsec / 1000};
    idle_ticks = 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){interval, interval}, NULL);
}
