/* A write counts by its type, unless its address is the same each time. Writes to the objects that
 * the loop allocates do not count, since nothing is known of a new object anyway. */
#include "abstraction/analysis/loop_effects.h"

#include "abstraction/analysis/stack_objects.h"

static void add_fixed_write(Arena *arena, LoopEffects *effects, FixedWrite write)
{
    VEC_EACH (known, effects->fixed)
        if (known->base == write.base && known->global == write.global &&
            known->offset == write.offset && known->width == write.width)
            return;
    VEC_PUSH(arena, effects->fixed, write);
}

static void add_call_to_loop(Arena *arena, LoopEffects *effects, const CallSite *site)
{
    effects_add_all(arena, &effects->effects, &site->effects);
    VEC_EACH (global, site->summary->mod_set.written_globals)
        VEC_EACH (cell, (*global)->type->cells)
            add_fixed_write(arena, effects,
                            (FixedWrite){NO_VALUE, *global, cell->offset, cell_width(cell)});
}

static void add_write_to_loop(Arena *arena, const Body *body, const Loop *loop,
                              LoopEffects *effects, const Instruction *instruction)
{
    const Function *function = body->function;
    Written written = instruction_writes(function, body->targets, instruction);
    if (written.address == NO_VALUE)
        return;
    int64_t offset = 0;
    ValueId base = value_base(function, body->targets, written.address, &offset);
    bool is_inside = loop_defines(&body->loops, loop, base) && !indices_have(&loop->locals, base);
    if (!is_inside && instruction->opcode == OP_STORE) {
        uint32_t width = function->values.items[instruction->operands.items[1]].width;
        add_fixed_write(arena, effects, (FixedWrite){base, NULL, offset, width});
    } else if (!is_inside || function->values.items[base].opcode != OP_ALLOC) {
        effects_add_write(arena, &effects->effects, &body->targets[written.address], written.size);
    }
}

static LoopEffects find_loop_effects(Arena *arena, Body *body, const Loop *loop)
{
    LoopEffects effects = {0};
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        if (!loop_defines(&body->loops, loop, id))
            continue;
        add_write_to_loop(arena, body, loop, &effects, value);
        effects_add_lifetime(&body->universe, &effects.effects, body->targets, value);
        if (value->opcode == OP_CALL)
            add_call_to_loop(arena, &effects, body->call_sites[id]);
    }
    return effects;
}

static void add_carried(Arena *arena, const Body *body, Loop *loop, ValueId id)
{
    const Instruction *value = &body->function->values.items[id];
    if (!loop_defines(&body->loops, loop, id) || indices_have(&loop->forgotten, id) ||
        indices_have(&loop->locals, id) || indices_have(&loop->offsets, id))
        return;
    if (value->opcode == OP_OFFSET && !body->targets[id].is_step && !body->targets[id].element) {
        add_carried(arena, body, loop, value->operands.items[0]);
        VEC_PUSH(arena, loop->offsets, id);
    } else {
        assert(loop->is_cut_point || value->opcode == OP_PHI || body->loops.irreducible);
        VEC_PUSH(arena, loop->forgotten, id);
    }
}

static void add_locals(Arena *arena, const Loops *loops, Loop *cut, const StackObjects *objects)
{
    assert(!objects->is_unsure);
    VEC_EACH (object, objects->alive)
        if (loop_defines(loops, cut, *object))
            VEC_PUSH(arena, cut->locals, *object);
}

void describe_loops(Arena *arena, Body *body)
{
    Loops *loops = &body->loops;
    const StackObjects *objects =
        loops->has_cut_points ? find_stack_objects(arena, body->function, loops->block_of) : NULL;
    body->loop_effects = NEW_ARRAY(arena, LoopEffects, loops->loops.count);
    for (uint32_t i = 0; i < loops->loops.count; i++) {
        Loop *loop = &loops->loops.items[i];
        if (objects && loop->is_cut_point)
            add_locals(arena, loops, loop, &objects[loop->head]);
        VEC_EACH (value, loop->live)
            add_carried(arena, body, loop, *value);
        body->loop_effects[i] = find_loop_effects(arena, body, loop);
    }
}
