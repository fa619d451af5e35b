/* Calls of functions that are known only by their contracts: the run picks one of the things that
 * the contract allows the callee to do. */
#ifndef HEAPCHECK_CONCRETE_STAND_IN_H
#define HEAPCHECK_CONCRETE_STAND_IN_H

#include "concrete/state.h"

/* Whether the function of the top frame, which has a contract, is not to be run. */
bool needs_stand_in(Machine *machine);

/* Gives the top frame a result and effects that satisfy its contract, or rejects the run. */
void stand_in(Machine *machine);

#endif
