/* Hashing the blocks of a piece, with its values and blocks numbered as they come up. */
#include "abstraction/infer/twins.h"

#include "abstraction/analysis/pieces.h"

typedef struct {
    Arena *arena;
    const Body *body;
    const Fingerprints *const *heads;
    const BlockRole *roles;
    Table numbers;
    Fingerprint sum;
} PieceHasher;

static void add(PieceHasher *hasher, uint64_t more)
{
    hasher->sum = fingerprint_mix(hasher->sum, more);
}

static void add_number(PieceHasher *hasher, TableKey key)
{
    uint32_t number;
    if (!table_get(&hasher->numbers, key, &number))
        number = table_put(hasher->arena, &hasher->numbers, key, hasher->numbers.count);
    add(hasher, number);
}

/* Each use of a constant or of a global may be a value of its own. Literals are all alike. */
static void add_value(PieceHasher *hasher, ValueId id)
{
    const Instruction *value = &hasher->body->function->values.items[id];
    if (value->opcode == OP_CONSTANT)
        add(hasher, value->number == 0);
    else if (value->opcode == OP_GLOBAL)
        add(hasher, value->global->name ? value->global->id : UINT32_MAX);
    else if (value->opcode <= OP_LOCAL)
        add(hasher, value->opcode == OP_PARAM || value->opcode == OP_LOCAL ? id : 0);
    else
        add_number(hasher, (TableKey){id, 0, 0});
}

static void add_instruction(PieceHasher *hasher, const Block *block, ValueId id)
{
    const Instruction *value = &hasher->body->function->values.items[id];
    add_value(hasher, id);
    add(hasher, value->opcode << 16 | value->operator<< 8 | value->width);
    add(hasher, (uint64_t)value->number);
    add(hasher, value->function ? value->function->id : 0);
    add(hasher, value->type ? value->type->id : 0);
    add(hasher, (uintptr_t)value->clause);
    for (uint32_t i = 0; i < value->operands.count; i++)
        if (value->opcode != OP_PHI || hasher->roles[block->predecessors.items[i]] != BLOCK_UNUSED)
            add_value(hasher, value->operands.items[i]);
}

static void add_head(PieceHasher *hasher, BlockId id)
{
    const Body *body = hasher->body;
    uint32_t loop = body->loops.loop_at[id];
    if (loop == NO_LOOP)
        return;
    const LoopEffects *effects = &body->loop_effects[loop];
    add(hasher, fingerprint_of_all(hasher->heads[loop]));
    add(hasher, effects->effects.writes.count << 16 | effects->fixed.count);
    add(hasher, effects->effects.frees.count << 16 | effects->effects.allocates.count);
    VEC_EACH (value, body->loops.loops.items[loop].forgotten)
        add_value(hasher, *value);
    VEC_EACH (invariant, body->loops.loops.items[loop].source->invariants)
        add(hasher, (uintptr_t)invariant->predicate);
}

static void add_edge(PieceHasher *hasher, BlockId to)
{
    const Function *function = hasher->body->function;
    const Block *block = &function->blocks.items[to];
    add_number(hasher, (TableKey){to, 1, 0});
    add_head(hasher, to);
    VEC_EACH (id, block->instructions)
        if (block->loop && function->values.items[*id].opcode == OP_PHI)
            add_instruction(hasher, block, *id);
}

static Fingerprint hash_piece(PieceHasher *hasher)
{
    const Function *function = hasher->body->function;
    for (BlockId id = 0; id < function->blocks.count; id++) {
        const Block *block = &function->blocks.items[id];
        if (hasher->roles[id] == BLOCK_UNUSED)
            continue;
        add(hasher, hasher->roles[id]);
        add_number(hasher, (TableKey){id, 1, 0});
        add_head(hasher, id);
        VEC_EACH (value, block->instructions)
            add_instruction(hasher, block, *value);
        VEC_EACH (next, block->successors)
            add_edge(hasher, *next);
    }
    return hasher->sum;
}

const uint32_t *find_twins(Arena *arena, const Body *body, const Fingerprints *const *heads)
{
    uint32_t *twins = NEW_ARRAY(arena, uint32_t, body->piece_starts.count);
    Table firsts = {0};
    for (uint32_t piece = 0; piece < body->piece_starts.count; piece++) {
        Arena *scratch = arena_child(arena);
        Fingerprint sum =
            hash_piece(&(PieceHasher){.arena = scratch,
                                      .body = body,
                                      .heads = heads,
                                      .roles = find_block_roles(scratch, body, piece)});
        TableKey key = {(uint32_t)sum, (uint32_t)(sum >> 32), 0};
        if (!table_get(&firsts, key, &twins[piece]))
            twins[piece] = table_put(arena, &firsts, key, piece);
        arena_free(scratch);
    }
    return twins;
}
