/* One result for each function, whatever the order in which the workers answer. */
#include "driver/check/tally.h"
#include "scratch.h"

static const char *same[] = {"p"}, *other[] = {"q"};

static FunctionOutcome body(const char *file, Verdict verdict, uint32_t column, uint32_t cache_hits)
{
    return (FunctionOutcome){.result = {.name = "f",
                                        .location = {file, 5, column},
                                        .verdict = verdict,
                                        .obligations = 4,
                                        .cache_hits = cache_hits},
                             .has_body = true,
                             .contract = {"list.h", 1, 1},
                             .terms.requires = {same, 1, 1}};
}

static FunctionOutcome prototype(const char *file, const char **clause)
{
    return (FunctionOutcome){
        .result = {.name = "f", .location = {file, 2, 1}, .verdict = VERDICT_ASSUMED},
        .contract = {file, 1, 1},
        .terms.requires = {clause, 1, 1}};
}

static void add(Tally *tally, uint32_t source, FunctionOutcome outcome)
{
    tally_add(tally, source, (FunctionOutcomes){&outcome, 1, 1});
}

static void the_worst_verdict_of_the_first_source_wins(void **state)
{
    put_file(*state, "list.h", "");
    const FunctionOutcome copies[] = {
        body("list.h", VERDICT_PROVED, 1, 4), body("list.h", VERDICT_VIOLATED, 2, 4),
        body("./list.h", VERDICT_VIOLATED, 3, 4), body("list.h", VERDICT_UNKNOWN, 4, 0),
        prototype("list.h", other)};
    const uint32_t count = COUNT_OF(copies);
    for (uint32_t first = 0; first < count; first++) {
        for (uint32_t stride = 1; stride < count; stride++) {
            Tally *tally = tally_new(*state);
            for (uint32_t i = 0, source = first; i < count; i++, source = (source + stride) % count)
                add(tally, source, copies[source]);
            FunctionOutcomes functions = tally_functions(tally);
            assert_int_equal(functions.count, 1);
            assert_int_equal(functions.items[0].result.location.column, 2);
            assert_int_equal(functions.items[0].result.cache_hits, 0);
        }
    }
}

static uint32_t count_results(Arena *arena, FunctionOutcome a, FunctionOutcome b)
{
    Tally *tally = tally_new(arena);
    add(tally, 0, a);
    add(tally, 1, b);
    return tally_functions(tally).count;
}

static void only_the_same_contract_discharges_a_prototype(void **state)
{
    FunctionOutcome proved = body("list.c", VERDICT_PROVED, 1, 0), hidden = proved;
    hidden.is_static = true;
    assert_int_equal(count_results(*state, prototype("user.c", same), proved), 1);
    assert_int_equal(count_results(*state, prototype("user.c", same), hidden), 2);
    assert_int_equal(count_results(*state, prototype("user.c", other), proved), 2);
    assert_int_equal(count_results(*state, body("twin.c", VERDICT_PROVED, 1, 0), proved), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_worst_verdict_of_the_first_source_wins),
        SCRATCH_TEST(only_the_same_contract_discharges_a_prototype),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
