/* Exact arithmetic on the integers of a model. */
#include "solver/model/integer.h"

#include <ctype.h>
#include <stdio.h>

bool integer_read(const char *text, Wide *number)
{
    bool is_negative = text[0] == '(';
    *number = 0;
    for (const char *at = is_negative ? text + 3 : text; isdigit((unsigned char)*at); at++)
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *at - '0', number))
            return false;
    *number = is_negative ? -*number : *number;
    return true;
}

SmtValue value_integer(Values *values, Wide number)
{
    char digits[48] = {0}, text[64], *first = digits + sizeof digits - 1;
    Wide rest = number;
    do {
        *--first = (char)('0' + (number < 0 ? -(rest % 10) : rest % 10));
        rest /= 10;
    } while (rest != 0);
    snprintf(text, sizeof text, number < 0 ? "(- %s)" : "%s", first);
    return value_node(values, SORT_INT, text);
}

Wide integer_div(Wide dividend, Wide divisor)
{
    if (divisor == 0)
        return 0;
    Wide quotient = dividend / divisor;
    return dividend % divisor >= 0 ? quotient : divisor > 0 ? quotient - 1 : quotient + 1;
}

static bool accumulate(SmtTermKind kind, Wide *total, Wide operand)
{
    Wide whole;
    switch (kind) {
    case TERM_SUM:
        return !__builtin_add_overflow(*total, operand, total);
    case TERM_PRODUCT:
        return !__builtin_mul_overflow(*total, operand, total);
    case TERM_REMAINDER:
        return !__builtin_mul_overflow(integer_div(*total, operand), operand, &whole) &&
               !__builtin_sub_overflow(*total, whole, total);
    default:
        *total = kind == TERM_QUOTIENT ? integer_div(*total, operand) : *total <= operand;
        return true;
    }
}

bool integer_apply(Values *values, const TermNode *node, const SmtValue *operands, SmtValue *result)
{
    Wide total, operand;
    bool fits = integer_read(value_info(values, operands[0])->text, &total);
    for (uint32_t i = 1; fits && i < node->count; i++)
        fits = integer_read(value_info(values, operands[i])->text, &operand) &&
               accumulate(node->kind, &total, operand);
    *result = node->kind == TERM_AT_MOST ? total != 0 : value_integer(values, total);
    return fits;
}
