/* The slow path of a vector's growth. */
#include "support/vec.h"

void *vec_enlarge(Arena *arena, void *items, uint32_t *capacity, size_t wanted, size_t item_size)
{
    size_t enlarged = *capacity ? (size_t)*capacity * 2 : 4;
    if (enlarged < wanted)
        enlarged = wanted;
    size_t size = enlarged > UINT32_MAX ? SIZE_MAX : enlarged * item_size;
    items = arena_grow(arena, items, *capacity * item_size, size);
    *capacity = (uint32_t)enlarged;
    return items;
}
