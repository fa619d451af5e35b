/* The kernel against brute force, with clauses that are given at once or held back by theories, and
 * with every learnt clause checked by unit propagation. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/kernel/kernel.h"
#include "support/random.h"

enum { VARIABLES = 10, MAX_WIDTH = 4, ROUNDS = 1500 };

/* Bit n stands for literal n. */
typedef uint32_t LiteralSet;

typedef struct {
    Literal literals[MAX_WIDTH];
    uint32_t count;
} TestClause;

typedef struct {
    Arena *arena;
    Kernel *kernel;
    Random random;
    VEC(LiteralSet) all, logged;
    LiteralSet last_learnt;
} Problem;

/* A theory that knows some of the clauses, and hands them over early or late. */
typedef struct {
    Problem *problem;
    uint32_t number;
    VEC(TestClause) clauses;
    Literals told;
    LiteralSet observed;
} Withholder;

static LiteralSet set_of(const Literal *literals, size_t count)
{
    LiteralSet set = 0;
    for (size_t i = 0; i < count; i++)
        set |= 1U << literals[i];
    return set;
}

static LiteralSet negations(LiteralSet set)
{
    return (set & 0x55555555U) << 1 | (set >> 1 & 0x55555555U);
}

static bool satisfies(const Problem *problem, LiteralSet model)
{
    VEC_EACH (clause, problem->all)
        if (!(*clause & model))
            return false;
    return true;
}

static bool has_model(const Problem *problem, LiteralSet assumed)
{
    for (uint32_t values = 0; values < 1U << VARIABLES; values++) {
        LiteralSet model = 1U << LITERAL_TRUE;
        for (uint32_t i = 0; i < VARIABLES; i++)
            model |= 1U << (2 * (i + 1) + (values >> i & 1));
        if (!(assumed & ~model) && satisfies(problem, model))
            return true;
    }
    return false;
}

static bool follows_by_propagation(const Problem *problem, LiteralSet clause)
{
    LiteralSet falsified = clause | 1U << LITERAL_FALSE;
    for (LiteralSet before = 0; falsified != before;) {
        before = falsified;
        VEC_EACH (known, problem->logged) {
            LiteralSet left = *known & ~falsified;
            if (!left)
                return true;
            if (!(left & (left - 1)))
                falsified |= negations(left);
        }
    }
    return falsified & negations(falsified);
}

static void check_step(void *self, ProofStep step, const Literal *literals, size_t count,
                       uint32_t tag)
{
    Problem *problem = self;
    LiteralSet clause = set_of(literals, count);
    if (step == PROOF_LEARNT) {
        assert_true(follows_by_propagation(problem, clause));
        problem->last_learnt = clause;
    }
    assert_int_equal(tag, step == PROOF_LEMMA ? clause : 0);
    VEC_PUSH(problem->arena, problem->logged, clause);
}

static Literal random_literal(Problem *problem)
{
    return random_below(&problem->random, 40) ? 2 + random_below(&problem->random, 2 * VARIABLES)
                                              : random_below(&problem->random, 2);
}

/* Moves a literal that is not false to the front, and counts those. */
static uint32_t count_not_false(const Kernel *kernel, TestClause *clause)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < clause->count; i++) {
        Literal literal = clause->literals[i];
        if (kernel_value(kernel, literal) != TRUTH_FALSE) {
            clause->literals[i] = clause->literals[0];
            clause->literals[0] = literal;
            count++;
        }
    }
    return count;
}

static void hand_over(Withholder *theory, bool final)
{
    Problem *problem = theory->problem;
    VEC_EACH (clause, theory->clauses) {
        uint32_t left = count_not_false(problem->kernel, clause);
        if (final ? left : random_below(&problem->random, 8))
            continue;
        LiteralSet tag = set_of(clause->literals, clause->count);
        if (left <= 1 && random_below(&problem->random, 4))
            kernel_imply(problem->kernel, clause->literals, clause->count, tag);
        else if (final || !random_below(&problem->random, 4 * theory->clauses.count))
            kernel_add_lemma(problem->kernel, clause->literals, clause->count, tag);
    }
}

