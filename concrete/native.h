/* Library functions for which no term is built. Their arguments are pinned to some value, and our
 * own C library gives the result. */
#ifndef HEAPCHECK_CONCRETE_NATIVE_H
#define HEAPCHECK_CONCRETE_NATIVE_H

#include "concrete/state.h"

/* False if the OP_OPAQUE is none of them, or the run leaves its arguments open. */
bool compute_natively(Machine *machine, const Instruction *call, Value *result);

#endif
