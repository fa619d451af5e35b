/* The values are long enough for a few dozen to fill several of SQLite's pages. */
#include "entries.h"

#include <sqlite3.h>
#include <string.h>

static const char *value_of(Arena *arena, uint32_t number)
{
    return arena_format(arena, "value %0200u", number);
}

void put_entries(Arena *arena, Cache *cache, uint32_t first, uint32_t count)
{
    for (uint32_t i = first; i < first + count; i++) {
        const char *value = value_of(arena, i);
        cache_put(cache, CACHE_ANSWER, cache_key(&i, sizeof i), value, strlen(value));
    }
}

uint32_t count_entries(Arena *arena, Cache *cache, uint32_t first, uint32_t count)
{
    uint32_t found = 0;
    for (uint32_t i = first; i < first + count; i++) {
        size_t size;
        const char *value = cache_get(cache, CACHE_ANSWER, cache_key(&i, sizeof i), arena, &size);
        if (value) {
            assert_string_equal(arena_strndup(arena, value, size), value_of(arena, i));
            found++;
        }
    }
    return found;
}

void store_entries(Arena *arena, const char *path, uint32_t first, uint32_t count)
{
    Cache *cache = cache_open(path);
    put_entries(arena, cache, first, count);
    assert_null(cache_close(cache, arena));
}

uint32_t stored_entries(Arena *arena, const char *path, uint32_t first, uint32_t count)
{
    Cache *cache = cache_open(path);
    uint32_t found = count_entries(arena, cache, first, count);
    assert_null(cache_close(cache, arena));
    return found;
}

void run_sql(const char *path, const char *sql)
{
    sqlite3 *database;
    assert_int_equal(sqlite3_open(path, &database), SQLITE_OK);
    assert_int_equal(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(database);
}
