/* Finite sets of numbers, as sorted arrays that are never changed and so may be shared. */
#ifndef HEAPCHECK_SOLVER_FINITE_MEMBERS_H
#define HEAPCHECK_SOLVER_FINITE_MEMBERS_H

#include <stdbool.h>

#include "support/vec.h"

typedef struct {
    const uint32_t *items;
    uint32_t count;
} Members;

/* Sorts the array in place and drops repeats. */
Members members_from(uint32_t *items, uint32_t count);

bool members_contain(Members set, uint32_t item);
bool members_equal(Members a, Members b);
bool members_within(Members a, Members b);

Members members_union(Arena *arena, const Members *sets, uint32_t count);
Members members_inter(Arena *arena, const Members *sets, uint32_t count);
Members members_minus(Arena *arena, Members a, Members b);

#endif
