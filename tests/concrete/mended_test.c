/* The faults of tests/cases/large_inputs differ from correct code by one slip each, so their mended
 * forms are a fair test that the search blames nothing else. */
#include <glob.h>

#include "frontend/frontend.h"
#include "subject.h"

static uint32_t count_blamed(Arena *arena, const char *file, uint32_t *searched)
{
    Source source = {.file = file};
    VEC_PUSH(arena, source.flags, "-DMENDED");
    Translation translation = frontend_read(arena, &source, &(FrontendOptions){0});
    assert_int_equal(translation.errors.count, 0);
    uint32_t blamed = 0;
    VEC_EACH (function, translation.program->functions) {
        if (!(*function)->is_checked || (*function)->blocks.count == 0)
            continue;
        SearchOutcome outcome =
            search_failure(arena, translation.program, *function,
                           &(SearchLimits){.max_objects = 10, .max_steps = 200000});
        *searched += outcome.found_input;
        if (outcome.failure) {
            print_error("%s: %s\n", file, (*function)->name);
            blamed++;
        }
    }
    return blamed;
}

static void no_mended_function_fails(void **state)
{
    (void)state;
    Arena *arena = arena_new(NULL);
    uint32_t searched = 0, blamed = 0;
    glob_t files;
    assert_int_equal(glob(SUBJECTS_FOLDER "/../../cases/large_inputs/*.c", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++)
        blamed += count_blamed(arena, files.gl_pathv[i], &searched);
    globfree(&files);
    arena_free(arena);
    assert_true(searched > 80);
    assert_int_equal(blamed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_mended_function_fails)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
