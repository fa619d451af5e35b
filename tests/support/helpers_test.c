/* Files, paths, suggestions, deadlines and random numbers. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scratch.h"
#include "support/deadline.h"
#include "support/diagnostic.h"
#include "support/file.h"
#include "support/path.h"
#include "support/random.h"

static void writing_follows_a_link_and_keeps_permissions(void **state)
{
    put_file("real", "old");
    assert_int_equal(chmod("real", 0640), 0);
    assert_int_equal(symlink("real", "link"), 0);
    assert_true(file_write("link", "a\0b", 3));

    Text contents = {.arena = *state};
    assert_true(file_read("real", &contents));
    assert_int_equal(contents.length, 3);
    assert_memory_equal(contents.bytes, "a\0b", 3);
    struct stat status;
    assert_int_equal(stat("real", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void only_plain_files_are_read(void **state)
{
    Text contents = {.arena = *state};
    assert_false(file_read("missing", &contents));
    assert_int_equal(errno, ENOENT);
    assert_false(file_read(".", &contents));
    assert_int_equal(errno, EISDIR);
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_false(file_read("pipe", &contents));
}

static void folders_are_made_with_those_above(void **state)
{
    (void)state;
    assert_true(folder_make("a/b/c"));
    assert_true(folder_make("a/b"));
    assert_true(is_folder("a/b/c"));
    put_file("a/file", "");
    assert_true(is_file("a/file"));
    assert_false(folder_make("a/file"));
}

static void paths_are_joined_and_split(void **state)
{
    assert_string_equal(path_join(*state, "a/", "b.c"), "a/b.c");
    assert_string_equal(path_join(*state, ".", "b.c"), "b.c");
    assert_string_equal(path_join(*state, "a", "/b.c"), "/b.c");
    assert_string_equal(path_folder(*state, "/b.c"), "/");
    assert_string_equal(path_folder(*state, "b.c"), ".");
    assert_string_equal(path_extension("a.d/b"), "");
    assert_string_equal(path_below("/a", "/a/b"), "b");
    assert_string_equal(path_below("/", "/a"), "a");
    assert_null(path_below("/a", "/ab"));
}

static void only_near_words_are_suggested(void **state)
{
    const char *words[] = {"requires", "ensures", "next"};
    assert_string_equal(nearest_word("ensure", words, COUNT_OF(words)), "ensures");
    assert_string_equal(nearest_word("nxet", words, COUNT_OF(words)), "next");
    assert_null(nearest_word("left", words, COUNT_OF(words)));
    assert_null(nearest_word(arena_format(*state, "%0200d", 0), words, COUNT_OF(words)));
}

static void a_zeroed_deadline_never_passes(void **state)
{
    (void)state;
    assert_false(deadline_passed((Deadline){0}));
    assert_false(deadline_passed(deadline_in(1e6)));
    assert_true(deadline_passed(deadline_in(0)));
}

static void only_work_brings_a_deadline_nearer(void **state)
{
    (void)state;
    Deadline deadline = deadline_in(0.05);
    usleep(100000);
    assert_false(deadline_passed(deadline));
    while (!deadline_passed(deadline))
        continue;
}

static void random_numbers_are_those_of_splitmix64(void **state)
{
    (void)state;
    Random random = {0};
    assert_int_equal(random_next(&random), UINT64_C(0xe220a8397b1dcdaf));
    assert_int_equal(random_next(&random), UINT64_C(0x6e789e6aa1b965f4));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(writing_follows_a_link_and_keeps_permissions),
        SCRATCH_TEST(only_plain_files_are_read),
        SCRATCH_TEST(folders_are_made_with_those_above),
        SCRATCH_TEST(paths_are_joined_and_split),
        SCRATCH_TEST(only_near_words_are_suggested),
        cmocka_unit_test(a_zeroed_deadline_never_passes),
        cmocka_unit_test(only_work_brings_a_deadline_nearer),
        cmocka_unit_test(random_numbers_are_those_of_splitmix64),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
