/* Giving comparisons their meaning. Integers that a comparison or an operation relates form a
 * group. A group that is only compared for equality is a set of nodes; one that is also ordered
 * lies in the closure of a graph; only arithmetic and bounds cost bits. */
#include "abstraction/encode/bits.h"

#include "abstraction/encode/axioms.h"
#include "abstraction/encode/linear.h"
#include "solver/tuning.h"

enum { NO_NODE = UINT32_MAX, UNNAMED_VALUES = 0x40 };

typedef struct {
    Int leader;
    /* Of a leader: */
    bool has_arithmetic, has_constant, has_signed_order, has_unsigned_order;
    bool has_count, is_nonlinear;
    uint32_t node; /* in `order` if its group is ordered, else in `equality` */
} IntEntry;

typedef struct IntAccount {
    IntEntry *entries;
    Bit **bits;
    uint32_t count;
    Relation equality, order;
    Indices equal_nodes, ordered_nodes; /* the integer of each node */
    VEC(bool) is_in_bits, is_in_forms;  /* for each comparison */
} IntAccount;

static Int leader_of(IntEntry *entries, Int a)
{
    while (entries[a].leader != a)
        a = entries[a].leader = entries[entries[a].leader].leader;
    return a;
}

static IntEntry *group_of(IntAccount *account, Int a)
{
    return &account->entries[leader_of(account->entries, a)];
}

static bool is_constant(const Integers *integers, Int a)
{
    return integers->nodes.items[a].kind == INT_CONSTANT;
}

static bool has_operands(IntNode node)
{
    return node.kind != INT_CONSTANT && node.kind != INT_UNKNOWN;
}

/* Operands come before what is made of them, so one pass downwards marks all. */
static bool *find_what_matters(const Integers *integers)
{
    bool *matters = NEW_ARRAY(integers->arena, bool, integers->nodes.count);
    VEC_EACH (atom, integers->atoms)
        matters[atom->a] = matters[atom->b] = true;
    for (Int a = integers->nodes.count; a-- > 0;) {
        IntNode node = integers->nodes.items[a];
        if (matters[a] && has_operands(node))
            matters[node.a] = matters[node.b] = true;
    }
    return matters;
}

static bool apply_same_function(const Integers *integers, IntNode x, IntNode y)
{
    const IntNode *nodes = integers->nodes.items;
    return y.kind == INT_APPLICATION && x.value == y.value && x.width == y.width &&
           nodes[x.a].width == nodes[y.a].width && nodes[x.b].width == nodes[y.b].width;
}

/* Whether the quotient lies from 0 up to, and not at, the dividend. */
static Bit is_nearer_zero(Integers *integers, Int quotient, IntNode division)
{
    if (division.value == OPERATOR_UDIV)
        return int_compare(integers, OPERATOR_ULT, quotient, division.a);
    Int zero = int_constant(integers, division.width, 0);
    Bit is_negative = int_compare(integers, OPERATOR_SLT, division.a, zero);
    Bit is_above = int_compare(integers, OPERATOR_SLT, division.a, quotient);
    is_above =
        bit_and(integers->circuit, is_above, int_compare(integers, OPERATOR_SLE, quotient, zero));
    return bit_choose(integers->circuit, is_negative, is_above,
                      int_compare(integers, OPERATOR_ULT, quotient, division.a));
}

static void bound_quotient_by_constant(Integers *integers, Int a)
{
    IntNode x = integers->nodes.items[a], divisor = integers->nodes.items[x.b];
    if ((x.value != OPERATOR_UDIV && x.value != OPERATOR_SDIV) || divisor.kind != INT_CONSTANT ||
        !word_compare(OPERATOR_SLE, 2, divisor.value, x.width))
        return;
    Bit of_zero = bit_not(int_nonzero(integers, x.a));
    ASSERT_INSTANCE(integers->circuit, AXIOM_DIVISION, of_zero, is_nearer_zero(integers, a, x));
}

/* A remainder is less than its divisor, and a quotient is at most its dividend. */
static void bound_application(Integers *integers, Int a)
{
    IntNode x = integers->nodes.items[a];
    bound_quotient_by_constant(integers, a);
    if (x.value != OPERATOR_UREM && x.value != OPERATOR_UDIV)
        return;
    Bit by_zero = bit_not(int_nonzero(integers, x.b));
    Bit is_bounded = x.value == OPERATOR_UREM ? int_compare(integers, OPERATOR_ULT, a, x.b)
                                              : int_compare(integers, OPERATOR_ULE, a, x.a);
    ASSERT_INSTANCE(integers->circuit, AXIOM_DIVISION, by_zero, is_bounded);
}

