/* Editing a user's file: what stays, and what a failure leaves. */
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "scratch.h"
#include "support/edit.h"
#include "support/file.h"

static const char *edit(Arena *arena, const char *before, const char *after)
{
    Text texts[2] = {{.arena = arena}, {.arena = arena}};
    text_add(&texts[0], before);
    text_add(&texts[1], after);
    return file_edit(arena, "a.c", &texts[0], &texts[1]);
}

static void assert_holds(Arena *arena, const char *path, const char *expected)
{
    Text contents = {.arena = arena};
    assert_true(file_read(path, &contents));
    assert_string_equal(text_string(&contents), expected);
}

static void assert_no_copy_is_left(Arena *arena)
{
    assert_false(is_file(arena_format(arena, ".heapcheck-%d.tmp", (int)getpid())));
}

static void each_name_of_a_file_gets_longer_and_shorter_contents(void **state)
{
    put_file("a.c", "old");
    assert_int_equal(link("a.c", "b.c"), 0);
    assert_null(edit(*state, "old", "much longer"));
    assert_holds(*state, "b.c", "much longer");
    assert_null(edit(*state, "much longer", "x"));
    assert_holds(*state, "b.c", "x");
    assert_no_copy_is_left(*state);
}

static void a_file_that_changed_meanwhile_is_left_alone(void **state)
{
    put_file("a.c", "olD");
    assert_contains(edit(*state, "old", "new"), "changed meanwhile");
    assert_holds(*state, "a.c", "olD");
    assert_no_copy_is_left(*state);
}

static void a_file_that_was_removed_is_not_made_again(void **state)
{
    assert_contains(edit(*state, "", "new"), "cannot write the file");
    assert_false(is_file("a.c"));
}

static void a_link_that_took_the_files_place_is_not_followed(void **state)
{
    put_file("b.c", "old");
    assert_int_equal(symlink("b.c", "a.c"), 0);
    assert_contains(edit(*state, "old", "new"), "cannot write the file");
    assert_holds(*state, "b.c", "old");
}

static void a_full_disk_leaves_the_file_whole(void **state)
{
    put_file("a.c", "old");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    for (int names = 1; names <= 2; names++) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){5, usual.rlim_max});
        const char *problem = edit(*state, "old", "much longer");
        setrlimit(RLIMIT_FSIZE, &usual);
        assert_contains(problem, "cannot write the file");
        assert_holds(*state, "a.c", "old");
        assert_no_copy_is_left(*state);
        assert_int_equal(link("a.c", arena_format(*state, "name %d", names)), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_name_of_a_file_gets_longer_and_shorter_contents),
        SCRATCH_TEST(a_file_that_changed_meanwhile_is_left_alone),
        SCRATCH_TEST(a_file_that_was_removed_is_not_made_again),
        SCRATCH_TEST(a_link_that_took_the_files_place_is_not_followed),
        SCRATCH_TEST(a_full_disk_leaves_the_file_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
