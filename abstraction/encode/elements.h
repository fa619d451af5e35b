/* Indices, ranges and strings of contracts, as formulas. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_ELEMENTS_H
#define HEAPCHECK_ABSTRACTION_ENCODE_ELEMENTS_H

#include "abstraction/encode/quantifier.h"

/* `array + index`, for a pointer to an `element`. It may lose track. */
Ptr index_pointer(Logic *logic, Ptr array, const Type *element, Int index);

/* Whether the element that an EXPR_INDEX, or a member of one, names lies within its array. True for
 * any other address. */
Bit is_in_bounds(Logic *logic, const Expr *address, Ptr p, int64_t size);

/* The number of bytes before the first NUL at or after p, wherever that is. */
Int bytes_before_nul(Logic *logic, State state, Ptr p);
/* Whether that NUL is within p's live array. */
Bit is_string(Logic *logic, State state, Ptr p);
/* An EXPR_STRLEN; an EXPR_STRING is true where that is readable. */
Scalar encode_length(Logic *logic, const Expr *expr, Context context);

/* As for_all and for_some, over a set of the kind EXPR_RANGE. The member is an Int. */
Bit quantify_range(Logic *logic, const Set *range, Property property, Side side, bool is_universal);
/* Says whether it added anything. */
bool instantiate_ranges(Logic *logic);

#endif