static void assert_congruences(Integers *integers)
{
    uint32_t count = integers->nodes.count;
    const bool *matters = find_what_matters(integers);
    VEC_EACH (congruence, integers->congruences) {
        if (matters[congruence->a] && matters[congruence->b] &&
            congruence->condition != BIT_FALSE) {
            Bit clause[] = {bit_not(congruence->condition),
                            int_compare(integers, OPERATOR_EQ, congruence->a, congruence->b)};
            ASSERT_INSTANCE(integers->circuit, AXIOM_READ_CONGRUENCE, clause[0], clause[1]);
            congruence->condition = BIT_FALSE;
        }
    }
    for (Int a = 0; a < count; a++) {
        IntNode x = integers->nodes.items[a];
        if (x.kind == INT_APPLICATION && matters[a])
            bound_application(integers, a);
        for (Int b = 0; b < a && x.kind == INT_APPLICATION && matters[a]; b++) {
            IntNode y = integers->nodes.items[b];
            if (!matters[b] || !apply_same_function(integers, x, y))
                continue;
            Bit clause[3] = {int_compare(integers, OPERATOR_NE, x.a, y.a)};
            clause[1] = int_compare(integers, OPERATOR_NE, x.b, y.b);
            clause[2] = int_compare(integers, OPERATOR_EQ, a, b);
            ASSERT_INSTANCE(integers->circuit, AXIOM_FUNCTION_CONGRUENCE, clause[0], clause[1],
                            clause[2]);
        }
    }
}

static void unite(const Integers *integers, IntAccount *account, Int a, Int b)
{
    if (!is_constant(integers, a) && !is_constant(integers, b))
        group_of(account, a)->leader = leader_of(account->entries, b);
}

/* To divide by a constant is linear, though it has no bits. */
static bool depends_on_operands(const Integers *integers, IntNode node)
{
    return node.kind == INT_CHOICE || node.kind == INT_OPERATION ||
           (node.kind == INT_APPLICATION && integers->has_counts && is_linear(integers, node));
}

static void find_groups(const Integers *integers, IntAccount *account)
{
    const bool *matters = find_what_matters(integers);
    for (Int a = 0; a < account->count; a++)
        account->entries[a] = (IntEntry){.leader = a, .node = NO_NODE};
    VEC_EACH (atom, integers->atoms)
        unite(integers, account, atom->a, atom->b);
    for (int pass = 0; pass < 2; pass++) {
        for (Int a = 0; a < account->count; a++) {
            IntNode node = integers->nodes.items[a];
            if (!matters[a] || !depends_on_operands(integers, node))
                continue;
            unite(integers, account, a, node.a);
            unite(integers, account, a, node.b);
            group_of(account, a)->has_arithmetic = true;
        }
    }
    for (Int a = 0; a < account->count; a++) {
        IntNode node = integers->nodes.items[a];
        group_of(account, a)->has_count |= int_is_mathematical(node);
        group_of(account, a)->is_nonlinear |=
            matters[a] && node.kind == INT_OPERATION && !is_linear(integers, node);
    }
    VEC_EACH (atom, integers->atoms) {
        IntEntry *group = group_of(account, is_constant(integers, atom->a) ? atom->b : atom->a);
        group->has_constant |= is_constant(integers, atom->a) || is_constant(integers, atom->b);
        group->has_signed_order |= atom->comparison == OPERATOR_SLE;
        group->has_unsigned_order |= atom->comparison == OPERATOR_ULE;
    }
}

static bool is_ordered(const IntEntry *group)
{
    return group->has_signed_order != group->has_unsigned_order;
}

static bool needs_bits(const IntEntry *group)
{
    if (group->has_count)
        return group->is_nonlinear;

    bool has_order = group->has_signed_order || group->has_unsigned_order;
    return group->has_arithmetic || (has_order && (group->has_constant || !is_ordered(group)));
}

static uint32_t node_in(Integers *integers, Int a, bool ordered)
{
    IntAccount *account = integers->account;
    IntEntry *entry = &account->entries[a];
    if (entry->node != NO_NODE)
        return entry->node;
    entry->node =
        relation_add_node(integers->circuit, ordered ? account->order : account->equality);
    if (ordered) {
        VEC_PUSH(integers->arena, account->ordered_nodes, a);
        return entry->node;
    }
    VEC_EACH (other, account->equal_nodes)
        if (is_constant(integers, a) && is_constant(integers, *other))
            ASSERT_INSTANCE(integers->circuit, AXIOM_CONSTANTS_DIFFER,
                            bit_not(bit_related(integers->circuit, account->equality, entry->node,
                                                account->entries[*other].node)));
    VEC_PUSH(integers->arena, account->equal_nodes, a);
    return entry->node;
}

