/* Each node gets its forms when a comparison first needs them. */
#include "abstraction/encode/linear.h"

#include "abstraction/encode/axioms.h"

/* Beyond these a node is taken as unknown, which keeps the solver's numbers within its limits. */
enum { MAX_FACTOR = 1 << 16, MAX_WEIGHT = 1 << 20 };
#define MAX_MAGNITUDE (MAX_LIMIT / 8)

typedef struct {
    Monomials monomials;
    Wide constant;
    Wide least, most; /* bounds on its value */
} IntLinearForm;

typedef struct {
    const IntLinearForm *unwrapped;  /* equal to the node modulo 2^width */
    const IntLinearForm *wrapped[2]; /* its value as unsigned and as signed */
} NodeForms;

typedef struct LinearAccount {
    VEC(NodeForms) nodes;
    bool is_mostly_signed[EXACT_WIDTH + 1]; /* by width */
} LinearAccount;

/* The bounds of a mathematical integer of which nothing is known. They are never asserted. */
#define UNBOUNDED (4 * MAX_LIMIT)

static IntLinearForm constant_form(Wide value)
{
    return (IntLinearForm){.constant = value, .least = value, .most = value};
}

/* a + factor * b */
static IntLinearForm add_forms(Arena *arena, IntLinearForm a, int32_t factor, IntLinearForm b)
{
    IntLinearForm sum = {.constant = a.constant + factor * b.constant,
                         .least = a.least + factor * (factor < 0 ? b.most : b.least),
                         .most = a.most + factor * (factor < 0 ? b.least : b.most)};
    VEC_EACH (monomial, a.monomials)
        VEC_PUSH(arena, sum.monomials, *monomial);
    VEC_EACH (monomial, b.monomials)
        VEC_PUSH(arena, sum.monomials,
                 (Monomial){monomial->variable, monomial->coefficient * factor});
    return sum;
}

static Bit at_most(Integers *integers, IntLinearForm a, IntLinearForm b)
{
    IntLinearForm difference = add_forms(integers->arena, a, -1, b);
    return bit_at_most(integers->circuit, difference.monomials.items, difference.monomials.count,
                       -difference.constant);
}

static Bit lies_between(Integers *integers, IntLinearForm a, IntLinearForm least,
                        IntLinearForm most)
{
    Bit is_above = at_most(integers, least, a);
    return bit_and(integers->circuit, is_above, at_most(integers, a, most));
}

static Bit are_equal(Integers *integers, IntLinearForm a, IntLinearForm b)
{
    return lies_between(integers, a, b, b);
}

static IntLinearForm range_of(uint32_t width, bool is_signed)
{
    if (width == EXACT_WIDTH)
        return (IntLinearForm){.least = -UNBOUNDED, .most = UNBOUNDED};
    Wide least = is_signed ? -((Wide)1 << (width - 1)) : 0;
    return (IntLinearForm){.least = least, .most = least + ((Wide)1 << width) - 1};
}

static Bit is_in_range(Integers *integers, IntLinearForm a, IntLinearForm range)
{
    return lies_between(integers, a, constant_form(range.least), constant_form(range.most));
}

static IntLinearForm any_value(Integers *integers, uint32_t width, bool is_signed)
{
    IntLinearForm form = range_of(width, is_signed);
    VEC_PUSH(integers->arena, form.monomials, (Monomial){unknown_new(integers->circuit), 1});
    if (width < EXACT_WIDTH)
        ASSERT_INSTANCE(integers->circuit, AXIOM_WORD_RANGE, is_in_range(integers, form, form));
    return form;
}

static void define_if(Integers *integers, Bit condition, Bit equation)
{
    ASSERT_INSTANCE(integers->circuit, AXIOM_LINEAR_FORM, bit_not(condition), equation);
}

