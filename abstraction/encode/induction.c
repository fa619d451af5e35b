/* "Each member is at most its successor" says the same of any two members in order. That takes
 * induction along the list, which instances on named nodes cannot do, so it is stated outright. */
#include "abstraction/encode/quantifier.h"
#include "program/expr.h"

/* The successor, if the body is `successor != NULL ==> ...` or the same with `||`. */
static const Expr *guarded_successor(const Expr *all)
{
    const Expr *body = all->b, *guard = body->a;
    int64_t offset;
    if ((body->kind != EXPR_IMPLIES && body->kind != EXPR_OR) || guard->kind != EXPR_OPERATOR ||
        guard->operator!=(body->kind == EXPR_OR ? OPERATOR_EQ : OPERATOR_NE))
        return NULL;
    bool is_link = guard->b->kind == EXPR_CONSTANT && guard->b->number == 0 &&
                   is_link_of(guard->a, all->variable, &offset) &&
                   offset == all->a->link->fields.items[0];
    return is_link ? guard->a : NULL;
}

static bool is_transitive(const Expr *relation)
{
    static const uint64_t OTHER_STATES = KIND(EXPR_OLD) | KIND(EXPR_LOOP_ENTRY) | KIND(EXPR_HERE);
    return relation->kind == EXPR_OPERATOR &&
           relation->operator>= OPERATOR_EQ && relation->operator<= OPERATOR_SLE && relation->
           operator!= OPERATOR_NE && !expr_has(relation, OTHER_STATES);
}

const Expr *follows_by_induction(Arena *arena, const Expr *all)
{
    if (!all->a || all->a->kind != EXPR_NODES || all->a->link->fields.count != 1)
        return NULL;
    const Expr *successor = guarded_successor(all), *step = all->b->b;
    if (!successor || !is_transitive(step))
        return NULL;
    const Variable *u = all->variable, *v = arena_copy(arena, u, sizeof *u);
    const Expr *earlier = expr_bound(arena, u), *later = expr_bound(arena, v);
    Expr leap = *step;
    if (expr_equal(expr_substitute(arena, step->a, u, successor), step->b))
        leap.b = expr_substitute(arena, step->a, u, later);
    else if (expr_equal(expr_substitute(arena, step->b, u, successor), step->a))
        leap.a = expr_substitute(arena, step->b, u, later);
    else
        return NULL;
    const Expr *in_order =
        expr_binary(arena, EXPR_AND, expr_reach(arena, earlier, later, all->a->link),
                    expr_compare(arena, OPERATOR_NE, earlier, later));
    const Expr *of_pair = expr_binary(arena, EXPR_IMPLIES, in_order, expr_new(arena, leap));
    return expr_quantifier(arena, EXPR_FORALL, u, all->a,
                           expr_quantifier(arena, EXPR_FORALL, v, all->a, of_pair));
}
