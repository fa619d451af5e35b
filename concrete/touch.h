/* OP_TOUCH: a library function reads or overwrites plain data. Strings are copied for real, and any
 * other write leaves bytes that the run may pass around but not depend on. */
#ifndef HEAPCHECK_CONCRETE_TOUCH_H
#define HEAPCHECK_CONCRETE_TOUCH_H

#include "concrete/state.h"

void execute_touch(Machine *machine, const Instruction *touch);

#endif
