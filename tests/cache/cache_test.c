/* The cache when nothing goes wrong, and looking after it. */
#include <string.h>

#include "cache/upkeep.h"
#include "entries.h"
#include "support/file.h"

static void entries_outlast_the_run(void **state)
{
    store_entries(*state, "new/folders/cache.db", 0, 20);
    assert_int_equal(stored_entries(*state, "new/folders/cache.db", 0, 30), 20);
}

static void no_cache_is_an_empty_one(void **state)
{
    put_entries(*state, NULL, 0, 1);
    cache_start_task(NULL, "task");
    cache_disconnect(NULL);
    assert_int_equal(count_entries(*state, NULL, 0, 1), 0);
    assert_null(cache_close(NULL, *state));
}

static void kinds_are_apart_and_the_last_value_wins(void **state)
{
    CacheKey key = cache_key("key", 3);
    Cache *cache = cache_open("cache.db");
    cache_put(cache, CACHE_INVARIANTS, key, "first", 6);
    cache_put(cache, CACHE_FILE, key, NULL, 0);
    cache_flush(cache);
    cache_put(cache, CACHE_INVARIANTS, key, "second", 7);
    for (int pass = 0; pass < 2; pass++) { /* from memory, then from the file */
        size_t size;
        assert_string_equal(cache_get(cache, CACHE_INVARIANTS, key, *state, &size), "second");
        assert_non_null(cache_get(cache, CACHE_FILE, key, *state, &size));
        assert_int_equal(size, 0);
        assert_null(cache_get(cache, CACHE_ANSWER, key, *state, &size));
        cache_disconnect(cache);
    }
    assert_null(cache_close(cache, *state));
}

static void a_task_does_not_see_its_neighbours(void **state)
{
    store_entries(*state, "cache.db", 0, 1);
    Cache *cache = cache_open("cache.db");
    cache_start_task(cache, "a");
    put_entries(*state, cache, 0, 3);
    cache_start_task(cache, "b");
    assert_int_equal(count_entries(*state, cache, 0, 3), 1);
    cache_start_task(cache, "a");
    assert_int_equal(count_entries(*state, cache, 0, 3), 3);
    assert_null(cache_close(cache, *state));
}

static void names_that_sqlite_treats_specially_are_files(void **state)
{
    store_entries(*state, ":memory:", 0, 1);
    store_entries(*state, "file:x?mode=memory", 0, 1);
    assert_true(is_file(":memory:") && is_file("file:x?mode=memory"));
}

static CacheKey key_of_implication(Arena *arena, uint32_t unused_variables, bool negated)
{
    Circuit *circuit = circuit_new(arena);
    while (unused_variables-- > 0)
        bit_new(circuit);
    Bit a = bit_new(circuit), b = bit_new(circuit), goal = negated ? bit_not(b) : b;
    circuit_assert(circuit, a);
    circuit_assert(circuit, bit_implies(circuit, a, b));
    return cache_key_of_query(arena, circuit, &goal, 1);
}

static void a_query_is_keyed_by_its_form(void **state)
{
    CacheKey key = key_of_implication(*state, 0, true),
             renamed = key_of_implication(*state, 5, true),
             other = key_of_implication(*state, 0, false);
    assert_memory_equal(&key, &renamed, sizeof key);
    assert_memory_not_equal(&key, &other, sizeof key);
}

static void pruning_keeps_what_this_build_used_lately(void **state)
{
    store_entries(*state, "cache.db", 0, 200);
    run_sql("cache.db", "UPDATE entries SET used = used - 30;"
                        "UPDATE entries SET engine = 7, used = used + 30 WHERE rowid > 190");
    assert_int_equal(stored_entries(*state, "cache.db", 0, 5), 5);
    CacheStats before, after;
    assert_null(cache_stats(*state, "cache.db", &before));
    assert_int_equal(before.entries[CACHE_ANSWER], 190);
    assert_int_equal(before.of_other_builds, 10);

    int64_t removed;
    assert_null(cache_prune(*state, "cache.db", 40, &removed));
    assert_int_equal(removed, 10);
    assert_null(cache_prune(*state, "cache.db", 30, &removed));
    assert_int_equal(removed, 185);
    assert_int_equal(stored_entries(*state, "cache.db", 0, 200), 5);
    assert_null(cache_stats(*state, "cache.db", &after));
    assert_true(after.bytes < before.bytes);
}

static void upkeep_makes_no_file_of_a_missing_cache(void **state)
{
    CacheStats stats;
    int64_t count;
    assert_null(cache_stats(*state, "cache.db", &stats));
    assert_null(cache_prune(*state, "cache.db", 0, &count));
    assert_contains(cache_merge(*state, "cache.db", "other.db", &count), "other.db does not exist");
    assert_false(is_file("cache.db") || is_file("other.db"));
}

static void merging_takes_the_intact_entries(void **state)
{
    store_entries(*state, "a.db", 0, 10);
    store_entries(*state, "b.db", 5, 15);
    run_sql("b.db", "UPDATE entries SET value = 'forged' WHERE rowid IN (1, 15)");
    int64_t added;
    assert_null(cache_merge(*state, "a.db", "b.db", &added));
    assert_int_equal(added, 9);
    assert_int_equal(stored_entries(*state, "a.db", 0, 20), 19);
    assert_null(cache_merge(*state, "a.db", "b.db", &added));
    assert_int_equal(added, 0);
    assert_null(cache_merge(*state, "a.db", "./a.db", &added));
    assert_int_equal(added, 0);
}

static void merging_names_the_file_that_is_wrong(void **state)
{
    store_entries(*state, "a.db", 0, 3);
    store_entries(*state, "newer.db", 3, 3);
    run_sql("newer.db", "PRAGMA user_version = 99");
    put_file(*state, "notes.txt", "not a database");
    int64_t added;
    assert_contains(cache_merge(*state, "a.db", "newer.db", &added), "newer.db was written by");
    assert_contains(cache_merge(*state, "newer.db", "a.db", &added), "newer.db was written by");
    assert_contains(cache_merge(*state, "a.db", "notes.txt", &added), "notes.txt is not a cache");
    assert_int_equal(stored_entries(*state, "a.db", 0, 6), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(entries_outlast_the_run),
        SCRATCH_TEST(no_cache_is_an_empty_one),
        SCRATCH_TEST(kinds_are_apart_and_the_last_value_wins),
        SCRATCH_TEST(a_task_does_not_see_its_neighbours),
        SCRATCH_TEST(names_that_sqlite_treats_specially_are_files),
        SCRATCH_TEST(a_query_is_keyed_by_its_form),
        SCRATCH_TEST(pruning_keeps_what_this_build_used_lately),
        SCRATCH_TEST(upkeep_makes_no_file_of_a_missing_cache),
        SCRATCH_TEST(merging_takes_the_intact_entries),
        SCRATCH_TEST(merging_names_the_file_that_is_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
