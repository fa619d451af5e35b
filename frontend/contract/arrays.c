/* Ranges, elements that an expression picks, and strings. */
#include "frontend/contract/checker.h"

#include "program/ranges.h"

bool is_range(Node node)
{
    const Syntax *syntax = argument_of(node).at.syntax;
    return syntax->kind == SYNTAX_BINARY && token_is(syntax->token, "..");
}

static const Expr *check_bound(Checker *checker, Node node)
{
    uint32_t size = checker->size;
    if (check_value(checker, node)->sort == SORT_POINTER)
        fail(checker, node,
             "the bounds of a range are integers, but '%s' is a pointer; write 'a + (0 .. n - 1)'",
             quote(checker, node));
    checker->size = size;
    return check_exact(checker, node);
}

const Expr *check_range(Checker *checker, Node node)
{
    node = argument_of(node);
    const Expr *low = check_bound(checker, part(node, node.at.syntax->a));
    return expr_range(checker->arena, low, check_bound(checker, part(node, node.at.syntax->b)));
}

const Expr *check_elements(Checker *checker, Node node, const Expr *array, Node index)
{
    if (array->type->target->size == 0)
        fail_at_operator(checker, node,
                         "'%s' has no size, so it cannot be indexed; cast it, as with '(char *)'",
                         array->type->target->name);
    if (is_range(index) && token_is(node.at.syntax->token, "-"))
        fail_at_operator(checker, node, "a range can only be added; write 'a + (-n .. -1)'");
    if (is_range(index))
        return expr_elements(checker->arena, array, check_range(checker, index));
    const Expr *count = check_exact(checker, index);
    if (token_is(node.at.syntax->token, "-"))
        count = exact_arithmetic(checker, node, OPERATOR_SUB,
                                 expr_constant(checker->arena, count->type, 0), count);
    return expr_index(checker->arena, array, count);
}

const Expr *check_within_range(Checker *checker, Node node)
{
    Node number = part(node, node.at.syntax->a);
    const Expr *range = check_range(checker, part(node, node.at.syntax->b));
    const Expr *is_above =
        expr_compare(checker->arena, OPERATOR_SLE, range->a, check_exact(checker, number));
    return expr_binary(
        checker->arena, EXPR_AND, is_above,
        expr_compare(checker->arena, OPERATOR_SLE, check_exact(checker, number), range->b));
}

/* An array has no holes, so the size of the range does not matter. */
const Expr *elements_are_valid(Checker *checker, const Expr *elements)
{
    Arena *arena = checker->arena;
    const Expr *array = array_of_elements(elements), *range = elements->a;
    const Expr *first = expr_unary(arena, EXPR_VALID, expr_index(arena, array, range->a));
    const Expr *last = expr_unary(arena, EXPR_VALID, expr_index(arena, array, range->b));
    return expr_binary(arena, EXPR_IMPLIES, expr_compare(arena, OPERATOR_SLE, range->a, range->b),
                       expr_binary(arena, EXPR_AND, last, first));
}

const Expr *check_string(Checker *checker, Node call, ExprKind kind)
{
    Node inner = part(call, call.at.syntax->items.items[0]);
    const Expr *string = check_pointer(checker, inner);
    const Type *character = string->type->target;
    if (character->kind != TYPE_INT || character->size != 1)
        fail(checker, inner, "'%s' takes a 'char *', but '%s' is %s", call.at.syntax->token->text,
             quote(checker, inner), describe(checker, string));
    return expr_new(checker->arena, (Expr){.kind = kind,
                                           .type = kind == EXPR_STRLEN ? exact_type(checker) : NULL,
                                           .a = string});
}
