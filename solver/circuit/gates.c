/* Making gates. Each is looked up before it is made, and simplified by looking two levels down, by
 * rules that never make more than the one gate asked for (Brummayer and Biere, 2006). */
#include "solver/circuit/gates.h"

#include <string.h>

#include "solver/statistics.h"

enum { FIRST_TABLE_SIZE = 512, TABLE_GROWTH = 4, NO_BIT = UINT32_MAX >> 1 };

Circuit *circuit_new(Arena *arena)
{
    Circuit *circuit = NEW(arena, Circuit);
    circuit->arena = arena;
    circuit->table_size = FIRST_TABLE_SIZE;
    circuit->table = NEW_ARRAY(arena, uint32_t, FIRST_TABLE_SIZE);
    VEC_RESERVE(arena, circuit->gates, FIRST_TABLE_SIZE / 2);
    VEC_RESERVE(arena, circuit->assertions, FIRST_TABLE_SIZE / 2);
    VEC_PUSH(arena, circuit->gates, (Gate){.kind = GATE_FALSE});
    return circuit;
}

static uint32_t first_slot(const Circuit *circuit, Gate gate)
{
    uint64_t hash = (gate.operands[0] * UINT64_C(0x9e3779b97f4a7c15) + gate.operands[1]) *
                        UINT64_C(0xbf58476d1ce4e5b9) +
                    (gate.operands[2] + gate.kind) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)(((hash >> 32) * circuit->table_size) >> 32);
}

static void enlarge_table(Circuit *circuit)
{
    size_t old_size = circuit->table_size * sizeof *circuit->table;
    circuit->table = arena_grow(circuit->arena, circuit->table, old_size, TABLE_GROWTH * old_size);
    memset(circuit->table, 0, TABLE_GROWTH * old_size);
    circuit->table_size *= TABLE_GROWTH;
    assert(circuit->table_size);
    for (uint32_t i = 1; i < circuit->gates.count; i++) {
        if (circuit->gates.items[i].kind == GATE_VARIABLE)
            continue;
        uint32_t slot = first_slot(circuit, circuit->gates.items[i]);
        while (circuit->table[slot])
            slot = (slot + 1) & (circuit->table_size - 1);
        circuit->table[slot] = i;
    }
}

static Bit add_gate(Circuit *circuit, Gate gate)
{
    assert(circuit->gates.count < NO_BIT / 2);
    VEC_PUSH(circuit->arena, circuit->gates, gate);
    return 2 * (circuit->gates.count - 1);
}

static inline Bit intern(Circuit *circuit, GateKind kind, uint32_t a, uint32_t b, uint32_t c)
{
    while (circuit->gates.count >= circuit->table_size / 2)
        enlarge_table(circuit);
    Gate gate = {.kind = kind, .operands = {a, b, c}};
    uint32_t slot = first_slot(circuit, gate);
    for (; circuit->table[slot]; slot = (slot + 1) & (circuit->table_size - 1)) {
        const Gate *old = &circuit->gates.items[circuit->table[slot]];
        if (old->operands[0] == a && old->operands[1] == b && old->operands[2] == c &&
            old->kind == kind)
            return 2 * circuit->table[slot];
    }
    circuit->table[slot] = circuit->gates.count;
    return add_gate(circuit, gate);
}

Bit bit_new(Circuit *circuit)
{
    return add_gate(circuit, (Gate){.kind = GATE_VARIABLE});
}

Bit bit_new_as(Circuit *circuit, const char *name)
{
    VEC_PUSH(circuit->arena, circuit->labels, (VariableLabel){name, bit_new(circuit)});
    return VEC_LAST(circuit->labels).bit;
}

/* What `bit` comes to where `known` holds, if its own operands show that; else `bit`. */
static inline Bit given(const Circuit *circuit, Bit known, Bit bit)
{
    const Gate *gate = gate_of(circuit, bit);
    const Bit *operands = gate->operands;
    Bit sign = bit_is_negated(bit);
    if (gate->kind == GATE_AND) {
        for (int i = 0; i < 2; i++)
            if (bit_gate(operands[i]) == bit_gate(known))
                return (operands[i] == known ? operands[!i] : BIT_FALSE) ^ sign;
    } else if (gate->kind == GATE_CHOOSE && bit_gate(operands[0]) == bit_gate(known)) {
        return operands[operands[0] == known ? 1 : 2] ^ sign;
    }
    return bit;
}

static bool is_conjunction(const Circuit *circuit, Bit bit)
{
    return !bit_is_negated(bit) && gate_of(circuit, bit)->kind == GATE_AND;
}

/* The conjunction of a conjunction and another bit, if it is one of the two or false. */
static inline Bit absorb(const Circuit *circuit, Bit conjunction, Bit other)
{
    if (!is_conjunction(circuit, conjunction))
        return NO_BIT;
    for (int i = 0; i < 2; i++) {
        Bit part = gate_of(circuit, conjunction)->operands[i];
        Bit rest = bit_gate(part) == bit_gate(other) ? part == other : given(circuit, part, other);
        if (rest <= BIT_TRUE)
            return rest == BIT_TRUE ? conjunction : BIT_FALSE;
    }
    return NO_BIT;
}

Bit bit_and(Circuit *circuit, Bit a, Bit b)
{
    for (;;) {
        Bit older = a < b ? a : b, newer = a < b ? b : a;
        if (older == BIT_FALSE || older == bit_not(newer))
            return BIT_FALSE;
        if (older == BIT_TRUE || older == newer)
            return newer;
        Bit absorbed = absorb(circuit, newer, older);
        if (absorbed == NO_BIT)
            absorbed = absorb(circuit, older, newer);
        if (absorbed != NO_BIT)
            return absorbed;
        a = older;
        b = given(circuit, older, newer);
        if (b == newer)
            return intern(circuit, GATE_AND, older, newer, 0);
    }
}

