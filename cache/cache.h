/* What earlier runs found out, in SQLite, under the hashes of the questions.
 *
 * A cache only saves time. Every function here takes a NULL cache, and a store that is locked,
 * full, read-only or damaged behaves like an empty one. */
#ifndef HEAPCHECK_CACHE_CACHE_H
#define HEAPCHECK_CACHE_CACHE_H

#include "solver/circuit/circuit.h"

typedef struct Cache Cache;

typedef struct {
    uint8_t bytes[32];
} CacheKey;

typedef enum {
    CACHE_ANSWER,     /* whether a formula is satisfiable */
    CACHE_INVARIANTS, /* where the search for a function's proof ended; checked again on use */
    CACHE_FILE,       /* what the first reading of a translation unit gave */
    CACHE_WHOLE_FILE, /* the same for a reading of all of it, to be linked */
    CACHE_RESULTS,    /* the results of a unit's functions, in the program that it is linked into */
    CACHE_FUNCTION,   /* the result of one function */
    CACHE_KIND_COUNT,
} CacheKind;

/* A hash of the sources that this build was made from. */
const char *cache_engine_version(void);

/* BLAKE2b of the engine's version and the bytes. */
CacheKey cache_key(const void *bytes, size_t size);

/* The key of a query's normal form. */
CacheKey cache_key_of_query(Arena *scratch, Circuit *circuit, const Bit *assumptions, size_t count);

/* Starts a run on the file, which is made if need be, and so are its folders. Processes forked
 * later belong to the same run. NULL only without memory. */
Cache *cache_open(const char *path);

/* From now on this process works on the named task. A task sees what other runs have stored, and
 * what tasks of the same name have; so what it finds does not depend on how far its neighbours
 * have got. */
void cache_start_task(Cache *cache, const char *name);

/* The stored bytes, copied into the arena, or NULL. */
const void *cache_get(Cache *cache, CacheKind kind, CacheKey key, Arena *arena, size_t *size);

/* The entry is kept in memory until the next flush. */
void cache_put(Cache *cache, CacheKind kind, CacheKey key, const void *bytes, size_t size);

/* Writes what was put, all of it or none. */
void cache_flush(Cache *cache);

/* Flushes, and lets go of the file until it is next needed. Call it before fork, since a connection
 * to SQLite must not cross one. */
void cache_disconnect(Cache *cache);

/* Ends the run, in the process that started it. If any of its processes had trouble with the file,
 * the result is a sentence for the user that says so; otherwise NULL. */
const char *cache_close(Cache *cache, Arena *arena);

#endif
