/* Integer terms as linear sums of a circuit's unknowns, and their comparisons as bits. */
#include <stdlib.h>

#include "solver/counting/state.h"
#include "solver/model/integer.h"

static const char TOO_LARGE[] =
    "a number is too large: factors must stay below 2^30, and other numbers below 2^80";

/* The number, or 0 if it has reached the limit. */
static Wide within(Reduction *reduction, Wide number, Wide limit)
{
    if (number > -limit && number < limit)
        return number;
    reduction->why_not = TOO_LARGE;
    return 0;
}

static Wide product_within(Reduction *reduction, Wide a, Wide b, Wide limit)
{
    Wide product;
    return within(reduction, __builtin_mul_overflow(a, b, &product) ? limit : product, limit);
}

static void add_scaled(Reduction *reduction, LinearSum *sum, LinearSum part, Wide factor)
{
    watchdog_count(1 + part.monomials.count);
    VEC_EACH (monomial, part.monomials) {
        Wide scaled = product_within(reduction, monomial->coefficient, factor, MAX_COEFFICIENT);
        VEC_PUSH(reduction->arena, sum->monomials, (Monomial){monomial->variable, (int32_t)scaled});
    }
    Wide constant = product_within(reduction, part.constant, factor, MAX_LIMIT);
    sum->constant = within(reduction, sum->constant + constant, MAX_LIMIT);
}

static int by_unknown(const void *a, const void *b)
{
    uint32_t one = ((const Monomial *)a)->variable, other = ((const Monomial *)b)->variable;
    return (one > other) - (one < other);
}

/* With each unknown once at most. */
static LinearSum collected(Reduction *reduction, LinearSum sum)
{
    Monomial *items = sum.monomials.items;
    uint32_t count = sum.monomials.count;
    if (count > 1)
        qsort(items, count, sizeof *items, by_unknown);
    sum.monomials.count = 0;
    for (uint32_t i = 0; i < count;) {
        Unknown unknown = items[i].variable;
        Wide total = 0;
        while (i < count && items[i].variable == unknown)
            total += items[i++].coefficient;
        if (within(reduction, total, MAX_COEFFICIENT) != 0)
            items[sum.monomials.count++] = (Monomial){unknown, (int32_t)total};
    }
    return sum;
}

LinearSum sum_combine(Reduction *reduction, LinearSum a, Wide factor, LinearSum b)
{
    LinearSum sum = {0};
    add_scaled(reduction, &sum, a, 1);
    add_scaled(reduction, &sum, b, factor);
    return collected(reduction, sum);
}

LinearSum sum_of_unknown(Reduction *reduction, Unknown unknown)
{
    LinearSum sum = {0};
    VEC_PUSH(reduction->arena, sum.monomials, (Monomial){unknown, 1});
    return sum;
}

Bit sum_at_most(Reduction *reduction, LinearSum a, LinearSum b)
{
    LinearSum excess = sum_combine(reduction, a, -1, b);
    return bit_at_most(reduction->circuit, excess.monomials.items, excess.monomials.count,
                       -excess.constant);
}

Bit sums_equal(Reduction *reduction, LinearSum a, LinearSum b)
{
    Bit at_most = sum_at_most(reduction, a, b);
    return bit_and(reduction->circuit, at_most, sum_at_most(reduction, b, a));
}

static LinearSum operand_sum(const Reduction *reduction, SmtTerm term, uint32_t position)
{
    return image_in(reduction, term_operand(reduction->terms, term, position))->sum;
}

static LinearSum multiplied(Reduction *reduction, LinearSum a, LinearSum b)
{
    if (a.monomials.count > 0 && b.monomials.count > 0)
        reduction->why_not = "a product of two variables is outside linear arithmetic";
    return a.monomials.count > 0 ? sum_combine(reduction, (LinearSum){0}, b.constant, a)
                                 : sum_combine(reduction, (LinearSum){0}, a.constant, b);
}

static LinearSum divided(Reduction *reduction, SmtTermKind kind, LinearSum a, LinearSum divisor)
{
    if (divisor.monomials.count > 0 || divisor.constant == 0) {
        reduction->why_not = "a division by a variable or by 0 is outside linear arithmetic";
        return a;
    }
    LinearSum quotient = a.monomials.count > 0
                             ? sum_of_unknown(reduction, unknown_new(reduction->circuit))
                             : (LinearSum){.constant = integer_div(a.constant, divisor.constant)};
    return kind == TERM_QUOTIENT ? quotient
                                 : sum_combine(reduction, a, -divisor.constant, quotient);
}

void bound_remainder(Reduction *reduction, SmtTerm term)
{
    Wide divisor = operand_sum(reduction, term, 1).constant;
    LinearSum remainder = image_in(reduction, term)->sum;
    LinearSum greatest = {.constant = wide_magnitude(divisor) - 1};
    if (term_kind(reduction->terms, term) == TERM_QUOTIENT)
        remainder = sum_combine(reduction, operand_sum(reduction, term, 0), -divisor, remainder);
    circuit_assert(reduction->circuit, sum_at_most(reduction, (LinearSum){0}, remainder));
    circuit_assert(reduction->circuit, sum_at_most(reduction, remainder, greatest));
}

LinearSum sum_of_term(Reduction *reduction, SmtTerm term)
{
    const TermNode *node = term_node(reduction->terms, term);
    LinearSum sum = {0};
    switch (node->kind) {
    case TERM_LITERAL:
        if (!integer_read(node->name, &sum.constant))
            sum.constant = MAX_LIMIT;
        sum.constant = within(reduction, sum.constant, MAX_LIMIT);
        return sum;
    case TERM_SUM:
        for (uint32_t i = 0; i < node->count; i++)
            add_scaled(reduction, &sum, operand_sum(reduction, term, i), 1);
        return collected(reduction, sum);
    case TERM_PRODUCT:
        return multiplied(reduction, operand_sum(reduction, term, 0),
                          operand_sum(reduction, term, 1));
    case TERM_QUOTIENT:
    case TERM_REMAINDER:
        return divided(reduction, node->kind, operand_sum(reduction, term, 0),
                       operand_sum(reduction, term, 1));
    default:
        return sum_of_unknown(reduction, unknown_new(reduction->circuit));
    }
}
