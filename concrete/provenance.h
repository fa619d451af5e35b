/* Where the pointer of an access comes from. An address alone does not tell a walk over a whole
 * struct from one that has run out of its first array. So the instructions that computed it are
 * followed back, through parameters and the cursors of loops, to the array that the source names.
 * A pointer that has been through memory has no known source, and only its object limits it. */
#ifndef HEAPCHECK_CONCRETE_PROVENANCE_H
#define HEAPCHECK_CONCRETE_PROVENANCE_H

#include "concrete/state.h"

/* A value of a running call. The outermost call has depth 1. */
typedef struct {
    uint32_t depth;
    ValueId id;
} Register;

/* The bytes of an object from `start` up to `end`; none if those are equal. */
typedef struct {
    int64_t start, end;
    uint32_t depth; /* of the call that named them */
} Subobject;

const Instruction *register_source(const Machine *machine, Register place);
Value register_value(const Machine *machine, Register place);

/* What a pointer of the top frame was computed from, looking no further out than `least_depth`. */
Register pointer_root(const Machine *machine, ValueId pointer, uint32_t least_depth);

/* The array member that a pointer of the top frame must stay in, given that it is `address`. Of
 * nested ones, that which ends first. */
Subobject array_of_pointer(Machine *machine, ValueId pointer, Value address);

/* The member of the object that is, or has as a row, an array of `size` bytes at `start`. None if
 * C programs commonly run past such an array, as with one of length 1 that ends a struct. */
Subobject array_member_at(const Machine *machine, Value start, int64_t size);

#endif