/* A form that may have wrapped more than once is left open in that case. */
static IntLinearForm wrap(Integers *integers, IntLinearForm unwrapped, uint32_t width,
                          bool is_signed)
{
    IntLinearForm range = range_of(width, is_signed);
    if (width == EXACT_WIDTH || (unwrapped.least >= range.least && unwrapped.most <= range.most))
        return unwrapped;
    if (unwrapped.monomials.count == 0) {
        Wide modulus = (Wide)1 << width;
        return constant_form(unwrapped.constant -
                             modulus *
                                 wide_floor_quotient(unwrapped.constant - range.least, modulus));
    }
    IntLinearForm value = any_value(integers, width, is_signed);
    for (int32_t turns = -1; turns <= 1; turns++) {
        IntLinearForm moved =
            add_forms(integers->arena, unwrapped, turns, constant_form((Wide)1 << width));
        if (moved.least <= range.most && moved.most >= range.least)
            ASSERT_INSTANCE(integers->circuit, AXIOM_WRAPPING,
                            bit_not(is_in_range(integers, moved, range)),
                            are_equal(integers, value, moved));
    }
    return value;
}

/* An equation holds under either reading, and is easiest under that which the code uses. */
static void find_readings(const Integers *integers, LinearAccount *account)
{
    int32_t votes[EXACT_WIDTH + 1] = {0};
    VEC_EACH (node, integers->nodes)
        if (node->kind == INT_OPERATION)
            votes[integers->nodes.items[node->a].width] +=
                (node->operation == OPERATOR_SEXT) - (node->operation == OPERATOR_ZEXT);
    VEC_EACH (atom, integers->atoms)
        votes[integers->nodes.items[atom->a].width] +=
            (atom->comparison == OPERATOR_SLE) - (atom->comparison == OPERATOR_ULE);
    for (uint32_t width = 0; width <= EXACT_WIDTH; width++)
        account->is_mostly_signed[width] = votes[width] > 0 || width == EXACT_WIDTH;
    account->is_mostly_signed[COUNT_WIDTH] = false;
}

static LinearAccount *account_of(Integers *integers)
{
    if (!integers->linear) {
        integers->linear = NEW(integers->arena, LinearAccount);
        find_readings(integers, integers->linear);
    }
    while (integers->linear->nodes.count < integers->nodes.count)
        VEC_PUSH(integers->arena, integers->linear->nodes, (NodeForms){0});
    return integers->linear;
}

static IntLinearForm unwrapped_form(Integers *integers, Int a);

static IntLinearForm value_form(Integers *integers, Int a, bool is_signed)
{
    const IntLinearForm **known = &account_of(integers)->nodes.items[a].wrapped[is_signed];
    if (!*known) {
        IntLinearForm value =
            wrap(integers, unwrapped_form(integers, a), integers->nodes.items[a].width, is_signed);
        *known = arena_copy(integers->arena, &value, sizeof value);
    }
    return **known;
}

static int64_t signed_value(IntNode constant)
{
    return (int64_t)word_convert(OPERATOR_SEXT, constant.value, constant.width, 64);
}

static Operator operation_of(IntNode node)
{
    return (Operator)(node.kind == INT_APPLICATION ? node.value : node.operation);
}

/* What a product, shift, quotient, remainder or mask multiplies or divides by; 0 if not linear. */
static int32_t factor_of(const Integers *integers, IntNode node)
{
    IntNode b = integers->nodes.items[node.b];
    Operator operation = operation_of(node);
    if (b.kind != INT_CONSTANT || (node.kind == INT_APPLICATION && node.value > OPERATOR_SREM) ||
        operation < OPERATOR_MUL || operation == OPERATOR_OR || operation == OPERATOR_XOR)
        return 0;
    int64_t number = signed_value(b);
    if (number <= (operation == OPERATOR_MUL ? -MAX_FACTOR : 0) || number >= MAX_FACTOR)
        return 0;
    if (operation >= OPERATOR_SHL)
        return number <= 16 ? 1 << number : 0;
    if (operation == OPERATOR_AND)
        return (number & (number + 1)) == 0 ? (int32_t)number + 1 : 0;
    return (int32_t)number;
}

