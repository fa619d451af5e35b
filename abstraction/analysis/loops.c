/* Natural loops from back edges, and liveness by walking backwards from each use. */
#include "abstraction/analysis/loops.h"

#include <string.h>

#include "abstraction/analysis/mentions.h"

/* Marks what leads to a back edge. Says whether all of that lies behind the head. */
static bool mark_body(Arena *arena, const Function *function, Loop *loop)
{
    Indices work = {0};
    loop->contains[loop->head] = true;
    VEC_EACH (latch, function->blocks.items[loop->head].predecessors)
        if (*latch >= loop->head)
            VEC_PUSH(arena, work, *latch);
    while (work.count > 0) {
        BlockId block = VEC_POP(work);
        if (block < loop->head)
            return false;
        if (!loop->contains[block])
            VEC_EACH (predecessor, function->blocks.items[block].predecessors)
                VEC_PUSH(arena, work, *predecessor);
        loop->contains[block] = true;
    }
    return true;
}

static void note_bound_uses(Arena *arena, const Clause *clause, const Bindings *bindings,
                            BlockId block, Indices *uses)
{
    VEC_EACH (binding, *bindings)
        if (expr_uses_variable(clause->predicate, binding->variable))
            VEC_PUSH(arena, uses[binding->value], block);
}

/* For each value, the blocks that use it. A phi uses its operand in the predecessor. */
static Indices *find_uses(Arena *arena, const Function *function)
{
    Indices *uses = NEW_ARRAY(arena, Indices, function->values.count);
    for (BlockId id = 0; id < function->blocks.count; id++) {
        const Block *block = &function->blocks.items[id];
        VEC_EACH (value, block->instructions) {
            const Instruction *user = &function->values.items[*value];
            for (uint32_t i = 0; i < user->operands.count; i++)
                VEC_PUSH(arena, uses[user->operands.items[i]],
                         user->opcode == OP_PHI ? block->predecessors.items[i] : id);
            if (user->clause)
                note_bound_uses(arena, user->clause, &user->bindings, id, uses);
        }
        if (block->loop)
            VEC_EACH (invariant, block->loop->invariants)
                note_bound_uses(arena, invariant, &block->loop->bindings, id, uses);
    }
    return uses;
}

static void find_live_values(Arena *arena, const Function *function, Loops *loops)
{
    Indices *uses = find_uses(arena, function);
    bool *seen = NEW_ARRAY(arena, bool, function->blocks.count);
    for (ValueId value = 0; value < function->values.count; value++) {
        Indices *work = &uses[value];
        BlockId home = loops->block_of[value];
        memset(seen, 0, function->blocks.count * sizeof *seen);
        while (work->count > 0) {
            BlockId block = VEC_POP(*work);
            if (!seen[block] && block != home)
                VEC_EACH (predecessor, function->blocks.items[block].predecessors)
                    VEC_PUSH(arena, *work, *predecessor);
            seen[block] = true;
        }
        VEC_EACH (loop, loops->loops)
            if (seen[loop->head] &&
                (home != loop->head || function->values.items[value].opcode == OP_PHI))
                VEC_PUSH(arena, loop->live, value);
    }
}

Loops find_loops(Arena *arena, const Function *function)
{
    Loops loops = {.loop_at = NEW_ARRAY(arena, uint32_t, function->blocks.count),
                   .block_of = NEW_ARRAY(arena, BlockId, function->values.count)};
    for (BlockId id = 0; id < function->blocks.count; id++) {
        const Block *block = &function->blocks.items[id];
        VEC_EACH (value, block->instructions)
            loops.block_of[*value] = id;
        loops.loop_at[id] = block->loop ? loops.loops.count : NO_LOOP;
        if (!block->loop)
            continue;
        Loop loop = {id, block->loop, NEW_ARRAY(arena, bool, function->blocks.count), NO_LOOP, {0}};
        if (!mark_body(arena, function, &loop))
            loops.irreducible = block->loop;
        for (uint32_t outer = 0; outer < loops.loops.count; outer++)
            if (loops.loops.items[outer].contains[id])
                loop.parent = outer;
        VEC_PUSH(arena, loops.loops, loop);
    }
    if (loops.loops.count > 0)
        find_live_values(arena, function, &loops);
    return loops;
}
