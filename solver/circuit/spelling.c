/* Writes the bits of a circuit as terms of SMT-LIB.
 *
 * A gate with one use and no name is written out in its place, and any other is a definition. An
 * equality is that of constants, and another relation is the closure of a graph variable. An
 * inequality is a Boolean constant, with its meaning in a comment. */
#include "solver/circuit/spelling.h"

#include <stdlib.h>
#include <string.h>

#include "solver/circuit/gates.h"

enum { SHARED = 2, MOST_GATES_IN_A_TERM = 24 };

BitSpeller speller_new(Legend *legend, Text *script)
{
    uint32_t count = legend->circuit->gates.count;
    return (BitSpeller){legend, script, NEW_ARRAY(legend->arena, uint8_t, count),
                        NEW_ARRAY(legend->arena, bool, count), (Map){0}};
}

void speller_count_use(BitSpeller *speller, Bit bit)
{
    speller->uses[bit_gate(bit)] += speller->uses[bit_gate(bit)] < SHARED;
}

bool speller_has_use_for(const BitSpeller *speller, Bit bit)
{
    return speller->uses[bit_gate(bit)] > 0;
}

void speller_name_shared(BitSpeller *speller)
{
    Legend *legend = speller->legend;
    const Gate *gates = legend->circuit->gates.items;
    uint32_t count = legend->circuit->gates.count;
    uint32_t *sizes = NEW_ARRAY(legend->arena, uint32_t, count);
    for (uint32_t index = count; index-- > 0;)
        for (uint32_t i = 0; speller->uses[index] && i < gate_arity(&gates[index]); i++)
            speller_count_use(speller, gates[index].operands[i]);
    for (uint32_t index = 1; index < count; index++) {
        if (!speller->uses[index] || gates[index].kind == GATE_RELATED ||
            legend->gates[index].symbol)
            continue;
        uint32_t size = 1;
        for (uint32_t i = 0; i < gate_arity(&gates[index]); i++)
            size += sizes[bit_gate(gates[index].operands[i])];
        if (speller->uses[index] == 1 && gate_arity(&gates[index]) && size <= MOST_GATES_IN_A_TERM)
            sizes[index] = size;
        else
            legend->gates[index].symbol = arena_format(legend->arena, "b%u", index);
    }
}

static void write_bit(const BitSpeller *speller, Bit bit);

/* Of a conjunction or its negation, and of those of the same sign that are written out in it. */
static void write_operands(const BitSpeller *speller, Bit bit)
{
    for (int i = 0; i < 2; i++) {
        Bit operand = gate_of(speller->legend->circuit, bit)->operands[i];
        bool is_nested = gate_of(speller->legend->circuit, operand)->kind == GATE_AND &&
                         !bit_is_negated(operand) &&
                         !speller->legend->gates[bit_gate(operand)].symbol;
        (is_nested ? write_operands : write_bit)(speller, operand ^ bit_is_negated(bit));
    }
}

static void write_digits(Text *script, Wide magnitude)
{
    if (magnitude >= 10)
        write_digits(script, magnitude / 10);
    text_format(script, "%d", (int)(magnitude % 10));
}

static void write_inequality(const BitSpeller *speller, const Gate *inequality)
{
    const Circuit *circuit = speller->legend->circuit;
    Wide limit = circuit->limits.items[inequality->limit];
    VEC_EACH (monomial, circuit->forms.items[inequality->form]) {
        text_add(speller->script, monomial->coefficient < 0 ? " - " : " + ");
        if (wide_magnitude(monomial->coefficient) != 1)
            write_digits(speller->script, wide_magnitude(monomial->coefficient));
        text_format(speller->script, "i%u", monomial->variable);
    }
    text_add(speller->script, limit < 0 ? " <= -" : " <= ");
    write_digits(speller->script, wide_magnitude(limit));
}

static void write_gate(const BitSpeller *speller, Bit bit)
{
    const Gate *gate = gate_of(speller->legend->circuit, bit);
    Bit sign = bit_is_negated(bit);
    if (gate->kind == GATE_AND) {
        text_add(speller->script, sign ? " (or" : " (and");
        write_operands(speller, bit);
    } else {
        text_add(speller->script, gate->kind == GATE_CHOOSE ? " (ite" : sign ? " (=" : " (xor");
        for (uint32_t i = 0; i < gate_arity(gate); i++)
            write_bit(speller, gate->operands[i] ^ (gate->kind == GATE_CHOOSE && i > 0 ? sign : 0));
    }
    text_add(speller->script, ")");
}

static bool is_equality(const BitSpeller *speller, Relation relation)
{
    return speller->legend->circuit->relations.items[relation].kind == RELATION_EQUALITY;
}

