/* Computes floating-point instructions.
 *
 * Floats are computed as doubles and rounded, which is exact for the four basic operations. */
#include "concrete/floating.h"

#include <math.h>
#include <string.h>

double float_from_bits(uint32_t width, uint64_t bits)
{
    union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double number;
    } wide = {bits};
    return width == 32 ? narrow.number : wide.number;
}

uint64_t float_to_bits(uint32_t width, double number)
{
    union {
        float number;
        uint32_t bits;
    } narrow = {(float)number};
    union {
        double number;
        uint64_t bits;
    } wide = {number};
    return width == 32 ? narrow.bits : wide.bits;
}

static bool is(const char *text, const char *name)
{
    return strcmp(text, name) == 0;
}

bool float_is_known(const char *text)
{
    static const char *const names[] = {"fadd",   "fsub",   "fmul",   "fdiv",   "fneg",  "fabs",
                                        "sitofp", "uitofp", "fptosi", "fptoui", "fpext", "fptrunc"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is(text, names[i]))
            return true;
    return strncmp(text, "fcmp ", 5) == 0 && strlen(text) == 8;
}

/* A predicate that starts with "u" is true of a NaN, and one with "o" false. */
static bool compare(const char *predicate, double x, double y)
{
    const char *relation = predicate + 1;
    if (isnan(x) || isnan(y))
        return predicate[0] == 'u';
    if (relation[0] == 'l')
        return relation[1] == 't' ? x < y : x <= y;
    if (relation[0] == 'g')
        return relation[1] == 't' ? x > y : x >= y;
    return is(relation, "eq") ? x == y : is(relation, "ne") ? x != y : is(predicate, "ord");
}

static double arithmetic(const char *text, double x, double y)
{
    if (is(text, "fadd"))
        return x + y;
    if (is(text, "fsub"))
        return x - y;
    if (is(text, "fmul"))
        return x * y;
    if (is(text, "fdiv"))
        return x / y;
    return is(text, "fneg") ? -x : is(text, "fabs") ? fabs(x) : x;
}

uint64_t float_compute(const char *text, Widths widths, uint64_t a, uint64_t b)
{
    if (is(text, "sitofp"))
        return float_to_bits(widths.result, (double)sign_extend(widths.operand, a));
    if (is(text, "uitofp"))
        return float_to_bits(widths.result, (double)a);
    double x = float_from_bits(widths.operand, a), y = float_from_bits(widths.operand, b);
    if (strncmp(text, "fcmp ", 5) == 0)
        return compare(text + 5, x, y);
    if (strncmp(text, "fpto", 4) == 0)
        return fabs(x) < 0x1p63 ? truncate_to(widths.result, (uint64_t)(int64_t)x) : 0;
    return float_to_bits(widths.result, arithmetic(text, x, y));
}
