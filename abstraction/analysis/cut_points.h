/* Cut points, which split a long run of statements as loop heads split a loop (Floyd's method).
 *
 * Each change of the heap multiplies the nodes that a formula must name, so one formula for many of
 * them is out of reach. At a cut point a fact is guessed and proved, as at a loop's head. The code
 * after it starts from that fact and the function's entry alone, so no formula grows with the
 * function. Any choice of points is sound; a good one has facts that are easy to say. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_CUT_POINTS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_CUT_POINTS_H

#include "abstraction/analysis/weight.h"

/* A copy of the body's function with cut points, or NULL if there is no place for any. Each is a
 * block with a LoopHead, one predecessor and no phis. Values keep their numbers.
 *
 * Two things hold of the copy. At each cut point it is certain which stack objects are alive. And
 * all ways into a loop have passed the same cut point last, or none. */
const Function *place_cut_points(Arena *arena, const Body *body, const Weights *weights);

#endif
