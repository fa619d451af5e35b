/* The loops of a flattened function: their blocks, their nesting, and what is live at their
 * heads. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_LOOPS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_LOOPS_H

#include "program/program.h"

#define NO_LOOP UINT32_MAX

typedef struct {
    BlockId head;
    const LoopHead *source;
    bool *contains;  /* for each block */
    uint32_t parent; /* the innermost loop around it, or NO_LOOP */
    Indices live;    /* the values that are used after the head's phis, those phis included */
} Loop;

typedef struct {
    VEC(Loop) loops;             /* in the order of their heads */
    uint32_t *loop_at;           /* for each block, the loop that it is the head of, or NO_LOOP */
    BlockId *block_of;           /* for each value; 0 for one in no block */
    const LoopHead *irreducible; /* a loop that is also entered past its head, or NULL */
} Loops;

Loops find_loops(Arena *arena, const Function *function);

static inline bool loop_defines(const Loops *loops, const Loop *loop, ValueId value)
{
    return loop->contains[loops->block_of[value]];
}

#endif
