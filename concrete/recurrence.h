/* Runs that never end: a loop or a recursion comes back to a state that it has been in, apart from
 * data that nothing depends on. Only replays with Machine.seeks_recurrence look for that. */
#ifndef HEAPCHECK_CONCRETE_RECURRENCE_H
#define HEAPCHECK_CONCRETE_RECURRENCE_H

#include "concrete/state.h"

/* Whether the function is said to return on every input. */
bool claims_termination(const Machine *machine, const Function *function);

/* These end the run with a fault if its state has recurred: at the head of a loop in the top frame,
 * and before the body of that frame runs. */
void watch_round(Machine *machine, bool is_entering);
void watch_entry(Machine *machine);

/* Takes note of a call. Code that is not run may be just what a loop is waiting for. */
void watch_call(Machine *machine, const Function *callee);

#endif
