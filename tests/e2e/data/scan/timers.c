/* Timers in a sorted list of the file's own, with a count beside it. */
#include <stdlib.h>

struct timer {
    unsigned due;
    void (*fire)(void *);
    void *data;
    struct timer *next;
};

static struct timer *pending;
static unsigned pending_count, started;

int timer_start(unsigned due, void (*fire)(void *), void *data)
{
    struct timer *timer = malloc(sizeof *timer), **link = &pending;
    if (!timer)
        return -1;
    while (*link && (*link)->due <= due)
        link = &(*link)->next;
    *timer = (struct timer){due, fire, data, *link};
    *link = timer;
    pending_count++;
    started++;
    return 0;
}

void timers_run(unsigned now)
{
    while (pending && pending->due <= now) {
        struct timer *timer = pending;
        pending = timer->next;
        pending_count--;
        timer->fire(timer->data);
        free(timer);
    }
}

// expect: violated type-invariant
void timers_cancel_from(unsigned time)
{
    for (struct timer **link = &pending; *link;) {
        struct timer *timer = *link;
        if (timer->due < time) {
            link = &timer->next;
            continue;
        }
        *link = timer->next;
#ifdef MENDED
        pending_count--;
#endif
        free(timer);
    }
}

unsigned timers_pending(void)
{
    return pending_count;
}

unsigned timers_started(void)
{
    return started;
}
