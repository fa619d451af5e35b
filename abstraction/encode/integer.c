/* Making integer terms. Choices among constants stay Boolean: operations and comparisons are pushed
 * into them, so flags and status codes never need bits. */
#include "abstraction/encode/integer.h"

#include <assert.h>

#include "abstraction/encode/axioms.h"
#include "solver/tuning.h"

/* Added to an Operator in the keys of Integers.compared. */
enum { DEFERRED = 64 };

static IntNode node_of(const Integers *integers, Int a)
{
    return integers->nodes.items[a];
}

static uint32_t count_leaves(const Integers *integers, IntNode node)
{
    if (node.kind != INT_CHOICE)
        return node.kind != INT_OPERATION || node.operation >= OPERATOR_ZEXT;
    uint32_t a = integers->leaf_counts.items[node.a], b = integers->leaf_counts.items[node.b];
    return a && b && a + b <= TUNE_COMPARED_LEAVES ? a + b : 0;
}

static Int intern(Integers *integers, IntNode node)
{
    Int known = map_get(&integers->interned, &node, sizeof node);
    if (known != MAP_ABSENT)
        return known;
    map_put(integers->arena, &integers->interned, &node, sizeof node, integers->nodes.count);
    VEC_PUSH(integers->arena, integers->leaf_counts, count_leaves(integers, node));
    VEC_PUSH(integers->arena, integers->nodes, node);
    return integers->nodes.count - 1;
}

Int int_constant(Integers *integers, uint32_t width, uint64_t value)
{
    return intern(
        integers,
        (IntNode){.kind = INT_CONSTANT, .width = width, .value = word_truncate(value, width)});
}

Int int_unknown(Integers *integers, uint32_t width)
{
    if (width == 1)
        return int_from_bit(integers, bit_new(integers->circuit), 1);
    return intern(integers,
                  (IntNode){.kind = INT_UNKNOWN, .width = width, .value = integers->nodes.count});
}

Int int_from_bit(Integers *integers, Bit bit, uint32_t width)
{
    Int one = int_constant(integers, width, 1), zero = int_constant(integers, width, 0);
    return int_choose(integers, bit, one, zero);
}

Int int_choose(Integers *integers, Bit condition, Int then, Int otherwise)
{
    if (condition == BIT_TRUE || then == otherwise)
        return then;
    if (condition == BIT_FALSE)
        return otherwise;
    uint32_t width = node_of(integers, then).width;
    assert(width == node_of(integers, otherwise).width);
    return intern(
        integers,
        (IntNode){
            .kind = INT_CHOICE, .width = width, .a = then, .b = otherwise, .condition = condition});
}

Int int_apply(Integers *integers, uint64_t function, Int a, Int b, uint32_t width)
{
    return intern(
        integers,
        (IntNode){.kind = INT_APPLICATION, .width = width, .value = function, .a = a, .b = b});
}

static bool has_only_constants(const Integers *integers, Int a)
{
    IntNode node = node_of(integers, a);
    uint32_t leaves = integers->leaf_counts.items[a];
    return node.kind == INT_CONSTANT ||
           (node.kind == INT_CHOICE && leaves && leaves <= TUNE_SPREAD_CONSTANTS &&
            has_only_constants(integers, node.a) && has_only_constants(integers, node.b));
}

/* Whether there is a small circuit for it. */
static bool is_cheap(Operator operation, IntNode b)
{
    bool is_constant = b.kind == INT_CONSTANT;
    if (operation == OPERATOR_MUL)
        return is_constant && __builtin_popcountll(b.value) <= TUNE_PARTIAL_PRODUCTS;
    if (operation >= OPERATOR_SHL)
        return is_constant && b.value < b.width;
    return operation < OPERATOR_UDIV || operation > OPERATOR_SREM;
}

/* The quotient by 2^shift, rounded towards zero. */
static Int signed_quotient(Integers *integers, Int a, uint32_t shift)
{
    uint32_t width = node_of(integers, a).width;
    Int sign = int_arithmetic(integers, OPERATOR_ASHR, a, int_constant(integers, width, width - 1));
    Int bias = int_arithmetic(integers, OPERATOR_AND, sign,
                              int_constant(integers, width, (UINT64_C(1) << shift) - 1));
    Int biased = int_arithmetic(integers, OPERATOR_ADD, a, bias);
    return int_arithmetic(integers, OPERATOR_ASHR, biased, int_constant(integers, width, shift));
}

