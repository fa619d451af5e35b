/* Finding the starts and the blocks of pieces. Blocks are in reverse postorder, so one pass
 * finds all that a block leads to without going round a loop. */
#include "abstraction/analysis/pieces.h"

enum { FEWEST_CALLS_TO_CUT = 3 };

static uint32_t count_changing_calls(const Body *body, const Block *block)
{
    uint32_t count = 0;
    VEC_EACH (id, block->instructions) {
        const CallSite *site = body->call_sites[*id];
        count += site && site->effects.writes.count + site->effects.frees.count > 0;
    }
    return count;
}

/* Marks both of any two callers of which the earlier does not lead to the later. */
static void mark_rivals(Arena *arena, const Function *function, const Indices *callers,
                        bool *is_rival)
{
    bool *is_reached = NEW_ARRAY(arena, bool, function->blocks.count);
    VEC_EACH (caller, *callers) {
        for (BlockId id = 0; id < function->blocks.count; id++) {
            is_reached[id] = id == *caller;
            VEC_EACH (predecessor, function->blocks.items[id].predecessors)
                is_reached[id] |= is_reached[*predecessor];
        }
        VEC_EACH (other, *callers)
            if (*other > *caller && !is_reached[*other])
                is_rival[*caller] = is_rival[*other] = true;
    }
}

static void add_rival_calls(Arena *arena, const Body *body, Indices *starts)
{
    const Function *function = body->function;
    Indices callers = {0};
    uint32_t calls = 0;
    for (BlockId id = 0; id < function->blocks.count; id++) {
        uint32_t here = count_changing_calls(body, &function->blocks.items[id]);
        calls += here;
        if (here > 0)
            VEC_PUSH(arena, callers, id);
    }
    if (calls < FEWEST_CALLS_TO_CUT)
        return;
    bool *is_rival = NEW_ARRAY(arena, bool, function->blocks.count);
    mark_rivals(arena, function, &callers, is_rival);
    VEC_EACH (caller, callers)
        if (is_rival[*caller])
            VEC_PUSH(arena, *starts, *caller);
}

Indices find_piece_starts(Arena *arena, const Body *body)
{
    Indices starts = {0};
    VEC_PUSH(arena, starts, 0);
    VEC_EACH (loop, body->loops.loops)
        VEC_PUSH(arena, starts, loop->head);
    if (body->loops.loops.count == 0)
        add_rival_calls(arena, body, &starts);
    return starts;
}

static void mark_way(const Body *body, BlockId start, BlockRole *roles)
{
    const Loop *loops = body->loops.loops.items;
    for (BlockId id = start + 1; id-- > 0;) {
        uint32_t loop = body->loops.loop_at[id];
        if (roles[id] == BLOCK_UNUSED)
            continue;
        if (loop == NO_LOOP || !loops[loop].is_cut_point) {
            VEC_EACH (predecessor, body->function->blocks.items[id].predecessors) {
                assert(*predecessor >= id || roles[*predecessor] != BLOCK_ENTERED);
                if (*predecessor < id)
                    roles[*predecessor] = BLOCK_ON_THE_WAY;
            }
        } else if (loops[loop].parent != NO_LOOP) {
            assert(roles[loops[loops[loop].parent].head] == BLOCK_UNUSED);
            roles[loops[loops[loop].parent].head] = BLOCK_ENTERED;
        }
    }
}

const BlockRole *find_block_roles(Arena *arena, const Body *body, uint32_t piece)
{
    const Function *function = body->function;
    BlockRole *roles = NEW_ARRAY(arena, BlockRole, function->blocks.count);
    BlockId start = body->piece_starts.items[piece];
    roles[start] = BLOCK_IN_PIECE;
    mark_way(body, start, roles);
    for (BlockId id = start; id < function->blocks.count; id++)
        if (roles[id] == BLOCK_IN_PIECE)
            VEC_EACH (successor, function->blocks.items[id].successors)
                if (!body_starts_piece(body, *successor))
                    roles[*successor] = BLOCK_IN_PIECE;
    return roles;
}
