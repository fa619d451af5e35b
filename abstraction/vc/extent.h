/* The array, member or allocation in which a pointer moves, and whether an access stays inside it.
 *
 * The comparisons here are deferred (see int_compare_later), so they cost the proof of the contract
 * nothing. They get their meaning when the doubts are settled. */
#ifndef HEAPCHECK_ABSTRACTION_VC_EXTENT_H
#define HEAPCHECK_ABSTRACTION_VC_EXTENT_H

#include "abstraction/vc/execution.h"

typedef struct Extent {
    Int position, size; /* the pointer is so many bytes into an array of at least so many */
    Bit is_exact;       /* the array has no more than those */
    /* For an array of aggregates or a union, in which there may be smaller arrays: its type, and
     * where in it the pointer would be if each index were 0. Else NULL. */
    const Type *shape;
    int64_t within;
} Extent;

/* Neither holds if the size of the array is not known. */
typedef struct {
    Bit is_inside, is_outside;
} Fit;

/* An integer of the code as a number of bytes. */
Int as_byte_count(Execution *x, Term count);

/* Whether so many bytes from p on lie in its array. With `as_member` that is the innermost array
 * around p, as for a string, and otherwise the outermost. */
Fit fit_of(Execution *x, Ptr p, Int count, bool as_member);

/* Whether they lie in its object, where they may cover several fields. */
Fit fit_in_object(Execution *x, Ptr p, Int count);

/* The pointer that lies `distance` bytes on in its array, plus the index if the move is an
 * OP_INDEX. */
Ptr step_in_array(Execution *x, const Instruction *move, Ptr from, int64_t distance);

#endif