static void on_assign(void *self, Literal literal)
{
    Withholder *theory = self;
    assert_int_equal(kernel_value(theory->problem->kernel, literal), TRUTH_TRUE);
    VEC_PUSH(theory->problem->arena, theory->told, literal);
    Literal another = random_literal(theory->problem);
    kernel_observe(theory->problem->kernel, theory->number, another);
    theory->observed |= 1U << another | 1U << literal_not(another);
    hand_over(theory, false);
}

static void on_retract(void *self, Literal literal)
{
    Withholder *theory = self;
    assert_true(theory->told.count);
    Literal latest = VEC_POP(theory->told);
    assert_int_equal(latest, literal);
}

static void on_saturate(void *self)
{
    Withholder *theory = self;
    LiteralSet expected = 0;
    for (Literal literal = 0; literal < 2 * (VARIABLES + 1); literal++)
        if (kernel_value(theory->problem->kernel, literal) == TRUTH_TRUE)
            expected |= theory->observed & 1U << literal;
    assert_int_equal(set_of(theory->told.items, theory->told.count), expected);
    assert_int_equal(theory->told.count, __builtin_popcount(expected));
    hand_over(theory, false);
}

static void on_final_check(void *self)
{
    hand_over(self, true);
}

static void add_random_clause(Problem *problem, Withholder *theories, uint32_t theory_count)
{
    TestClause clause = {.count = random_below(&problem->random, 30)
                                      ? 3 + random_below(&problem->random, 2)
                                      : 1 + random_below(&problem->random, 2)};
    for (uint32_t i = 0; i < clause.count; i++)
        clause.literals[i] = random_literal(problem);
    VEC_PUSH(problem->arena, problem->all, set_of(clause.literals, clause.count));
    uint32_t owner = random_below(&problem->random, theory_count + 1);
    if (owner < theory_count)
        VEC_PUSH(problem->arena, theories[owner].clauses, clause);
    else
        kernel_add_clause(problem->kernel, clause.literals, clause.count);
}

static bool check_random_query(Problem *problem)
{
    Literal assumptions[3];
    size_t count = random_below(&problem->random, 4);
    for (size_t i = 0; i < count; i++)
        assumptions[i] = random_literal(problem);
    LiteralSet assumed = set_of(assumptions, count);
    KernelAnswer answer = kernel_solve(problem->kernel, assumptions, count, 0, (Deadline){0});
    if (answer == KERNEL_SAT) {
        LiteralSet model = 0;
        for (Literal literal = 0; literal < 2 * (VARIABLES + 1); literal++)
            model |= (LiteralSet)kernel_model_value(problem->kernel, literal) << literal;
        assert_int_equal(model & negations(model), 0);
        assert_int_equal(assumed & ~model, 0);
        assert_true(satisfies(problem, model));
        return true;
    }
    assert_int_equal(answer, KERNEL_UNSAT);
    const Literal *literals = kernel_core(problem->kernel, &count);
    LiteralSet core = set_of(literals, count);
    assert_int_equal(core & ~assumed, 0);
    assert_false(has_model(problem, core));
    assert_int_equal(problem->last_learnt, negations(core));
    return false;
}