static Int divide_by_power(Integers *integers, Operator operation, Int a, IntNode power)
{
    uint32_t bits = (uint32_t)__builtin_ctzll(power.value);
    Int shift = int_constant(integers, power.width, bits);
    if (operation == OPERATOR_UDIV)
        return int_arithmetic(integers, OPERATOR_LSHR, a, shift);
    if (operation == OPERATOR_UREM)
        return int_arithmetic(integers, OPERATOR_AND, a,
                              int_constant(integers, power.width, power.value - 1));
    Int quotient = signed_quotient(integers, a, bits);
    if (operation == OPERATOR_SDIV)
        return quotient;
    return int_arithmetic(integers, OPERATOR_SUB, a,
                          int_arithmetic(integers, OPERATOR_SHL, quotient, shift));
}

static Int combine(Integers *integers, Operator operation, Int a, Int b)
{
    IntNode x = node_of(integers, a), y = node_of(integers, b);
    bool commutes = operation == OPERATOR_ADD || operation == OPERATOR_MUL ||
                    (operation >= OPERATOR_AND && operation <= OPERATOR_XOR);
    if (commutes && y.kind != INT_CONSTANT && (x.kind == INT_CONSTANT || a > b))
        return combine(integers, operation, b, a);
    if (y.kind == INT_CONSTANT && (y.width < EXACT_WIDTH || y.value != UINT64_C(1) << 63)) {
        if (operation == OPERATOR_SUB)
            return combine(integers, OPERATOR_ADD, a, int_constant(integers, y.width, -y.value));
        if ((operation == OPERATOR_ADD && y.value == 0) ||
            (operation == OPERATOR_MUL && y.value == 1))
            return a;
        if (operation == OPERATOR_ADD && x.kind == INT_OPERATION && x.operation == OPERATOR_ADD &&
            node_of(integers, x.b).kind == INT_CONSTANT)
            return combine(integers, operation, x.a, int_arithmetic(integers, operation, x.b, b));
        if (operation >= OPERATOR_UDIV && operation <= OPERATOR_SREM &&
            __builtin_popcountll(y.value) == 1 && y.width < EXACT_WIDTH &&
            y.value >> (y.width - 1) == 0)
            return divide_by_power(integers, operation, a, y);
    }
    if (!is_cheap(operation, y))
        return int_apply(integers, operation, a, b, x.width);
    return intern(
        integers,
        (IntNode){.kind = INT_OPERATION, .width = x.width, .operation = operation, .a = a, .b = b});
}

Int int_arithmetic(Integers *integers, Operator operation, Int a, Int b)
{
    IntNode x = node_of(integers, a), y = node_of(integers, b);
    uint64_t folded;
    if (x.kind == INT_CONSTANT && y.kind == INT_CONSTANT &&
        word_arithmetic(operation, x.value, y.value, x.width, &folded))
        return int_constant(integers, x.width, folded);
    if (has_only_constants(integers, a) && has_only_constants(integers, b) &&
        (x.kind == INT_CHOICE || y.kind == INT_CHOICE)) {
        bool left = x.kind == INT_CHOICE;
        Int then = int_arithmetic(integers, operation, left ? x.a : a, left ? b : y.a);
        Int otherwise = int_arithmetic(integers, operation, left ? x.b : a, left ? b : y.b);
        return int_choose(integers, left ? x.condition : y.condition, then, otherwise);
    }
    return combine(integers, operation, a, b);
}

/* Whether a constant of that width would read the extended value as negative, though it is not. */
static bool changes_sign(Operator conversion, uint64_t value, uint32_t width)
{
    return width == EXACT_WIDTH && conversion == OPERATOR_ZEXT && value > INT64_MAX;
}

Int int_convert(Integers *integers, Operator conversion, Int a, uint32_t width)
{
    IntNode x = node_of(integers, a);
    if (x.width == width)
        return a;
    if (x.kind == INT_CONSTANT && !changes_sign(conversion, x.value, width))
        return int_constant(integers, width, word_convert(conversion, x.value, x.width, width));
    if (x.kind == INT_CHOICE && integers->leaf_counts.items[a]) {
        Int then = int_convert(integers, conversion, x.a, width);
        return int_choose(integers, x.condition, then,
                          int_convert(integers, conversion, x.b, width));
    }
    bool is_widened =
        x.kind == INT_OPERATION && (x.operation == OPERATOR_ZEXT || x.operation == OPERATOR_SEXT);
    if (is_widened && node_of(integers, x.a).width <= width &&
        (conversion == OPERATOR_TRUNC || conversion == x.operation || x.operation == OPERATOR_ZEXT))
        return int_convert(integers, (Operator)x.operation, x.a, width);
    return intern(
        integers,
        (IntNode){.kind = INT_OPERATION, .width = width, .operation = conversion, .a = a, .b = a});
}

