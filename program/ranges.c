/* The elements of a range are a union like any other, so slots and `owns` need to know no more. */
#include "program/ranges.h"

#include "program/expr_walk.h"
#include "program/unions.h"

const Expr *expr_index(Arena *arena, const Expr *array, const Expr *index)
{
    assert(expr_is_exact(index) && array->type->target->size > 0);
    return expr_new(arena, (Expr){.kind = EXPR_INDEX,
                                  .type = array->type,
                                  .a = array,
                                  .b = index,
                                  .number = array->type->target->size});
}

const Expr *expr_range(Arena *arena, const Expr *low, const Expr *high)
{
    assert(expr_is_exact(low) && expr_is_exact(high));
    return expr_new(arena, (Expr){.kind = EXPR_RANGE, .type = low->type, .a = low, .b = high});
}

const Expr *expr_elements(Arena *arena, const Expr *array, const Expr *range)
{
    const Variable *index =
        arena_copy(arena, &(Variable){.name = "i", .type = range->type}, sizeof *index);
    const Expr *element = expr_index(arena, array, expr_bound(arena, index));
    return expr_union_of(arena, index, range, expr_unary(arena, EXPR_SINGLETON, element));
}

const Expr *array_of_elements(const Expr *set)
{
    if (set->kind != EXPR_UNION_OF || !ranges_over_integers(set) || set->b->kind != EXPR_SINGLETON)
        return NULL;
    const Expr *element = set->b->a;
    bool is_indexed = element->kind == EXPR_INDEX && element->b->kind == EXPR_BOUND &&
                      element->b->variable == set->variable;
    return is_indexed && !expr_uses_variable(element->a, set->variable) ? element->a : NULL;
}
