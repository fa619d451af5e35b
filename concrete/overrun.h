/* The rules `out-of-bounds` and `read-only`: where an access may go, and whose fault it is if it
 * goes elsewhere.
 *
 * Sizes are known for array members, for variables, and for what the run allocates. An object of
 * the input may be larger than its type, and one that a pointer of the input merely happens to
 * point into could as well have been another. Neither gives a fault. */
#ifndef HEAPCHECK_CONCRETE_OVERRUN_H
#define HEAPCHECK_CONCRETE_OVERRUN_H

#include "concrete/state.h"

/* An instruction of the top frame follows one of its operands, which points into a live object. */
typedef struct {
    const Instruction *instruction;
    uint32_t operand;
    Value address;
    bool is_text; /* a string is written, which nobody means to spread over several members */
} MemoryAccess;

bool is_size_known(const Machine *machine, const Object *object);

/* Whether some access from there would be a fault. */
bool has_limit(Machine *machine, MemoryAccess access);

/* How many bytes may be accessed from there, or -1 if no plain number says. */
int64_t known_room(Machine *machine, MemoryAccess access);

/* Fails if `count` bytes, an integer of 64 bits, leave the array or an object of known size. */
void check_bounds(Machine *machine, MemoryAccess access, Value count);

/* Fails if the object is constant. */
void check_writable(Machine *machine, const Instruction *instruction, Value address);

/* Fails if a memcpy of `size` bytes has places that overlap. */
void check_apart(Machine *machine, const Instruction *copy, Value to, Value from, int64_t size);

/* Fixes the index of an OP_INDEX: at small values, and on both sides of each end of its array. */
uint64_t choose_index(Machine *machine, const Instruction *step, Value from);

#endif
