/* The parts of a block stay next to each other, which keeps the blocks in reverse postorder. */
#include "abstraction/analysis/split.h"

typedef struct {
    Arena *arena;
    Function *copy;
    bool *is_first;
    BlockId *first_part, *last_part; /* for each block of the original */
    Location location;               /* the latest that is known */
} Splitter;

static void start_part(Splitter *s)
{
    Function *copy = s->copy;
    BlockId before = copy->blocks.count - 1;
    LoopHead *head = NEW(s->arena, LoopHead);
    head->location = s->location;
    VEC_PUSH(s->arena, copy->blocks.items[before].instructions, copy->values.count);
    VEC_PUSH(s->arena, copy->values, (Instruction){.opcode = OP_JUMP, .location = s->location});
    VEC_PUSH(s->arena, copy->blocks.items[before].successors, before + 1);
    VEC_PUSH(s->arena, copy->blocks, (Block){.loop = head});
    VEC_PUSH(s->arena, VEC_LAST(copy->blocks).predecessors, before);
}

static void copy_block(Splitter *s, const Block *block)
{
    VEC_PUSH(s->arena, s->copy->blocks, (Block){.loop = block->loop});
    VEC_EACH (id, block->instructions) {
        const Instruction *value = &s->copy->values.items[*id];
        assert(!s->is_first[*id] || value->opcode != OP_PHI);
        s->location = value->location.line > 0 ? value->location : s->location;
        if (s->is_first[*id])
            start_part(s);
        VEC_PUSH(s->arena, VEC_LAST(s->copy->blocks).instructions, *id);
    }
}

static void copy_edges(Splitter *s, const Block *block, BlockId id)
{
    Block *parts = s->copy->blocks.items;
    VEC_EACH (from, block->predecessors)
        VEC_PUSH(s->arena, parts[s->first_part[id]].predecessors, s->last_part[*from]);
    VEC_EACH (to, block->successors)
        VEC_PUSH(s->arena, parts[s->last_part[id]].successors, s->first_part[*to]);
}

Function *split_blocks(Arena *arena, const Function *function, const Indices *firsts)
{
    Function *copy = arena_copy(arena, function, sizeof *function);
    Splitter s = {arena,
                  copy,
                  NEW_ARRAY(arena, bool, function->values.count),
                  NEW_ARRAY(arena, BlockId, function->blocks.count),
                  NEW_ARRAY(arena, BlockId, function->blocks.count),
                  function->location};
    copy->values = (__typeof__(copy->values)){0};
    copy->blocks = (__typeof__(copy->blocks)){0};
    VEC_RESERVE(arena, copy->values, function->values.count + firsts->count);
    VEC_EACH (value, function->values)
        VEC_PUSH(arena, copy->values, *value);
    VEC_EACH (id, *firsts)
        s.is_first[*id] = true;
    for (BlockId id = 0; id < function->blocks.count; id++) {
        s.first_part[id] = copy->blocks.count;
        copy_block(&s, &function->blocks.items[id]);
        s.last_part[id] = copy->blocks.count - 1;
    }
    for (BlockId id = 0; id < function->blocks.count; id++)
        copy_edges(&s, &function->blocks.items[id], id);
    return copy;
}
