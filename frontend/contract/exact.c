/* Mathematical integers. They are kept in 128 bits, and an expression that could need more is
 * refused here, so that nothing which evaluates one has to think of overflow. */
#include "frontend/contract/checker.h"

#include "program/expr.h"

#include <string.h>

const Type *exact_type(Checker *checker)
{
    return checker->scope->integer_type(checker->scope->context, EXACT_SIZE, true);
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/* A bound on the absolute value. */
static double magnitude(const Expr *expr)
{
    if (expr->kind == EXPR_CONSTANT && expr_is_exact(expr))
        return larger((double)expr->number, -(double)expr->number);
    if (!expr_is_exact(expr))
        return expr->sort == SORT_INT && expr->type->size == 8 ? 0x1p64 : 0x1p32;
    if (expr->kind == EXPR_CARD)
        return 0x1p31;
    if (expr->kind == EXPR_CHOICE)
        return larger(magnitude(expr->b), magnitude(expr->c));
    if (expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE)
        return magnitude(expr->a);
    if (expr->kind != EXPR_OPERATOR)
        return 0x1p64;
    if (expr->operator== OPERATOR_ADD || expr->operator== OPERATOR_SUB)
        return magnitude(expr->a) + magnitude(expr->b);
    return magnitude(expr->a) * (expr->operator== OPERATOR_MUL ? magnitude(expr->b) : 1);
}

static bool fold_exactly(Operator operation, int64_t a, int64_t b, int64_t *result)
{
    if (operation == OPERATOR_ADD)
        return !__builtin_add_overflow(a, b, result);
    if (operation == OPERATOR_SUB)
        return !__builtin_sub_overflow(a, b, result);
    return operation == OPERATOR_MUL && !__builtin_mul_overflow(a, b, result);
}

const Expr *exact_arithmetic(Checker *checker, Node node, Operator operation, const Expr *a,
                             const Expr *b)
{
    if (operation >= OPERATOR_AND)
        fail_at_operator(checker, node,
                         "a mathematical integer has no bits; cast it first, as with '(size_t)'");
    int64_t folded;
    if (a->kind == EXPR_CONSTANT && b->kind == EXPR_CONSTANT &&
        fold_exactly(operation, a->number, b->number, &folded))
        return expr_constant(checker->arena, a->type, folded);
    const Expr *result = expr_arithmetic(checker->arena, operation, a, b);
    if (magnitude(result) > 0x1p120)
        fail_at_operator(checker, node, "the exact result could need more than 120 bits");
    return result;
}

static const Expr *check_exact_inside(Checker *checker, Node node)
{
    const Syntax *syntax = node.at.syntax;
    const char *token = syntax->token->text;
    bool is_operator = syntax->kind == SYNTAX_BINARY || syntax->kind == SYNTAX_UNARY;
    if (is_operator && syntax->b && !token[1] && strchr("+-*/%", token[0])) {
        const Expr *a = check_exact(checker, part(node, syntax->a));
        return integer_operation(checker, node, token, a,
                                 check_exact(checker, part(node, syntax->b)));
    }
    if (is_operator && strcmp(token, "-") == 0)
        return integer_operation(checker, node, token,
                                 expr_constant(checker->arena, exact_type(checker), 0),
                                 check_exact(checker, part(node, syntax->a)));
    const Expr *value = check_value(checker, node);
    if (value->sort != SORT_INT && value->sort != SORT_PREDICATE)
        fail(checker, node, "an integer is needed here, but '%s' is %s", quote(checker, node),
             describe(checker, value));
    return expr_convert(checker->arena, value, exact_type(checker));
}

const Expr *check_exact(Checker *checker, Node node)
{
    enter(checker, node);
    const Expr *value = check_exact_inside(checker, argument_of(node));
    leave(checker);
    return value;
}