static void write_pair(const BitSpeller *speller, const Gate *gate, bool is_negated)
{
    const RelationName *names = &speller->legend->relations[gate->relation];
    text_format(speller->script, is_negated ? " (not (%s %s %s))" : " (%s %s %s)",
                is_equality(speller, gate->relation) ? "=" : names->symbol,
                names->nodes[gate->from], names->nodes[gate->to]);
}

static void write_bit(const BitSpeller *speller, Bit bit)
{
    const Gate *gate = gate_of(speller->legend->circuit, bit);
    GateName name = speller->legend->gates[bit_gate(bit)];
    if (bit <= BIT_TRUE)
        text_add(speller->script, bit == BIT_TRUE ? " true" : " false");
    else if (gate->kind == GATE_RELATED)
        write_pair(speller, gate, bit_is_negated(bit));
    else if (name.symbol)
        text_format(speller->script, name.is_negated == bit_is_negated(bit) ? " %s" : " (not %s)",
                    name.symbol);
    else
        write_gate(speller, bit);
}

void speller_write_any(const BitSpeller *speller, const Bit *bits, size_t count)
{
    text_add(speller->script, count > 1 ? " (or" : count ? "" : " false");
    for (size_t i = 0; i < count; i++)
        write_bit(speller, bits[i]);
    text_add(speller->script, count > 1 ? ")" : "");
}

static bool is_new(BitSpeller *speller, const char *symbol)
{
    if (map_get(&speller->declared, symbol, strlen(symbol)) != MAP_ABSENT)
        return false;
    map_put(speller->legend->arena, &speller->declared, symbol, strlen(symbol), 0);
    return true;
}

static void declare_node(BitSpeller *speller, Relation relation, uint32_t node)
{
    const char **symbol = &speller->legend->relations[relation].nodes[node];
    if (!*symbol)
        *symbol = arena_format(speller->legend->arena, "n%u_%u", relation, node);
    if (is_new(speller, *symbol))
        text_format(speller->script, "(declare-const %s %s)\n", *symbol,
                    is_equality(speller, relation) ? "Value" : "Node");
}

static void declare_pair(BitSpeller *speller, const Gate *gate)
{
    const char **symbol = &speller->legend->relations[gate->relation].symbol;
    if (!*symbol)
        *symbol = arena_format(speller->legend->arena, "reaches%u", gate->relation);
    if (!is_equality(speller, gate->relation) && is_new(speller, *symbol))
        text_format(speller->script,
                    "(declare-const graph%u (Set (Tuple Node Node)))\n(define-fun %s ((x Node) (y "
                    "Node)) Bool (set.member (tuple x y) (rel.tclosure graph%u)))\n",
                    gate->relation, *symbol, gate->relation);
    declare_node(speller, gate->relation, gate->from);
    declare_node(speller, gate->relation, gate->to);
}

static void introduce_gate(BitSpeller *speller, uint32_t index)
{
    const Gate *gate = &speller->legend->circuit->gates.items[index];
    GateName name = speller->legend->gates[index];

    if (gate->kind == GATE_RELATED) {
        declare_pair(speller, gate);
    } else if (gate->kind == GATE_VARIABLE) {
        text_format(speller->script, "(declare-const %s Bool)\n", name.symbol);
    } else if (gate->kind == GATE_AT_MOST) {
        text_format(speller->script, "(declare-const %s Bool) ;%s", name.symbol,
                    name.is_negated ? " not" : "");
        write_inequality(speller, gate);
        text_add(speller->script, "\n");
    } else if (name.symbol) {
        text_format(speller->script, "(define-const %s Bool", name.symbol);
        write_gate(speller, 2 * index + name.is_negated);
        text_add(speller->script, ")\n");
    }
}

static int oldest_first(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void find_new(BitSpeller *speller, const Bit *bits, size_t count, Indices *found)
{
    for (size_t i = 0; i < count; i++) {
        assert(bits[i] <= BIT_TRUE || speller_has_use_for(speller, bits[i]));
        if (bits[i] > BIT_TRUE && !speller->is_introduced[bit_gate(bits[i])])
            VEC_PUSH(speller->legend->arena, *found, bit_gate(bits[i]));
        speller->is_introduced[bit_gate(bits[i])] = true;
    }
}

void speller_introduce(BitSpeller *speller, const Bit *bits, size_t count)
{
    Indices found = {0};
    find_new(speller, bits, count, &found);
    for (uint32_t i = 0; i < found.count; i++) {
        const Gate *gate = &speller->legend->circuit->gates.items[found.items[i]];
        find_new(speller, gate->operands, gate_arity(gate), &found);
    }
    if (found.count > 1)
        qsort(found.items, found.count, sizeof *found.items, oldest_first);
    VEC_EACH (index, found)
        introduce_gate(speller, *index);
}