Bit bit_or(Circuit *circuit, Bit a, Bit b)
{
    return bit_not(bit_and(circuit, bit_not(a), bit_not(b)));
}

Bit bit_implies(Circuit *circuit, Bit a, Bit b)
{
    return bit_not(bit_and(circuit, a, bit_not(b)));
}

Bit bit_iff(Circuit *circuit, Bit a, Bit b)
{
    Bit sign = bit_is_negated(a) == bit_is_negated(b);
    Bit older = 2 * bit_gate(a < b ? a : b), newer = 2 * bit_gate(a < b ? b : a);
    if (older == newer)
        return sign;
    if (older == BIT_FALSE)
        return newer ^ sign;
    return intern(circuit, GATE_XOR, older, newer, 0) ^ sign;
}

/* What a branch of a choice comes to where `known` holds. A conjunction stays whole, since it is
 * likely to be shared. */
static Bit branch_given(const Circuit *circuit, Bit known, Bit branch)
{
    if (bit_gate(known) == bit_gate(branch))
        return known == branch;
    Bit simpler = given(circuit, known, branch);
    return simpler <= BIT_TRUE || gate_of(circuit, branch)->kind == GATE_CHOOSE ? simpler : branch;
}

Bit bit_choose(Circuit *circuit, Bit condition, Bit then, Bit otherwise)
{
    if (condition <= BIT_TRUE || then == otherwise)
        return condition == BIT_TRUE ? then : otherwise;
    then = branch_given(circuit, condition, then);
    otherwise = branch_given(circuit, bit_not(condition), otherwise);
    if (bit_gate(then) == bit_gate(otherwise))
        return then == otherwise ? then : bit_iff(circuit, condition, then);
    if (then <= BIT_TRUE)
        return bit_and(circuit, bit_not(condition), otherwise ^ then) ^ then;
    if (otherwise <= BIT_TRUE)
        return bit_and(circuit, condition, then ^ otherwise) ^ otherwise;
    bool swapped = bit_is_negated(condition);
    Bit first = swapped ? otherwise : then, second = swapped ? then : otherwise;
    Bit sign = bit_is_negated(first);
    return intern(circuit, GATE_CHOOSE, condition ^ swapped, first ^ sign, second ^ sign) ^ sign;
}

/* The conjunction of the bits, each negated if `sign` is 1. */
static Bit conjoin(Circuit *circuit, const Bit *bits, size_t count, Bit sign)
{
    for (size_t i = 0; i < count; i++)
        if ((bits[i] ^ sign) == BIT_FALSE)
            return BIT_FALSE;
    Bit all = BIT_TRUE;
    for (size_t i = 0; i < count; i++)
        all = bit_and(circuit, all, bits[i] ^ sign);
    return all;
}

Bit bit_all(Circuit *circuit, const Bit *bits, size_t count)
{
    return conjoin(circuit, bits, count, 0);
}

Bit bit_any(Circuit *circuit, const Bit *bits, size_t count)
{
    return bit_not(conjoin(circuit, bits, count, 1));
}

Relation relation_new(Circuit *circuit, RelationKind kind)
{
    VEC_PUSH(circuit->arena, circuit->relations, (RelationDeclaration){.kind = kind});
    return circuit->relations.count - 1;
}

uint32_t relation_add_node(Circuit *circuit, Relation relation)
{
    return circuit->relations.items[relation].node_count++;
}

Bit bit_related(Circuit *circuit, Relation relation, uint32_t from, uint32_t to)
{
    assert(relation < circuit->relations.count);
    RelationDeclaration declaration = circuit->relations.items[relation];
    assert(from < declaration.node_count && to < declaration.node_count);
    if (from == to)
        return BIT_TRUE;
    bool swapped = declaration.kind == RELATION_EQUALITY && from > to;
    return intern(circuit, GATE_RELATED, relation, swapped ? to : from, swapped ? from : to);
}

Bit gate_at_most(Circuit *circuit, uint32_t form, uint32_t limit)
{
    return intern(circuit, GATE_AT_MOST, form, limit, 0);
}

void circuit_assert(Circuit *circuit, Bit bit)
{
    circuit_assert_any(circuit, &bit, 1);
}

void circuit_assert_as(Circuit *circuit, Bit bit, const char *text, uint32_t line)
{
    if (bit != BIT_TRUE)
        VEC_PUSH(circuit->arena, circuit->remarks,
                 (AssertionRemark){text, line, circuit->assertions.count});
    circuit_assert(circuit, bit);
}

void circuit_assert_any(Circuit *circuit, const Bit *bits, size_t count)
{
    Indices *assertions = &circuit->assertions;
    VEC_RESERVE(circuit->arena, *assertions, assertions->count + 1 + count);
    uint32_t *clause = assertions->items + assertions->count, kept = 0;
    for (size_t i = 0; i < count; i++) {
        assert(bit_gate(bits[i]) < circuit->gates.count);
        if (bits[i] == BIT_TRUE)
            return;
        if (bits[i] != BIT_FALSE)
            clause[++kept] = bits[i];
    }
    clause[0] = kept;
    assertions->count += 1 + kept;
}

void circuit_assert_instance(Circuit *circuit, const Axiom *axiom, const Bit *bits, size_t count)
{
    uint32_t place = circuit->assertions.count;
    circuit_assert_any(circuit, bits, count);
    if (circuit->assertions.count == place)
        return;
    VEC_PUSH(circuit->arena, circuit->instances, (GroundInstance){axiom, place});
    statistics_count_instances(axiom->name, 1);
}
