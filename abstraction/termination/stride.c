/* This is read off the code: which values lie beyond a phi of the loop's head, and whether a way
 * round the loop avoids every access through one of them. */
#include "abstraction/termination/stride.h"

#include "abstraction/encode/integer.h"

enum { LONGEST_STRIDE = 1 << 16 };

/* Where a value lies, from the phi's value in the same round. */
typedef enum { ELSEWHERE, NOT_BEHIND, BEYOND } Position;

typedef struct {
    const Body *body;
    const Loop *loop;
    ValueId phi;
    int direction; /* 1 or -1 */
    Position *positions;
} Stride;

static const Instruction *value_at(const Stride *walk, ValueId id)
{
    return &walk->body->function->values.items[id];
}

static Position moved(const Stride *walk, Position from, int64_t by)
{
    if (by < -LONGEST_STRIDE || by > LONGEST_STRIDE || by * walk->direction < 0)
        return ELSEWHERE;
    return from == ELSEWHERE || by == 0 ? from : BEYOND;
}

static Position position_of_sum(const Stride *walk, const Instruction *sum)
{
    const Instruction *term = value_at(walk, sum->operands.items[1]);
    if (term->opcode != OP_CONSTANT)
        return ELSEWHERE;
    int64_t by = (int64_t)word_convert(OPERATOR_SEXT, (uint64_t)term->number, term->width, 64);
    return moved(walk, walk->positions[sum->operands.items[0]],
                 sum->operator== OPERATOR_ADD || by == INT64_MIN ? by : - by);
}

static Position position_of(const Stride *walk, const Instruction *value)
{
    Position least = BEYOND;
    switch (value->opcode) {
    case OP_OFFSET:
        return moved(walk, walk->positions[value->operands.items[0]], value->number);
    case OP_OPERATOR:
        return value->operator== OPERATOR_ADD || value->operator== OPERATOR_SUB
                   ? position_of_sum(walk, value)
                   : ELSEWHERE;
    case OP_PHI:
    case OP_SELECT:
        for (uint32_t i = value->opcode == OP_SELECT; i < value->operands.count; i++)
            if (walk->positions[value->operands.items[i]] < least)
                least = walk->positions[value->operands.items[i]];
        return least;
    default:
        return ELSEWHERE;
    }
}

/* The greatest fixed point, since an inner loop's phi depends on itself. */
static void find_positions(const Stride *walk)
{
    const Loops *loops = &walk->body->loops;
    uint32_t count = walk->body->function->values.count;
    for (ValueId id = 0; id < count; id++) {
        bool is_own_phi =
            value_at(walk, id)->opcode == OP_PHI && loops->block_of[id] == walk->loop->head;
        walk->positions[id] = id == walk->phi                                      ? NOT_BEHIND
                              : loop_defines(loops, walk->loop, id) && !is_own_phi ? BEYOND
                                                                                   : ELSEWHERE;
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (ValueId id = 0; id < count; id++) {
            if (id == walk->phi || walk->positions[id] == ELSEWHERE)
                continue;
            Position position = position_of(walk, value_at(walk, id));
            has_changed |= position != walk->positions[id];
            walk->positions[id] = position;
        }
    }
}

/* An index that is narrower than an int, or unsigned, comes round within a large object. */
static bool follows_phi(const Stride *walk, ValueId address)
{
    const Instruction *value = value_at(walk, address);
    if (walk->positions[address] != ELSEWHERE || value->opcode == OP_OFFSET)
        return walk->positions[address] != ELSEWHERE || follows_phi(walk, value->operands.items[0]);
    if (value->opcode != OP_INDEX || value->number == 0 ||
        loop_defines(&walk->body->loops, walk->loop, value->operands.items[0]))
        return false;
    ValueId index = value->operands.items[1];
    if (value_at(walk, index)->opcode == OP_OPERATOR &&
        value_at(walk, index)->operator== OPERATOR_SEXT)
        index = value_at(walk, index)->operands.items[0];
    return walk->positions[index] != ELSEWHERE && value_at(walk, index)->width >= 32;
}

static bool has_access(const Stride *walk, const Block *block)
{
    VEC_EACH (id, block->instructions) {
        const Instruction *value = value_at(walk, *id);
        if ((value->opcode == OP_LOAD || value->opcode == OP_STORE) &&
            follows_phi(walk, value->operands.items[0]))
            return true;
    }
    return false;
}

static bool each_round_advances(Arena *arena, const Stride *walk)
{
    const Function *function = walk->body->function;
    const Block *head = &function->blocks.items[walk->loop->head];
    bool *is_avoided = NEW_ARRAY(arena, bool, function->blocks.count);
    for (BlockId id = walk->loop->head; id < function->blocks.count; id++) {
        is_avoided[id] = id == walk->loop->head;
        VEC_EACH (predecessor, function->blocks.items[id].predecessors)
            is_avoided[id] |= *predecessor < id && is_avoided[*predecessor];
        is_avoided[id] = is_avoided[id] && walk->loop->contains[id] &&
                         !has_access(walk, &function->blocks.items[id]);
    }
    for (uint32_t i = 0; i < head->predecessors.count; i++) {
        BlockId latch = head->predecessors.items[i];
        ValueId next = value_at(walk, walk->phi)->operands.items[i];
        if (latch >= walk->loop->head && (is_avoided[latch] || walk->positions[next] != BEYOND))
            return false;
    }
    return true;
}

bool loop_walks_through_object(Arena *arena, const Body *body, const Loop *loop)
{
    Stride walk = {body, loop,
                   .positions = NEW_ARRAY(arena, Position, body->function->values.count)};
    VEC_EACH (phi, loop->forgotten) {
        walk.phi = *phi;
        for (walk.direction = -1; walk.direction <= 1; walk.direction += 2) {
            find_positions(&walk);
            if (each_round_advances(arena, &walk))
                return true;
        }
    }
    return false;
}