/* The narrower integer that `a` is the `extension` of, if there is one. */
static bool narrow(Integers *integers, Int a, Operator extension, uint32_t width, Int *narrower)
{
    IntNode x = node_of(integers, a);
    if (x.kind == INT_CONSTANT) {
        *narrower = int_constant(integers, width, x.value);
        return word_convert(extension, word_truncate(x.value, width), width, x.width) == x.value &&
               !changes_sign(extension, x.value, x.width);
    }
    *narrower = x.a;
    return x.kind == INT_OPERATION && x.operation == extension &&
           node_of(integers, x.a).width == width;
}

static Bit compare_leaves(Integers *integers, Operator comparison, Int a, Int b)
{
    IntNode x = node_of(integers, a), y = node_of(integers, b);
    IntNode wide = x.kind == INT_CONSTANT ? y : x;
    Int left, right;
    if (wide.kind == INT_OPERATION &&
        (wide.operation == OPERATOR_ZEXT || wide.operation == OPERATOR_SEXT)) {
        Operator extension = (Operator)wide.operation;
        uint32_t width = node_of(integers, wide.a).width;
        bool is_unsigned = extension == OPERATOR_ZEXT && comparison == OPERATOR_SLE;
        if (narrow(integers, a, extension, width, &left) &&
            narrow(integers, b, extension, width, &right))
            return int_compare(integers, is_unsigned ? OPERATOR_ULE : comparison, left, right);
    }
    Bit bit = bit_new(integers->circuit);
    VEC_PUSH(integers->arena, integers->atoms, (IntAtom){comparison, a, b, bit});
    return bit;
}

static Bit compare_anew(Integers *integers, Operator comparison, Int a, Int b)
{
    IntNode x = node_of(integers, a), y = node_of(integers, b);
    if (x.kind == INT_CONSTANT && y.kind == INT_CONSTANT)
        return word_compare(comparison, x.value, y.value, x.width) ? BIT_TRUE : BIT_FALSE;
    bool left = x.kind == INT_CHOICE && integers->leaf_counts.items[a];
    if (!left && !(y.kind == INT_CHOICE && integers->leaf_counts.items[b]))
        return compare_leaves(integers, comparison, a, b);
    Bit then = int_compare(integers, comparison, left ? x.a : a, left ? b : y.a);
    Bit otherwise = int_compare(integers, comparison, left ? x.b : a, left ? b : y.b);
    return bit_choose(integers->circuit, left ? x.condition : y.condition, then, otherwise);
}

Bit int_compare(Integers *integers, Operator comparison, Int a, Int b)
{
    if (comparison == OPERATOR_NE)
        return bit_not(int_compare(integers, OPERATOR_EQ, a, b));
    if (comparison == OPERATOR_ULT || comparison == OPERATOR_SLT)
        return bit_not(
            int_compare(integers, comparison == OPERATOR_ULT ? OPERATOR_ULE : OPERATOR_SLE, b, a));
    if (a == b)
        return BIT_TRUE;
    if (comparison == OPERATOR_EQ && a > b)
        return int_compare(integers, comparison, b, a);
    assert(node_of(integers, a).width == node_of(integers, b).width);
    TableKey key = {comparison, a, b};
    Bit bit;
    if (table_get(&integers->compared, key, &bit))
        return bit;
    bit = compare_anew(integers, comparison, a, b);
    return table_put(integers->arena, &integers->compared, key, bit);
}

Bit int_compare_later(Integers *integers, Operator comparison, Int a, Int b)
{
    if (a == b || (has_only_constants(integers, a) && has_only_constants(integers, b)))
        return int_compare(integers, comparison, a, b);
    if (comparison == OPERATOR_ULE && a == int_constant(integers, node_of(integers, a).width, 0))
        return BIT_TRUE;
    TableKey key = {comparison + DEFERRED, a, b};
    Bit bit;
    if (table_get(&integers->compared, key, &bit))
        return bit;
    bit = bit_new(integers->circuit);
    VEC_PUSH(integers->arena, integers->deferred, (IntAtom){comparison, a, b, bit});
    return table_put(integers->arena, &integers->compared, key, bit);
}

Bit int_nonzero(Integers *integers, Int a)
{
    return int_compare(integers, OPERATOR_NE, a,
                       int_constant(integers, node_of(integers, a).width, 0));
}

void int_congruent(Integers *integers, Bit condition, Int a, Int b)
{
    if (node_of(integers, a).kind == INT_UNKNOWN && node_of(integers, b).kind == INT_UNKNOWN) {
        VEC_PUSH(integers->arena, integers->congruences, (IntCongruence){condition, a, b});
        return;
    }
    ASSERT_INSTANCE(integers->circuit, AXIOM_READ_CONGRUENCE, bit_not(condition),
                    int_compare(integers, OPERATOR_EQ, a, b));
}
