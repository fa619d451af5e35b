/* Each way in which the cache's file can fail, brought about on purpose. `count_entries` fails the
 * test on any wrong value. */
#include <signal.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cache/upkeep.h"
#include "entries.h"
#include "support/file.h"
#include "support/random.h"

enum { NOBODY = 65534, BATCH = 25 };

static Text contents_of(Arena *arena, const char *path)
{
    Text contents = {.arena = arena};
    assert_true(file_read(path, &contents));
    return contents;
}

static void assert_unchanged(Arena *arena, const char *path, Text before)
{
    Text after = contents_of(arena, path);
    assert_int_equal(after.length, before.length);
    assert_memory_equal(after.bytes, before.bytes, before.length);
}

static int wait_for(pid_t process)
{
    int status;
    assert_int_equal(waitpid(process, &status, 0), process);
    return status;
}

static void runs_at_the_same_time_lose_nothing(void **state)
{
    pid_t runs[4];
    for (uint32_t run = 0; run < COUNT_OF(runs); run++) {
        runs[run] = fork();
        if (runs[run] != 0)
            continue;
        Cache *cache = cache_open("cache.db");
        for (uint32_t i = 0; i < BATCH; i++) {
            put_entries(*state, cache, run * BATCH + i, 1);
            cache_flush(cache);
        }
        _exit(cache_close(cache, *state) != NULL);
    }
    for (uint32_t run = 0; run < COUNT_OF(runs); run++)
        assert_int_equal(wait_for(runs[run]), 0);
    assert_int_equal(stored_entries(*state, "cache.db", 0, 4 * BATCH), 4 * BATCH);
}

static void die(int signal)
{
    (void)signal;
    raise(SIGKILL);
}

/* Leaves one batch stored, and a write half done. The limit on a file's size picks the moment: some
 * pages are written and others are not. */
static void kill_a_writer(Arena *arena, const char *path)
{
    store_entries(arena, path, 0, BATCH);
    rlim_t size = contents_of(arena, path).length + 8192;
    pid_t run = fork();
    if (run == 0) {
        signal(SIGXFSZ, die);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){size, size});
        Cache *cache = cache_open(path);
        put_entries(arena, cache, BATCH, 20 * BATCH);
        cache_flush(cache);
        _exit(0);
    }
    assert_int_equal(WTERMSIG(wait_for(run)), SIGKILL);
    assert_int_equal(contents_of(arena, path).length, size);
}

static void a_kill_in_the_middle_of_a_write_is_undone(void **state)
{
    kill_a_writer(*state, "cache.db");
    assert_int_equal(stored_entries(*state, "cache.db", 0, 21 * BATCH), BATCH);
}

static void a_killed_shard_can_be_merged(void **state)
{
    kill_a_writer(*state, "shard.db");
    int64_t added;
    assert_null(cache_merge(*state, "cache.db", "shard.db", &added));
    assert_int_equal(stored_entries(*state, "cache.db", 0, 21 * BATCH), BATCH);
}

/* SQLite's limit rises in small steps, so that memory ends at each stage of a lookup and a write.
 */
static void lack_of_memory_is_not_held_against_the_file(void **state)
{
    store_entries(*state, "cache.db", 0, BATCH);
    Cache *cache = cache_open("cache.db");
    uint32_t failures = 0;
    for (int64_t limit = 1; limit < 200000; limit += 499) {
        cache_disconnect(cache);
        sqlite3_hard_heap_limit64(limit);
        failures += count_entries(*state, cache, 0, 1) == 0;
        put_entries(*state, cache, BATCH, 1);
        cache_flush(cache);
        sqlite3_hard_heap_limit64(0);
        assert_int_equal(count_entries(*state, cache, 0, BATCH), BATCH);
    }
    assert_true(failures > 0);
    assert_null(cache_close(cache, *state));
    assert_int_equal(stored_entries(*state, "cache.db", 0, BATCH + 1), BATCH + 1);
}

static void a_full_disk_keeps_what_was_there(void **state)
{
    store_entries(*state, "cache.db", 0, BATCH);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE,
              &(struct rlimit){contents_of(*state, "cache.db").length + 8192, before.rlim_max});
    Cache *cache = cache_open("cache.db");
    put_entries(*state, cache, BATCH, 20 * BATCH);
    cache_flush(cache);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(count_entries(*state, cache, 0, 21 * BATCH), BATCH);
    assert_contains(cache_close(cache, *state), "the disk is full");
    assert_int_equal(stored_entries(*state, "cache.db", 0, 21 * BATCH), BATCH);
}

static void a_read_only_folder_is_still_read(void **state)
{
    store_entries(*state, "shut/cache.db", 0, BATCH);
    assert_int_equal(chmod(".", 0755) | chmod("shut", 0555) | chmod("shut/cache.db", 0666), 0);
    bool is_root = geteuid() == 0;
    if (is_root && seteuid(NOBODY) != 0)
        skip();
    Cache *cache = cache_open("shut/cache.db"), *absent = cache_open("shut/absent.db");
    put_entries(*state, cache, BATCH, 1);
    cache_flush(cache);
    uint32_t found = count_entries(*state, cache, 0, BATCH + 1);
    const char *trouble = cache_close(cache, *state), *other = cache_close(absent, *state);
    assert_true((!is_root || seteuid(0) == 0) && chmod("shut", 0755) == 0);
    assert_int_equal(found, BATCH);
    assert_contains(trouble, "is read-only");
    assert_contains(other, "cannot be opened");
}

