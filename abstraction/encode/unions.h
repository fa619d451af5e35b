/* Claims about the parts of an EXPR_UNION_OF, for the few places where the frontend leaves one. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_UNIONS_H
#define HEAPCHECK_ABSTRACTION_ENCODE_UNIONS_H

#include "abstraction/encode/logic.h"

/* What is asked of one plain set. Instances are made later, so `data` must live as the formula
 * does. */
typedef struct {
    Bit (*of)(Logic *logic, const Set *part, Side side, const void *data);
    const void *data;
} PartTest;

/* That each part of the set passes, and that some part does. One that cannot be read has no
 * members. */
Bit all_parts_pass(Logic *logic, const Expr *set, Context context, Side side, PartTest test);
Bit some_part_passes(Logic *logic, const Expr *set, Context context, Side side, PartTest test);

/* The second, as one bit that serves both sides. */
Bit union_has_part(Logic *logic, const Set *set, PartTest test);

/* Whether p is a member, likewise. */
Bit union_holds(Logic *logic, const Set *set, Ptr p);

#endif
