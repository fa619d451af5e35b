/* Plain recursion: the parser limits the depth and the expanded size of a clause. */
#include "program/expr_walk.h"

bool expr_has(const Expr *expr, uint64_t kinds)
{
    return expr && ((KIND(expr->kind) & kinds) || expr_has(expr->a, kinds) ||
                    expr_has(expr->b, kinds) || expr_has(expr->c, kinds));
}

bool expr_uses_variable(const Expr *expr, const Variable *variable)
{
    return expr && (expr->variable == variable || expr_uses_variable(expr->a, variable) ||
                    expr_uses_variable(expr->b, variable) || expr_uses_variable(expr->c, variable));
}

void expr_list_parts(Arena *arena, const Expr *expr, Exprs *parts)
{
    if (!expr)
        return;
    VEC_PUSH(arena, *parts, expr);
    expr_list_parts(arena, expr->a, parts);
    expr_list_parts(arena, expr->b, parts);
    expr_list_parts(arena, expr->c, parts);
}

void expr_list_conjuncts(Arena *arena, const Expr *expr, Exprs *conjuncts)
{
    if (expr->kind != EXPR_AND) {
        VEC_PUSH(arena, *conjuncts, expr);
        return;
    }
    expr_list_conjuncts(arena, expr->a, conjuncts);
    expr_list_conjuncts(arena, expr->b, conjuncts);
}

const Expr *expr_base(const Expr *pointer, int64_t *offset)
{
    for (; pointer->kind == EXPR_OFFSET; pointer = pointer->a)
        *offset += pointer->number;
    return pointer;
}
