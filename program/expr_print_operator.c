/* Operators back as C. An Operator says itself how its operands are read, whereas C goes by their
 * types; so an operand is cast unless C's own conversions come to the same. */
#include "program/expr_phrase.h"

#include "program/expr.h"

static Phrase converted(Printer *printer, Phrase phrase, int64_t size, bool is_signed)
{
    if (phrase.size == size && phrase.is_signed == is_signed)
        return phrase;
    const char *name = size == EXACT_SIZE ? "integer"
                       : size == 1        ? "char"
                       : size == 2        ? "short"
                       : size == 4        ? "int"
                                          : "long long";
    const char *sign = !is_signed ? "unsigned " : size == 1 ? "signed " : "";
    return (Phrase){arena_format(printer->arena, "(%s%s)%s", sign, name,
                                 phrase_within(printer, phrase, LEVEL_PREFIX)),
                    LEVEL_PREFIX, NULL, size, is_signed};
}

/* A plain int where the value fits one, and otherwise a literal of the constant's own width. */
static Phrase literal(Printer *printer, const Expr *constant, bool is_signed)
{
    int64_t size = expr_is_exact(constant) ? 8 : constant->type->size;
    uint64_t sign = UINT64_C(1) << (8 * size - 1);
    uint64_t bits = (uint64_t)constant->number & (2 * sign - 1);
    bool is_negative = is_signed && bits >= sign;
    uint64_t magnitude = is_negative ? 2 * sign - bits : bits;
    bool is_small = magnitude <= INT32_MAX;
    if (!is_small && is_negative && magnitude == sign)
        return converted(printer, literal(printer, constant, false), size, true);
    const char *suffix = is_small ? "" : size == 4 ? "U" : is_signed ? "LL" : "ULL";
    return (Phrase){arena_format(printer->arena, "%s%llu%s", is_negative ? "-" : "",
                                 (unsigned long long)magnitude, suffix),
                    is_negative ? LEVEL_PREFIX : LEVEL_POSTFIX, NULL, is_small ? 4 : size,
                    is_small || is_signed};
}

Phrase phrase_integer(Printer *printer, const Expr *expr, bool is_signed)
{
    Phrase phrase =
        expr->kind == EXPR_CONSTANT ? literal(printer, expr, is_signed) : phrase_of(printer, expr);
    return converted(printer, phrase, expr->type->size, is_signed);
}

static bool is_extension(const Expr *expr)
{
    return expr->kind == EXPR_OPERATOR &&
           (expr->operator== OPERATOR_ZEXT || expr->operator== OPERATOR_SEXT);
}

/* The operand of a conversion, with the sign that C then extends it by. */
static Phrase unconverted(Printer *printer, const Expr *conversion)
{
    const Expr *a = conversion->a;
    if (a->sort == SORT_PREDICATE || conversion->operator== OPERATOR_TRUNC)
        return phrase_of(printer, a);
    return phrase_integer(printer, a, conversion->operator== OPERATOR_SEXT);
}

/* An operand that C will convert to its type, as the other one has that type or it is int. */
static Phrase implicit(Printer *printer, const Expr *expr, bool is_signed)
{
    if (expr->kind == EXPR_CONSTANT)
        return literal(printer, expr, is_signed);
    if (is_extension(expr) && expr->type->size >= 4)
        return unconverted(printer, expr);
    return phrase_integer(printer, expr, is_signed);
}

static bool reads_signed(const Expr *expr)
{
    switch (expr->operator) {
    case OPERATOR_SDIV:
    case OPERATOR_SREM:
    case OPERATOR_ASHR:
    case OPERATOR_SLT:
    case OPERATOR_SLE:
        return true;
    case OPERATOR_UDIV:
    case OPERATOR_UREM:
    case OPERATOR_LSHR:
    case OPERATOR_ULT:
    case OPERATOR_ULE:
        return false;
    default:
        return (expr->a->kind == EXPR_CONSTANT ? expr->b : expr->a)->type->is_signed;
    }
}

static void integer_pair(Printer *printer, const Expr *expr, bool is_shift, Phrase pair[2])
{
    const Expr *a = expr->a, *b = expr->b;
    bool is_signed = reads_signed(expr);
    bool is_promoted = a->type->size < 4 || (a->type->size == 4 && is_signed);
    bool b_leads = !is_shift && (a->kind == EXPR_CONSTANT ||
                                 (is_extension(a) && b->kind != EXPR_CONSTANT && !is_extension(b)));
    pair[0] = (is_promoted || b_leads ? implicit : phrase_integer)(printer, a, is_signed);
    pair[1] = (is_promoted || !b_leads ? implicit : phrase_integer)(printer, b, is_signed);
}

Phrase phrase_operator(Printer *printer, const Expr *expr)
{
    static const struct {
        const char *token, *mirrored;
        Level level;
    } spellings[] = {
        [OPERATOR_ADD] = {"+", NULL, LEVEL_SUM},       [OPERATOR_SUB] = {"-", NULL, LEVEL_SUM},
        [OPERATOR_MUL] = {"*", NULL, LEVEL_PRODUCT},   [OPERATOR_UDIV] = {"/", NULL, LEVEL_PRODUCT},
        [OPERATOR_SDIV] = {"/", NULL, LEVEL_PRODUCT},  [OPERATOR_UREM] = {"%", NULL, LEVEL_PRODUCT},
        [OPERATOR_SREM] = {"%", NULL, LEVEL_PRODUCT},  [OPERATOR_AND] = {"&", NULL, LEVEL_BIT_AND},
        [OPERATOR_OR] = {"|", NULL, LEVEL_BIT_OR},     [OPERATOR_XOR] = {"^", NULL, LEVEL_BIT_XOR},
        [OPERATOR_SHL] = {"<<", NULL, LEVEL_SHIFT},    [OPERATOR_LSHR] = {">>", NULL, LEVEL_SHIFT},
        [OPERATOR_ASHR] = {">>", NULL, LEVEL_SHIFT},   [OPERATOR_EQ] = {"==", NULL, LEVEL_EQUALITY},
        [OPERATOR_NE] = {"!=", NULL, LEVEL_EQUALITY},  [OPERATOR_ULT] = {"<", ">", LEVEL_RELATION},
        [OPERATOR_ULE] = {"<=", ">=", LEVEL_RELATION}, [OPERATOR_SLT] = {"<", ">", LEVEL_RELATION},
        [OPERATOR_SLE] = {"<=", ">=", LEVEL_RELATION}};
    if (!expr->b)
        return converted(printer, unconverted(printer, expr), expr->type->size,
                         expr->type->is_signed);
    const char *token = spellings[expr->operator].token;
    const char *mirrored = spellings[expr->operator].mirrored;
    Level level = spellings[expr->operator].level;
    Phrase pair[2];
    if (expr->a->sort == SORT_POINTER)
        phrase_pointer_pair(printer, expr->a, expr->b, pair);
    else
        integer_pair(printer, expr, level == LEVEL_SHIFT, pair);
    if (mirrored && expr->a->kind == EXPR_CONSTANT)
        return phrase_infix(printer, pair[1], mirrored, pair[0], level);
    Phrase phrase = phrase_infix(printer, pair[0], token, pair[1], level);
    if (expr->sort == SORT_PREDICATE)
        return phrase;
    int64_t size = expr->type->size;
    phrase.size = size < 4 ? 4 : size;
    phrase.is_signed = size < 4 || reads_signed(expr);
    return size < 4 ? converted(printer, phrase, size, expr->type->is_signed) : phrase;
}
