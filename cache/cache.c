/* Getting and putting entries. Each process of a run has its own connection, made when it is first
 * needed, and holds a lock only for one query or one flush. */
#include "cache/cache.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "cache/store.h"
#include "support/map.h"

typedef struct {
    CacheKey key;
    uint32_t kind;
} Address;

typedef struct {
    Address address;
    const void *value; /* NULL to record only that the entry was used */
    size_t size;
} Change;

struct Cache {
    Arena *arena;
    const char *path;
    /* The run's worst StoreState so far. Its processes share it, so that only one of them waits for
     * a lock that never opens, and the user is told once. */
    atomic_int *state;
    bool was_replaced; /* the file was damaged when the run began */
    int64_t run, task;

    sqlite3 *database;
    sqlite3_stmt *select;

    Arena *unflushed; /* holds the next two; NULL while they are empty */
    VEC(Change) changes;
    Map change_at;
};

static const char SELECT[] = "SELECT value, checksum, used FROM entries "
                             "WHERE key = ?1 AND kind = ?2 AND (run != ?3 OR task = ?4)";
static const char INSERT[] =
    "INSERT INTO entries(key, kind, run, task, used, engine, checksum, value) "
    "VALUES(?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT(key, kind) DO UPDATE "
    "SET run = ?3, task = ?4, used = ?5, checksum = ?7, value = ?8 "
    "WHERE value IS NOT ?8 OR checksum IS NOT ?7";
static const char TOUCH[] = "UPDATE entries SET used = ?5 WHERE key = ?1 AND kind = ?2";

static bool went_well(Cache *cache, StoreState state)
{
    int worst = state == STORE_WITHOUT_MEMORY ? STORE_FINE : (int)state, known = *cache->state;
    while (worst > known && !atomic_compare_exchange_weak(cache->state, &known, worst))
        continue;
    return state == STORE_FINE;
}

static bool is_connected(Cache *cache)
{
    if (*cache->state >= STORE_LOCKED)
        return false;
    if (!cache->database)
        went_well(cache, store_connect(cache->path, STORE_CREATE, &cache->database));
    if (cache->database && !cache->select)
        went_well(cache, store_state_of(sqlite3_prepare_v2(cache->database, SELECT, -1,
                                                           &cache->select, NULL)));
    return cache->select != NULL;
}

static void hang_up(Cache *cache)
{
    sqlite3_finalize(cache->select);
    sqlite3_close(cache->database);
    cache->select = NULL;
    cache->database = NULL;
}

static int64_t new_run_number(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t parts[] = {now.tv_sec, now.tv_nsec, getpid()};
    return (int64_t)hash_bytes(parts, sizeof parts);
}

