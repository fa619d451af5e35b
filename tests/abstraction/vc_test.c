/* The formulas that small functions give: their pieces, their goals, and which of those can fail.
 */
#include <string.h>

#include "support/text.h"
#include "tasks.h"

static int read_small(void **state)
{
    return read_subjects(state, "small.c");
}

/* "RULE@LINE" for each goal that can fail, or for each that cannot, once each. */
static const char *list_goals(TaskUnderTest *tested, uint32_t piece, bool can_fail)
{
    Arena *arena = tested->session.arena;
    Vc *vc = formula_of(tested, piece);
    Text list = {.arena = arena};
    VEC_EACH (goal, vc->goals) {
        const char *entry = arena_format(arena, "%s@%d ", rule_name(goal->rule),
                                         line_within(tested, goal->location));
        if (can_hold(vc, goal->fails) == can_fail && !strstr(text_string(&list), entry))
            text_format(&list, "%s", entry);
    }
    return text_string(&list);
}

static void a_load_needs_a_live_object(void **state)
{
    TaskUnderTest *tested = task_of(*state, "second_key");
    assert_int_equal(tested->task.body->piece_starts.count, 1);
    assert_string_equal(list_goals(tested, 0, true), "null-deref@3 invalid-deref@3 ");
    assert_non_null(strstr(list_goals(tested, 0, false), "null-deref@2 "));
}

static void branches_share_one_formula(void **state)
{
    TaskUnderTest *tested = task_of(*state, "has_second");
    Vc *vc = formula_of(tested, 0);
    assert_int_equal(tested->task.body->piece_starts.count, 1);
    assert_non_null(strstr(list_goals(tested, 0, false), "invalid-deref@4 "));
    assert_false(can_hold(vc, vc->fails));
    assert_true(can_hold(vc, bit_not(vc->fails)));
}

static void parameters_may_be_aliases(void **state)
{
    assert_string_equal(list_goals(task_of(*state, "free_both"), 0, true), "double-free@3 ");
}

static void each_write_is_held_to_the_frame(void **state)
{
    assert_string_equal(list_goals(task_of(*state, "reset"), 0, true), "assigns@3 ");
}

static void a_leak_is_a_goal_of_the_return(void **state)
{
    TaskUnderTest *tested = task_of(*state, "attach_two");
    assert_string_equal(list_goals(tested, 0, true), "leak@4 ");
}

static void a_call_has_its_requires_as_a_goal_and_must_be_passable(void **state)
{
    TaskUnderTest *tested = task_of(*state, "mark_both");
    Vc *vc = formula_of(tested, 0);
    assert_string_equal(list_goals(tested, 0, true), "requires@3 ");
    assert_int_equal(vc->vacuity_checks.count, 2);
    assert_true(can_hold(vc, vc->vacuity_checks.items[1].is_passed));
}

static void calls_in_rival_branches_get_a_piece_each(void **state)
{
    TaskUnderTest *tested = task_of(*state, "mark_one");
    assert_int_equal(tested->task.body->piece_starts.count, 4);
    for (uint32_t piece = 0; piece < 4; piece++) {
        assert_int_equal(formula_of(tested, piece)->vacuity_checks.count, piece > 0);
        assert_string_equal(list_goals(tested, piece, true), "");
    }
}

static void a_loop_head_starts_a_piece_that_knows_nothing_of_the_cursor(void **state)
{
    TaskUnderTest *tested = task_of(*state, "clear_keys");
    const Vc *before = formula_of(tested, 0), *body = formula_of(tested, 1);
    assert_int_equal(tested->task.body->piece_starts.count, 2);
    assert_int_equal(before->heads.count, 0);
    assert_int_equal(before->arrivals.count, 1);
    assert_true(before->arrivals.items[0]->is_entering);
    assert_int_equal(body->heads.count, 1);
    assert_int_equal(body->arrivals.count, 1);
    assert_false(body->arrivals.items[0]->is_entering);
    assert_string_equal(list_goals(tested, 1, true), "invalid-deref@3 ");
    assert_int_equal(attempt_proof(&tested->session, tested->task).outcome, OUTCOME_HOLDS);
}

static void a_written_invariant_is_shown_on_entry_and_after_a_round(void **state)
{
    TaskUnderTest *tested = task_of(*state, "clear_keys_with_invariants");
    assert_string_equal(list_goals(tested, 0, true), "");
    assert_non_null(strstr(list_goals(tested, 1, false), "invariant@2 "));
    assert_string_equal(list_goals(tested, 1, true), "invariant@3 ");
}

static void a_requires_is_refuted_only_if_no_heap_meets_it(void **state)
{
    TaskUnderTest *none = task_of(*state, "impossible"), *some = task_of(*state, "has_second");
    assert_int_equal(refute_requires(&none->session, none->task).outcome, OUTCOME_HOLDS);
    assert_int_equal(refute_requires(&some->session, some->task).outcome, OUTCOME_FAILS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_needs_a_live_object),
        cmocka_unit_test(branches_share_one_formula),
        cmocka_unit_test(parameters_may_be_aliases),
        cmocka_unit_test(each_write_is_held_to_the_frame),
        cmocka_unit_test(a_leak_is_a_goal_of_the_return),
        cmocka_unit_test(a_call_has_its_requires_as_a_goal_and_must_be_passable),
        cmocka_unit_test(calls_in_rival_branches_get_a_piece_each),
        cmocka_unit_test(a_loop_head_starts_a_piece_that_knows_nothing_of_the_cursor),
        cmocka_unit_test(a_written_invariant_is_shown_on_entry_and_after_a_round),
        cmocka_unit_test(a_requires_is_refuted_only_if_no_heap_meets_it),
    };
    return cmocka_run_group_tests(tests, read_small, drop_subjects);
}
