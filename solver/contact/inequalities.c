/* Linear inequalities over literals, as a theory of the kernel.
 *
 * Each inequality is brought to positive weights, and keeps its slack: by how much the literals
 * that are not false yet exceed the bound. A literal that weighs more than the slack must be true.
 * The negated selector is just one more literal, heavy enough to meet the bound alone. */
#include "solver/contact/inequalities.h"

#include <stdlib.h>

#include "support/watchdog.h"

typedef struct {
    Literal literal;
    mpz_ptr weight;
} Summand;

typedef struct {
    Arena *arena;
    Literal selector;
    VEC(Summand) summands; /* the heaviest first */
    mpz_ptr surplus;       /* the slack while no literal is false */
    mpz_ptr slack;
} Inequality;

typedef struct {
    Inequality *inequality;
    mpz_srcptr weight;
} WeightedOccurrence;

typedef struct {
    VEC(WeightedOccurrence) occurrences;
    bool falsified; /* as far as the kernel has told */
} WeightedLiteral;

struct Inequalities {
    Arena *arena;
    Kernel *kernel;
    uint32_t theory;
    VEC(Inequality *) all;
    VEC(WeightedLiteral) literals;
    Literals clause;
    mpz_ptr rest;
};

/* Implies the summand, or closes the branch if there is none, blaming few and heavy literals. */
static void explain(Inequalities *theory, const Inequality *inequality, const Summand *implied)
{
    watchdog_count(inequality->summands.count);
    theory->clause.count = 0;
    mpz_set(theory->rest, inequality->surplus);
    if (implied) {
        VEC_PUSH(theory->arena, theory->clause, implied->literal);
        mpz_sub(theory->rest, theory->rest, implied->weight);
    }
    for (const Summand *next = inequality->summands.items; mpz_sgn(theory->rest) >= 0; next++) {
        if (theory->literals.items[next->literal].falsified) {
            VEC_PUSH(theory->arena, theory->clause, next->literal);
            mpz_sub(theory->rest, theory->rest, next->weight);
        }
    }
    kernel_imply(theory->kernel, theory->clause.items, theory->clause.count, 0);
}

static void propagate(Inequalities *theory, const Inequality *inequality)
{
    if (mpz_sgn(inequality->slack) < 0) {
        explain(theory, inequality, NULL);
        return;
    }
    VEC_EACH (summand, inequality->summands) {
        if (mpz_cmp(summand->weight, inequality->slack) <= 0)
            break;
        watchdog_count(1);
        if (kernel_value(theory->kernel, summand->literal) == TRUTH_OPEN)
            explain(theory, inequality, summand);
    }
}

static void assign(void *self, Literal literal)
{
    Inequalities *theory = self;
    WeightedLiteral *state = &theory->literals.items[literal_not(literal)];
    state->falsified = true;
    watchdog_count(state->occurrences.count);
    VEC_EACH (occurrence, state->occurrences) {
        mpz_sub(occurrence->inequality->slack, occurrence->inequality->slack, occurrence->weight);
        propagate(theory, occurrence->inequality);
    }
}

static void retract(void *self, Literal literal)
{
    Inequalities *theory = self;
    WeightedLiteral *state = &theory->literals.items[literal_not(literal)];
    state->falsified = false;
    VEC_EACH (occurrence, state->occurrences)
        mpz_add(occurrence->inequality->slack, occurrence->inequality->slack, occurrence->weight);
}

Inequalities *inequalities_new(Arena *arena, Kernel *kernel)
{
    Inequalities *theory = NEW(arena, Inequalities);
    theory->arena = arena;
    theory->kernel = kernel;
    theory->rest = integers_new(arena, 1);
    theory->theory =
        kernel_add_theory(kernel, (Theory){.self = theory, .assign = assign, .retract = retract});
    return theory;
}

static void add_summand(Inequalities *theory, Inequality *inequality, Summand summand)
{
    watchdog_count(8);
    while (theory->literals.count <= (summand.literal | 1))
        VEC_PUSH(theory->arena, theory->literals, (WeightedLiteral){0});
    WeightedLiteral *state = &theory->literals.items[summand.literal];
    VEC_PUSH(theory->arena, state->occurrences, (WeightedOccurrence){inequality, summand.weight});
    VEC_PUSH(inequality->arena, inequality->summands, summand);
    mpz_add(inequality->surplus, inequality->surplus, summand.weight);
    if (!state->falsified)
        mpz_add(inequality->slack, inequality->slack, summand.weight);
    kernel_observe(theory->kernel, theory->theory, summand.literal);
}

static int heaviest_first(const void *left, const void *right)
{
    const Summand *a = left, *b = right;
    int order = mpz_cmp(b->weight, a->weight);
    return order ? order : (a->literal > b->literal) - (a->literal < b->literal);
}

void inequalities_add(Inequalities *theory, Literal selector, const Literal *literals,
                      mpz_srcptr weights, size_t count, unsigned bound)
{
    Arena *arena = arena_child(theory->arena);
    Inequality *inequality = NEW(arena, Inequality);
    *inequality = (Inequality){.arena = arena,
                               .selector = selector,
                               .surplus = integers_new(arena, 1),
                               .slack = integers_new(arena, 1)};
    VEC_PUSH(theory->arena, theory->all, inequality);
    mpz_ptr positive = integers_new(arena, count), new_bound = integers_new(arena, 1);
    mpz_set_ui(new_bound, bound);
    for (size_t i = 0; i < count; i++) {
        int sign = mpz_sgn(weights + i);
        if (!sign)
            continue;
        mpz_abs(positive + i, weights + i);
        if (sign < 0)
            mpz_add(new_bound, new_bound, positive + i);
        Literal literal = sign < 0 ? literal_not(literals[i]) : literals[i];
        add_summand(theory, inequality, (Summand){literal, positive + i});
    }
    add_summand(theory, inequality, (Summand){literal_not(selector), new_bound});
    mpz_sub(inequality->surplus, inequality->surplus, new_bound);
    mpz_sub(inequality->slack, inequality->slack, new_bound);
    qsort(inequality->summands.items, inequality->summands.count, sizeof(Summand), heaviest_first);
}

void inequalities_drop(Inequalities *theory, Literal selector)
{
    while (theory->all.count && VEC_LAST(theory->all)->selector == selector) {
        const Inequality *inequality = VEC_POP(theory->all);
        VEC_EACH (summand, inequality->summands)
            theory->literals.items[summand->literal].occurrences.count--;
        arena_free(inequality->arena);
    }
}
