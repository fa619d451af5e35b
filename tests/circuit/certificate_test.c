/* Axioms that are asserted for all values, and the checker of refutations, on random circuits. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/circuit/gates.h"
#include "solver/circuit/recorder.h"
#include "solver/tuning.h"
#include "support/random.h"

/* With SPREAD the tables are mostly false, and so large that instances are made on demand. */
enum { NAMES = 5, POOL = 60, SPREAD = 26, SEEDS = 120 };

static const Axiom AXIOMS[] = {
    {"pairs", "marked(x) & edge(x,y) -> marked(y) | edge(y,x)"},
    {"triples", "edge(x,z) & edge(y,z) & !marked(z) -> near(x,y)"},
};

typedef struct {
    Circuit *circuit;
    Random random;
    Bit pool[POOL];
} Problem;

static Bit pick(Problem *problem, uint32_t count)
{
    return problem->pool[random_below(&problem->random, count)] ^ random_below(&problem->random, 2);
}

static Bit new_bit(Problem *problem, uint32_t count)
{
    Circuit *circuit = problem->circuit;
    uint32_t kind = count < 2 * POOL / 3 ? count % 4 : 4 + count % 4;
    uint32_t x = random_below(&problem->random, NAMES), y = random_below(&problem->random, NAMES);
    if (kind < 4)
        return kind == 3 ? bit_new(circuit) : bit_related(circuit, kind == 1 ? 2 : kind, x, y);
    Bit a = pick(problem, count), b = pick(problem, count), c = pick(problem, count);
    return kind == 4   ? bit_iff(circuit, a, b)
           : kind == 5 ? bit_choose(circuit, a, b, c)
                       : bit_and(circuit, a, bit_and(circuit, b, c) ^ (kind == 6));
}

static Predicate *draw_predicate(Problem *problem, const char *name, uint32_t spread,
                                 bool is_binary)
{
    uint32_t size = NAMES * spread;
    Predicate *predicate = predicate_new(problem->circuit, name, size, is_binary ? size : 1);
    for (uint32_t x = 0; x < NAMES; x++)
        for (uint32_t y = 0; y < (is_binary ? NAMES : 1); y++)
            if (random_below(&problem->random, 2))
                *predicate_at(predicate, x * spread, y * spread) = pick(problem, POOL);
    return predicate;
}

static void spell_out(Circuit *circuit, const Predicate *marked, const Predicate *edge,
                      const Predicate *near)
{
    for (uint32_t i = 0; i < NAMES * NAMES * NAMES; i++) {
        uint32_t x = i % NAMES, y = i / NAMES % NAMES, z = i / NAMES / NAMES;
        circuit_assert_any(circuit,
                           (Bit[]){bit_not(marked->bits[x]), bit_not(*predicate_at(edge, x, y)),
                                   marked->bits[y], *predicate_at(edge, y, x)},
                           4);
        circuit_assert_any(circuit,
                           (Bit[]){bit_not(*predicate_at(edge, x, z)),
                                   bit_not(*predicate_at(edge, y, z)), marked->bits[z],
                                   *predicate_at(near, x, y)},
                           4);
    }
}

