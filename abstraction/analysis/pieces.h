/* Where the pieces of a function start, each of which is one formula.
 *
 * Every call that changes the heap multiplies the names of its formula, even if no run makes both
 * it and the others. So a function without loops is also cut before such calls in rival branches.
 */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_PIECES_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_PIECES_H

#include "abstraction/analysis/body.h"

/* The entry's block, then the loops' heads in their order, or else the blocks of those calls. */
Indices find_piece_starts(Arena *arena, const Body *body);

#endif
