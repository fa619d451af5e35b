/* The order in which the proofs of one task are attempted.
 *
 * There are two ways: the function whole, and with cut points. The first needs no guessed facts
 * between its statements, and the second stays linear in their number. Each is tried at rising
 * efforts. A short function is tried whole first and a long one cut, and while the other way is
 * still open, an attempt has a budget of work. */
#ifndef HEAPCHECK_ABSTRACTION_STRATEGY_H
#define HEAPCHECK_ABSTRACTION_STRATEGY_H

#include "abstraction/analysis/weight.h"
#include "abstraction/attempt.h"

typedef struct {
    Task task; /* with the effort to try next */
    uint32_t max_effort;
    bool is_over;
} Approach;

typedef struct {
    Session *session;
    Weights weights;
    const Function *with_cut_points; /* or NULL */
    Approach whole, cut;             /* the second has no body until it is first needed */
    uint32_t phase;
    uint64_t looks; /* at the deadline, in this phase */
} Strategy;

Strategy strategy_new(Session *session, Task task, uint32_t max_effort);

/* Makes the next attempt that comes to an end within its budget, and sets `task` to what it was of.
 * Says whether there was one. None follows a proof, or the end of the time. */
bool strategy_attempt(Strategy *strategy, Task *task, Attempt *attempt);

/* Attempts until there is a proof. Failing that, it gives the last attempt at the whole function,
 * or the one at which the time ran out. */
Attempt strategy_run(Session *session, Task *task, uint32_t max_effort);

#endif
