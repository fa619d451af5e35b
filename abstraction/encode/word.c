/* Arithmetic on known words, for folding constants and for reading models. */
#include "abstraction/encode/integer.h"

uint64_t word_truncate(uint64_t value, uint32_t width)
{
    return width >= 64 ? value : value & ((UINT64_C(1) << width) - 1);
}

static int64_t as_signed(uint64_t value, uint32_t width)
{
    uint64_t sign = UINT64_C(1) << ((width < 64 ? width : 64) - 1);
    return (int64_t)((value ^ sign) - sign);
}

bool word_compare(Operator comparison, uint64_t a, uint64_t b, uint32_t width)
{
    switch (comparison) {
    case OPERATOR_EQ:
        return a == b;
    case OPERATOR_NE:
        return a != b;
    case OPERATOR_ULT:
        return a < b;
    case OPERATOR_ULE:
        return a <= b;
    case OPERATOR_SLT:
        return as_signed(a, width) < as_signed(b, width);
    default:
        return as_signed(a, width) <= as_signed(b, width);
    }
}

uint64_t word_convert(Operator conversion, uint64_t a, uint32_t from, uint32_t to)
{
    return word_truncate(conversion == OPERATOR_SEXT ? (uint64_t)as_signed(a, from) : a, to);
}

static bool is_defined(Operator operation, uint64_t b, uint32_t width)
{
    if (operation >= OPERATOR_SHL)
        return b < width;
    if (operation == OPERATOR_SDIV || operation == OPERATOR_SREM)
        return b != 0 && as_signed(b, width) != -1;
    return b != 0 || (operation != OPERATOR_UDIV && operation != OPERATOR_UREM);
}

static uint64_t compute(Operator operation, uint64_t a, uint64_t b, uint32_t width)
{
    switch (operation) {
    case OPERATOR_ADD:
        return a + b;
    case OPERATOR_SUB:
        return a - b;
    case OPERATOR_MUL:
        return a * b;
    case OPERATOR_UDIV:
        return a / b;
    case OPERATOR_SDIV:
        return (uint64_t)(as_signed(a, width) / as_signed(b, width));
    case OPERATOR_UREM:
        return a % b;
    case OPERATOR_SREM:
        return (uint64_t)(as_signed(a, width) % as_signed(b, width));
    case OPERATOR_AND:
        return a & b;
    case OPERATOR_OR:
        return a | b;
    case OPERATOR_XOR:
        return a ^ b;
    case OPERATOR_SHL:
        return a << b;
    case OPERATOR_LSHR:
        return a >> b;
    default:
        return (uint64_t)(as_signed(a, width) >> b);
    }
}

static bool leaves_64_bits(Operator operation, int64_t a, int64_t b)
{
    int64_t result;
    if (operation == OPERATOR_MUL)
        return __builtin_mul_overflow(a, b, &result);
    return operation == OPERATOR_ADD
               ? __builtin_add_overflow(a, b, &result)
               : operation == OPERATOR_SUB && __builtin_sub_overflow(a, b, &result);
}

bool word_arithmetic(Operator operation, uint64_t a, uint64_t b, uint32_t width, uint64_t *result)
{
    if (!is_defined(operation, b, width) ||
        (width == EXACT_WIDTH && leaves_64_bits(operation, (int64_t)a, (int64_t)b)))
        return false;
    *result = word_truncate(compute(operation, a, b, width), width);
    return true;
}
