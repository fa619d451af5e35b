/* The lifetime of each stack object, by walking forwards from its allocation to its releases. */
#include "abstraction/analysis/stack_objects.h"

typedef struct {
    Arena *arena;
    const Function *function;
    StackObjects *blocks;
    ValueId *outlasted_by; /* for each block, the latest object that was seen alive at its end */
} Lifetimes;

static bool is_release(const Instruction *value)
{
    return value->opcode == OP_FREE && (value->number & ON_STACK);
}

static bool is_alive_at_end(const Function *function, BlockId id, ValueId object, bool is_alive)
{
    VEC_EACH (each, function->blocks.items[id].instructions) {
        const Instruction *value = &function->values.items[*each];
        is_alive = *each == object ||
                   (is_alive && !(is_release(value) && value->operands.items[0] == object));
    }
    return is_alive;
}

/* The blocks at whose start the object may be alive. */
static Indices find_range(Lifetimes *l, ValueId object, BlockId home)
{
    Indices range = {0}, work = {0};
    if (is_alive_at_end(l->function, home, object, false))
        VEC_PUSH(l->arena, work, home);
    while (work.count > 0) {
        BlockId id = VEC_POP(work);
        l->outlasted_by[id] = object;
        VEC_EACH (next, l->function->blocks.items[id].successors) {
            Indices *alive = &l->blocks[*next].alive;
            if (alive->count > 0 && VEC_LAST(*alive) == object)
                continue;
            VEC_PUSH(l->arena, *alive, object);
            VEC_PUSH(l->arena, range, *next);
            if (is_alive_at_end(l->function, *next, object, true))
                VEC_PUSH(l->arena, work, *next);
        }
    }
    return range;
}

/* The object is surely alive in its range if the allocation is the only way into that. */
static void add_object(Lifetimes *l, ValueId object, BlockId home)
{
    const Instruction *values = l->function->values.items;
    Indices range = find_range(l, object, home);
    bool is_unsure = values[values[object].operands.items[0]].opcode != OP_CONSTANT;
    VEC_EACH (id, range)
        VEC_EACH (predecessor, l->function->blocks.items[*id].predecessors)
            is_unsure |= l->outlasted_by[*predecessor] != object || *id == home;
    VEC_EACH (id, range)
        l->blocks[*id].is_unsure |= is_unsure;
}

static bool releases_unnamed_object(const Function *function)
{
    VEC_EACH (value, function->values)
        if (is_release(value) &&
            function->values.items[value->operands.items[0]].opcode != OP_ALLOC)
            return true;
    return false;
}

const StackObjects *find_stack_objects(Arena *arena, const Function *function,
                                       const BlockId *block_of)
{
    Lifetimes l = {arena, function, NEW_ARRAY(arena, StackObjects, function->blocks.count),
                   NEW_ARRAY(arena, ValueId, function->blocks.count)};
    bool is_all_unsure = releases_unnamed_object(function);
    for (BlockId id = 0; id < function->blocks.count; id++) {
        l.blocks[id].is_unsure = is_all_unsure;
        l.outlasted_by[id] = NO_VALUE;
    }
    for (ValueId id = 0; id < function->values.count; id++)
        if (function->values.items[id].opcode == OP_ALLOC &&
            makes_local(&function->values.items[id]))
            add_object(&l, id, block_of[id]);
    return l.blocks;
}