static Bit relate(Integers *integers, IntAtom atom, bool ordered)
{
    Circuit *circuit = integers->circuit;
    uint32_t a = node_in(integers, atom.a, ordered), b = node_in(integers, atom.b, ordered);
    if (!ordered)
        return bit_related(circuit, integers->account->equality, a, b);
    Bit ways[2] = {bit_related(circuit, integers->account->order, a, b)};
    ways[1] = bit_related(circuit, integers->account->order, b, a);
    ASSERT_INSTANCE(circuit, AXIOM_ORDER_IS_TOTAL, ways[0], ways[1]);
    return atom.comparison == OPERATOR_EQ ? bit_and(circuit, ways[0], ways[1]) : ways[0];
}

static void define_in_bits(Integers *integers, IntAtom atom)
{
    Bit meaning = bits_compare(integers, integers->account->bits, atom);
    ASSERT_INSTANCE(integers->circuit, AXIOM_COMPARISON,
                    bit_iff(integers->circuit, atom.bit, meaning));
}

static void define_in_forms(Integers *integers, IntAtom atom)
{
    ASSERT_INSTANCE(integers->circuit, AXIOM_COMPARISON,
                    bit_iff(integers->circuit, atom.bit, linear_compare(integers, atom)));
}

static void define_atom(Integers *integers, IntAtom atom)
{
    IntAccount *account = integers->account;
    bool has_constant = is_constant(integers, atom.a) || is_constant(integers, atom.b);
    const IntEntry *group = group_of(account, is_constant(integers, atom.a) ? atom.b : atom.a);
    bool in_bits = needs_bits(group);
    VEC_PUSH(integers->arena, account->is_in_bits, in_bits);
    VEC_PUSH(integers->arena, account->is_in_forms, group->has_count);
    if (in_bits)
        define_in_bits(integers, atom);
    if (group->has_count) {
        define_in_forms(integers, atom);
        return;
    }
    /* Beside bits the order is implied, but spares the search from finding transitivity in them. */
    bool helps = is_ordered(group) && !has_constant && account->count <= TUNE_ORDERED_INTEGERS;
    if (!in_bits || helps)
        ASSERT_INSTANCE(
            integers->circuit, AXIOM_COMPARISON,
            bit_iff(integers->circuit, atom.bit, relate(integers, atom, is_ordered(group))));
}

void integers_close(Integers *integers)
{
    assert_congruences(integers);
    IntAccount *account = integers->account = NEW(integers->arena, IntAccount);
    account->count = integers->nodes.count;
    account->entries = NEW_ARRAY(integers->arena, IntEntry, account->count);
    account->bits = NEW_ARRAY(integers->arena, Bit *, account->count);
    account->equality = relation_new(integers->circuit, RELATION_EQUALITY);
    account->order = relation_new(integers->circuit, RELATION_REACH);
    find_groups(integers, account);
    VEC_EACH (atom, integers->atoms)
        define_atom(integers, *atom);
}

/* Makes room for the integers that have been made since closing, and groups them all anew. */
static void regroup(Integers *integers)
{
    IntAccount *account = integers->account, before = *account;
    account->count = integers->nodes.count;
    account->entries = NEW_ARRAY(integers->arena, IntEntry, account->count);
    account->bits = NEW_ARRAY(integers->arena, Bit *, account->count);
    find_groups(integers, account);
    for (Int a = 0; a < before.count; a++) {
        account->entries[a].node = before.entries[a].node;
        account->bits[a] = before.bits[a];
    }
}

static IntEntry *group_of_atom(Integers *integers, IntAtom atom)
{
    return group_of(integers->account, is_constant(integers, atom.a) ? atom.b : atom.a);
}

/* The new comparisons get bits, and so do the old ones of their groups. */
void integers_settle(Integers *integers)
{
    IntAccount *account = integers->account;
    uint32_t old_count = account->is_in_bits.count;
    if (integers->deferred.count == 0)
        return;
    VEC_EACH (atom, integers->deferred) {
        Bit meaning = int_compare(integers, atom->comparison, atom->a, atom->b);
        ASSERT_INSTANCE(integers->circuit, AXIOM_COMPARISON,
                        bit_iff(integers->circuit, atom->bit, meaning));
    }
    integers->deferred.count = 0;
    assert_congruences(integers);
    regroup(integers);
    for (uint32_t i = old_count; i < integers->atoms.count; i++) {
        group_of_atom(integers, integers->atoms.items[i])->has_arithmetic = true;
        VEC_PUSH(integers->arena, account->is_in_bits, false);
        VEC_PUSH(integers->arena, account->is_in_forms, false);
    }
    for (uint32_t i = 0; i < integers->atoms.count; i++) {
        IntAtom atom = integers->atoms.items[i];
        const IntEntry *group = group_of_atom(integers, atom);
        if (!account->is_in_forms.items[i] && group->has_count) {
            account->is_in_forms.items[i] = true;
            define_in_forms(integers, atom);
        }
        if (!account->is_in_bits.items[i] && group->has_arithmetic && needs_bits(group)) {
            account->is_in_bits.items[i] = true;
            define_in_bits(integers, atom);
        }
    }
}

