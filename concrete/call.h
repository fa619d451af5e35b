/* Calls, the contracts around them, and whose fault a fault is. */
#ifndef HEAPCHECK_CONCRETE_CALL_H
#define HEAPCHECK_CONCRETE_CALL_H

#include "concrete/state.h"

/* Calls the machine's function on the arguments that are on the stack, assuming its `requires`. */
void call_outermost(Machine *machine);

/* Of the outermost call, at its entry, whenever that was. */
void assume_requires(Machine *machine);

Value execute_call(Machine *machine, const Instruction *call);

/* Ends the run with a fault of the call at `depth`. Inside a callee that has a contract the fault
 * is that callee's own, and the run shows nothing about the function being checked. */
_Noreturn void fail_within(Machine *machine, uint32_t depth, Fault fault);

/* The same for the innermost call. */
_Noreturn void fail_run(Machine *machine, Fault fault);

/* Whether the fault lies in a callee with a contract, and is the caller's for what it handed over.
 */
bool breaks_implicit_precondition(const Machine *machine);

/* Marks the objects that the top frame has not lost: all that its result, its arguments and
 * whatever it did not allocate lead to. */
void mark_kept(Machine *machine);

#endif
