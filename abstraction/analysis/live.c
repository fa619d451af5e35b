/* Liveness in SSA form, by walking backwards from each use of a value to its definition. The time
 * is that of the live ranges, not of all values times all blocks. */
#include "abstraction/analysis/live.h"

#include "abstraction/analysis/mentions.h"

static void note_bound_uses(Arena *arena, const Clause *clause, const Bindings *bindings,
                            BlockId block, Indices *uses)
{
    VEC_EACH (binding, *bindings)
        if (expr_uses_variable(clause->predicate, binding->variable))
            VEC_PUSH(arena, uses[binding->value], block);
}

/* A phi uses its operand in the predecessor. */
static void note_uses(Arena *arena, const Function *function, BlockId id, const Instruction *user,
                      Indices *uses)
{
    const Indices *predecessors = &function->blocks.items[id].predecessors;
    for (uint32_t i = 0; i < user->operands.count; i++)
        if (function->values.items[user->operands.items[i]].opcode != OP_CONSTANT)
            VEC_PUSH(arena, uses[user->operands.items[i]],
                     user->opcode == OP_PHI ? predecessors->items[i] : id);
    if (user->clause)
        note_bound_uses(arena, user->clause, &user->bindings, id, uses);
}

/* For each value, the blocks that use it. */
static Indices *find_uses(Arena *arena, const Function *function)
{
    Indices *uses = NEW_ARRAY(arena, Indices, function->values.count);
    for (BlockId id = 0; id < function->blocks.count; id++) {
        const Block *block = &function->blocks.items[id];
        VEC_EACH (value, block->instructions)
            note_uses(arena, function, id, &function->values.items[*value], uses);
        if (block->loop)
            VEC_EACH (invariant, block->loop->invariants)
                note_bound_uses(arena, invariant, &block->loop->bindings, id, uses);
        if (block->loop && block->loop->variant)
            note_bound_uses(arena, block->loop->variant, &block->loop->bindings, id, uses);
    }
    return uses;
}

const Indices *find_live_values(Arena *arena, const Function *function, const BlockId *block_of)
{
    Arena *scratch = arena_child(arena);
    Indices *uses = find_uses(scratch, function);
    Indices *live = NEW_ARRAY(arena, Indices, function->blocks.count);
    for (ValueId value = 0; value < function->values.count; value++) {
        bool is_phi = function->values.items[value].opcode == OP_PHI;
        for (Indices *work = &uses[value]; work->count > 0;) {
            BlockId block = VEC_POP(*work);
            bool is_home = block == block_of[value];
            if ((is_home && !is_phi) || (live[block].count > 0 && VEC_LAST(live[block]) == value))
                continue;
            VEC_PUSH(arena, live[block], value);
            if (!is_home)
                VEC_EACH (predecessor, function->blocks.items[block].predecessors)
                    VEC_PUSH(scratch, *work, *predecessor);
        }
    }
    arena_free(scratch);
    return live;
}
