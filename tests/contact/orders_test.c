/* Large orders of regions, by inclusion and by weight. Such an order has a model, of nested
 * regions, unless a strict step lies on a cycle. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "solver/contact/contact.h"
#include "support/random.h"
#include "support/vec.h"

enum { MAX_REGIONS = 200, MAX_CHOICES = 3 };

/* In a spelling, 'a' stands for the lower region and 'b' for the higher. */
static const char *const INCLUSIONS[] = {"<=(a, b)",     "a * -b=0",     "<=(-b, -a)",
                                         "<=(a + b, b)", "<=(a, a * b)", "<=(a, xa) & <=(xa, b)"};
static const char *const COMPARISONS[] = {"<=m(a, b)", "<=m(-b, -a)"};
static const char *const STRICT_STEPS[] = {"<=(a, b) & ~<=(b, a)", "~<=m(b, a)"};

typedef struct {
    uint32_t lower, higher;
    const char *spelling;
    bool is_strict;
} ScriptStep;

/* Each of the first steps may give way to its alternative. */
typedef struct {
    ScriptStep steps[2 * MAX_REGIONS], alternatives[MAX_CHOICES];
    uint32_t count, choices;
} Order;

static void write_step(Text *text, ScriptStep step)
{
    for (const char *at = step.spelling; *at; at++) {
        if (*at == 'a' || *at == 'b')
            text_format(text, "r%u", *at == 'a' ? step.lower : step.higher);
        else if (*at == 'x')
            text_format(text, "x%u", step.higher);
        else
            text_append(text, at, 1);
    }
}

static bool is_solved(const Order *order, bool connected)
{
    Arena *arena = arena_new(NULL);
    Text text = {.arena = arena};
    for (uint32_t i = 0; i < order->count; i++) {
        text_add(&text, i ? " & (" : "(");
        write_step(&text, order->steps[i]);
        if (i < order->choices) {
            text_add(&text, " | ");
            write_step(&text, order->alternatives[i]);
        }
        text_add(&text, ")");
    }
    const ContactFormula *formula =
        contact_read(arena, "", text.bytes, text.length, &(Diagnostics){0});
    assert_non_null(formula);
    bool has_model = contact_solve(arena, formula, connected) != NULL;
    arena_free(arena);
    return has_model;
}

/* Raises each region above those below it. Only a cycle with a strict step never settles. */
static bool can_be_ranked(const Order *order, uint32_t chosen)
{
    uint32_t ranks[MAX_REGIONS] = {0};
    for (uint32_t round = 0; round <= MAX_REGIONS; round++) {
        bool is_settled = true;
        for (uint32_t i = 0; i < order->count; i++) {
            ScriptStep step =
                i < order->choices && chosen >> i & 1 ? order->alternatives[i] : order->steps[i];
            if (ranks[step.higher] < ranks[step.lower] + step.is_strict) {
                ranks[step.higher] = ranks[step.lower] + step.is_strict;
                is_settled = false;
            }
        }
        if (is_settled)
            return true;
    }
    return false;
}

static bool has_model(const Order *order)
{
    for (uint32_t chosen = 0; chosen < 1U << order->choices; chosen++)
        if (can_be_ranked(order, chosen))
            return true;
    return false;
}

static void an_alternating_cycle_has_no_proper_inclusion(void **state)
{
    (void)state;
    Order order = {.count = MAX_REGIONS};
    for (uint32_t i = 0; i < MAX_REGIONS; i++)
        order.steps[i] =
            (ScriptStep){i, (i + 1) % MAX_REGIONS, i % 2 ? *COMPARISONS : *INCLUSIONS, false};
    order.steps[0].spelling = *STRICT_STEPS;
    for (int connected = 0; connected < 2; connected++) {
        order.count = MAX_REGIONS;
        assert_false(is_solved(&order, connected));
        order.count--;
        assert_true(is_solved(&order, connected));
    }
}

static ScriptStep random_step(Random *random, uint32_t lower, uint32_t higher, uint32_t regions)
{
    if (random_below(random, regions) < 2)
        return (ScriptStep){lower, higher,
                            STRICT_STEPS[random_below(random, COUNT_OF(STRICT_STEPS))], true};
    const char *spelling = random_below(random, 2)
                               ? INCLUSIONS[random_below(random, COUNT_OF(INCLUSIONS))]
                               : COMPARISONS[random_below(random, COUNT_OF(COMPARISONS))];
    return (ScriptStep){lower, higher, spelling, false};
}

/* A cycle in any order, with short cuts along it, and with choices that may break it. */
static Order random_order(Random *random)
{
    uint32_t regions = 4 + random_below(random, 60);
    Order order = {.count = regions + random_below(random, regions / 2)};
    for (uint32_t i = 0; i < order.count; i++) {
        uint32_t lower = i < regions ? i : random_below(random, regions);
        uint32_t higher = (lower + (i < regions ? 1 : 2 + random_below(random, 2))) % regions;
        uint32_t place = random_below(random, i + 1);
        order.steps[i] = order.steps[place];
        order.steps[place] = random_step(random, lower, higher, regions);
    }
    order.choices = random_below(random, MAX_CHOICES + 1);
    for (uint32_t i = 0; i < order.choices; i++)
        order.alternatives[i] =
            random_step(random, order.steps[i].lower, random_below(random, regions), regions);
    return order;
}

static void answers_agree_with_a_ranking(void **state)
{
    uint32_t rounds = *(uint32_t *)*state, refuted = 0;
    for (uint32_t seed = 0; seed < rounds; seed++) {
        Order order = random_order(&(Random){seed});
        bool expected = has_model(&order);
        if (is_solved(&order, seed & 1) != expected)
            fail_msg("seed %u is %s", seed, expected ? "sat" : "unsat");
        refuted += !expected;
    }
    assert_in_range(refuted, rounds / 5, rounds * 4 / 5);
}

int main(int argc, char **argv)
{
    uint32_t rounds = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 300;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_alternating_cycle_has_no_proper_inclusion),
        cmocka_unit_test_prestate(answers_agree_with_a_ranking, &rounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