const Bit *int_bits(const Integers *integers, Int a)
{
    return integers->account && a < integers->account->count ? integers->account->bits[a] : NULL;
}

bool int_node(const Integers *integers, Int a, Relation *relation, uint32_t *node)
{
    const IntAccount *account = integers->account;
    if (!account || a >= account->count || account->entries[a].node == NO_NODE)
        return false;
    *node = account->entries[a].node;
    bool is_in_order =
        *node < account->ordered_nodes.count && account->ordered_nodes.items[*node] == a;
    *relation = is_in_order ? account->order : account->equality;
    return true;
}

static bool holds(Integers *integers, Relation relation, uint32_t a, uint32_t b)
{
    return circuit_value(integers->circuit, bit_related(integers->circuit, relation, a, b));
}

/* The constant that it equals, or else a number for its class. */
static uint64_t value_by_equality(Integers *integers, uint32_t node)
{
    const IntAccount *account = integers->account;
    uint64_t value = 0;
    for (uint32_t other = 0; other < account->equal_nodes.count; other++) {
        Int a = account->equal_nodes.items[other];
        if (!holds(integers, account->equality, node, other))
            continue;
        if (is_constant(integers, a))
            return integers->nodes.items[a].value;
        value = UNNAMED_VALUES + other;
    }
    return value;
}

/* Its position in a total order that extends the model's. */
static uint64_t value_by_order(Integers *integers, uint32_t node)
{
    const IntAccount *account = integers->account;
    uint64_t below = 0, last_equal = 0;
    for (uint32_t other = 0; other < account->ordered_nodes.count; other++) {
        if (holds(integers, account->order, other, node)) {
            below++;
            last_equal = holds(integers, account->order, node, other) ? other : last_equal;
        }
    }
    return below * account->ordered_nodes.count + last_equal;
}

static bool value_of_leaf(Integers *integers, Int a, uint64_t *value)
{
    IntAccount *account = integers->account;
    uint32_t width = integers->nodes.items[a].width;
    *value = 0;
    if (linear_value(integers, a, value))
        return true;
    if (a >= account->count || (!account->bits[a] && account->entries[a].node == NO_NODE))
        return false;
    if (account->bits[a])
        for (uint32_t i = 0; i < width && i < 64; i++)
            *value |= (uint64_t)circuit_value(integers->circuit, account->bits[a][i]) << i;
    else if (is_ordered(group_of(account, a)))
        *value = value_by_order(integers, account->entries[a].node);
    else
        *value = value_by_equality(integers, account->entries[a].node);
    *value = word_truncate(*value, width);
    return true;
}

bool int_value(Integers *integers, Int a, uint64_t *value)
{
    IntNode node = integers->nodes.items[a];
    uint64_t x, y;
    switch (node.kind) {
    case INT_CONSTANT:
        *value = node.value;
        return true;
    case INT_CHOICE:
        return int_value(integers,
                         circuit_value(integers->circuit, node.condition) ? node.a : node.b, value);
    case INT_OPERATION:
        if (a < integers->account->count && integers->account->bits[a])
            return value_of_leaf(integers, a, value);
        if (!int_value(integers, node.a, &x))
            return false;
        if (node.operation < OPERATOR_ZEXT)
            return int_value(integers, node.b, &y) &&
                   word_arithmetic((Operator)node.operation, x, y, node.width, value);
        *value = word_convert((Operator)node.operation, x, integers->nodes.items[node.a].width,
                              node.width);
        return true;
    default:
        return value_of_leaf(integers, a, value);
    }
}

uint32_t integers_list_values(Integers *integers, int64_t *values, uint32_t limit)
{
    uint32_t count = 0;
    for (Int a = 0; integers->account && a < integers->account->count && count < limit; a++) {
        IntNode node = integers->nodes.items[a];
        uint64_t bits;
        if (node.kind != INT_UNKNOWN ||
            (!integers->account->bits[a] && !linear_value(integers, a, &bits)) ||
            !value_of_leaf(integers, a, &bits))
            continue;
        values[count] = (int64_t)word_convert(OPERATOR_SEXT, bits, node.width, 64);
        uint32_t first = 0;
        while (values[first] != values[count])
            first++;
        count += first == count;
    }
    return count;
}
