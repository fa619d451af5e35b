/* Weighing instructions and loops, and summing them along the ways that take no back edge. */
#include "abstraction/analysis/weight.h"

enum { READING_LOOP_WEIGHT = 2, HEAVIEST_LIGHT_LOOP = 3 * CALL_WEIGHT };

static uint32_t count_effects(const Effects *effects)
{
    return effects->writes.count + effects->frees.count + effects->allocates.count;
}

static uint32_t weigh_instruction(const Body *body, ValueId id)
{
    const Instruction *value = &body->function->values.items[id];
    const CallSite *site = body->call_sites[id];
    if (site)
        return count_effects(&site->effects) + site->summary->mod_set.written_globals.count > 0
                   ? CALL_WEIGHT
                   : 0;
    if (value->opcode == OP_STORE)
        return body->function->values.items[value->operands.items[1]].is_pointer;
    return (value->opcode == OP_ALLOC || value->opcode == OP_FREE) && !(value->number & ON_STACK);
}

static uint32_t weigh_block(const Function *function, const Weights *weights, BlockId id)
{
    uint32_t weight = 0;
    VEC_EACH (value, function->blocks.items[id].instructions)
        weight += weights->of_value[*value];
    return weight;
}

/* Sets `before` for the blocks from `first` on that `contains` marks, or for all if it is NULL.
 * Returns the weight of the heaviest way among them. */
static uint32_t sum_forwards(const Function *function, Weights *weights, BlockId first,
                             const bool *contains)
{
    uint32_t heaviest = 0;
    for (BlockId id = first; id < function->blocks.count; id++)
        weights->before[id] = 0;
    for (BlockId id = first; id < function->blocks.count; id++) {
        if (contains && !contains[id])
            continue;
        uint32_t sum = weights->before[id] + weigh_block(function, weights, id);
        heaviest = sum > heaviest ? sum : heaviest;
        VEC_EACH (next, function->blocks.items[id].successors)
            if (*next > id && sum > weights->before[*next])
                weights->before[*next] = sum;
    }
    return heaviest;
}

static void sum_backwards(const Function *function, Weights *weights)
{
    for (BlockId id = function->blocks.count; id-- > 0;) {
        uint32_t sum = weights->after[id] + weigh_block(function, weights, id);
        VEC_EACH (previous, function->blocks.items[id].predecessors)
            if (*previous < id && sum > weights->after[*previous])
                weights->after[*previous] = sum;
    }
}

static void weigh_loop(const Function *function, Weights *weights, const Loop *loop,
                       const LoopEffects *effects)
{
    bool is_light = !weights->is_eager && sum_forwards(function, weights, loop->head,
                                                       loop->contains) <= HEAVIEST_LIGHT_LOOP;
    for (BlockId id = loop->head; is_light && id < function->blocks.count; id++) {
        if (!loop->contains[id])
            continue;
        weights->is_in_light_loop[id] = true;
        VEC_EACH (value, function->blocks.items[id].instructions)
            weights->of_value[*value] = 0;
    }
    bool changes_heap = count_effects(&effects->effects) + effects->fixed.count > 0;
    weights->of_value[VEC_LAST(function->blocks.items[loop->head].instructions)] =
        changes_heap ? CALL_WEIGHT : READING_LOOP_WEIGHT;
}

Weights find_weights(Arena *arena, const Body *body, bool is_eager)
{
    const Function *function = body->function;
    Weights weights = {.of_value = NEW_ARRAY(arena, uint32_t, function->values.count),
                       .before = NEW_ARRAY(arena, uint32_t, function->blocks.count),
                       .after = NEW_ARRAY(arena, uint32_t, function->blocks.count),
                       .is_in_light_loop = NEW_ARRAY(arena, bool, function->blocks.count),
                       .is_eager = is_eager};
    assert(!body->loops.has_cut_points);
    for (ValueId id = 0; id < function->values.count; id++)
        weights.of_value[id] = weigh_instruction(body, id);
    for (uint32_t i = body->loops.loops.count; i-- > 0;)
        weigh_loop(function, &weights, &body->loops.loops.items[i], &body->loop_effects[i]);
    weights.total = sum_forwards(function, &weights, 0, NULL);
    sum_backwards(function, &weights);
    return weights;
}
