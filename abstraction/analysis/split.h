/* Splitting the blocks of a flattened function at cut points. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_SPLIT_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_SPLIT_H

#include "program/program.h"

/* A copy in which each of the instructions `firsts`, none of which is a phi, starts a block of its
 * own that has a LoopHead. The jumps to those blocks are added after all other values. */
Function *split_blocks(Arena *arena, const Function *function, const Indices *firsts);

#endif
