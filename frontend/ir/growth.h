/* Sizes that a function builds up by itself, and that therefore do not wrap round to 0.
 *
 * Such a size comes from constants and the lengths of strings, by sums, products and loops. Before
 * it could wrap, it would be larger than any allocation that succeeds. The prover cannot find that
 * out, since it does not know how large objects are. A size that depends on a parameter or on
 * memory is not of this kind: one input can make it wrap at once. */
#ifndef HEAPCHECK_FRONTEND_IR_GROWTH_H
#define HEAPCHECK_FRONTEND_IR_GROWTH_H

#include "frontend/ir/module.h"

/* Whether that argument of the call is such a size, and is positive. */
bool is_never_zero(Arena *scratch, LLVMValueRef call, unsigned argument);

#endif
