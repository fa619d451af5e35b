/* Where long functions are cut, and what the formulas of their pieces hold. */
#include "abstraction/analysis/pieces.h"
#include "abstraction/infer/twins.h"
#include "tasks.h"

static int read_long(void **state)
{
    return read_subjects(state, "long.c");
}

static const Loop *head_of(const TaskUnderTest *tested, uint32_t piece)
{
    return &tested->task.body->loops.loops.items[piece - 1];
}

static void a_short_function_is_left_whole(void **state)
{
    assert_null(cut_task_of(*state, "one_push"));
}

/* Between two calls nothing but the parameter is live, and the next thing is the allocation. */
static void cuts_fall_between_the_calls(void **state)
{
    const TaskUnderTest *tested = cut_task_of(*state, "six_pushes");
    const Body *body = tested->task.body;
    assert_int_equal(body->piece_starts.count, 6);
    VEC_EACH (cut, body->loops.loops) {
        ValueId first = body->function->blocks.items[cut->head].instructions.items[0];
        assert_true(cut->is_cut_point);
        assert_int_equal(cut->forgotten.count, 0);
        assert_int_equal(body->function->values.items[first].opcode, OP_ALLOC);
    }
}

static void a_late_formula_is_no_larger_than_an_early_one(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "many_pushes");
    const Vc *early = formula_of(tested, 2), *late = formula_of(tested, 30);
    assert_int_equal(tested->task.body->piece_starts.count, 32);
    assert_int_equal(late->heads.count, 1);
    assert_int_equal(late->logic.heap.events.count, early->logic.heap.events.count);
    assert_int_equal(late->logic.pointers.atoms.count, early->logic.pointers.atoms.count);
}

static void without_its_facts_a_cut_point_forgets_the_shape(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "six_pushes");
    Vc *first = formula_of(tested, 0), *last = formula_of(tested, 5);
    assert_false(can_hold(first, first->fails));
    assert_true(can_hold(last, last->fails));
    Attempt attempt = attempt_proof(&tested->session, tested->task);
    assert_int_equal(attempt.outcome, OUTCOME_HOLDS);
    assert_false(attempt.refusal.is_refused);
    for (uint32_t loop = 0; loop < 5; loop++)
        assert_true(attempt.invariants[loop].count > 0);
}

/* With this planted bug one piece starts from the heap of the entry, and is proved. */
static void the_guard_refuses_a_cut_that_forgets_too_little(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "six_pushes");
    tested->task.body->loop_effects[3] = (LoopEffects){0};
    Attempt attempt = attempt_proof(&tested->session, tested->task);
    assert_int_equal(attempt.outcome, OUTCOME_HOLDS);
    assert_true(attempt.refusal.is_refused);
}

static void pieces_that_differ_in_a_number_are_twins(void **state)
{
    const TaskUnderTest *tested = cut_task_of(*state, "six_pushes");
    const Body *body = tested->task.body;
    Arena *arena = tested->session.arena;
    const Fingerprints **heads = NEW_ARRAY(arena, const Fingerprints *, body->loops.loops.count);
    for (uint32_t loop = 0; loop < body->loops.loops.count; loop++)
        heads[loop] = fingerprints_new(arena, body->function, vocabulary_new(arena, body, loop, 0));
    assert_memory_equal(find_twins(arena, body, heads), ((uint32_t[]){0, 1, 1, 1, 1, 5}),
                        6 * sizeof(uint32_t));
}

static void the_address_of_a_field_is_carried_by_its_object(void **state)
{
    const Loop *cut = head_of(cut_task_of(*state, "keeps_a_field"), 5);
    assert_int_equal(cut->forgotten.count, 1);
    assert_int_equal(cut->offsets.count, 1);
}

static void a_callees_local_is_still_on_the_stack_after_a_cut(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "has_inlined_local");
    const Loop *cut = head_of(tested, 5);
    Vc *vc = formula_of(tested, 5);
    assert_int_equal(cut->locals.count, 1);
    assert_int_equal(cut->forgotten.count, 0);
    Ptr local = vc->route.values[cut->locals.items[0]].id;
    assert_int_equal(heap_is_on_stack(&vc->logic.heap, local), BIT_TRUE);
}

static void a_loop_with_many_ways_in_gets_a_cut_point_of_its_own(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "leaves_early_for_a_loop");
    uint32_t last = tested->task.body->piece_starts.count - 1;
    const Vc *vc = formula_of(tested, last);
    assert_false(head_of(tested, last)->is_cut_point);
    assert_int_equal(vc->heads.count, 2);
    assert_int_equal(vc->heads.items[0]->loop, last - 2);
    assert_int_equal(line_within(tested, head_of(tested, last - 1)->source->location), 4);
}

static void a_cut_in_a_loop_leaps_from_where_the_loop_was_entered(void **state)
{
    TaskUnderTest *tested = cut_task_of(*state, "pushes_in_a_loop");
    const BlockRole *roles = find_block_roles(tested->session.arena, tested->task.body, 8);
    assert_int_equal(head_of(tested, 8)->parent, 0);
    assert_int_equal(roles[0], BLOCK_ON_THE_WAY);
    assert_int_equal(roles[head_of(tested, 1)->head], BLOCK_ENTERED);
    assert_int_equal(roles[head_of(tested, 7)->head], BLOCK_UNUSED);
    assert_int_equal(formula_of(tested, 8)->heads.count, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_function_is_left_whole),
        cmocka_unit_test(cuts_fall_between_the_calls),
        cmocka_unit_test(a_late_formula_is_no_larger_than_an_early_one),
        cmocka_unit_test(without_its_facts_a_cut_point_forgets_the_shape),
        cmocka_unit_test(the_guard_refuses_a_cut_that_forgets_too_little),
        cmocka_unit_test(pieces_that_differ_in_a_number_are_twins),
        cmocka_unit_test(the_address_of_a_field_is_carried_by_its_object),
        cmocka_unit_test(a_callees_local_is_still_on_the_stack_after_a_cut),
        cmocka_unit_test(a_loop_with_many_ways_in_gets_a_cut_point_of_its_own),
        cmocka_unit_test(a_cut_in_a_loop_leaps_from_where_the_loop_was_entered),
    };
    return cmocka_run_group_tests(tests, read_long, drop_subjects);
}
