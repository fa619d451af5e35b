/* Blocks that are cut from slabs and kept in a free list. */
#include <stdlib.h>

struct block {
    struct block *next_free;
    long payload;
};

struct slab {
    struct slab *next;
    struct block blocks[2];
};

struct arena {
    struct slab *slabs;
    struct block *free_blocks;
    unsigned available;
};

/* The block must be in use. */
void arena_put(struct arena *arena, struct block *block)
{
    block->next_free = arena->free_blocks;
    arena->free_blocks = block;
    arena->available++;
}

struct block *arena_get(struct arena *arena)
{
    if (!arena->free_blocks) {
        struct slab *slab = malloc(sizeof *slab);
        if (!slab)
            return NULL;
        slab->next = arena->slabs;
        arena->slabs = slab;
        arena_put(arena, &slab->blocks[0]);
        arena_put(arena, &slab->blocks[1]);
    }
    struct block *block = arena->free_blocks;
    arena->free_blocks = block->next_free;
    arena->available--;
    return block;
}

/* No block may be in use. */
// expect: violated type-invariant
void arena_reset(struct arena *arena)
{
    while (arena->slabs) {
        struct slab *slab = arena->slabs;
        arena->slabs = slab->next;
        free(slab);
    }
    arena->available = 0;
#ifdef MENDED
    arena->free_blocks = NULL;
#endif
}
