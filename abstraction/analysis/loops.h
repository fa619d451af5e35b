/* The loops of a flattened function: their blocks, their nesting, and what is live at their heads.
 *
 * A cut point (see cut_points.h) counts as a loop too, one without a back edge. A formula passes a
 * loop by forgetting what the loop may change. So the blocks that a cut point "contains" are those
 * that can run before it: since the function was entered, or since the loop around it was. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_LOOPS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_LOOPS_H

#include "program/program.h"

#define NO_LOOP UINT32_MAX

typedef struct {
    BlockId head;
    const LoopHead *source;
    bool is_cut_point;
    bool *contains;  /* for each block */
    uint32_t parent; /* the innermost real loop around it, or NO_LOOP */
    Indices live;    /* the values that are used after the head's phis, those phis included */

    /* The live values that the loop defines, as body_new sorts them: */
    Indices forgotten; /* are unknown once it is passed; of a real loop, its head's phis */
    Indices locals;    /* allocate the stack objects that are alive at a cut point */
    Indices offsets;   /* are constant offsets from other values, each after its operand */
} Loop;

typedef struct {
    const Function *function;
    VEC(Loop) loops;             /* in the order of their heads */
    uint32_t *loop_at;           /* for each block, the loop that it is the head of, or NO_LOOP */
    uint32_t *innermost;         /* for each block, the real loop that it lies in, or NO_LOOP */
    BlockId *block_of;           /* for each value; 0 for one in no block */
    const LoopHead *irreducible; /* a loop that is also entered past its head, or NULL */
    bool has_cut_points;
} Loops;

Loops find_loops(Arena *arena, const Function *function);

static inline bool loop_defines(const Loops *loops, const Loop *loop, ValueId value)
{
    return loop->contains[loops->block_of[value]] &&
           loops->function->values.items[value].opcode > OP_LOCAL;
}

static inline bool indices_have(const Indices *indices, uint32_t index)
{
    VEC_EACH (known, *indices)
        if (*known == index)
            return true;
    return false;
}

#endif
