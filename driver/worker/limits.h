/* The timers by which a worker ends itself. Neither load nor a pause brings one nearer. */
#ifndef HEAPCHECK_DRIVER_WORKER_LIMITS_H
#define HEAPCHECK_DRIVER_WORKER_LIMITS_H

/* The process dies of SIGPROF once it has used so many more seconds of CPU time. 0 lifts the limit.
 */
void limit_time(double seconds);

/* Likewise for work that heeds a deadline of so many seconds, and may be late to notice it. */
void limit_overrun(double seconds);

/* The process dies of SIGALRM once it has been blocked for so many seconds on end, as in reading a
 * pipe that nobody writes. Time in which SIGALRM is masked does not count. 0 lifts the limit. */
void limit_waiting(double seconds);

#endif
