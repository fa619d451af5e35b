/* Random clauses over linear inequalities, held against trying all values. The checker verifies
 * each refutation, and must refuse one whose sums have been tampered with. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/circuit/gates.h"
#include "solver/circuit/recorder.h"
#include "support/random.h"

enum { UNKNOWNS = 3, REACH = 4, SIDE = 2 * REACH + 1, CLAUSES = 9, SEEDS = 400 };

typedef struct {
    Monomial monomials[UNKNOWNS];
    int limit;
} Inequality;

static int draw_small(Random *random, int reach)
{
    return (int)random_below(random, 2 * (uint32_t)reach + 1) - reach;
}

static Inequality draw_inequality(Random *random)
{
    Inequality drawn = {.limit = draw_small(random, 6) - 2};
    for (uint32_t i = 0; i < UNKNOWNS; i++)
        drawn.monomials[i] = (Monomial){i, draw_small(random, 3)};
    return drawn;
}

static bool hold_at(Inequality clauses[][2], uint32_t count, const int *values)
{
    for (uint32_t i = 0; i < count; i++) {
        bool holds = false;
        for (int side = 0; side < 2; side++) {
            int sum = 0;
            for (int j = 0; j < UNKNOWNS; j++)
                sum += clauses[i][side].monomials[j].coefficient * values[j];
            holds |= sum <= clauses[i][side].limit;
        }
        if (!holds)
            return false;
    }
    return true;
}

static bool have_solution(Inequality clauses[][2], uint32_t count)
{
    for (int i = 0; i < SIDE * SIDE * SIDE; i++)
        if (hold_at(clauses, count,
                    (int[]){i % SIDE - REACH, i / SIDE % SIDE - REACH, i / SIDE / SIDE - REACH}))
            return true;
    return false;
}

static Circuit *circuit_of_unknowns(Arena *arena, int reach)
{
    Circuit *circuit = circuit_new(arena);
    circuit->recorder = recorder_new(circuit, false);
    for (int i = 0; i < UNKNOWNS; i++) {
        Unknown unknown = unknown_new(circuit);
        for (int sign = -1; sign <= 1; sign += 2)
            circuit_assert(circuit, bit_at_most(circuit, &(Monomial){unknown, sign}, 1, reach));
    }
    return circuit;
}

static CircuitAnswer solve(Circuit *circuit)
{
    return circuit_solve(circuit, NULL, 0, 0, (Deadline){0});
}

/* Adds one clause after another. Says whether they came to contradict each other. */
static bool solve_step_by_step(Arena *arena, Random *random)
{
    Circuit *circuit = circuit_of_unknowns(arena, REACH);
    Inequality clauses[CLAUSES][2];
    for (uint32_t count = 1; count <= CLAUSES; count++) {
        Inequality *clause = clauses[count - 1];
        Bit bits[2];
        clause[0] = draw_inequality(random);
        clause[1] = random_below(random, 2) ? draw_inequality(random) : clause[0];
        for (int side = 0; side < 2; side++)
            bits[side] = bit_at_most(circuit, clause[side].monomials, UNKNOWNS, clause[side].limit);
        circuit_assert_any(circuit, bits, 2);
        bool is_solvable = have_solution(clauses, count);
        assert_int_equal(solve(circuit), is_solvable ? CIRCUIT_SAT : CIRCUIT_UNSAT);
        if (!is_solvable)
            return true;
        int values[UNKNOWNS];
        for (Unknown unknown = 0; unknown < UNKNOWNS; unknown++)
            values[unknown] = (int)circuit_unknown_value(circuit, unknown);
        assert_true(hold_at(clauses, count, values));
    }
    return false;
}

static void answers_agree_with_trying_all_values(void **state)
{
    (void)state;
    uint32_t refuted = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        Arena *arena = arena_new(NULL);
        refuted += solve_step_by_step(arena, &(Random){seed});
        arena_free(arena);
    }
    assert_in_range(refuted, SEEDS / 10, SEEDS - SEEDS / 10);
}

/* x = 2y and x = 2z + 1, which only the integers refute, and not by walking through them. */
static Circuit *even_and_odd(Arena *arena)
{
    Circuit *circuit = circuit_of_unknowns(arena, 1 << 30);
    for (uint32_t rest = 0; rest <= 1; rest++)
        for (int sign = -1; sign <= 1; sign += 2)
            circuit_assert(circuit,
                           bit_at_most(circuit, (Monomial[]){{0, sign}, {1 + rest, -2 * sign}}, 2,
                                       (Wide)sign * rest));
    return circuit;
}

static void a_sum_with_a_wrong_factor_is_refused(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Circuit *circuit = even_and_odd(arena);
    assert_int_equal(solve(circuit), CIRCUIT_UNSAT);
    Indices *certificate = &circuit->recorder->certificate;
    uint32_t sums = 0;
    for (uint32_t at = 0; at < certificate->count; at += 2 + certificate->items[at + 1]) {
        if (certificate->items[at] != CERTIFY_SUM)
            continue;
        uint32_t *last_factor = &certificate->items[at + 1 + certificate->items[at + 1]];
        sums++;
        ++*last_factor;
        assert_false(certifier_check(certifier_new(arena, circuit, false), certificate));
        --*last_factor;
    }
    assert_true(sums > 0);
    arena_free(arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_agree_with_trying_all_values),
        cmocka_unit_test(a_sum_with_a_wrong_factor_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
