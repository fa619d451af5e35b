/* Linear forms with integer coefficients, and the limits within which arithmetic on them is exact.
 */
#ifndef HEAPCHECK_SOLVER_ARITHMETIC_LINEAR_H
#define HEAPCHECK_SOLVER_ARITHMETIC_LINEAR_H

#include <stdbool.h>

#include "support/arena.h"
#include "support/vec.h"
#include "support/wide.h"

/* In absolute value. A sum of 2^16 products of the two still fits in a Wide. */
#define MAX_COEFFICIENT (INT64_C(1) << 30)
#define MAX_LIMIT ((Wide)1 << 80)

/* Without padding, to serve as a key. */
typedef struct {
    uint32_t variable;
    int32_t coefficient;
} Monomial;

typedef VEC(Monomial) Monomials;

static inline Wide wide_magnitude(Wide a)
{
    return a < 0 ? -a : a;
}

/* The divisor is positive. */
static inline Wide wide_floor_quotient(Wide dividend, Wide divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

static inline int64_t greatest_common_divisor(int64_t a, int64_t b)
{
    return b == 0 ? (a < 0 ? -a : a) : greatest_common_divisor(b, a % b);
}

#endif
