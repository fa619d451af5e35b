/* The models of allocators that hand out their object through a `T **` and return a number, as
 * posix_memalign, asprintf and getline do. Where C libraries differ, proofs cover each way. */
#include <errno.h>

#include "frontend/ir/lower.h"

static ValueId either_way(Lowering *l, const Invocation *call)
{
    return build_opaque(&l->b, INT_SHAPE(1), call->name, false, NULL);
}

static ValueId number(Lowering *l, const Invocation *call, int64_t value)
{
    return build_constant(&l->b, call->shape, value);
}

static ValueId is_null(Lowering *l, ValueId pointer)
{
    return build_operator(&l->b, OPERATOR_EQ, pointer, build_constant(&l->b, POINTER_SHAPE, 0));
}

/* A `sizeof` among these arguments says nothing of the object. */
static ValueId new_text(Lowering *l, const Invocation *call)
{
    Invocation untyped = *call;
    untyped.written = NULL;
    return lower_allocation(l, &untyped, NO_VALUE, 0);
}

static void write_text(Lowering *l, const Invocation *call, ValueId text)
{
    BlockId after = build_if(&l->b, build_is_nonzero(&l->b, text));
    lower_touch(l, call, text, true);
    build_end_if(&l->b, after);
}

/* On failure some libraries leave the slot alone, and some clear it. */
static void hand_out(Lowering *l, const Invocation *call, ValueId slot, ValueId object)
{
    BlockId unless_made = build_if(&l->b, build_is_nonzero(&l->b, object));
    lower_store(l, slot, object);
    build_end_if(&l->b, unless_made);
    BlockId unless_failed = build_if(&l->b, is_null(l, object));
    BlockId unless_cleared = build_if(&l->b, either_way(l, call));
    lower_store(l, slot, object);
    build_end_if(&l->b, unless_cleared);
    build_end_if(&l->b, unless_failed);
}

static ValueId provide_object(Lowering *l, const Invocation *call, ValueId slot, ValueId size)
{
    ValueId object = lower_allocation(l, call, size, 0);
    if (l->b.has_ended)
        return NO_VALUE;
    hand_out(l, call, slot, object);
    ValueId error =
        build_select(&l->b, either_way(l, call), number(l, call, EINVAL), number(l, call, ENOMEM));
    return build_select(&l->b, is_null(l, object), error, number(l, call, 0));
}

static ValueId provide_text(Lowering *l, const Invocation *call, ValueId slot)
{
    ValueId text = new_text(l, call);
    write_text(l, call, text);
    hand_out(l, call, slot, text);
    int64_t largest = (int64_t)(UINT64_MAX >> (65 - call->shape.width));
    ValueId length =
        build_operator(&l->b, OPERATOR_AND, lower_opaque_number(l, call, call->shape, false),
                       number(l, call, largest));
    return build_select(&l->b, is_null(l, text), number(l, call, -1), length);
}

/* A buffer that is there may be too small. If no other can be had, it stays. */
static void renew_buffer(Lowering *l, const Invocation *call, ValueId slot)
{
    ValueId old = lower_load(l, slot, POINTER_SHAPE);
    BlockId unless_needed =
        build_if(&l->b, build_operator(&l->b, OPERATOR_OR, is_null(l, old), either_way(l, call)));
    ValueId text = new_text(l, call);
    BlockId unless_made = build_if(&l->b, build_is_nonzero(&l->b, text));
    lower_free(l, call, old);
    lower_store(l, slot, text);
    build_end_if(&l->b, unless_made);
    build_end_if(&l->b, unless_needed);
}

static ValueId refill(Lowering *l, const Invocation *call, ValueId slot)
{
    renew_buffer(l, call, slot);
    ValueId text = lower_load(l, slot, POINTER_SHAPE), failure = number(l, call, -1);
    write_text(l, call, text);
    ValueId length = lower_opaque_number(l, call, call->shape, false);
    length =
        build_select(&l->b, build_operator(&l->b, OPERATOR_SLE, failure, length), length, failure);
    return build_select(&l->b, is_null(l, text), failure, length);
}

ValueId lower_handout(Lowering *l, const Invocation *call, const Action *action, ValueId size)
{
    Program *program = l->module->symbols->program;
    HandoutKind kind = action->kind == ACTION_PROVIDES  ? HANDOUT_OBJECT
                       : action->kind == ACTION_REFILLS ? HANDOUT_LINE
                                                        : HANDOUT_TEXT;
    Handout handout = {call->name, kind, (uint32_t)action->terms[0].number};
    if (!program_handout(program, call->name))
        VEC_PUSH(l->module->ast->arena, program->handouts, handout);
    ValueId slot = call->arguments.items[handout.slot];
    return kind == HANDOUT_OBJECT ? provide_object(l, call, slot, size)
           : kind == HANDOUT_LINE ? refill(l, call, slot)
                                  : provide_text(l, call, slot);
}
