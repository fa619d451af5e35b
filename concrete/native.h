/* Library functions for which no term is built. Their arguments are pinned to some value, and our
 * own C library gives the result. */
#ifndef HEAPCHECK_CONCRETE_NATIVE_H
#define HEAPCHECK_CONCRETE_NATIVE_H

#include "concrete/state.h"

/* False if the OP_OPAQUE is none of them, or the run leaves its arguments open. */
bool compute_natively(Machine *machine, const Instruction *call, Value *result);

/* Makes the arguments of a format long, the strings `room` if they can be, and gives a length that
 * the output then has at least. The format is operand `position`. */
int64_t longest_output(Machine *machine, const Instruction *call, uint32_t position, int64_t room);

#endif
