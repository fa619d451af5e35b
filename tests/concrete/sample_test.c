/* What a watcher is shown. */
#include "subject.h"

enum { RUNS = 60, MAX_OBJECTS = 5 };

typedef struct {
    const Contract *contract;
    uint32_t entries, returns, loop_entries, turns;
    uint32_t runs_of_length[MAX_OBJECTS + 1];
    uint64_t keys; /* a bit for each key seen, modulo 64 */
} Tally;

static void at_entry(void *context, Machine *machine)
{
    Tally *tally = context;
    tally->entries++;
    tally->turns = 0;
    assert_true(machine_holds(machine, tally->contract->requires.items[0].predicate, NULL));
    for (uint32_t object = 1; object <= machine_object_count(machine); object++) {
        ObjectView view = machine_object(machine, object);
        if (view.is_live)
            tally->keys |= UINT64_C(1)
                           << (machine_cell(machine, object, &view.type->cells.items[1]).number &
                               63);
    }
}

static void at_loop_head(void *context, Machine *machine, BlockId head, bool entering)
{
    Tally *tally = context;
    (void)machine;
    (void)head;
    tally->loop_entries += entering;
    tally->turns += !entering;
}

static void at_return(void *context, Machine *machine)
{
    Tally *tally = context;
    tally->returns++;
    assert_in_range(tally->turns, 0, MAX_OBJECTS);
    tally->runs_of_length[tally->turns]++;
    assert_int_equal(machine_result(machine).object == 0, tally->turns == 0);
    assert_true(machine_holds(machine, tally->contract->ensures.items[0].predicate, NULL));
}

static Tally watch_reversal(const Subjects *subjects, uint64_t seed)
{
    const Function *function = subject(subjects, "reverse");
    Tally tally = {.contract = function->contract};
    SearchLimits limits = {.max_objects = MAX_OBJECTS, .max_steps = 1000000};
    assert_int_equal(
        sample_runs(subjects->arena, subjects->program, function, &limits, RUNS, seed,
                    &(Watcher){&tally, at_entry, at_loop_head, .at_return = at_return}),
        RUNS);
    return tally;
}

static void samples_have_every_size_and_varied_unread_data(void **state)
{
    Tally tally = watch_reversal(*state, 1);
    assert_int_equal(tally.entries, RUNS);
    assert_int_equal(tally.loop_entries, RUNS);
    assert_int_equal(tally.returns, RUNS);
    for (uint32_t length = 0; length <= MAX_OBJECTS; length++)
        assert_true(tally.runs_of_length[length] > 0);
    assert_true(__builtin_popcountll(tally.keys) >= 4);
}

static void the_seed_alone_decides_the_samples(void **state)
{
    Tally first = watch_reversal(*state, 1), again = watch_reversal(*state, 1);
    Tally other = watch_reversal(*state, 2);
    assert_memory_equal(first.runs_of_length, again.runs_of_length, sizeof first.runs_of_length);
    assert_memory_not_equal(first.runs_of_length, other.runs_of_length,
                            sizeof first.runs_of_length);
}

static int set_up(void **state)
{
    return read_subjects(state, "stories.c");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_have_every_size_and_varied_unread_data),
        cmocka_unit_test(the_seed_alone_decides_the_samples),
    };
    return cmocka_run_group_tests(tests, set_up, drop_subjects);
}
