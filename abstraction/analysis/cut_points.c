/* Choosing cut points. The facts of a data structure mostly hold between the statements of the
 * outermost function, where few values are live. So each point gets a cost, and one is taken once
 * enough weight has gathered since the last, unless a cheaper one follows soon. */
#include "abstraction/analysis/cut_points.h"

#include "abstraction/analysis/live.h"
#include "abstraction/analysis/split.h"
#include "abstraction/analysis/stack_objects.h"

/* Weights: of a piece, of what is left after its end, and of how far to look for a better end. */
enum { LIGHTEST_PIECE = CALL_WEIGHT, LIGHTEST_REST = 2, LOOKAHEAD = 10 };

/* Costs: of a live value, of each call that the point lies in, and of being amid a line. */
enum { POINTER_COST = 4, INTEGER_COST = 1, DEPTH_COST = 6, MACRO_COST = 4, LINE_COST = 1 };
enum { MAX_LIVE_COST = 10 * POINTER_COST, NO_COST = UINT32_MAX };

enum { MAX_REPAIRS = 4 };

typedef struct {
    Arena *arena;
    const Body *body;
    const Function *function;
    const Weights *weights;
    const Indices *live;
    BlockId *live_in;   /* for each value, one more than the block in whose scan it is live */
    uint32_t live_cost; /* of those values */
    uint32_t *costs;    /* for each value: of the point before it, or NO_COST */
    uint32_t *cheapest; /* for each weight from the entry: the least cost of a point there */
} Chooser;

/* A constant offset from a parameter or a variable need not be guessed. */
static uint32_t cost_of_live(const Chooser *c, ValueId id)
{
    int64_t offset = 0;
    const Instruction *base =
        &c->function->values.items[value_base(c->function, c->body->targets, id, &offset)];
    return base->opcode <= OP_LOCAL || makes_local(base) ? 0
           : base->is_pointer                            ? POINTER_COST
                                                         : INTEGER_COST;
}

static void set_live(Chooser *c, BlockId block, ValueId id, bool is_live)
{
    if ((c->live_in[id] == block + 1) == is_live)
        return;
    c->live_in[id] = is_live ? block + 1 : 0;
    c->live_cost =
        is_live ? c->live_cost + cost_of_live(c, id) : c->live_cost - cost_of_live(c, id);
}

static void set_live_on_edge(Chooser *c, BlockId from, BlockId to)
{
    const Block *target = &c->function->blocks.items[to];
    uint32_t position = 0;
    while (target->predecessors.items[position] != from)
        position++;
    VEC_EACH (id, c->live[to]) {
        const Instruction *value = &c->function->values.items[*id];
        bool is_own_phi = value->opcode == OP_PHI && c->body->loops.block_of[*id] == to;
        set_live(c, from, is_own_phi ? value->operands.items[position] : *id, true);
    }
}

/* Before a jump to a join, the other ways there would go past the point. */
static bool can_cut_before(const Chooser *c, BlockId id, const Instruction *value)
{
    const Block *block = &c->function->blocks.items[id];
    if (value->opcode != OP_JUMP)
        return value->opcode != OP_PHI && value->opcode <= OP_BRANCH;
    return block->successors.items[0] > id &&
           c->function->blocks.items[block->successors.items[0]].loop;
}

static void cost_live_values(Chooser *c, BlockId id)
{
    const Block *block = &c->function->blocks.items[id];
    uint32_t rest = c->weights->after[id];
    c->live_cost = 0;
    VEC_EACH (next, block->successors)
        set_live_on_edge(c, id, *next);
    for (uint32_t i = block->instructions.count; i-- > 0;) {
        ValueId at = block->instructions.items[i];
        const Instruction *value = &c->function->values.items[at];
        set_live(c, id, at, false);
        VEC_EACH (operand, value->operands)
            set_live(c, id, *operand, true);
        rest += c->weights->of_value[at];
        bool is_candidate = !c->weights->is_in_light_loop[id] &&
                            (rest >= LIGHTEST_REST || c->weights->is_eager) &&
                            c->live_cost <= MAX_LIVE_COST && can_cut_before(c, id, value);
        c->costs[at] = is_candidate ? c->live_cost : NO_COST;
    }
}

/* All that a macro does has the one location of its use. */
static uint32_t cost_between(Location previous, Location next)
{
    return previous.line != next.line ? 0 : previous.column != next.column ? LINE_COST : MACRO_COST;
}

static void cost_points(Chooser *c)
{
    Location previous = {0};
    for (BlockId id = 0; id < c->function->blocks.count; id++) {
        uint32_t weight = c->weights->before[id];
        cost_live_values(c, id);
        VEC_EACH (at, c->function->blocks.items[id].instructions) {
            const Instruction *value = &c->function->values.items[*at];
            uint32_t *cost = &c->costs[*at];
            if (*cost != NO_COST)
                *cost += DEPTH_COST * c->body->depths.items[*at] +
                         cost_between(previous, value->location);
            c->cheapest[weight] = *cost < c->cheapest[weight] ? *cost : c->cheapest[weight];
            weight += c->weights->of_value[*at];
            previous =
                value->location.line > 0 && value->opcode != OP_JUMP ? value->location : previous;
        }
    }
    c->cheapest[c->weights->total] = 0;
}