static bool spreads_sign(const Integers *integers, IntNode node)
{
    IntNode b = integers->nodes.items[node.b];
    return node.kind == INT_OPERATION && node.operation == OPERATOR_ASHR &&
           b.kind == INT_CONSTANT && b.value == node.width - 1;
}

bool is_linear(const Integers *integers, IntNode node)
{
    if (node.kind != INT_OPERATION && node.kind != INT_APPLICATION)
        return true;
    return (node.kind == INT_OPERATION &&
            (node.operation <= OPERATOR_SUB || node.operation >= OPERATOR_ZEXT)) ||
           spreads_sign(integers, node) || factor_of(integers, node) != 0;
}

static IntLinearForm choice_form(Integers *integers, IntNode node, bool is_signed, Bit condition,
                                 IntLinearForm then, IntLinearForm otherwise)
{
    IntLinearForm chosen = any_value(integers, node.width, is_signed);
    define_if(integers, condition, are_equal(integers, chosen, then));
    define_if(integers, bit_not(condition), are_equal(integers, chosen, otherwise));
    return chosen;
}

/* A quotient or a remainder. C's signed division rounds towards 0, and the rest round down. */
static IntLinearForm division_form(Integers *integers, IntNode node, int32_t divisor)
{
    Operator operation = operation_of(node);
    bool truncates = operation == OPERATOR_SDIV || operation == OPERATOR_SREM;
    bool is_signed = truncates || operation == OPERATOR_ASHR ||
                     (operation == OPERATOR_AND && integers->linear->is_mostly_signed[node.width]);
    IntLinearForm dividend = value_form(integers, node.a, is_signed);
    IntLinearForm quotient = any_value(integers, node.width, is_signed);
    IntLinearForm remainder = add_forms(integers->arena, dividend, -divisor, quotient);
    Bit is_negative = truncates ? at_most(integers, dividend, constant_form(-1)) : BIT_FALSE;
    define_if(integers, bit_not(is_negative),
              is_in_range(integers, remainder, (IntLinearForm){.most = divisor - 1}));
    define_if(integers, is_negative,
              is_in_range(integers, remainder, (IntLinearForm){.least = 1 - divisor}));
    remainder.least = truncates ? 1 - divisor : 0;
    remainder.most = divisor - 1;
    return operation == OPERATOR_UREM || operation == OPERATOR_SREM || operation == OPERATOR_AND
               ? remainder
               : quotient;
}

/* Whether so many times the form is still small enough to work with. */
static bool can_scale(IntLinearForm form, int32_t factor)
{
    Wide weight = 0;
    VEC_EACH (monomial, form.monomials)
        weight += wide_magnitude(monomial->coefficient);
    return weight * wide_magnitude(factor) <= MAX_WEIGHT && form.monomials.count <= 64 &&
           wide_magnitude(form.constant * factor) <= MAX_MAGNITUDE;
}

static IntLinearForm operation_form(Integers *integers, IntNode node, bool is_signed)
{
    Operator operation = operation_of(node);
    if (operation == OPERATOR_ZEXT || operation == OPERATOR_SEXT)
        return value_form(integers, node.a, operation == OPERATOR_SEXT);
    IntLinearForm a = unwrapped_form(integers, node.a);
    if (operation == OPERATOR_TRUNC)
        return a;
    if (operation <= OPERATOR_SUB)
        return add_forms(integers->arena, a, operation == OPERATOR_ADD ? 1 : -1,
                         unwrapped_form(integers, node.b));
    if (spreads_sign(integers, node))
        return choice_form(integers, node, true,
                           at_most(integers, value_form(integers, node.a, true), constant_form(-1)),
                           constant_form(-1), constant_form(0));
    int32_t factor = factor_of(integers, node);
    if (operation != OPERATOR_MUL && operation != OPERATOR_SHL)
        return division_form(integers, node, factor);
    return can_scale(a, factor) ? add_forms(integers->arena, constant_form(0), factor, a)
                                : any_value(integers, node.width, is_signed);
}

