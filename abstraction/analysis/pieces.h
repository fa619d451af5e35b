/* The pieces of a function, each of which becomes one formula: where they start, and which blocks
 * their formulas speak of.
 *
 * A piece starts at the entry, a loop's head or a cut point. Every call that changes the heap
 * multiplies the nodes that its formula names, even if no run makes both it and the others. So in
 * a function with no heads, a piece also starts before each such call in rival branches. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_PIECES_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_PIECES_H

#include "abstraction/analysis/body.h"

/* The entry's block, then the heads in their order, or else the blocks of those calls. */
Indices find_piece_starts(Arena *arena, const Body *body);

typedef enum {
    BLOCK_UNUSED,
    BLOCK_ENTERED,    /* the head of a loop, from where the way leaps to a cut point in that loop */
    BLOCK_ON_THE_WAY, /* to the piece's start, from the entry or from the last cut point */
    BLOCK_IN_PIECE,
} BlockRole;

/* One for each block. */
const BlockRole *find_block_roles(Arena *arena, const Body *body, uint32_t piece);

#endif
