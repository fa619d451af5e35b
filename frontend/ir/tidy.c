/* Drops what cannot run and what nothing uses, joins chains of blocks, and numbers the rest in
 * reverse postorder. */
#include "frontend/ir/tidy.h"

#define UNREACHED UINT32_MAX

typedef struct {
    Builder *builder;
    Arena *scratch, *arena;
    Block *blocks;
    Indices order;    /* the reachable blocks */
    uint32_t *rank;   /* of each block in `order`, or UNREACHED */
    ValueId *same_as; /* for a phi that has one value, that value; else NO_VALUE */
    ValueId *new_id;  /* NO_VALUE for a value that nothing needs */
} Tidier;

static Instruction *at(const Tidier *t, ValueId value)
{
    return builder_at(t->builder, value);
}

static uint32_t *filled_array(Arena *arena, uint32_t count, uint32_t value)
{
    uint32_t *array = NEW_ARRAY(arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        array[i] = value;
    return array;
}

static void remove_at(Indices *list, uint32_t index)
{
    for (list->count--; index < list->count; index++)
        list->items[index] = list->items[index + 1];
}

static void remove_predecessor(Tidier *t, Block *block, uint32_t index)
{
    remove_at(&block->predecessors, index);
    VEC_EACH (value, block->instructions)
        if (at(t, *value)->opcode == OP_PHI)
            remove_at(&at(t, *value)->operands, index);
}

static void fold_branch(Tidier *t, BlockId id)
{
    Block *block = &t->blocks[id];
    int64_t truth;
    if (block->successors.count != 2)
        return;
    Instruction *branch = at(t, VEC_LAST(block->instructions));
    if (!builder_constant_of(t->builder, branch->operands.items[0], &truth))
        return;
    Block *untaken = &t->blocks[block->successors.items[truth]];
    for (uint32_t i = untaken->predecessors.count; i-- > 0;)
        if (untaken->predecessors.items[i] == id)
            remove_predecessor(t, untaken, i);
    remove_at(&block->successors, (uint32_t)truth);
    branch->opcode = OP_JUMP;
    branch->operands.count = 0;
}

/* The last successor is explored first, which keeps the blocks in the order of the source. */
static void find_order(Tidier *t)
{
    uint32_t count = t->builder->draft.blocks.count;
    uint32_t *explored = NEW_ARRAY(t->scratch, uint32_t, count);
    Indices path = {0}, finished = {0};
    t->rank = filled_array(t->scratch, count, UNREACHED);
    t->rank[0] = 0;
    VEC_PUSH(t->scratch, path, 0);
    while (path.count) {
        BlockId id = VEC_LAST(path);
        Indices successors = t->blocks[id].successors;
        if (explored[id] == successors.count) {
            VEC_PUSH(t->scratch, finished, VEC_POP(path));
            continue;
        }
        BlockId next = successors.items[successors.count - ++explored[id]];
        if (t->rank[next] == UNREACHED) {
            t->rank[next] = 0;
            VEC_PUSH(t->scratch, path, next);
        }
    }
    for (t->order.count = 0; finished.count;) {
        t->rank[VEC_LAST(finished)] = t->order.count;
        VEC_PUSH(t->scratch, t->order, VEC_POP(finished));
    }
}

static void assert_invariants(Tidier *t, Block *block)
{
    Indices body = block->instructions;
    uint32_t phis = 0;
    block->instructions = (Indices){0};
    for (; at(t, body.items[phis])->opcode == OP_PHI; phis++)
        VEC_PUSH(t->scratch, block->instructions, body.items[phis]);
    t->builder->block = (BlockId)(block - t->blocks);
    VEC_EACH (clause, block->loop->invariants)
        builder_add(t->builder, NO_SHAPE,
                    (Instruction){.opcode = OP_ASSERT,
                                  .clause = clause,
                                  .bindings = block->loop->bindings,
                                  .location = clause->location},
                    NULL);
    for (uint32_t i = phis; i < body.count; i++)
        VEC_PUSH(t->scratch, block->instructions, body.items[i]);
}

static void settle_edges(Tidier *t, BlockId id)
{
    Block *block = &t->blocks[id];
    bool is_head = false;
    for (uint32_t i = block->predecessors.count; i-- > 0;) {
        uint32_t rank = t->rank[block->predecessors.items[i]];
        if (rank == UNREACHED)
            remove_predecessor(t, block, i);
        else
            is_head |= rank >= t->rank[id];
    }
    if (is_head || !block->loop)
        return;
    if (block->loop->invariants.count)
        assert_invariants(t, block);
    block->loop = NULL;
}

static ValueId resolve(const Tidier *t, ValueId value)
{
    while (t->same_as[value] != NO_VALUE)
        value = t->same_as[value];
    return value;
}

/* The one value other than itself that a phi can have, or NO_VALUE. */
static ValueId only_value(const Tidier *t, ValueId phi)
{
    ValueId only = NO_VALUE;
    VEC_EACH (operand, at(t, phi)->operands) {
        ValueId value = resolve(t, *operand);
        if (value != phi && only != NO_VALUE && value != only)
            return NO_VALUE;
        if (value != phi)
            only = value;
    }
    return only;
}

static void drop_idle_phis(Tidier *t)
{
    t->same_as = filled_array(t->scratch, t->builder->draft.values.count, NO_VALUE);
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (id, t->order)
            VEC_EACH (value, t->blocks[*id].instructions)
                if (at(t, *value)->opcode == OP_PHI && t->same_as[*value] == NO_VALUE) {
                    t->same_as[*value] = only_value(t, *value);
                    changed |= t->same_as[*value] != NO_VALUE;
                }
    }
}

