/* Open addressing with linear probing, at most half full. */
#include "support/map.h"

#include <string.h>

#include "support/watchdog.h"

typedef struct MapSlot {
    const void *key; /* NULL in a free slot */
    size_t size;
    uint32_t hash, value;
} MapSlot;

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ (hash >> 29);
}

uint64_t hash_bytes(const void *bytes, size_t size)
{
    const unsigned char *at = bytes;
    uint64_t hash = size, word;
    for (; size >= sizeof word; at += sizeof word, size -= sizeof word) {
        memcpy(&word, at, sizeof word);
        hash = mix(hash, word);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | *at++;
    return mix(mix(hash, word), 0);
}

static MapSlot *probe(const Map *map, const void *key, size_t size, uint32_t hash)
{
    for (uint32_t index = hash;; index++) {
        MapSlot *slot = &map->slots[index & (map->capacity - 1)];
        if (!slot->key || (slot->hash == hash && slot->size == size &&
                           (size == 0 || memcmp(slot->key, key, size) == 0)))
            return slot;
    }
}

uint32_t map_get(const Map *map, const void *key, size_t size)
{
    if (map->count == 0)
        return MAP_ABSENT;
    const MapSlot *slot = probe(map, key, size, (uint32_t)hash_bytes(key, size));
    return slot->key ? slot->value : MAP_ABSENT;
}

static void enlarge(Arena *arena, Map *map)
{
    size_t capacity = map->capacity ? (size_t)map->capacity * 2 : 16;
    Map larger = {NEW_ARRAY(arena, MapSlot, capacity > UINT32_MAX ? SIZE_MAX : capacity),
                  map->count, (uint32_t)capacity};
    for (uint32_t i = 0; i < map->capacity; i++) {
        const MapSlot *slot = &map->slots[i];
        watchdog_count(1);
        if (slot->key)
            *probe(&larger, slot->key, slot->size, slot->hash) = *slot;
    }
    *map = larger;
}

void map_put(Arena *arena, Map *map, const void *key, size_t size, uint32_t value)
{
    if (map->count >= map->capacity / 2)
        enlarge(arena, map);
    uint32_t hash = (uint32_t)hash_bytes(key, size);
    MapSlot *slot = probe(map, key, size, hash);
    if (!slot->key) {
        *slot = (MapSlot){arena_copy(arena, key, size), size, hash, 0};
        map->count++;
    }
    slot->value = value;
}
