/* Natural loops, found by walking backwards from the back edges. */
#include "abstraction/analysis/loops.h"

#include "abstraction/analysis/live.h"

/* Marks the blocks in `work` and all that lead to them without passing a marked one. Says whether
 * none of them comes before `first`. */
static bool mark_backwards(Arena *arena, const Function *function, Indices work, BlockId first,
                           bool *is_marked)
{
    while (work.count > 0) {
        BlockId block = VEC_POP(work);
        if (block < first)
            return false;
        if (!is_marked[block])
            VEC_EACH (predecessor, function->blocks.items[block].predecessors)
                VEC_PUSH(arena, work, *predecessor);
        is_marked[block] = true;
    }
    return true;
}

static void mark_body(Arena *arena, Loops *loops, Loop *loop, Indices latches)
{
    const Function *function = loops->function;
    loop->contains[loop->head] = true;
    if (!mark_backwards(arena, function, latches, loop->head, loop->contains))
        loops->irreducible = loop->source;
    for (BlockId id = loop->head; id < function->blocks.count; id++)
        if (loop->contains[id])
            loops->innermost[id] = loops->loops.count;
}

/* In a loop, earlier rounds may have run any block of it. */
static void mark_past(Arena *arena, const Loops *loops, Loop *cut)
{
    const Indices *predecessors = &loops->function->blocks.items[cut->head].predecessors;
    Indices work = {0};
    assert(predecessors->count == 1);
    VEC_PUSH(arena, work, predecessors->items[0]);
    if (cut->parent != NO_LOOP)
        cut->contains = loops->loops.items[cut->parent].contains;
    else
        mark_backwards(arena, loops->function, work, 0, cut->contains);
}

static void add_loop(Arena *arena, Loops *loops, BlockId head)
{
    const Block *block = &loops->function->blocks.items[head];
    Indices latches = {0};
    VEC_EACH (predecessor, block->predecessors)
        if (*predecessor >= head)
            VEC_PUSH(arena, latches, *predecessor);
    Loop loop = {.head = head,
                 .source = block->loop,
                 .is_cut_point = latches.count == 0,
                 .contains = NEW_ARRAY(arena, bool, loops->function->blocks.count),
                 .parent = loops->innermost[head]};
    if (loop.is_cut_point)
        mark_past(arena, loops, &loop);
    else
        mark_body(arena, loops, &loop, latches);
    loops->has_cut_points |= loop.is_cut_point;
    loops->loop_at[head] = loops->loops.count;
    VEC_PUSH(arena, loops->loops, loop);
}

Loops find_loops(Arena *arena, const Function *function)
{
    Loops loops = {.function = function,
                   .loop_at = NEW_ARRAY(arena, uint32_t, function->blocks.count),
                   .innermost = NEW_ARRAY(arena, uint32_t, function->blocks.count),
                   .block_of = NEW_ARRAY(arena, BlockId, function->values.count)};
    for (BlockId id = 0; id < function->blocks.count; id++) {
        loops.loop_at[id] = loops.innermost[id] = NO_LOOP;
        VEC_EACH (value, function->blocks.items[id].instructions)
            loops.block_of[*value] = id;
    }
    for (BlockId id = 0; id < function->blocks.count; id++)
        if (function->blocks.items[id].loop)
            add_loop(arena, &loops, id);
    if (loops.loops.count == 0)
        return loops;
    const Indices *live = find_live_values(arena, function, loops.block_of);
    VEC_EACH (loop, loops.loops)
        loop->live = live[loop->head];
    return loops;
}