/* A block with one predecessor has only idle phis, which nothing needs any more. */
static void absorb_successors(Tidier *t, BlockId id)
{
    Block *block = &t->blocks[id];
    while (block->successors.count == 1) {
        BlockId next_id = block->successors.items[0];
        Block *next = &t->blocks[next_id];
        if (next->predecessors.count != 1)
            return;
        block->instructions.count--;
        VEC_EACH (value, next->instructions)
            VEC_PUSH(t->scratch, block->instructions, *value);
        block->successors = next->successors;
        VEC_EACH (successor, block->successors)
            VEC_EACH (predecessor, t->blocks[*successor].predecessors)
                if (*predecessor == next_id)
                    *predecessor = id;
        *next = (Block){0};
    }
}

/* A division may fault, also where its result is not used. */
static bool has_effect(const Instruction *value)
{
    if (value->opcode == OP_OPERATOR)
        return value->operator>= OPERATOR_UDIV && value->operator<= OPERATOR_SREM;
    return value->opcode >= OP_LOAD && value->opcode != OP_OPAQUE;
}

static void need(Tidier *t, Indices *pending, ValueId value)
{
    value = resolve(t, value);
    if (t->new_id[value] == NO_VALUE) {
        t->new_id[value] = 0;
        VEC_PUSH(t->scratch, *pending, value);
    }
}

static void find_needed(Tidier *t)
{
    Indices pending = {0};
    t->new_id = filled_array(t->scratch, t->builder->draft.values.count, NO_VALUE);
    for (ValueId value = 0; value < t->builder->draft.values.count; value++)
        if (at(t, value)->opcode == OP_PARAM)
            need(t, &pending, value);
    VEC_EACH (id, t->order) {
        VEC_EACH (value, t->blocks[*id].instructions)
            if (has_effect(at(t, *value)))
                need(t, &pending, *value);
        if (t->blocks[*id].loop)
            VEC_EACH (binding, t->blocks[*id].loop->bindings)
                need(t, &pending, binding->value);
    }
    while (pending.count) {
        const Instruction *instruction = at(t, VEC_POP(pending));
        VEC_EACH (operand, instruction->operands)
            need(t, &pending, *operand);
        VEC_EACH (binding, instruction->bindings)
            need(t, &pending, binding->value);
    }
}

/* The needed values in their new order: those in no block, and then each block's. */
static Indices renumber(Tidier *t)
{
    Indices kept = {0};
    for (ValueId value = 0; value < t->builder->draft.values.count; value++)
        if (at(t, value)->opcode < OP_PHI && t->new_id[value] != NO_VALUE)
            VEC_PUSH(t->scratch, kept, value);
    VEC_EACH (id, t->order)
        VEC_EACH (value, t->blocks[*id].instructions)
            if (t->new_id[*value] != NO_VALUE)
                VEC_PUSH(t->scratch, kept, *value);
    for (uint32_t i = 0; i < kept.count; i++)
        t->new_id[kept.items[i]] = i;
    return kept;
}

static Bindings copy_bindings(const Tidier *t, Bindings bindings)
{
    Bindings copy = {0};
    VEC_EACH (binding, bindings)
        VEC_PUSH(t->arena, copy,
                 (Binding){binding->variable, t->new_id[resolve(t, binding->value)],
                           binding->in_memory});
    return copy;
}

static Instruction copy_instruction(const Tidier *t, const Instruction *instruction)
{
    Instruction copy = *instruction;
    copy.operands = (Indices){0};
    VEC_EACH (operand, instruction->operands)
        VEC_PUSH(t->arena, copy.operands, t->new_id[resolve(t, *operand)]);
    copy.bindings = copy_bindings(t, instruction->bindings);
    return copy;
}

static Block copy_block(const Tidier *t, const Block *block)
{
    Block copy = {0};
    VEC_EACH (value, block->instructions)
        if (t->new_id[*value] != NO_VALUE)
            VEC_PUSH(t->arena, copy.instructions, t->new_id[*value]);
    VEC_EACH (id, block->predecessors)
        VEC_PUSH(t->arena, copy.predecessors, t->rank[*id]);
    VEC_EACH (id, block->successors)
        VEC_PUSH(t->arena, copy.successors, t->rank[*id]);
    if (block->loop) {
        LoopHead head = *block->loop;
        head.bindings = copy_bindings(t, head.bindings);
        copy.loop = arena_copy(t->arena, &head, sizeof head);
    }
    return copy;
}

void tidy_draft(Builder *builder, Arena *arena, Function *function)
{
    Tidier t = {builder, builder->arena, arena, .blocks = builder->draft.blocks.items};
    for (BlockId id = 0; id < builder->draft.blocks.count; id++)
        fold_branch(&t, id);
    find_order(&t);
    VEC_EACH (id, t.order)
        settle_edges(&t, *id);
    drop_idle_phis(&t);
    VEC_EACH (id, t.order)
        absorb_successors(&t, *id);
    find_order(&t);
    find_needed(&t);
    Indices kept = renumber(&t);
    VEC_RESERVE(arena, function->values, kept.count);
    VEC_EACH (value, kept)
        VEC_PUSH(arena, function->values, copy_instruction(&t, at(&t, *value)));
    VEC_EACH (id, t.order)
        VEC_PUSH(arena, function->blocks, copy_block(&t, &t.blocks[*id]));
}