static void a_lock_that_stays_is_waited_for_once(void **state)
{
    store_entries(*state, "cache.db", 0, BATCH);
    sqlite3 *holder;
    sqlite3_open("cache.db", &holder);
    assert_int_equal(sqlite3_exec(holder, "BEGIN EXCLUSIVE", NULL, NULL, NULL), SQLITE_OK);
    Cache *cache = cache_open("cache.db");
    sqlite3_close(holder);
    assert_int_equal(count_entries(*state, cache, 0, BATCH), 0);
    assert_contains(cache_close(cache, *state), "is locked");
    assert_int_equal(stored_entries(*state, "cache.db", 0, BATCH), BATCH);
}

static void a_worker_s_trouble_reaches_the_parent(void **state)
{
    store_entries(*state, "cache.db", 0, 1);
    Cache *cache = cache_open("cache.db");
    cache_disconnect(cache);
    run_sql("cache.db", "DROP TABLE entries");
    pid_t worker = fork();
    if (worker == 0)
        _exit((int)count_entries(*state, cache, 0, 1));
    assert_int_equal(wait_for(worker), 0);
    assert_contains(cache_close(cache, *state), "was damaged");
}

static void changed_bytes_never_give_a_wrong_value(void **state)
{
    store_entries(*state, "sound.db", 0, 2 * BATCH);
    Random random = {1};
    uint32_t hurt = 0;
    for (int round = 0; round < 100; round++) {
        Text bytes = contents_of(*state, "sound.db");
        for (int i = 0; i < 4; i++)
            bytes.bytes[random_below(&random, (uint32_t)bytes.length)] = (char)random_next(&random);
        assert_true(file_write("cache.db", bytes.bytes, bytes.length - (round % 10 ? 0 : 5000)));
        Cache *cache = cache_open("cache.db");
        hurt += count_entries(*state, cache, 0, 2 * BATCH) < 2 * BATCH;
        put_entries(*state, cache, 0, 2 * BATCH);
        cache_close(cache, *state);
    }
    assert_true(hurt > 50);
}

static void a_bad_entry_is_mended_by_the_next_put(void **state)
{
    store_entries(*state, "cache.db", 0, 3);
    run_sql("cache.db", "UPDATE entries SET value = 'rot' WHERE rowid = 1;"
                        "UPDATE entries SET checksum = 0 WHERE rowid = 2");
    assert_int_equal(stored_entries(*state, "cache.db", 0, 3), 1);
    store_entries(*state, "cache.db", 0, 3);
    assert_int_equal(stored_entries(*state, "cache.db", 0, 3), 3);
}

static void a_ruined_file_is_set_aside(void **state)
{
    put_file(*state, "cache.db", "what a failing disk left of it");
    Text before = contents_of(*state, "cache.db");
    Cache *cache = cache_open("cache.db");
    put_entries(*state, cache, 0, 1);
    assert_contains(cache_close(cache, *state), "it is now cache.db.damaged");
    assert_unchanged(*state, "cache.db.damaged", before);
    assert_int_equal(stored_entries(*state, "cache.db", 0, 1), 1);
}

static void assert_left_alone(Arena *arena, const char *path, const char *trouble)
{
    Text before = contents_of(arena, path);
    Cache *cache = cache_open(path);
    assert_int_equal(count_entries(arena, cache, 0, 1), 0);
    put_entries(arena, cache, 1, 1);
    assert_contains(cache_close(cache, arena), trouble);
    assert_unchanged(arena, path, before);
}

static void files_of_others_are_left_alone(void **state)
{
    store_entries(*state, "newer.db", 0, 1);
    run_sql("newer.db", "PRAGMA user_version = 2");
    assert_left_alone(*state, "newer.db", "another version");
    run_sql("customers.db", "CREATE TABLE customers(name)");
    assert_left_alone(*state, "customers.db", "not a cache");
    put_file(*state, "list.c", "struct node { struct node *next; };\n");
    assert_left_alone(*state, "list.c", "not a cache");
    put_file(*state, "one-byte", "x"); /* which SQLite takes for an empty database */
    assert_left_alone(*state, "one-byte", "not a cache");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(runs_at_the_same_time_lose_nothing),
        SCRATCH_TEST(a_kill_in_the_middle_of_a_write_is_undone),
        SCRATCH_TEST(a_killed_shard_can_be_merged),
        SCRATCH_TEST(lack_of_memory_is_not_held_against_the_file),
        SCRATCH_TEST(a_full_disk_keeps_what_was_there),
        SCRATCH_TEST(a_read_only_folder_is_still_read),
        SCRATCH_TEST(a_lock_that_stays_is_waited_for_once),
        SCRATCH_TEST(a_worker_s_trouble_reaches_the_parent),
        SCRATCH_TEST(changed_bytes_never_give_a_wrong_value),
        SCRATCH_TEST(a_bad_entry_is_mended_by_the_next_put),
        SCRATCH_TEST(a_ruined_file_is_set_aside),
        SCRATCH_TEST(files_of_others_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
