/* Counting, pruning and merging, each in one transaction. */
#include "cache/upkeep.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "cache/store.h"

#define COLUMNS "key, kind, checksum, value, engine, used, run, task"

enum { COLUMN_KEY, COLUMN_KIND, COLUMN_CHECKSUM, COLUMN_VALUE };

static const char *complaint(Arena *arena, const char *path, StoreState state)
{
    return state == STORE_FINE ? NULL : arena_format(arena, "%s %s", path, store_describe(state));
}

static bool is_missing(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size == 0 && S_ISREG(status.st_mode)
                                    : errno == ENOENT;
}

static StoreState count_entries(sqlite3 *database, CacheStats *stats)
{
    sqlite3_stmt *query;
    int code = sqlite3_prepare_v2(database,
                                  "SELECT engine = ?1, kind, count(*) FROM entries GROUP BY 1, 2",
                                  -1, &query, NULL);
    if (code != SQLITE_OK)
        return store_state_of(code);
    sqlite3_bind_int64(query, 1, store_engine());
    while ((code = sqlite3_step(query)) == SQLITE_ROW) {
        int64_t kind = sqlite3_column_int64(query, 1), count = sqlite3_column_int64(query, 2);
        if (sqlite3_column_int(query, 0) && kind >= 0 && kind < CACHE_KIND_COUNT)
            stats->entries[kind] += count;
        else
            stats->of_other_builds += count;
    }
    sqlite3_finalize(query);
    return store_state_of(code);
}

const char *cache_stats(Arena *arena, const char *path, CacheStats *stats)
{
    *stats = (CacheStats){0};
    if (is_missing(path))
        return NULL;
    sqlite3 *database;
    StoreState state = store_connect(path, STORE_EXISTING, &database);
    if (state == STORE_FINE)
        state = count_entries(database, stats);
    sqlite3_close(database);
    struct stat status;
    if (stat(path, &status) == 0)
        stats->bytes = status.st_size;
    return complaint(arena, path, state);
}

const char *cache_prune(Arena *arena, const char *path, uint32_t days, int64_t *removed)
{
    *removed = 0;
    if (is_missing(path))
        return NULL;
    const char *sql =
        arena_format(arena, "DELETE FROM entries WHERE engine != %lld OR used <= %lld",
                     (long long)store_engine(), (long long)(store_today() - days));
    sqlite3 *database;
    StoreState state = store_connect(path, STORE_EXISTING, &database);
    if (state == STORE_FINE)
        state = store_execute(database, sql);
    if (state == STORE_FINE) {
        *removed = sqlite3_changes(database);
        store_execute(database, "VACUUM"); /* without room for it, the space is reused later */
    }
    sqlite3_close(database);
    return complaint(arena, path, state);
}

static bool is_intact(sqlite3_stmt *row)
{
    CacheKey key;
    const void *key_bytes = sqlite3_column_blob(row, COLUMN_KEY);
    if (!key_bytes || sqlite3_column_bytes(row, COLUMN_KEY) != sizeof key)
        return false;
    memcpy(&key, key_bytes, sizeof key);
    const void *value = sqlite3_column_blob(row, COLUMN_VALUE);
    size_t size = value ? (size_t)sqlite3_column_bytes(row, COLUMN_VALUE) : 0;
    return sqlite3_column_int64(row, COLUMN_CHECKSUM) ==
           store_checksum((CacheKind)sqlite3_column_int(row, COLUMN_KIND), key, value, size);
}

/* The result codes of the two sides of a merge. */
typedef struct {
    int reading, writing;
} Codes;

static Codes copy_rows(sqlite3_stmt *select, sqlite3_stmt *insert)
{
    Codes codes = {SQLITE_OK, SQLITE_DONE};
    while (codes.writing == SQLITE_DONE && (codes.reading = sqlite3_step(select)) == SQLITE_ROW) {
        if (!is_intact(select))
            continue;
        for (int i = 0; i < sqlite3_column_count(select); i++)
            sqlite3_bind_value(insert, i + 1, sqlite3_column_value(select, i));
        codes.writing = sqlite3_step(insert);
        sqlite3_reset(insert);
    }
    return codes;
}

static Codes copy_entries(sqlite3 *from, sqlite3 *to)
{
    sqlite3_stmt *select, *insert;
    Codes codes = {
        sqlite3_prepare_v2(from, "SELECT " COLUMNS " FROM entries", -1, &select, NULL),
        sqlite3_prepare_v2(to,
                           "INSERT INTO entries(" COLUMNS
                           ") VALUES(?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) "
                           "ON CONFLICT(key, kind) DO UPDATE "
                           "SET checksum = ?3, value = ?4, used = ?6, run = ?7, task = ?8 "
                           "WHERE used < ?6 OR (used = ?6 AND checksum != ?3)",
                           -1, &insert, NULL),
    };
    if (codes.reading == SQLITE_OK && codes.writing == SQLITE_OK)
        codes = copy_rows(select, insert);
    sqlite3_finalize(select);
    sqlite3_finalize(insert);
    return codes;
}

static bool are_one_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

const char *cache_merge(Arena *arena, const char *path, const char *other, int64_t *added)
{
    *added = 0;
    if (are_one_file(path, other))
        return NULL;
    sqlite3 *from, *to = NULL;
    StoreState reading = store_connect(other, STORE_EXISTING, &from), writing = STORE_FINE;
    if (reading == STORE_UNREACHABLE && is_missing(other))
        return arena_format(arena, "%s does not exist", other);
    if (reading == STORE_FINE)
        writing = store_connect(path, STORE_CREATE, &to);
    if (to)
        writing = store_execute(to, "BEGIN IMMEDIATE");
    if (reading == STORE_FINE && writing == STORE_FINE) {
        Codes codes = copy_entries(from, to);
        reading = store_state_of(codes.reading);
        writing = store_state_of(codes.writing);
    }
    if (reading == STORE_FINE && writing == STORE_FINE) {
        writing = store_execute(to, "COMMIT");
        *added = writing == STORE_FINE ? sqlite3_total_changes(to) : 0;
    }
    sqlite3_close(from);
    sqlite3_close(to); /* rolls back what was not committed */
    return reading != STORE_FINE ? complaint(arena, other, reading)
                                 : complaint(arena, path, writing);
}
