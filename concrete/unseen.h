/* Calls that a run does not enter: of code that is not seen, and of the likes of loggers. */
#ifndef HEAPCHECK_CONCRETE_UNSEEN_H
#define HEAPCHECK_CONCRETE_UNSEEN_H

#include "concrete/state.h"

/* If the callee is such, does what can be said of the call and gives its result. A run that would
 * depend on what the callee is merely allowed to do is abandoned. */
bool pass_over_call(Machine *machine, const Instruction *call, const Function *callee,
                    Value *result);

/* The callback whose contract holds for a call of this function from outside, or NULL. */
const Function *contract_of_callback(Machine *machine, const Instruction *call, Value pointer);

#endif
