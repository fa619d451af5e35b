/* Liveness: which values of a flattened function are still to be used at the start of a block. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_LIVE_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_LIVE_H

#include "program/program.h"

/* For each block, in ascending order, the values that are used after its phis and defined by them
 * or earlier. An annotation uses the variables that it names. A constant counts only if one does.
 * `block_of` tells where each value is defined. */
const Indices *find_live_values(Arena *arena, const Function *function, const BlockId *block_of);

#endif
