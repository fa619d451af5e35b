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
    CACHE_FILE,       /* the results of a whole translation unit */
} CacheKind;

/* BLAKE2b of the engine's version and the bytes. */
CacheKey cache_key(const void *bytes, size_t size);

/* The key of a query's normal form. */
CacheKey cache_key_of_query(Arena *scratch, Circuit *circuit, const Bit *assumptions, size_t count);

/* The stored bytes, copied into the arena, or NULL. */
const void *cache_get(Cache *cache, CacheKind kind, CacheKey key, Arena *arena, size_t *size);

void cache_put(Cache *cache, CacheKind kind, CacheKey key, const void *bytes, size_t size);

#endif
