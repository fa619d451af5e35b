/* Turns a Program, or any data that has a layout, into bytes and back. What is shared stays shared,
 * and cycles are kept. The bytes depend on the data alone and not on where it lies, so they also
 * serve to hash it. */
#ifndef HEAPCHECK_PROGRAM_PACK_H
#define HEAPCHECK_PROGRAM_PACK_H

#include "program/layout.h"
#include "support/codec.h"
#include "support/map.h"
#include "support/table.h"

typedef struct {
    const DataLayout *layout;
    const void *object;
} PackedObject;

/* Start one as `Packer packer = {.codec = codec_writer(arena)}`, with any of the next two. */
typedef struct {
    Codec codec;
    /* Leaves out ids, and of locations says only which are equal. Such bytes cannot be unpacked. */
    bool is_abstract;
    /* Lists the types, functions and globals that are referred to, but does not look into them. */
    bool is_shallow;
    VEC(PackedObject) objects; /* all that references have led to, in the order of their numbers */
    VEC(Location) places;      /* if it is abstract: each location, once */
    uint32_t finished;         /* objects */
    Table number_by_address, place_numbers;
    Map number_by_text;
} Packer;

/* Adds the value and all that it leads to, as far as earlier calls have not. */
void pack(Packer *packer, const DataLayout *layout, const void *value);

/* Reads what one call of `pack` wrote into `value`, and says whether the bytes were well formed. */
bool unpack(Arena *arena, const DataLayout *layout, const void *bytes, size_t size, void *value);

/* The key under which a Table knows an address. */
static inline TableKey address_key(const void *address, uint32_t kind)
{
    return (TableKey){(uint32_t)(uintptr_t)address, (uint32_t)((uint64_t)(uintptr_t)address >> 32),
                      kind};
}

#endif
