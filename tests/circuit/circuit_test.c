/* Circuits, and the scripts written for them, against truth tables over every relation of a kind on
 * four nodes. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "solver/circuit/circuit.h"
#include "solver/circuit/legend.h"
#include "solver/script/script.h"
#include "support/map.h"
#include "support/random.h"

enum { NODES = 4, VARIABLES = 2, TABLE_WORDS = 24, ROUNDS = 1500 };

/* A world is a relation, one bit a pair, with the variables' values above it. */
typedef VEC(uint32_t) Worlds;

/* A bit, and the worlds in which it is true. */
typedef struct {
    Bit bit;
    uint64_t table[TABLE_WORDS];
} Formula;

typedef struct {
    Arena *arena;
    Random random;
    const Worlds *worlds;
    Circuit *circuit;
    Relation relation;
    uint32_t node_count;
    Bit variables[VARIABLES];
    VEC(Formula) formulas;
    Formula asserted;
} Problem;

static bool relates(uint32_t world, uint32_t from, uint32_t to)
{
    return world >> (from * NODES + to) & 1;
}

static bool has_properties(uint32_t world, RelationKind kind)
{
    for (uint32_t i = 0; i < NODES * NODES * NODES; i++) {
        uint32_t x = i % NODES, y = i / NODES % NODES, z = i / NODES / NODES;
        bool xy = relates(world, x, y), xz = relates(world, x, z), yz = relates(world, y, z);
        if (!relates(world, x, x) || (xy && yz && !xz) ||
            (kind == RELATION_EQUALITY && xy && !relates(world, y, x)) ||
            (kind == RELATION_CHAIN && xy && xz && !yz && !relates(world, z, y)))
            return false;
    }
    return true;
}

static Worlds all_worlds(Arena *arena, RelationKind kind)
{
    Worlds worlds = {0};
    for (uint32_t world = 0; world < 1U << (NODES * NODES + VARIABLES); world++)
        if (has_properties(world, kind))
            VEC_PUSH(arena, worlds, world);
    assert_true(worlds.count <= 64 * TABLE_WORDS);
    return worlds;
}

static bool holds(const Formula *formula, uint32_t world)
{
    return formula->table[world / 64] >> world % 64 & 1;
}

static void add_input(Problem *problem, Bit bit, uint32_t place_in_world)
{
    Formula input = {.bit = bit};
    for (uint32_t i = 0; i < problem->worlds->count; i++)
        input.table[i / 64] |= (uint64_t)(problem->worlds->items[i] >> place_in_world & 1)
                               << i % 64;
    VEC_PUSH(problem->arena, problem->formulas, input);
}

static void add_node(Problem *problem)
{
    uint32_t node = relation_add_node(problem->circuit, problem->relation);
    assert_int_equal(node, problem->node_count++);
    for (uint32_t other = 0; other < node; other++) {
        add_input(problem, bit_related(problem->circuit, problem->relation, node, other),
                  node * NODES + other);
        add_input(problem, bit_related(problem->circuit, problem->relation, other, node),
                  other * NODES + node);
    }
}

static Formula pick(Problem *problem)
{
    uint32_t count = problem->formulas.count;
    uint32_t range = count > 4 && random_below(&problem->random, 2) ? 4 : count;
    Formula formula = problem->formulas.items[count - 1 - random_below(&problem->random, range)];
    if (random_below(&problem->random, 2)) {
        formula.bit = bit_not(formula.bit);
        for (uint32_t i = 0; i < TABLE_WORDS; i++)
            formula.table[i] = ~formula.table[i];
    }
    return formula;
}

static void add_gate(Problem *problem)
{
    Circuit *circuit = problem->circuit;
    Formula a = pick(problem), b = pick(problem), c = pick(problem), made;
    Bit bits[] = {a.bit, b.bit, c.bit};
    Bit gates[] = {bit_and(circuit, a.bit, b.bit),
                   bit_or(circuit, a.bit, b.bit),
                   bit_implies(circuit, a.bit, b.bit),
                   bit_iff(circuit, a.bit, b.bit),
                   bit_choose(circuit, a.bit, b.bit, c.bit),
                   bit_all(circuit, bits, 3),
                   bit_any(circuit, bits, 3)};
    uint32_t choice = random_below(&problem->random, COUNT_OF(gates));
    made.bit = gates[choice];
    for (uint32_t i = 0; i < TABLE_WORDS; i++) {
        uint64_t x = a.table[i], y = b.table[i], z = c.table[i];
        uint64_t tables[] = {x & y,     x | y,    ~x | y, ~(x ^ y), (x & y) | (~x & z),
                             x & y & z, x | y | z};
        made.table[i] = tables[choice];
    }
    VEC_PUSH(problem->arena, problem->formulas, made);
}

