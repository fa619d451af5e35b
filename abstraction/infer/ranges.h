/* Guesses about the elements of arrays, from what the contract says of whole ranges. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_RANGES_H
#define HEAPCHECK_ABSTRACTION_INFER_RANGES_H

#include "abstraction/infer/terms.h"

/* The fact about a range, said of the part before each counter of the loop and of the part after.
 * None if it is no such fact. */
Exprs split_at_counters(const Terms *terms, const Expr *fact);

#endif
