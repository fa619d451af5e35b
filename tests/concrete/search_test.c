/* Which functions fail, under which rule, and on how large an input. */
#include <string.h>

#include "subject.h"

static int set_up(void **state)
{
    return read_subjects(state, "meaning.c");
}

static bool is_named_for(const char *name, const char *rule)
{
    for (; *rule; name++, rule++)
        if (*name != (*rule == '-' ? '_' : *rule))
            return false;
    return true;
}

static void each_function_breaks_the_rule_that_it_is_named_for(void **state)
{
    const Subjects *subjects = *state;
    uint32_t checked = 0, wrong = 0;
    VEC_EACH (function, subjects->program->functions) {
        const char *name = (*function)->name;
        if (!(*function)->is_checked)
            continue;
        const Failure *failure = search_subject(subjects, name, 10).failure;
        const char *got =
            failure ? rule_name(failure_finding(subjects->arena, failure).rule) : "clean";
        checked++;
        if (!is_named_for(strcmp(name, "main") == 0 ? "clean" : name, got)) {
            print_error("%s: %s\n", name, got);
            wrong++;
        }
    }
    assert_true(checked > 50);
    assert_int_equal(wrong, 0);
}

static uint32_t nodes_at_entry(const Subjects *subjects, const char *name)
{
    const Failure *failure = search_subject(subjects, name, 10).failure;
    assert_non_null(failure);
    return failure_finding(subjects->arena, failure).story.items[0].heap.nodes.count;
}

static void a_failing_input_is_as_small_as_can_be(void **state)
{
    assert_int_equal(nodes_at_entry(*state, "null_deref_of_later_field"), 0);
    assert_int_equal(nodes_at_entry(*state, "ensures_by_container_reached_later"), 1);
    assert_int_equal(nodes_at_entry(*state, "assert_of_two_trees"), 8);
    assert_int_equal(nodes_at_entry(*state, "assert_of_long_queue"), 9);
    assert_int_equal(nodes_at_entry(*state, "assert_of_descending_keys"), 8);
}

static void the_outcome_says_how_far_all_heaps_were_tried(void **state)
{
    SearchOutcome short_of_it = search_subject(*state, "assert_of_long_ring", 8);
    assert_null(short_of_it.failure);
    assert_true(short_of_it.found_input);
    assert_int_equal(short_of_it.clean_up_to, 8);

    SearchOutcome vacuous = search_subject(*state, "clean_vacuous", 4);
    assert_false(vacuous.found_input);
    assert_int_equal(vacuous.clean_up_to, 4);
}

static void budgets_and_deadlines_end_the_search(void **state)
{
    const Subjects *subjects = *state;
    SearchLimits limits = {.max_objects = 10, .max_steps = 0};
    const Function *function = subject(subjects, "clean_endless_loop");
    assert_int_equal(
        search_failure(subjects->arena, subjects->program, function, &limits).clean_up_to, -1);

    limits.max_steps = UINT64_MAX;
    limits.deadline = deadline_in(0.01);
    assert_null(search_failure(subjects->arena, subjects->program, function, &limits).failure);
}

static void a_loop_that_never_ends_is_pointed_out(void **state)
{
    uint32_t line = subject(*state, "clean_endless_loop")->location.line;
    assert_int_equal(search_subject(*state, "clean_endless_loop", 4).endless.line, line);
    assert_int_equal(search_subject(*state, "assert_of_long_ring", 4).endless.line, 0);
}

static void allocations_can_be_made_to_succeed(void **state)
{
    const Subjects *subjects = *state;
    const Function *function = subject(subjects, "null_deref_of_failed_allocation");
    SearchLimits limits = {.max_objects = 2, .max_steps = 10000, .alloc_succeeds = true};
    assert_null(search_failure(subjects->arena, subjects->program, function, &limits).failure);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_function_breaks_the_rule_that_it_is_named_for),
        cmocka_unit_test(a_failing_input_is_as_small_as_can_be),
        cmocka_unit_test(the_outcome_says_how_far_all_heaps_were_tried),
        cmocka_unit_test(budgets_and_deadlines_end_the_search),
        cmocka_unit_test(a_loop_that_never_ends_is_pointed_out),
        cmocka_unit_test(allocations_can_be_made_to_succeed),
    };
    return cmocka_run_group_tests(tests, set_up, drop_subjects);
}
