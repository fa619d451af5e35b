/* The faulty functions of tests/cases/growth, put to the proof with cut points alone. In heapcheck
 * the search finds their faults first, which would hide a wrong proof. */
#include <string.h>

#include "support/file.h"
#include "tasks.h"

/* Whether the last label above the function says that it has a fault. */
static bool is_faulty(const char *text, const Function *function)
{
    const char *label = "";
    for (uint32_t line = 1; line < function->location.line; line++, text = strchr(text, '\n') + 1)
        label = strncmp(text, "// expect: ", 11) == 0 ? text + 11 : label;
    return strncmp(label, "violated", 8) == 0 || strncmp(label, "not-proved", 10) == 0;
}

static bool has_doubts(const Attempt *attempt)
{
    return attempt->doubts.places[DOUBT_INDEX].line || attempt->doubts.places[DOUBT_READ_ONLY].line;
}

/* What a cut point forgets of a buffer must be listed as an assumption. */
static void assert_no_proofs(const char *name, uint32_t faulty, uint32_t doubted)
{
    void *state = NULL;
    assert_int_equal(read_subjects(&state, name), 0);
    const Subjects *subjects = state;
    Text source = {.arena = subjects->arena};
    assert_true(file_read(subjects->program->file, &source));
    VEC_EACH (function, subjects->program->functions) {
        if (!(*function)->is_checked || !is_faulty(text_string(&source), *function))
            continue;
        TaskUnderTest *tested = cut_task_of(subjects, (*function)->name);
        assert_non_null(tested);
        Attempt attempt = attempt_proof(&tested->session, tested->task);
        if (attempt.outcome != OUTCOME_FAILS && !has_doubts(&attempt))
            fail_msg("'%s' is proved", (*function)->name);
        faulty--;
        doubted -= attempt.outcome == OUTCOME_HOLDS;
    }
    assert_int_equal(faulty, 0);
    assert_int_equal(doubted, 0);
    drop_subjects(&state);
}

static void a_mistake_among_inlined_calls_is_not_proved(void **state)
{
    (void)state;
    assert_no_proofs("../../cases/growth/inlined.c", 9, 0);
}

static void a_mistake_with_a_value_that_lives_across_cuts_is_not_proved(void **state)
{
    (void)state;
    assert_no_proofs("../../cases/growth/carried.c", 15, 3);
}

static void a_mistake_among_calls_with_contracts_is_not_proved(void **state)
{
    (void)state;
    assert_no_proofs("../../cases/growth/contracts.c", 4, 0);
}

static void a_mistake_in_a_queue_a_ring_or_a_loop_is_not_proved(void **state)
{
    (void)state;
    assert_no_proofs("../../cases/growth/structures.c", 3, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_among_inlined_calls_is_not_proved),
        cmocka_unit_test(a_mistake_with_a_value_that_lives_across_cuts_is_not_proved),
        cmocka_unit_test(a_mistake_among_calls_with_contracts_is_not_proved),
        cmocka_unit_test(a_mistake_in_a_queue_a_ring_or_a_loop_is_not_proved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