/* One seed gives one formula, whatever the spread. With 0 the axioms are spelt out as clauses. */
static Problem problem_new(Arena *arena, uint32_t seed, uint32_t spread)
{
    Problem problem = {.circuit = circuit_new(arena), .random = {seed}};
    for (RelationKind kind = RELATION_EQUALITY; kind <= RELATION_CHAIN; kind++)
        for (uint32_t i = 0, relation = relation_new(problem.circuit, kind); i < NAMES; i++)
            relation_add_node(problem.circuit, relation);
    for (uint32_t i = 0; i < POOL; i++)
        problem.pool[i] = new_bit(&problem, i);
    const Predicate *all[3] = {draw_predicate(&problem, "marked", spread ? spread : 1, false)};
    all[1] = draw_predicate(&problem, "edge", spread ? spread : 1, true);
    Predicate *near = predicate_new(problem.circuit, "near", all[1]->rows, all[1]->rows);
    for (uint32_t i = 0; i < NAMES * NAMES; i++)
        *predicate_at(near, i / NAMES * near->rows / NAMES, i % NAMES * near->rows / NAMES) =
            pick(&problem, POOL);
    all[2] = near;
    for (size_t i = 0; spread && i < COUNT_OF(AXIOMS); i++)
        circuit_assert_for_all(problem.circuit, &AXIOMS[i], all, COUNT_OF(all));
    if (!spread)
        spell_out(problem.circuit, all[0], all[1], near);
    problem.circuit->recorder = recorder_new(problem.circuit, false);
    return problem;
}

/* Asserts one more clause, and asks under one assumption and under none. */
static uint32_t narrow(Problem *problem)
{
    Bit bits[3];
    for (size_t i = 0; i < COUNT_OF(bits); i++)
        bits[i] = pick(problem, POOL);
    circuit_assert_any(problem->circuit, bits, random_below(&problem->random, 6) ? 2 : 1);
    CircuitAnswer assuming = circuit_solve(problem->circuit, &bits[2], 1, 0, (Deadline){0});
    CircuitAnswer alone = circuit_solve(problem->circuit, NULL, 0, 0, (Deadline){0});
    assert_true(assuming != CIRCUIT_UNDECIDED && alone != CIRCUIT_UNDECIDED);
    return (assuming == CIRCUIT_SAT) + (alone == CIRCUIT_SAT);
}

static void instances_on_demand_agree_with_all_instances(void **state)
{
    (void)state;
    uint32_t answers[3] = {0};
    assert_true(NAMES * SPREAD * NAMES * SPREAD > TUNE_STORED_INSTANCES);
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        Arena *arena = arena_new(NULL);
        Problem spelt = problem_new(arena, seed, 0), stored = problem_new(arena, seed, 1);
        Problem on_demand = problem_new(arena, seed, SPREAD);
        for (uint32_t answer = 1; answer > 0; answers[answer]++) {
            answer = narrow(&spelt);
            assert_int_equal(narrow(&stored), answer);
            assert_int_equal(narrow(&on_demand), answer);
        }
        arena_free(arena);
    }
    assert_true(answers[1] > SEEDS && answers[2] > SEEDS);
    assert_int_equal(circuits_refusals(), 0);
}

static bool is_accepted(Arena *arena, const Circuit *circuit, const Indices *certificate,
                        Bit assumption)
{
    Arena *scratch = arena_child(arena);
    Certifier *certifier = certifier_new(scratch, circuit, false);
    bool accepts =
        certifier_check(certifier, certificate) && certifier_refutes(certifier, &assumption, 1);
    arena_free(scratch);
    return accepts;
}

/* Changes each number of some steps in turn. No change may make the certificate refute what has a
 * model, though a few leave it valid. Counts by kind the steps that a change gets refused. */
static void corrupt(Arena *arena, Problem *problem, Bit satisfiable, uint32_t *refused)
{
    Indices *words = &problem->circuit->recorder->certificate;
    for (uint32_t at = 0; at < words->count; at += 2 + words->items[at + 1]) {
        uint32_t kind = words->items[at], end = at + 2 + words->items[at + 1];
        if (kind < CERTIFY_RULE && random_below(&problem->random, 16))
            continue;
        for (uint32_t i = at; i < end; i++) {
            uint32_t change = 1U << random_below(&problem->random, i % 8 ? 2 : 32);
            Arena *scratch = arena_child(arena);
            Certifier *certifier = certifier_new(scratch, problem->circuit, false);
            words->items[i] ^= change;
            refused[kind] += !certifier_check(certifier, words);
            assert_false(certifier_refutes(certifier, &satisfiable, 1));
            words->items[i] ^= change;
            arena_free(scratch);
        }
    }
}

