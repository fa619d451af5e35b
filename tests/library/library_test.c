/* The installed interface, through its header and the shared library alone. */
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>
#include <heapcheck-solver.h>

#define GRAPH "(declare-const G (Relation Int Int))"
#define CYCLE "(set.member (tuple 1 1) (rel.tclosure G))"

static HeapcheckResult run(HeapcheckSolver *solver, const char *commands)
{
    return heapcheck_solver_run(solver, commands, strlen(commands), 0);
}

static HeapcheckResult contact(HeapcheckSolver *solver, const char *formula)
{
    return heapcheck_solver_contact(solver, formula, strlen(formula), 0);
}

static void expect_message(const HeapcheckSolver *solver, unsigned line, unsigned column,
                           const char *part)
{
    unsigned its_line, its_column;
    assert_non_null(strstr(heapcheck_solver_message(solver, &its_line, &its_column), part));
    assert_int_equal(its_line, line);
    assert_int_equal(its_column, column);
}

static void assertions_outlast_a_call(void **state)
{
    (void)state;
    HeapcheckSolver *solver = heapcheck_solver_new(0);
    assert_int_equal(run(solver, GRAPH "(assert " CYCLE ")"), HEAPCHECK_OK);
    assert_int_equal(contact(solver, "C(a, b) & a=0"), HEAPCHECK_UNSAT);
    assert_int_equal(run(solver, "(check-sat)(push)(assert (rel.acyclic G))(check-sat)(pop)"),
                     HEAPCHECK_UNSAT);
    assert_string_equal(heapcheck_solver_output(solver), "sat\nunsat\n");
    assert_int_equal(run(solver, "(check-sat)"), HEAPCHECK_SAT);
    assert_int_equal(run(solver, "(get-value ((rel.acyclic G)))"), HEAPCHECK_OK);
    assert_string_equal(heapcheck_solver_output(solver), "(((rel.acyclic G) false))\n");
    heapcheck_solver_free(solver);
}

static void bad_input_has_a_place_and_no_effect(void **state)
{
    (void)state;
    HeapcheckSolver *solver = heapcheck_solver_new(0);
    assert_int_equal(run(solver, GRAPH "\n(assert (and false H))"), HEAPCHECK_BAD_INPUT);
    expect_message(solver, 2, 20, "'H'");
    assert_int_equal(contact(solver, "C(a,"), HEAPCHECK_BAD_INPUT);
    expect_message(solver, 1, 5, "expected");
    assert_int_equal(run(solver, "(check-sat-assuming (" CYCLE "))"), HEAPCHECK_SAT);
    assert_string_equal(heapcheck_solver_message(solver, NULL, NULL), "");
    assert_int_equal(run(solver, "(assert (= (rel.iden G) G))(check-sat)"), HEAPCHECK_UNKNOWN);
    expect_message(solver, 1, 13, "'rel.iden' is outside");
    heapcheck_solver_free(solver);
}

static void only_the_given_length_is_read(void **state)
{
    (void)state;
    HeapcheckSolver *solver = heapcheck_solver_new(0);
    assert_int_equal(heapcheck_solver_run(solver, "(check-sat))))", 11, 0), HEAPCHECK_SAT);
    assert_int_equal(heapcheck_solver_contact(solver, "T & F", 1, 0), HEAPCHECK_SAT);
    assert_int_equal(heapcheck_solver_run(solver, NULL, 0, 0), HEAPCHECK_OK);
    heapcheck_solver_free(solver);
    heapcheck_solver_free(NULL);
}

static void a_passed_deadline_costs_only_that_call(void **state)
{
    (void)state;
    HeapcheckSolver *solver = heapcheck_solver_new(0);
    const char *commands = GRAPH "(assert " CYCLE ")(check-sat)";
    assert_int_equal(heapcheck_solver_run(solver, commands, strlen(commands), -1),
                     HEAPCHECK_UNKNOWN);
    assert_non_null(strstr(heapcheck_solver_message(solver, NULL, NULL), "time limit"));
    assert_int_equal(heapcheck_solver_contact(solver, "C(a, b)", 7, -1), HEAPCHECK_UNKNOWN);
    assert_int_equal(run(solver, "(check-sat)"), HEAPCHECK_SAT);
    heapcheck_solver_free(solver);
}

static void options_bring_models_proofs_and_connection(void **state)
{
    (void)state;
    const char *apart = "~a=0 & ~-a=0 & ~C(a, -a)";
    HeapcheckSolver *text = heapcheck_solver_new(HEAPCHECK_MODELS | HEAPCHECK_PROOFS);
    HeapcheckSolver *dot = heapcheck_solver_new(HEAPCHECK_DOT_MODELS | HEAPCHECK_CONNECTED);
    assert_int_equal(contact(text, apart), HEAPCHECK_SAT);
    assert_non_null(strstr(heapcheck_solver_output(text), "point 2"));
    assert_int_equal(contact(dot, apart), HEAPCHECK_UNSAT);
    assert_int_equal(run(dot, GRAPH "(assert " CYCLE ")(check-sat)"), HEAPCHECK_SAT);
    assert_non_null(strstr(heapcheck_solver_output(dot), "digraph"));
    assert_int_equal(run(text, GRAPH "(assert (and " CYCLE "(rel.acyclic G)))(check-sat)"),
                     HEAPCHECK_UNSAT);
    assert_non_null(strstr(heapcheck_solver_proof(text), "(no-cycle 1 G)"));
    heapcheck_solver_free(text);
    heapcheck_solver_free(dot);
}

static void *count_wrong_answers(void *count)
{
    HeapcheckSolver *solver = heapcheck_solver_new(HEAPCHECK_MODELS);
    unsigned *wrong = count;
    for (int i = 0; i < 100; i++) {
        *wrong += run(solver, "(reset)" GRAPH "(assert " CYCLE ")(check-sat)") != HEAPCHECK_SAT;
        *wrong += run(solver, "(assert (rel.acyclic G))(check-sat)") != HEAPCHECK_UNSAT;
        *wrong += contact(solver, "~<=m(a, b) & ~<=m(b, c) & ~c=0") != HEAPCHECK_SAT;
    }
    heapcheck_solver_free(solver);
    return NULL;
}

static void solvers_work_in_threads_at_once(void **state)
{
    (void)state;
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    unsigned wrong[THREADS] = {0};
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, count_wrong_answers, &wrong[i]), 0);
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
        assert_int_equal(wrong[i], 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assertions_outlast_a_call),
        cmocka_unit_test(bad_input_has_a_place_and_no_effect),
        cmocka_unit_test(only_the_given_length_is_read),
        cmocka_unit_test(a_passed_deadline_costs_only_that_call),
        cmocka_unit_test(options_bring_models_proofs_and_connection),
        cmocka_unit_test(solvers_work_in_threads_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
