/* Contracts as comments in a file's own style, and the diff that puts them there. A patch only
 * inserts ASCII, so the file's encoding and all its other bytes stay as they are. */
#ifndef HEAPCHECK_SUGGEST_PATCH_H
#define HEAPCHECK_SUGGEST_PATCH_H

#include <stdbool.h>

#include "support/diagnostic.h"
#include "support/text.h"

typedef struct {
    const char *name;
    Location start; /* of the function's definition */
    const char *clauses;
} Placement;

typedef VEC(Placement) Placements;

typedef struct {
    size_t offset;
    const char *text;
} Insertion;

typedef struct {
    const Text *original;
    VEC(Insertion) insertions; /* by offset */
} Patch;

/* The defines that the clauses use go above the first function that needs them. */
Patch patch_new(Arena *arena, const Text *original, Placements placements);

Text patch_apply(Arena *arena, const Patch *patch);

/* Where a place in the original is once the patch is applied. */
Location patch_move(const Patch *patch, Location location);

/* The reverse. A place within an inserted comment becomes that of what follows it. */
Location patch_move_back(Arena *arena, const Patch *patch, Location location);

/* Appends a unified diff, or nothing if the patch is empty. */
void patch_diff(const Patch *patch, const char *path, Text *diff);

#endif
