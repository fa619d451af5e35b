/* What the frontend's models leave open: OP_TOUCH and OP_OPAQUE. The common ones are computed; the
 * results of the others may be passed around, but a run that depends on one shows nothing. */
#ifndef HEAPCHECK_CONCRETE_LIBRARY_H
#define HEAPCHECK_CONCRETE_LIBRARY_H

#include "concrete/state.h"

Value execute_library(Machine *machine, const Instruction *instruction);

/* `names` has a space before and after each. */
bool is_call_of(const Instruction *call, const char *names);

Value pointer_operand(Machine *machine, const Instruction *call, uint32_t index);

/* Fixes the byte count that the function takes as operand `index`; INT64_MAX if it takes none. */
int64_t count_operand(Machine *machine, const Instruction *call, uint32_t index);

#endif