static void add_assertion(Problem *problem)
{
    Formula any = {0};
    Bit bits[3];
    size_t count = 1 + random_below(&problem->random, 3);
    for (size_t i = 0; i < count; i++) {
        Formula member = pick(problem);
        bits[i] = member.bit;
        for (uint32_t w = 0; w < TABLE_WORDS; w++)
            any.table[w] |= member.table[w];
    }
    circuit_assert_any(problem->circuit, bits, count);
    for (uint32_t w = 0; w < TABLE_WORDS; w++)
        problem->asserted.table[w] &= any.table[w];
}

/* The number of the world that the circuit's model describes. */
static uint32_t model_world(Problem *problem)
{
    uint32_t world = 0;
    for (uint32_t i = 0; i < NODES * NODES; i++) {
        uint32_t from = i / NODES, to = i % NODES;
        bool related = from == to;
        if (from < problem->node_count && to < problem->node_count)
            related = circuit_value(problem->circuit,
                                    bit_related(problem->circuit, problem->relation, from, to));
        world |= (uint32_t)related << i;
    }
    for (uint32_t i = 0; i < VARIABLES; i++)
        world |= (uint32_t)circuit_value(problem->circuit, problem->variables[i])
                 << (NODES * NODES + i);
    uint32_t number = 0;
    while (number < problem->worlds->count && problem->worlds->items[number] != world)
        number++;
    assert_true(number < problem->worlds->count);
    return number;
}

static bool script_is_satisfiable(const Problem *problem, const Bit *assumptions, size_t count)
{
    Text text = {.arena = problem->arena};
    circuit_write_smtlib(problem->circuit, assumptions, count, (Labeller){0}, &text);
    SmtSource source = {.bytes = text.bytes, .length = text.length};
    Script *script = script_new(problem->arena);
    ScriptStep step;
    do
        step = script_step(script, &source, &(ScriptOptions){0});
    while (step.kind == STEP_DONE);
    assert_int_equal(step.kind, STEP_ANSWERED);
    assert_int_not_equal(step.answer, KERNEL_UNDECIDED);
    return step.answer == KERNEL_SAT;
}

static void check_core(const Problem *problem, const Formula *a, const Formula *b)
{
    bool has_a = circuit_core_has(problem->circuit, a->bit),
         has_b = circuit_core_has(problem->circuit, b->bit);
    for (uint32_t i = 0; i < problem->worlds->count; i++)
        assert_false(holds(&problem->asserted, i) && (!has_a || holds(a, i)) &&
                     (!has_b || holds(b, i)));
}

/* The inputs that justify a bit of the model stay true of it, and leave the bit no other value. */
static void check_justification(Problem *problem, Bit bit)
{
    Indices inputs = {0};
    circuit_justify(problem->circuit, bit, problem->arena, &inputs);
    VEC_EACH (input, inputs)
        assert_true(circuit_value(problem->circuit, *input));
    circuit_stir(problem->circuit, random_below(&problem->random, 3));
    assert_int_equal(circuit_solve(problem->circuit, inputs.items, inputs.count, 0, (Deadline){0}),
                     CIRCUIT_SAT);
    assert_true(holds(&problem->asserted, model_world(problem)));
    VEC_PUSH(problem->arena, inputs, bit_not(bit));
    assert_int_equal(circuit_solve(problem->circuit, inputs.items, inputs.count, 0, (Deadline){0}),
                     CIRCUIT_UNSAT);
}

