/* What the linker's planner needs to know of a Program: its functions and globals, and which use
 * which. A run whose results are all stored decides that from the outlines, and unpacks nothing. */
#ifndef HEAPCHECK_DRIVER_PROJECT_OUTLINE_H
#define HEAPCHECK_DRIVER_PROJECT_OUTLINE_H

#include "cache/cache.h"
#include "program/layout.h"

/* The type of a parameter, a result or a variable, as far as two declarations must agree on it. */
typedef struct {
    uint64_t shape;        /* its kind and size */
    uint64_t name, layout; /* of the struct that it is or leads to; 0 for none, or if opaque */
} TypeSketch;

typedef struct {
    const char *name, *symbol;
    Location location;
    bool is_function, is_defined, has_contract, is_trusted, is_checked;
    bool is_weak; /* or common */
    uint32_t startup_rank;
    VEC(TypeSketch) signature;
    Indices uses;    /* entries that its body, contract or initial value names */
    CacheKey digest; /* of all that it holds, but for what `uses` and the unit's types stand for */
} OutlineEntry;

typedef struct {
    VEC(OutlineEntry) entries; /* numbered as in program/link.h */
    Strings needs;             /* the functions that any code of the unit lacks */
    uint64_t target;           /* units link only if this is the same */
    CacheKey digest;           /* of the types, and all else that belongs to no entry */
} Outline;

extern const DataLayout outline_layout;

Outline outline_of(Arena *arena, const Program *program);

/* Whether the two can be declarations of one thing. A `void *` agrees with any pointer. */
bool signatures_agree(const OutlineEntry *a, const OutlineEntry *b);

#endif