static void answers_agree_with_brute_force(void **state)
{
    (void)state;
    uint32_t answers[2] = {0};
    for (uint32_t seed = 0; seed < ROUNDS; seed++) {
        Problem problem = {.arena = arena_new(NULL), .random = {seed}};
        problem.kernel = kernel_new(problem.arena);
        kernel_log_proof(problem.kernel, (ProofLog){&problem, check_step});
        for (uint32_t i = 0; i < VARIABLES; i++)
            kernel_new_variable(problem.kernel);
        Withholder theories[2];
        uint32_t theory_count = seed % 3;
        for (uint32_t i = 0; i < theory_count; i++) {
            Theory theory = {&theories[i], on_assign, on_retract, on_saturate, on_final_check};
            theories[i] = (Withholder){.problem = &problem, .observed = 3U << 2};
            theories[i].number = kernel_add_theory(problem.kernel, theory);
            kernel_observe(problem.kernel, theories[i].number, 2);
        }
        for (uint32_t query = 0; query < 6; query++) {
            for (uint32_t i = 0; i < 14; i++)
                add_random_clause(&problem, theories, theory_count);
            answers[check_random_query(&problem)]++;
        }
        arena_free(problem.arena);
    }
    assert_true(answers[false] > ROUNDS && answers[true] > ROUNDS);
}

/* The last hole is closed if the returned literal is assumed. */
static Literal add_pigeons(Kernel *kernel, uint32_t count)
{
    Literal sits[12][12], closed = kernel_new_variable(kernel);
    for (uint32_t pigeon = 0; pigeon < count; pigeon++) {
        for (uint32_t hole = 0; hole < count; hole++) {
            Literal absent = literal_not(sits[pigeon][hole] = kernel_new_variable(kernel));
            for (uint32_t other = 0; other < pigeon; other++)
                kernel_add_clause(kernel, (Literal[]){absent, literal_not(sits[other][hole])}, 2);
            if (hole == count - 1)
                kernel_add_clause(kernel, (Literal[]){absent, literal_not(closed)}, 2);
        }
        kernel_add_clause(kernel, sits[pigeon], count);
    }
    return closed;
}

static void a_long_search_survives_forgetting(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Kernel *kernel = kernel_new(arena);
    Literal closed = add_pigeons(kernel, 9);
    assert_int_equal(kernel_solve(kernel, &closed, 1, 0, (Deadline){0}), KERNEL_UNSAT);
    assert_true(kernel_statistics(kernel).conflicts > 5000);
    assert_int_equal(kernel_solve(kernel, NULL, 0, 0, (Deadline){0}), KERNEL_SAT);
    assert_false(kernel_model_value(kernel, closed));
    arena_free(arena);
}

static void give_up(void *kernel)
{
    kernel_give_up(kernel);
}

static void limits_leave_a_query_undecided(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Kernel *kernel = kernel_new(arena);
    Literal closed = add_pigeons(kernel, 12);
    assert_int_equal(kernel_solve(kernel, &closed, 1, 50, (Deadline){0}), KERNEL_UNDECIDED);
    assert_int_equal(kernel_statistics(kernel).conflicts, 50);
    assert_int_equal(kernel_solve(kernel, &closed, 1, 0, deadline_in(0.01)), KERNEL_UNDECIDED);
    Literal open = literal_not(closed);
    assert_int_equal(kernel_solve(kernel, &open, 1, 0, (Deadline){0}), KERNEL_SAT);
    kernel_add_theory(kernel, (Theory){.self = kernel, .final_check = give_up});
    assert_int_equal(kernel_solve(kernel, &open, 1, 0, (Deadline){0}), KERNEL_UNDECIDED);
    arena_free(arena);
}

static void cuts_try_false_unless_told_otherwise(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    Kernel *kernel = kernel_new(arena);
    Literal plain = kernel_new_variable(kernel), preferred = kernel_new_variable(kernel);
    Literal optional = kernel_new_optional_variable(kernel);
    kernel_prefer(kernel, preferred);
    assert_int_equal(kernel_solve(kernel, NULL, 0, 0, (Deadline){0}), KERNEL_SAT);
    assert_false(kernel_model_value(kernel, plain));
    assert_true(kernel_model_value(kernel, preferred));
    assert_int_equal(kernel_value(kernel, optional), TRUTH_OPEN);
    arena_free(arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_agree_with_brute_force),
        cmocka_unit_test(a_long_search_survives_forgetting),
        cmocka_unit_test(limits_leave_a_query_undecided),
        cmocka_unit_test(cuts_try_false_unless_told_otherwise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