/* Of x <= 0, y <= 0 and x + y > 0 one fails, so the bit holds. That takes a sum to see. */
static void assert_by_a_sum(Circuit *circuit, Bit bit)
{
    Monomial sum[2] = {{unknown_new(circuit), 1}};
    sum[1] = (Monomial){unknown_new(circuit), 1};
    for (size_t i = 0; i < COUNT_OF(sum); i++)
        circuit_assert(circuit, bit_at_most(circuit, &sum[i], 1, 0));
    circuit_assert_any(circuit, (Bit[]){bit_not(bit_at_most(circuit, sum, 2, 0)), bit}, 2);
}

static void a_corrupted_step_is_refused(void **state)
{
    (void)state;
    uint32_t refused[CERTIFY_LEARNT + 1] = {0};
    for (uint32_t seed = 0; seed < SEEDS / 2; seed++) {
        Arena *arena = arena_new(NULL);
        Problem problem = problem_new(arena, seed, 1);
        uint32_t answer = 2;
        assert_by_a_sum(problem.circuit, pick(&problem, POOL));
        for (uint32_t round = 0; round < 8 && answer > 0; round++)
            answer = narrow(&problem);
        Bit holds = problem.pool[0] ^ !circuit_value(problem.circuit, problem.pool[0]);
        if (answer > 0)
            corrupt(arena, &problem, holds, refused);
        arena_free(arena);
    }
    for (size_t kind = 0; kind < COUNT_OF(refused); kind++)
        assert_true(refused[kind] > 0);
}

static void a_refutation_does_not_serve_another_axiom(void **state)
{
    (void)state;
    uint32_t satisfiable_twins = 0;
    for (uint32_t seed = 0; seed < 4 * SEEDS; seed++) {
        Arena *arena = arena_new(NULL);
        Problem problem = problem_new(arena, seed, 1), twin = problem_new(arena, seed, 1);
        const Indices *certificate = &problem.circuit->recorder->certificate;
        twin.circuit->schemas.items[1].literals[3].is_negated = true;
        while (narrow(&problem) > 0)
            narrow(&twin);
        assert_true(is_accepted(arena, problem.circuit, certificate, BIT_TRUE));
        if (narrow(&twin) > 0) {
            assert_false(is_accepted(arena, twin.circuit, certificate, BIT_TRUE));
            satisfiable_twins++;
        }
        arena_free(arena);
    }
    assert_true(satisfiable_twins > 10);
}

/* Both equality and a function's closure order two nodes that one reaches. */
static void a_rule_serves_only_its_kind_of_relation(void **state)
{
    (void)state;
    static const RelationKind kinds[] = {RELATION_EQUALITY, RELATION_CHAIN};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Arena *arena = arena_new(NULL);
        Circuit *circuit = circuit_new(arena);
        Relation relation = relation_new(circuit, kinds[i]);
        for (uint32_t node = 0; node < 3; node++)
            relation_add_node(circuit, relation);
        for (uint32_t y = 1; y <= 2; y++) {
            circuit_assert(circuit, bit_related(circuit, relation, 0, y));
            circuit_assert(circuit, bit_not(bit_related(circuit, relation, y, 3 - y)));
        }
        circuit->recorder = recorder_new(circuit, false);
        assert_int_equal(circuit_solve(circuit, NULL, 0, 0, (Deadline){0}), CIRCUIT_UNSAT);
        circuit->relations.items[relation].kind = RELATION_REACH;
        assert_false(is_accepted(arena, circuit, &circuit->recorder->certificate, BIT_TRUE));
        arena_free(arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instances_on_demand_agree_with_all_instances),
        cmocka_unit_test(a_corrupted_step_is_refused),
        cmocka_unit_test(a_refutation_does_not_serve_another_axiom),
        cmocka_unit_test(a_rule_serves_only_its_kind_of_relation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
