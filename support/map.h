/* A hash table from byte strings to numbers, for interning and memoising. It copies its keys and
 * has no order, so nothing that a user sees can depend on one. A zeroed map is empty. */
#ifndef HEAPCHECK_SUPPORT_MAP_H
#define HEAPCHECK_SUPPORT_MAP_H

#include <stdint.h>

#include "support/arena.h"

#define MAP_ABSENT UINT32_MAX

typedef struct {
    struct MapSlot *slots;
    uint32_t count, capacity;
} Map;

/* The key's number, or MAP_ABSENT. A struct used as a key must have no padding. */
uint32_t map_get(const Map *map, const void *key, size_t size);

void map_put(Arena *arena, Map *map, const void *key, size_t size, uint32_t value);

/* Quick and not cryptographic. */
uint64_t hash_bytes(const void *bytes, size_t size);

#endif
