#include "lwip/timeouts.h"

/*@ trusted; assigns \nothing; */
void any_handler(void *argument);

/*@ trusted; assigns \nothing; */
void pbuf_free_ooseq(void);

/*@ define pending = nodes(next_timeout, next); */

/*@ requires list(next_timeout, next);
    ensures  list(next_timeout, next) && \old(pending) <= pending;
    ensures  \exists t \in pending; \fresh(t) && pending == \old(pending) + {t} &&
                                    t->time == when && t->h == handler && t->arg == argument;
    // rare: six(next_timeout, next)
*/
static void sys_timeout_abs(u32_t when, sys_timeout_handler handler, void *argument);

/*@ requires list(next_timeout, next);
    ensures  list(next_timeout, next) && pending <= \old(pending);
    ensures  \forall t \in \old(pending) - pending;
                 \freed(t) && \old(t->h == handler && t->arg == argument);
    // rare: six(next_timeout, next)
*/
void sys_untimeout(sys_timeout_handler handler, void *argument);

/*@ requires list(next_timeout, next) && \forall t \in pending; !t->h || t->h == any_handler;
    ensures  list(next_timeout, next) && pending <= \old(pending);
    ensures  \freed(\old(pending) - pending);
    // rare: six(next_timeout, next)
*/
u32_t sys_check_timeouts(void);

/*@ requires list(next_timeout, next);
    assigns  pending->time;
    // rare: six(next_timeout, next)
*/
void sys_restart_timeouts(void);
