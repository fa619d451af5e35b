/* Where a pointer value comes from, as far as that decides whether it may be freed or written.
 *
 * A function may take the pointers that it is given to be whole and writable; that is its implicit
 * precondition. It may not take that of pointers which it makes itself. So those carry a mark, in
 * the points-to analysis and again in the formula. Where a loop makes the formula forget a value,
 * the analysis supplies its marks. That is sound since each value and each store has a proof
 * obligation that the formula's marks are among those that the analysis found. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_PROVENANCE_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_PROVENANCE_H

#include <stdint.h>

enum {
    MAY_BE_INTERIOR = 1,  /* it was stepped within an array */
    MAY_BE_READ_ONLY = 2, /* it stems from a string literal or a const object */
    TRACKED_MARKS = MAY_BE_INTERIOR | MAY_BE_READ_ONLY,
    /* Only in formulas: a callee or a loop has produced it, so a mark may have been lost. */
    IS_SECOND_HAND = 4,
};

/* A set of those marks. */
typedef uint32_t Provenance;

#endif