/* `forms` holds the answer of each normal form seen so far. */
static bool check_query(Problem *problem, Arena *lasting, Map *forms)
{
    Formula a = pick(problem), b = pick(problem);
    bool expected = false;
    for (uint32_t i = 0; i < problem->worlds->count; i++)
        expected |= holds(&problem->asserted, i) && holds(&a, i) && holds(&b, i);
    Bit assumptions[] = {a.bit, b.bit};
    assert_int_equal(circuit_solve(problem->circuit, assumptions, 2, 0, (Deadline){0}),
                     expected ? CIRCUIT_SAT : CIRCUIT_UNSAT);
    if (!expected)
        check_core(problem, &a, &b);
    if (!random_below(&problem->random, 5))
        assert_int_equal(script_is_satisfiable(problem, assumptions, 2), expected);
    Text form = {.arena = problem->arena};
    circuit_normal_form(problem->circuit, assumptions, 2, &form);
    assert_int_not_equal(map_get(forms, form.bytes, form.length), !expected);
    map_put(lasting, forms, form.bytes, form.length, expected);
    if (expected) {
        add_gate(problem);
        uint32_t world = model_world(problem);
        assert_true(holds(&problem->asserted, world) && holds(&a, world) && holds(&b, world));
        VEC_EACH (formula, problem->formulas)
            assert_int_equal(circuit_value(problem->circuit, formula->bit), holds(formula, world));
        check_justification(problem, a.bit);
    }
    return expected;
}

static void start(Problem *problem, RelationKind kind)
{
    problem->circuit = circuit_new(problem->arena);
    circuit_keep_cores(problem->circuit);
    problem->relation = relation_new(problem->circuit, kind);
    memset(problem->asserted.table, 0xff, sizeof problem->asserted.table);
    VEC_PUSH(problem->arena, problem->formulas, (Formula){.bit = BIT_FALSE});
    for (uint32_t i = 0; i < VARIABLES; i++) {
        problem->variables[i] = bit_new(problem->circuit);
        add_input(problem, problem->variables[i], NODES * NODES + i);
    }
    for (uint32_t i = 0; i < NODES - 1; i++)
        add_node(problem);
}

static void answers_agree_with_truth_tables(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Worlds worlds[] = {all_worlds(arena, 0), all_worlds(arena, 1), all_worlds(arena, 2)};
    Map forms = {0};
    uint32_t answers[2] = {0};
    for (uint32_t seed = 0; seed < ROUNDS; seed++) {
        Problem problem = {arena_child(arena), {seed}, .worlds = &worlds[seed % 3]};
        start(&problem, seed % 3);
        for (uint32_t query = 0; query < 10; query++) {
            if (query == seed / 3 % 3)
                add_node(&problem);
            for (uint32_t i = random_below(&problem.random, 8); i > 0; i--)
                add_gate(&problem);
            add_assertion(&problem);
            answers[check_query(&problem, arena, &forms)]++;
        }
        arena_free(problem.arena);
    }
    assert_true(answers[false] > ROUNDS && answers[true] > ROUNDS);
    arena_free(arena);
}

static Relation relation_of(Circuit *circuit, RelationKind kind, uint32_t node_count)
{
    Relation relation = relation_new(circuit, kind);
    for (uint32_t i = 0; i < node_count; i++)
        relation_add_node(circuit, relation);
    return relation;
}

static CircuitAnswer solve(Circuit *circuit, Bit assumption)
{
    return circuit_solve(circuit, &assumption, 1, 0, (Deadline){0});
}

/* The spelled-out rules on plain variables are the reference, beyond the reach of truth tables. */
static void add_rules(Circuit *circuit, RelationKind kind, Bit pairs[][8])
{
    for (uint32_t i = 0; i < 8 * 8 * 8; i++) {
        uint32_t x = i % 8, y = i / 8 % 8, z = i / 64;
        Bit no_xy = bit_not(pairs[x][y]), no_xz = bit_not(pairs[x][z]);
        circuit_assert_any(circuit, (Bit[]){no_xy, bit_not(pairs[y][z]), pairs[x][z]}, 3);
        if (kind == RELATION_EQUALITY)
            circuit_assert_any(circuit, (Bit[]){no_xy, pairs[y][x]}, 2);
        if (kind == RELATION_CHAIN)
            circuit_assert_any(circuit, (Bit[]){no_xy, no_xz, pairs[y][z], pairs[z][y]}, 4);
    }
}

