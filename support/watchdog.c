#include "support/watchdog.h"

#include <assert.h>
#include <stdlib.h>

enum { STEPS_PER_LOOK = 1 << 14 };

typedef struct {
    Deadline deadline;
    jmp_buf on_deadline;
} Watchdog;

static _Thread_local Watchdog *on_duty;
_Thread_local ptrdiff_t watchdog_steps_to_look;

void watchdog_look(void)
{
    watchdog_steps_to_look = STEPS_PER_LOOK;
    if (on_duty && deadline_passed(on_duty->deadline))
        longjmp(on_duty->on_deadline, 1);
}

static bool run_until(Deadline deadline, void (*work)(void *context), void *context)
{
    Watchdog watchdog = {.deadline = deadline};
    if (setjmp(watchdog.on_deadline)) {
        on_duty = NULL;
        return false;
    }
    on_duty = &watchdog;
    watchdog_look();
    work(context);
    on_duty = NULL;
    return true;
}

bool watchdog_run(Arena *arena, Deadline deadline, void (*work)(void *context), void *context)
{
    assert(!on_duty);
    jmp_buf on_exhaustion;
    jmp_buf *outer = arena_catch(arena, &on_exhaustion);
    if (setjmp(on_exhaustion)) {
        on_duty = NULL;
        arena_catch(arena, outer);
        if (outer)
            longjmp(*outer, 1);
        abort();
    }
    bool has_ended = run_until(deadline, work, context);
    arena_catch(arena, outer);
    return has_ended;
}
