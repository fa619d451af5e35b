/* Ends work at its deadline, wherever it is.
 *
 * As with memory that runs out, the work is left by a jump. So it must keep all that it has in
 * arenas, and no loop needs a way to fail: each only counts its steps. A step is worth some tens of
 * nanoseconds at most, and the clock is read once in many. */
#ifndef HEAPCHECK_SUPPORT_WATCHDOG_H
#define HEAPCHECK_SUPPORT_WATCHDOG_H

#include <stddef.h>

#include "support/arena.h"
#include "support/deadline.h"

/* Calls `work(context)`, which allocates in the family of `arena`, and says whether it came to its
 * end. It does not start after the deadline. Calls do not nest. */
bool watchdog_run(Arena *arena, Deadline deadline, void (*work)(void *context), void *context);

extern _Thread_local ptrdiff_t watchdog_steps_to_look;
void watchdog_look(void);

/* Within `watchdog_run` this may not return. Elsewhere it has no effect. */
static inline void watchdog_count(size_t steps)
{
    watchdog_steps_to_look -= (ptrdiff_t)steps;
    if (watchdog_steps_to_look < 0)
        watchdog_look();
}

#endif