Cache *cache_open(const char *path)
{
    Arena *arena = arena_new(NULL);
    if (!arena)
        return NULL;
    atomic_int *state =
        mmap(NULL, sizeof *state, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (state == MAP_FAILED) {
        arena_free(arena);
        return NULL;
    }
    Cache *cache = NEW(arena, Cache);
    *cache = (Cache){
        .arena = arena, .path = arena_strdup(arena, path), .state = state, .run = new_run_number()};
    if (!is_connected(cache) && *state == STORE_DAMAGED) {
        hang_up(cache);
        cache->was_replaced = store_set_aside(path);
        if (cache->was_replaced)
            *state = STORE_FINE;
    }
    return cache;
}

void cache_start_task(Cache *cache, const char *name)
{
    if (!cache)
        return;
    cache_flush(cache);
    cache->task = (int64_t)hash_bytes(name, strlen(name));
}

static void record_change(Cache *cache, Change change)
{
    if (!cache->unflushed)
        cache->unflushed = arena_child(cache->arena);
    if (change.value)
        change.value = arena_copy(cache->unflushed, change.value, change.size);
    VEC_PUSH(cache->unflushed, cache->changes, change);
    if (change.value)
        map_put(cache->unflushed, &cache->change_at, &change.address, sizeof change.address,
                cache->changes.count - 1);
}

/* Without memory the change is dropped. */
static void try_to_record(Cache *cache, const Change *change)
{
    if (*cache->state != STORE_FINE)
        return;
    jmp_buf exhausted;
    arena_catch(cache->arena, &exhausted);
    if (setjmp(exhausted) == 0)
        record_change(cache, *change);
    arena_catch(cache->arena, NULL);
}

void cache_put(Cache *cache, CacheKind kind, CacheKey key, const void *bytes, size_t size)
{
    if (cache)
        try_to_record(cache, &(Change){{key, kind}, size > 0 ? bytes : "", size});
}

static void bind_address(const Cache *cache, sqlite3_stmt *statement, const Address *address)
{
    sqlite3_reset(statement);
    sqlite3_bind_blob(statement, 1, &address->key, sizeof address->key, SQLITE_STATIC);
    sqlite3_bind_int64(statement, 2, address->kind);
    sqlite3_bind_int64(statement, 3, cache->run);
    sqlite3_bind_int64(statement, 4, cache->task);
}

/* Running out of memory must not jump past the query's end, or its lock would shut out writers. */
static const void *copy_value(Arena *arena, const void *value, size_t size)
{
    jmp_buf exhausted;
    jmp_buf *outer = arena_catch(arena, &exhausted);
    const void *volatile copy = NULL;
    if (setjmp(exhausted) == 0)
        copy = arena_copy(arena, value, size);
    arena_catch(arena, outer);
    return copy;
}

static const void *take_row(Cache *cache, const Address *address, Arena *arena, size_t *size)
{
    const void *value = sqlite3_column_blob(cache->select, 0);
    size_t length = (size_t)sqlite3_column_bytes(cache->select, 0);
    if ((!value && length > 0) || sqlite3_column_int64(cache->select, 1) !=
                                      store_checksum(address->kind, address->key, value, length))
        return NULL;
    if (sqlite3_column_int64(cache->select, 2) != store_today())
        try_to_record(cache, &(Change){.address = *address});
    *size = length;
    return copy_value(arena, value, length);
}

const void *cache_get(Cache *cache, CacheKind kind, CacheKey key, Arena *arena, size_t *size)
{
    if (!cache)
        return NULL;
    Address address = {key, kind};
    uint32_t index = map_get(&cache->change_at, &address, sizeof address);
    if (index != MAP_ABSENT) {
        *size = cache->changes.items[index].size;
        return arena_copy(arena, cache->changes.items[index].value, *size);
    }
    if (!is_connected(cache))
        return NULL;
    bind_address(cache, cache->select, &address);
    int code = sqlite3_step(cache->select);
    went_well(cache, store_state_of(code));
    const void *value = code == SQLITE_ROW ? take_row(cache, &address, arena, size) : NULL;
    sqlite3_reset(cache->select);
    return value;
}

static int write_change(const Cache *cache, sqlite3_stmt *statement, const Change *change)
{
    const Address *address = &change->address;
    bind_address(cache, statement, address);
    sqlite3_bind_int64(statement, 5, store_today());
    if (change->value) {
        sqlite3_bind_int64(statement, 6, store_engine());
        sqlite3_bind_int64(
            statement, 7, store_checksum(address->kind, address->key, change->value, change->size));
        if (sqlite3_bind_blob64(statement, 8, change->value, change->size, SQLITE_STATIC) !=
            SQLITE_OK)
            return SQLITE_OK; /* too large to keep */
    }
    int code = sqlite3_step(statement);
    return code == SQLITE_DONE ? SQLITE_OK : code;
}

static StoreState write_changes(const Cache *cache)
{
    sqlite3_stmt *insert = NULL, *touch = NULL;
    int code = sqlite3_exec(cache->database, "BEGIN IMMEDIATE", NULL, NULL, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_prepare_v2(cache->database, INSERT, -1, &insert, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_prepare_v2(cache->database, TOUCH, -1, &touch, NULL);
    for (uint32_t i = 0; i < cache->changes.count && code == SQLITE_OK; i++) {
        const Change *change = &cache->changes.items[i];
        code = write_change(cache, change->value ? insert : touch, change);
    }
    sqlite3_finalize(insert);
    sqlite3_finalize(touch);
    if (code == SQLITE_OK)
        code = sqlite3_exec(cache->database, "COMMIT", NULL, NULL, NULL);
    if (code != SQLITE_OK)
        store_execute(cache->database, "ROLLBACK");
    /* Here it is the journal that cannot be opened. */
    return code == SQLITE_CANTOPEN ? STORE_READ_ONLY : store_state_of(code);
}

void cache_flush(Cache *cache)
{
    if (!cache || !cache->unflushed)
        return;
    if (*cache->state == STORE_FINE && is_connected(cache))
        went_well(cache, write_changes(cache));
    arena_free(cache->unflushed);
    cache->unflushed = NULL;
    memset(&cache->changes, 0, sizeof cache->changes);
    cache->change_at = (Map){0};
}

void cache_disconnect(Cache *cache)
{
    if (!cache)
        return;
    cache_flush(cache);
    hang_up(cache);
}

static const char *account_of_trouble(const Cache *cache, Arena *arena)
{
    StoreState state = *cache->state;
    if (state == STORE_DAMAGED ? store_set_aside(cache->path)
                               : state == STORE_FINE && cache->was_replaced)
        return arena_format(arena, "the cache %s was damaged; it is now %s.damaged", cache->path,
                            cache->path);
    if (state == STORE_FINE)
        return NULL;
    return arena_format(arena, "the cache %s %s, so %s", cache->path, store_describe(state),
                        state < STORE_LOCKED ? "new results were not kept" : "it was not used");
}

const char *cache_close(Cache *cache, Arena *arena)
{
    if (!cache)
        return NULL;
    cache_disconnect(cache);
    const char *trouble = account_of_trouble(cache, arena);
    munmap(cache->state, sizeof *cache->state);
    arena_free(cache->arena);
    return trouble;
}
