/* The instructions that work on memory, and the faults that they can have. */
#ifndef HEAPCHECK_CONCRETE_ACCESS_H
#define HEAPCHECK_CONCRETE_ACCESS_H

#include "concrete/state.h"

/* From OP_OFFSET to OP_FREE. */
Value execute_access(Machine *machine, const Instruction *instruction);

Value make_local(Machine *machine, const Instruction *local);

/* Settles a pointer that `instruction` follows, and fails unless it belongs to a live object.
 * It may still be out of bounds. */
Value follow_pointer(Machine *machine, const Instruction *instruction, Value pointer);

/* Fails, or abandons the run, unless those bytes may be written. */
void check_write(Machine *machine, const Instruction *instruction, Value address, int64_t size);

/* Whether the pointer is the start of an object that `free` takes, if it is live. */
bool is_freeable(const Machine *machine, Value pointer);

#endif
