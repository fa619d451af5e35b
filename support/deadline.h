/* A moment on the thread's CPU clock after which work gives up, so that neither load nor a pause
 * changes an answer. It means nothing in another thread or process. A zeroed one never passes. */
#ifndef HEAPCHECK_SUPPORT_DEADLINE_H
#define HEAPCHECK_SUPPORT_DEADLINE_H

#include <stdbool.h>
#include <stdint.h>

/* Other work that is done in the middle of a long one, and may make the rest of it needless. How
 * often the deadline has been looked at measures the work so far, alike on every machine. */
typedef struct Interlude {
    uint64_t looks, due_at_look;
    double due_at;                            /* if positive, it is also due from this moment */
    void (*run)(struct Interlude *interlude); /* sets when it is next due, or `ends_work` */
    void *context;
    bool ends_work;
} Interlude;

typedef struct {
    double at;
    Interlude *interlude; /* or NULL */
} Deadline;

double monotonic_seconds(void);

/* The clock of deadlines. It starts at 1, so that no moment is 0. */
double cpu_seconds(void);

Deadline deadline_in(double seconds);
bool deadline_passed(Deadline deadline);

/* Makes the interlude, if there is one, due at the next look. */
void deadline_hasten_interlude(Deadline deadline);

#endif
