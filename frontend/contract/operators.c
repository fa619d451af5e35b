/* The unary, binary and conditional operators. Most mean one thing on integers and another on sets
 * or pointers; the sorts of the operands decide. */
#include <string.h>

#include "frontend/contract/checker.h"

static bool is_number(const Expr *expr)
{
    return expr->sort == SORT_INT || expr->sort == SORT_PREDICATE;
}

const Expr *check_unary(Checker *checker, Node node)
{
    const Token *token = node.at.syntax->token;
    Node inner = part(node, node.at.syntax->a);
    if (token_is(token, "!"))
        return expr_not(checker->arena, check_predicate(checker, inner));
    if (token_is(token, "&"))
        return address_of(checker, inner, check_operand(checker, inner));
    const Expr *value = check_value(checker, inner);
    if (!is_number(value))
        fail(checker, node, "'%s' takes an integer, not %s", token->text, describe(checker, value));
    value = promote(checker, value);
    if (token_is(token, "-"))
        return integer_operation(checker, node, "-", expr_constant(checker->arena, value->type, 0),
                                 value);
    if (token_is(token, "~"))
        return integer_operation(checker, node, "^", value,
                                 expr_constant(checker->arena, value->type, -1));
    return value;
}

void check_same_pointers(Checker *checker, Node node, const Expr *a, const Expr *b)
{
    if (!a->type || !b->type || a->type == b->type)
        return;
    const Type *left = a->type->target, *right = b->type->target;
    if (left->kind == TYPE_VOID || right->kind == TYPE_VOID ||
        (left->kind == TYPE_INT && right->kind == TYPE_INT && left->size == right->size))
        return;
    const char *advice = "";
    VEC_EACH (member, left->members)
        if (member->type == right && member->name)
            advice = arena_format(checker->arena, "; did you mean the address of the member '%s'?",
                                  member->name);
    fail_at_operator(checker, node, "%s and %s are of different types%s", describe(checker, a),
                     describe(checker, b), advice);
}

/* A zero beside a pointer is NULL. */
static const Expr *beside(Checker *checker, const Expr *expr, const Expr *other)
{
    bool is_zero = expr->sort == SORT_INT && expr->kind == EXPR_CONSTANT && expr->number == 0;
    return is_zero && other->sort == SORT_POINTER ? expr_constant(checker->arena, other->type, 0)
                                                  : expr;
}

static _Noreturn void fail_operands(Checker *checker, Node node, const char *token, const Expr *a,
                                    const Expr *b)
{
    const char *advice = "";
    if ((a->sort == SORT_SET && b->sort == SORT_POINTER) ||
        (a->sort == SORT_POINTER && b->sort == SORT_SET))
        advice = "; the set of one pointer is '{p}', and the empty set '\\empty'";
    else if (a->sort == SORT_SET && b->sort == SORT_SET)
        advice = "; sets have '+', '-', '*', '==', '!=' and '<='";
    else if ((a->sort == SORT_POINTER || b->sort == SORT_POINTER) && strchr("+-", token[0]))
        advice = "; write the pointer first and an integer after it, as in 'a + i'";
    fail_at_operator(checker, node, "'%s' cannot take %s and %s%s", token, describe(checker, a),
                     describe(checker, b), advice);
}

/* NULL if sets have no such operator; likewise for pointers below. */
static const Expr *set_operation(Arena *arena, const char *token, const Expr *a, const Expr *b)
{
    static const struct {
        const char *token;
        ExprKind kind;
    } kinds[] = {{"+", EXPR_UNION},
                 {"-", EXPR_DIFFERENCE},
                 {"*", EXPR_INTERSECTION},
                 {"==", EXPR_SET_EQUAL},
                 {"<=", EXPR_SUBSET}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(token, kinds[i].token) == 0)
            return expr_binary(arena, kinds[i].kind, a, b);
    if (strcmp(token, "!=") == 0)
        return expr_not(arena, expr_binary(arena, EXPR_SET_EQUAL, a, b));
    return strcmp(token, ">=") == 0 ? expr_binary(arena, EXPR_SUBSET, b, a) : NULL;
}

static const Expr *pointer_operation(Arena *arena, const char *token, const Expr *a, const Expr *b)
{
    if (strcmp(token, "==") == 0 || strcmp(token, "!=") == 0)
        return expr_compare(arena, token[0] == '=' ? OPERATOR_EQ : OPERATOR_NE, a, b);
    if ((token[0] != '<' && token[0] != '>') || token[1] == token[0])
        return NULL;
    Operator order = token[1] ? OPERATOR_ULE : OPERATOR_ULT;
    return token[0] == '<' ? expr_compare(arena, order, a, b) : expr_compare(arena, order, b, a);
}

