/* Ranges of integers, and the elements of an array that they pick. */
#ifndef HEAPCHECK_PROGRAM_RANGES_H
#define HEAPCHECK_PROGRAM_RANGES_H

#include "program/expr.h"

/* `array + index`, for a mathematical index. */
const Expr *expr_index(Arena *arena, const Expr *array, const Expr *index);

/* `(low .. high)`, of two mathematical integers. */
const Expr *expr_range(Arena *arena, const Expr *low, const Expr *high);

/* `array + range`, as a union of singletons. */
const Expr *expr_elements(Arena *arena, const Expr *array, const Expr *range);

/* The array of a set that `expr_elements` has made; NULL for any other. The range is its `a`. */
const Expr *array_of_elements(const Expr *set);

static inline bool ranges_over_integers(const Expr *quantifier)
{
    return quantifier->a && quantifier->a->kind == EXPR_RANGE;
}

#endif
