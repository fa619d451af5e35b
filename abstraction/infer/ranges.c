/* A loop over an array has done what the `ensures` says on one side of its counter, and has left
 * the other side as the `requires` found it. Runs tell which side is which. */
#include "abstraction/infer/ranges.h"

#include "program/ranges.h"

static const Expr *moved(Arena *arena, const Expr *index, int64_t by)
{
    return by ? expr_arithmetic(arena, OPERATOR_ADD, index, expr_constant(arena, index->type, by))
              : index;
}

static void add_parts(Arena *arena, const Expr *fact, const Expr *counter, Exprs *parts)
{
    const Expr *low = fact->a->a, *high = fact->a->b;
    const Expr *ranges[] = {
        expr_range(arena, low, moved(arena, counter, -1)), expr_range(arena, counter, high),
        expr_range(arena, moved(arena, counter, 1), high), expr_range(arena, low, counter)};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        VEC_PUSH(arena, *parts,
                 expr_quantifier(arena, EXPR_FORALL, fact->variable, ranges[i], fact->b));
    VEC_PUSH(arena, *parts, expr_compare(arena, OPERATOR_SLE, low, counter));
    VEC_PUSH(arena, *parts, expr_compare(arena, OPERATOR_SLE, counter, moved(arena, high, 1)));
}

Exprs split_at_counters(const Terms *terms, const Expr *fact)
{
    Exprs parts = {0};
    if (fact->kind == EXPR_IMPLIES)
        return split_at_counters(terms, fact->b);
    if (fact->kind == EXPR_AND) {
        parts = split_at_counters(terms, fact->a);
        Exprs more = split_at_counters(terms, fact->b);
        VEC_EACH (part, more)
            VEC_PUSH(terms->arena, parts, *part);
    }
    if (fact->kind != EXPR_FORALL || !ranges_over_integers(fact))
        return parts;
    VEC_EACH (counter, terms->integers)
        if (counter->changes && counter->expr->kind == EXPR_LOCAL)
            add_parts(terms->arena, fact, expr_convert(terms->arena, counter->expr, fact->a->type),
                      &parts);
    return parts;
}