static const Expr *operate(Checker *checker, Node node, const char *token, const Expr *a,
                           const Expr *b)
{
    Arena *arena = checker->arena;
    if (a->sort == SORT_PREDICATE && b->sort == SORT_PREDICATE && strcmp(token, "==") == 0)
        return expr_binary(arena, EXPR_IFF, a, b);
    if (is_number(a) && is_number(b))
        return integer_operation(checker, node, token, a, b);
    a = beside(checker, a, b);
    b = beside(checker, b, a);
    const Expr *result = NULL;
    if (a->sort == b->sort)
        result = (a->sort == SORT_SET ? set_operation : pointer_operation)(arena, token, a, b);
    if (!result)
        fail_operands(checker, node, token, a, b);
    check_same_pointers(checker, node, a, b);
    return result;
}

const Expr *check_equal(Checker *checker, Node node, const Expr *a, const Expr *b)
{
    return operate(checker, node, "==", a, b);
}

static const Expr *check_within_set(Checker *checker, Node node)
{
    const Expr *pointer = check_pointer(checker, part(node, node.at.syntax->a));
    const Expr *set = check_set(checker, part(node, node.at.syntax->b));
    check_same_pointers(checker, node, pointer, set);
    return expr_binary(checker->arena, EXPR_MEMBER, pointer, set);
}

static bool is_count_of_elements(Checker *checker, Node node)
{
    uint32_t size = checker->size;
    bool is_count = is_range(node) || check_value(checker, node)->sort == SORT_INT;
    checker->size = size;
    return is_count;
}

static const Expr *check_membership(Checker *checker, Node node)
{
    const Syntax *syntax = node.at.syntax, *left = syntax->a;
    if (left->kind == SYNTAX_UNARY && token_is(left->token, "!"))
        fail(checker, node, "'!' binds more tightly than '\\in'; write 'p \\notin S'");
    const Expr *member =
        (is_range(part(node, syntax->b)) ? check_within_range : check_within_set)(checker, node);
    return token_is(syntax->token, "\\in") ? member : expr_not(checker->arena, member);
}

static const Expr *check_connective(Checker *checker, Node node, ExprKind kind)
{
    const Syntax *syntax = node.at.syntax;
    Node left = kind == EXPR_AND || kind == EXPR_OR ? positive_part(node, syntax->a)
                                                    : part(node, syntax->a);
    Node right = kind == EXPR_IFF ? part(node, syntax->b) : positive_part(node, syntax->b);
    const Expr *a = check_predicate(checker, left);
    return expr_binary(checker->arena, kind, a, check_predicate(checker, right));
}

const Expr *check_binary(Checker *checker, Node node)
{
    static const char *const connectives[] = {"&&", "||", "==>", "<==>"};
    static const ExprKind kinds[] = {EXPR_AND, EXPR_OR, EXPR_IMPLIES, EXPR_IFF};
    const Syntax *syntax = node.at.syntax;
    for (size_t i = 0; i < COUNT_OF(connectives); i++)
        if (token_is(syntax->token, connectives[i]))
            return check_connective(checker, node, kinds[i]);
    if (syntax->token->kind == TOKEN_BUILTIN)
        return check_membership(checker, node);
    if (is_range(node))
        fail(checker, node, "a range stands after '\\in', in 'a[...]' or in 'a + (...)'");
    const Expr *a = check_value(checker, part(node, syntax->a));
    if (a->sort == SORT_POINTER && (token_is(syntax->token, "+") || token_is(syntax->token, "-")) &&
        is_count_of_elements(checker, part(node, syntax->b)))
        return check_elements(checker, node, a, part(node, syntax->b));
    return operate(checker, node, syntax->token->text, a,
                   check_value(checker, part(node, syntax->b)));
}

const Expr *check_choice(Checker *checker, Node node)
{
    Arena *arena = checker->arena;
    const Syntax *syntax = node.at.syntax;
    const Expr *condition = check_predicate(checker, part(node, syntax->a));
    Node then = positive_part(node, syntax->b), otherwise = positive_part(node, syntax->c);
    const Expr *a = check_value(checker, then);
    const Expr *b = beside(checker, check_value(checker, otherwise), a);
    a = beside(checker, a, b);
    if (is_number(a) && is_number(b) && (a->sort == SORT_INT || b->sort == SORT_INT)) {
        const Type *type = common_type(checker, a, b);
        a = expr_convert(arena, a, type);
        b = expr_convert(arena, b, type);
    } else if (a->sort == SORT_PREDICATE || b->sort == SORT_PREDICATE) {
        a = as_predicate(checker, then, a);
        b = as_predicate(checker, otherwise, b);
    } else if (a->sort == b->sort) {
        check_same_pointers(checker, node, a, b);
    } else {
        fail_at_operator(checker, node, "one branch of '?:' is %s and the other %s",
                         describe(checker, a), describe(checker, b));
    }
    return expr_choice(arena, condition, a, b);
}