static void the_theory_agrees_with_its_rules_as_clauses(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 300; seed++) {
        Arena *arena = arena_new(NULL);
        Random random = {seed};
        Circuit *native = circuit_new(arena), *spelled = circuit_new(arena);
        uint32_t spread = seed % 5 ? 1 : seed % 50 ? 20 : 100;
        Relation relation = relation_of(native, seed % 3, 8 * spread);
        Bit pairs[8][8];
        for (uint32_t i = 0; i < 64; i++)
            pairs[i / 8][i % 8] = i / 8 == i % 8 ? BIT_TRUE : bit_new(spelled);
        add_rules(spelled, seed % 3, pairs);
        for (CircuitAnswer answer = CIRCUIT_SAT; answer == CIRCUIT_SAT;) {
            Bit ours[3], theirs[3];
            for (uint32_t i = 0; i < 3; i++) {
                uint32_t x = random_below(&random, 8), y = random_below(&random, 8);
                Bit sign = random_below(&random, 2);
                ours[i] = bit_related(native, relation, x * spread, y * spread) ^ sign;
                theirs[i] = pairs[x][y] ^ sign;
            }
            assert_int_equal(circuit_solve(native, ours, 3, 0, (Deadline){0}),
                             circuit_solve(spelled, theirs, 3, 0, (Deadline){0}));
            circuit_assert_any(native, ours, 2 + seed % 2);
            circuit_assert_any(spelled, theirs, 2 + seed % 2);
            answer = solve(native, BIT_TRUE);
            assert_int_equal(answer, solve(spelled, BIT_TRUE));
        }
        arena_free(arena);
    }
}

static void models_relate_no_more_than_they_must(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Circuit *circuit = circuit_new(arena);
    Relation chain = relation_of(circuit, RELATION_CHAIN, 4);
    Bit unused = bit_new(circuit);
    circuit_assert(circuit, bit_related(circuit, chain, 0, 1));
    assert_int_equal(solve(circuit, bit_related(circuit, chain, 0, 2)), CIRCUIT_SAT);
    uint32_t related = 0;
    for (uint32_t i = 0; i < 16; i++)
        related += circuit_value(circuit, bit_related(circuit, chain, i / 4, i % 4));
    assert_int_equal(related, 4 + 3);
    assert_false(circuit_value(circuit, unused));
    assert_false(circuit_value(circuit, bit_new(circuit)));
    arena_free(arena);
}

static void deep_circuits_need_no_deep_stack(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Circuit *circuit = circuit_new(arena);
    Bit deep = bit_new(circuit);
    for (uint32_t i = 0; i < 200000; i++)
        deep = bit_and(circuit, deep, bit_new(circuit)) ^ (i % 50000 == 0);
    assert_int_equal(solve(circuit, deep), CIRCUIT_SAT);
    assert_true(circuit_value(circuit, deep));
    arena_free(arena);
}

/* (p & 0->1 | 1->2) ^ q, made in either order and with other things beside it. */
static Text form_of_example(Arena *arena, bool shuffled, RelationKind kind, uint32_t last)
{
    Circuit *circuit = circuit_new(arena);
    if (shuffled)
        bit_and(circuit, bit_new(circuit),
                bit_related(circuit, relation_of(circuit, RELATION_REACH, 2), 0, 1));
    Relation relation = relation_of(circuit, kind, 3 + shuffled);
    uint32_t flip = shuffled ? 3 : 0;
    Bit early = bit_new(circuit), first = bit_related(circuit, relation, flip, 1 ^ flip);
    Bit late = bit_new(circuit), p = shuffled ? late : early, q = shuffled ? early : late;
    Bit second = bit_related(circuit, relation, 1 ^ flip, last ^ flip);
    circuit_assert(circuit,
                   bit_iff(circuit, bit_or(circuit, bit_and(circuit, p, first), second), q));
    Text form = {.arena = arena};
    circuit_normal_form(circuit, NULL, 0, &form);
    return form;
}

static bool same(Text a, Text b)
{
    return a.length == b.length && !memcmp(a.bytes, b.bytes, a.length);
}

static void the_normal_form_ignores_names_and_nothing_else(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Text form = form_of_example(arena, false, RELATION_REACH, 2);
    assert_true(same(form, form_of_example(arena, true, RELATION_REACH, 2)));
    assert_false(same(form, form_of_example(arena, false, RELATION_CHAIN, 2)));
    assert_false(same(form, form_of_example(arena, false, RELATION_REACH, 0)));
    arena_free(arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_agree_with_truth_tables),
        cmocka_unit_test(the_theory_agrees_with_its_rules_as_clauses),
        cmocka_unit_test(models_relate_no_more_than_they_must),
        cmocka_unit_test(deep_circuits_need_no_deep_stack),
        cmocka_unit_test(the_normal_form_ignores_names_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