static IntLinearForm new_form(Integers *integers, IntNode node)
{
    bool is_signed = integers->linear->is_mostly_signed[node.width];
    if (node.kind == INT_CONSTANT)
        return constant_form(signed_value(node));
    if (node.kind == INT_UNKNOWN || !is_linear(integers, node))
        return any_value(integers, node.width, is_signed);
    if (node.kind == INT_CHOICE) {
        IntLinearForm then = value_form(integers, node.a, is_signed);
        return choice_form(integers, node, is_signed, node.condition, then,
                           value_form(integers, node.b, is_signed));
    }
    IntLinearForm form = operation_form(integers, node, is_signed);
    return can_scale(form, 1) ? form : any_value(integers, node.width, is_signed);
}

static IntLinearForm unwrapped_form(Integers *integers, Int a)
{
    const IntLinearForm **known = &account_of(integers)->nodes.items[a].unwrapped;
    if (!*known) {
        IntLinearForm form = new_form(integers, integers->nodes.items[a]);
        *known = arena_copy(integers->arena, &form, sizeof form);
    }
    return **known;
}

/* Read as unsigned, the negative mathematical integers come after all others. */
static Bit at_most_unsigned(Integers *integers, IntAtom atom)
{
    IntLinearForm a = value_form(integers, atom.a, true), b = value_form(integers, atom.b, true);
    Bit a_is_negative = at_most(integers, a, constant_form(-1));
    Bit b_is_negative = at_most(integers, b, constant_form(-1));
    Bit have_one_sign = bit_iff(integers->circuit, a_is_negative, b_is_negative);
    return bit_choose(integers->circuit, have_one_sign, at_most(integers, a, b), b_is_negative);
}

Bit linear_compare(Integers *integers, IntAtom atom)
{
    uint32_t width = integers->nodes.items[atom.a].width;
    bool is_signed = atom.comparison == OPERATOR_EQ ? account_of(integers)->is_mostly_signed[width]
                                                    : atom.comparison == OPERATOR_SLE;
    if (!is_signed && width == EXACT_WIDTH)
        return at_most_unsigned(integers, atom);
    IntLinearForm a = value_form(integers, atom.a, is_signed),
                  b = value_form(integers, atom.b, is_signed);
    return atom.comparison == OPERATOR_EQ ? are_equal(integers, a, b) : at_most(integers, a, b);
}

Unknown linear_unknown_of_count(Integers *integers, Int count)
{
    assert(int_is_count(integers->nodes.items[count]));
    return unwrapped_form(integers, count).monomials.items[0].variable;
}

static const IntLinearForm *existing_form(const Integers *integers, Int a)
{
    const LinearAccount *account = integers->linear;
    return account && a < account->nodes.count ? account->nodes.items[a].unwrapped : NULL;
}

bool linear_value(const Integers *integers, Int a, uint64_t *value)
{
    const IntLinearForm *form = existing_form(integers, a);
    if (!form)
        return false;
    *value = (uint64_t)form->constant;
    VEC_EACH (monomial, form->monomials)
        *value += (uint64_t)monomial->coefficient *
                  (uint64_t)circuit_unknown_value(integers->circuit, monomial->variable);
    *value = word_truncate(*value, integers->nodes.items[a].width);
    return true;
}

Bit linear_has_value(Integers *integers, Int a, uint64_t value)
{
    IntNode node = integers->nodes.items[a];
    if (!existing_form(integers, a) || node.kind != INT_UNKNOWN)
        return BIT_TRUE;
    node.value = value;
    Wide number = integers->linear->is_mostly_signed[node.width] ? (Wide)signed_value(node) : value;
    return are_equal(integers, *existing_form(integers, a), constant_form(number));
}
