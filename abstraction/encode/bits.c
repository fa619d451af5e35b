/* Ripple adders and comparators. */
#include "abstraction/encode/bits.h"

static const Bit *bits_of(const Integers *integers, Bit **known, Int a);

static Bit bit_xor(Circuit *circuit, Bit a, Bit b)
{
    return bit_not(bit_iff(circuit, a, b));
}

/* Adds b, or its complement if `flip` is 1, shifted left. */
static void add_to(Circuit *circuit, Bit *sum, const Bit *b, Bit flip, uint32_t shift,
                   uint32_t width)
{
    Bit carry = flip ? BIT_TRUE : BIT_FALSE;
    for (uint32_t i = shift; i < width; i++) {
        Bit differ = bit_xor(circuit, sum[i], b[i - shift] ^ flip);
        Bit next = bit_choose(circuit, differ, carry, sum[i]);
        sum[i] = bit_xor(circuit, differ, carry);
        carry = next;
    }
}

static Bit bitwise(const Integers *integers, IntNode node, const Bit *a, const Bit *b, uint32_t i)
{
    IntNode right = integers->nodes.items[node.b];
    uint64_t from = integers->nodes.items[node.a].width, shift = right.value;
    switch (node.operation) {
    case OPERATOR_AND:
        return bit_and(integers->circuit, a[i], b[i]);
    case OPERATOR_OR:
        return bit_or(integers->circuit, a[i], b[i]);
    case OPERATOR_XOR:
        return bit_xor(integers->circuit, a[i], b[i]);
    case OPERATOR_SHL:
        return i >= shift ? a[i - shift] : BIT_FALSE;
    case OPERATOR_LSHR:
        return i + shift < from ? a[i + shift] : BIT_FALSE;
    case OPERATOR_ASHR:
        return a[i + shift < from ? i + shift : from - 1];
    case OPERATOR_SEXT:
        return a[i < from ? i : from - 1];
    case OPERATOR_MUL:
        return BIT_FALSE;
    default:
        return i < from ? a[i] : BIT_FALSE;
    }
}

static void operate(const Integers *integers, Bit **known, IntNode node, Bit *result)
{
    const Bit *a = bits_of(integers, known, node.a), *b = bits_of(integers, known, node.b);
    for (uint32_t i = 0; i < node.width; i++)
        result[i] = node.kind == INT_CHOICE
                        ? bit_choose(integers->circuit, node.condition, a[i], b[i])
                        : bitwise(integers, node, a, b, i);
    if (node.kind == INT_CHOICE)
        return;
    if (node.operation == OPERATOR_ADD || node.operation == OPERATOR_SUB)
        add_to(integers->circuit, result, b, node.operation == OPERATOR_SUB, 0, node.width);
    for (uint32_t i = 0; node.operation == OPERATOR_MUL && i < node.width; i++)
        if (b[i] == BIT_TRUE)
            add_to(integers->circuit, result, a, 0, i, node.width);
}

static const Bit *bits_of(const Integers *integers, Bit **known, Int a)
{
    if (known[a])
        return known[a];
    IntNode node = integers->nodes.items[a];
    Bit *bits = known[a] = NEW_ARRAY(integers->arena, Bit, node.width);
    if (node.kind == INT_CHOICE || node.kind == INT_OPERATION)
        operate(integers, known, node, bits);
    else
        for (uint32_t i = 0; i < node.width; i++)
            bits[i] = node.kind == INT_CONSTANT ? (Bit)(node.value >> (i < 64 ? i : 63) & 1)
                                                : bit_new(integers->circuit);
    return bits;
}

Bit bits_compare(const Integers *integers, Bit **known, IntAtom atom)
{
    Circuit *circuit = integers->circuit;
    uint32_t width = integers->nodes.items[atom.a].width;
    const Bit *a = bits_of(integers, known, atom.a), *b = bits_of(integers, known, atom.b);
    Bit holds = BIT_TRUE;
    for (uint32_t i = 0; i < width; i++) {
        bool is_sign = atom.comparison == OPERATOR_SLE && i == width - 1;
        Bit decided = atom.comparison == OPERATOR_EQ ? BIT_FALSE : is_sign ? a[i] : b[i];
        holds = bit_choose(circuit, bit_iff(circuit, a[i], b[i]), holds, decided);
    }
    return holds;
}
