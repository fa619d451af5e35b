/* C's arithmetic: the promotions, the usual conversions, and the folding of constants, without
 * which `-1` or `N - 1` would be no constant. */
#include <assert.h>
#include <string.h>

#include "frontend/contract/checker.h"

const Expr *promote(Checker *checker, const Expr *a)
{
    if (a->sort == SORT_INT && a->type->size >= checker->scope->int_size)
        return a;
    return expr_convert(checker->arena, a, int_type(checker));
}

const Type *common_type(Checker *checker, const Expr *a, const Expr *b)
{
    const Type *left = promote(checker, a)->type, *right = promote(checker, b)->type;
    if (left->size != right->size)
        return left->size > right->size ? left : right;
    return right->is_signed ? left : right;
}

typedef struct {
    const char *token;
    Operator if_signed, if_unsigned;
    bool swapped;
} Spelling;

static const Spelling *spelling_of(const char *token)
{
    static const Spelling spellings[] = {
        {"+", OPERATOR_ADD, OPERATOR_ADD, false},   {"-", OPERATOR_SUB, OPERATOR_SUB, false},
        {"*", OPERATOR_MUL, OPERATOR_MUL, false},   {"/", OPERATOR_SDIV, OPERATOR_UDIV, false},
        {"%", OPERATOR_SREM, OPERATOR_UREM, false}, {"&", OPERATOR_AND, OPERATOR_AND, false},
        {"|", OPERATOR_OR, OPERATOR_OR, false},     {"^", OPERATOR_XOR, OPERATOR_XOR, false},
        {"<<", OPERATOR_SHL, OPERATOR_SHL, false},  {">>", OPERATOR_ASHR, OPERATOR_LSHR, false},
        {"==", OPERATOR_EQ, OPERATOR_EQ, false},    {"!=", OPERATOR_NE, OPERATOR_NE, false},
        {"<", OPERATOR_SLT, OPERATOR_ULT, false},   {"<=", OPERATOR_SLE, OPERATOR_ULE, false},
        {">", OPERATOR_SLT, OPERATOR_ULT, true},    {">=", OPERATOR_SLE, OPERATOR_ULE, true}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(spellings) && strcmp(spellings[i].token, token) != 0)
        i++;
    assert(strcmp(spellings[i].token, token) == 0);
    return &spellings[i];
}

/* The operands are as their type reads them; a divisor is not 0, and a shift is within the width.
 */
static uint64_t fold(Operator operation, int64_t a, int64_t b)
{
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    switch (operation) {
    case OPERATOR_ADD:
        return x + y;
    case OPERATOR_SUB:
        return x - y;
    case OPERATOR_MUL:
        return x * y;
    case OPERATOR_UDIV:
        return x / y;
    case OPERATOR_SDIV:
        return b == -1 ? -x : (uint64_t)(a / b);
    case OPERATOR_UREM:
        return x % y;
    case OPERATOR_SREM:
        return b == -1 ? 0 : (uint64_t)(a % b);
    case OPERATOR_AND:
        return x & y;
    case OPERATOR_OR:
        return x | y;
    case OPERATOR_XOR:
        return x ^ y;
    case OPERATOR_SHL:
        return x << y;
    case OPERATOR_LSHR:
        return x >> y;
    default:
        return (uint64_t)(a >> b);
    }
}

const Expr *integer_operation(Checker *checker, Node node, const char *token, const Expr *a,
                              const Expr *b)
{
    Arena *arena = checker->arena;
    const Spelling *spelling = spelling_of(token);
    bool is_shift = spelling->if_signed == OPERATOR_SHL || spelling->if_signed == OPERATOR_ASHR;
    bool divides = spelling->if_signed == OPERATOR_SDIV || spelling->if_signed == OPERATOR_SREM;
    const Type *type = common_type(checker, a, is_shift ? a : b);
    if (b->kind == EXPR_CONSTANT && divides && b->number == 0)
        fail_at_operator(checker, node, "division by zero");
    if (b->kind == EXPR_CONSTANT && is_shift && (uint64_t)b->number >= 8 * (uint64_t)type->size)
        fail_at_operator(checker, node, "an '%s' cannot be shifted by %lld", type->name,
                         (long long)expr_constant_value(b));
    Operator operation = type->is_signed ? spelling->if_signed : spelling->if_unsigned;
    a = expr_convert(arena, a, type);
    b = expr_convert(arena, b, type);
    if (operation >= OPERATOR_EQ)
        return expr_compare(arena, operation, spelling->swapped ? b : a, spelling->swapped ? a : b);
    if (expr_is_exact(a))
        return exact_arithmetic(checker, node, operation, a, b);
    if (a->kind != EXPR_CONSTANT || b->kind != EXPR_CONSTANT)
        return expr_arithmetic(arena, operation, a, b);
    return expr_constant(arena, type,
                         (int64_t)fold(operation, expr_constant_value(a), expr_constant_value(b)));
}
