/* The measures that may fall in a loop or a recursion, the likeliest first. A written one has no
 * rival. */
#ifndef HEAPCHECK_ABSTRACTION_TERMINATION_CANDIDATES_H
#define HEAPCHECK_ABSTRACTION_TERMINATION_CANDIDATES_H

#include "abstraction/analysis/body.h"
#include "abstraction/ranking.h"

/* Both give all the candidates as the levels of one ranking. */
Ranking candidates_for_loop(Arena *arena, const Body *body, const Loop *loop);
Ranking candidates_for_recursion(Arena *arena, const Body *const *bodies, uint32_t count);

#endif