/* What is said of lines settles only which of the points at one weight is taken. */
static bool is_cheapest_nearby(const Chooser *c, uint32_t weight, uint32_t cost)
{
    for (uint32_t i = 0; i <= LOOKAHEAD && weight + i <= c->weights->total; i++)
        if (c->cheapest[weight + i] < cost - (i > 0 && cost > 0 ? LINE_COST : 0))
            return false;
    return cost != NO_COST;
}

/* How far the ways to some point have come since their last cut points. */
typedef struct {
    ValueId last_cut;
    uint32_t weight;
} SinceCut;

/* Where pieces meet, all that follows would be in each of them, so a cut point is due. */
static SinceCut join_stretches(const Function *function, BlockId id, const SinceCut *at_ends)
{
    SinceCut joined = {NO_VALUE, 0};
    bool is_first = true;
    VEC_EACH (from, function->blocks.items[id].predecessors) {
        if (*from >= id)
            continue;
        SinceCut other = at_ends[*from];
        if (!is_first && other.last_cut != joined.last_cut)
            other.weight += LIGHTEST_PIECE;
        joined =
            (SinceCut){other.last_cut, other.weight > joined.weight ? other.weight : joined.weight};
        is_first = false;
    }
    return joined;
}

static Indices choose_points(const Chooser *c)
{
    SinceCut *at_ends = NEW_ARRAY(c->arena, SinceCut, c->function->blocks.count);
    Indices points = {0};
    for (BlockId id = 0; id < c->function->blocks.count; id++) {
        SinceCut stretch = join_stretches(c->function, id, at_ends);
        uint32_t weight = c->weights->before[id];
        VEC_EACH (at, c->function->blocks.items[id].instructions) {
            bool is_due = c->weights->is_eager ? stretch.weight > 0 && c->costs[*at] != NO_COST
                                               : stretch.weight >= LIGHTEST_PIECE &&
                                                     is_cheapest_nearby(c, weight, c->costs[*at]);
            if (is_due) {
                VEC_PUSH(c->arena, points, *at);
                stretch = (SinceCut){*at, 0};
            }
            stretch.weight += c->weights->of_value[*at];
            weight += c->weights->of_value[*at];
        }
        at_ends[id] = stretch;
    }
    return points;
}

static Indices find_points(Arena *arena, const Body *body, const Weights *weights)
{
    const Function *function = body->function;
    Chooser c = {.arena = arena,
                 .body = body,
                 .function = function,
                 .weights = weights,
                 .live = find_live_values(arena, function, body->loops.block_of),
                 .live_in = NEW_ARRAY(arena, BlockId, function->values.count),
                 .costs = NEW_ARRAY(arena, uint32_t, function->values.count),
                 .cheapest = NEW_ARRAY(arena, uint32_t, weights->total + 1)};
    for (uint32_t weight = 0; weight <= weights->total; weight++)
        c.cheapest[weight] = NO_COST;
    cost_points(&c);
    return choose_points(&c);
}

/* Keeps the points at which it is certain which stack objects are alive. Says whether all are. */
static bool keep_sure_points(Arena *arena, const Loops *loops, Indices *points)
{
    const StackObjects *objects = find_stack_objects(arena, loops->function, loops->block_of);
    uint32_t count = points->count;
    points->count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!objects[loops->block_of[points->items[i]]].is_unsure)
            points->items[points->count++] = points->items[i];
    return points->count == count;
}

/* Adds a point before each loop whose ways in have passed different cut points last. Says whether
 * there is no such loop. */
static bool cut_before_loops(Arena *arena, const Function *original, const Loops *loops,
                             Indices *points)
{
    enum { MIXED = UINT32_MAX };
    const Block *blocks = loops->function->blocks.items;
    BlockId *origins = NEW_ARRAY(arena, BlockId, loops->function->blocks.count);
    bool is_settled = true;
    for (BlockId id = 1; id < loops->function->blocks.count; id++) {
        uint32_t ways = 0, loop = loops->loop_at[id];
        BlockId last = 0;
        VEC_EACH (from, blocks[id].predecessors) {
            if (*from >= id)
                continue;
            origins[id] = ways++ == 0 || origins[id] == origins[*from] ? origins[*from] : MIXED;
            last = *from;
        }
        if (loop == NO_LOOP || (!loops->loops.items[loop].is_cut_point && origins[id] != MIXED))
            continue;
        origins[id] = id;
        is_settled &= loops->loops.items[loop].is_cut_point;
        if (!loops->loops.items[loop].is_cut_point && ways == 1) {
            assert(VEC_LAST(blocks[last].instructions) < original->values.count);
            VEC_PUSH(arena, *points, VEC_LAST(blocks[last].instructions));
        }
    }
    return is_settled;
}

/* Says whether the points now meet the conditions of cut_points.h. */
static bool repair_points(Arena *arena, const Function *function, Indices *points)
{
    for (int round = 0; round < MAX_REPAIRS && points->count > 0; round++) {
        Loops loops = find_loops(arena, split_blocks(arena, function, points));
        if (keep_sure_points(arena, &loops, points) &&
            cut_before_loops(arena, function, &loops, points))
            return true;
    }
    return false;
}

const Function *place_cut_points(Arena *arena, const Body *body, const Weights *weights)
{
    assert(!body->loops.irreducible && !body->loops.has_cut_points);
    Arena *scratch = arena_child(arena);
    Indices points = find_points(scratch, body, weights);
    const Function *cut = repair_points(scratch, body->function, &points)
                              ? split_blocks(arena, body->function, &points)
                              : NULL;
    arena_free(scratch);
    return cut;
}
