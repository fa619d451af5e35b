/* Allocating, freeing, and moving an object to a new one. */
#include <inttypes.h>

#include "frontend/ast/cells.h"
#include "frontend/ast/pointee.h"
#include "frontend/ir/growth.h"
#include "frontend/ir/lower.h"

/* A function that is declared to return a pointer to a struct allocates that, as fopen does. */
static const Type *allocated_type(Lowering *l, const Invocation *call)
{
    if (call->result->target && type_is_record(call->result->target))
        return call->result->target;
    return call->written ? pointee_of_result(l->module->ast, l->module->types, call->written)
                         : NULL;
}

ValueId lower_allocation(Lowering *l, const Invocation *call, ValueId size, AllocFlags flags)
{
    const Type *type = allocated_type(l, call);
    int64_t bytes;
    flags |= size == NO_VALUE ? ALLOC_AT_LEAST : 0;
    if (size == NO_VALUE)
        size = type && type->size ? build_constant(&l->b, INT_SHAPE(64), type->size)
                                  : build_opaque(&l->b, INT_SHAPE(64), call->name, false, NULL);
    if (type && builder_constant_of(&l->b, size, &bytes) &&
        (uint64_t)bytes < (uint64_t)type->size) {
        /* No proof gets past this, but a run goes on to the access that does not fit. */
        BlockId after = build_if(&l->b, lower_perhaps(l));
        lower_unsupported(l, NO_SHAPE,
                          "an allocation of %" PRId64 " bytes for a %s, which has %" PRId64, bytes,
                          type->name, type->size);
        build_end_if(&l->b, after);
    }
    return builder_add(
        &l->b, POINTER_SHAPE,
        (Instruction){.opcode = OP_ALLOC, .type = type, .number = flags, .text = call->name},
        OPERANDS(size));
}

/* Some allocators take NULL for a pool. */
static void use_pool(Lowering *l, const Invocation *call, ValueId pool)
{
    lower_doubtful_touch(l, call, pool, false, MAY_SKIP_NULL);
}

ValueId lower_pool_allocation(Lowering *l, const Invocation *call, ValueId pool, ValueId size)
{
    use_pool(l, call, pool);
    ValueId object = lower_allocation(l, call, size, IN_POOL);
    if (builder_at(&l->b, object)->opcode == OP_ALLOC)
        VEC_PUSH(l->b.arena, builder_at(&l->b, object)->operands, pool);
    return object;
}

void lower_release(Lowering *l, const Invocation *call, ValueId pool)
{
    use_pool(l, call, pool);
    builder_add(&l->b, NO_SHAPE,
                (Instruction){.opcode = OP_FREE, .number = IN_POOL, .text = call->name},
                OPERANDS(pool));
}

void lower_free(Lowering *l, const Invocation *call, ValueId pointer)
{
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_FREE, .text = call->name},
                OPERANDS(pointer));
}

/* How much the old object holds is not known, so plain data is just said to be written. Within a
 * wrapper there is no telling whether it is plain. */
static void move_contents(Lowering *l, const Invocation *call, ValueId to, ValueId from,
                          ValueId size)
{
    const Type *type = builder_at(&l->b, to)->type;
    const Program *program = l->module->symbols->program;
    bool is_wrapped = !type && l->symbol->function->result == program->void_pointer;
    bool is_struct = type && type->kind == TYPE_STRUCT && type->size > 0;
    if (is_struct)
        size = build_constant(&l->b, INT_SHAPE(64), type->size);
    if (is_wrapped || is_struct || (type && cells_hold_links(type)))
        lower_block_write(l, OP_COPY, to, from, size, COPY_WHAT_FITS);
    else
        lower_touch(l, call, to, true);
    if (is_struct && type->cells.count && VEC_LAST(type->cells).size == UNBOUNDED_SIZE)
        lower_touch(l, call, build_offset(&l->b, to, VEC_LAST(type->cells).offset, type), true);
}

static ValueId move_to_new_object(Lowering *l, const Invocation *call, ValueId old, ValueId size)
{
    ValueId fresh = lower_allocation(l, call, size, 0);
    if (l->b.has_ended)
        return fresh;
    BlockId unless_failed = build_if(&l->b, build_is_nonzero(&l->b, fresh));
    BlockId unless_first = build_if(&l->b, build_is_nonzero(&l->b, old));
    move_contents(l, call, fresh, old, size);
    lower_free(l, call, old);
    build_end_if(&l->b, unless_first);
    build_end_if(&l->b, unless_failed);
    return fresh;
}

/* Whether no factor of the size is 0; a product that overflows just fails. NO_VALUE if that is
 * known. */
static ValueId is_size_positive(Lowering *l, const Invocation *call, const Action *action)
{
    ValueId all = NO_VALUE;
    for (uint32_t i = 1; i < action->term_count; i++) {
        ModelTerm term = action->terms[i];
        if (term.kind != TERM_PARAMETER ||
            (call->instruction &&
             is_never_zero(l->b.arena, call->instruction, (unsigned)term.number)))
            continue;
        ValueId one = build_is_nonzero(&l->b, call->arguments.items[term.number]);
        all = all == NO_VALUE ? one : build_operator(&l->b, OPERATOR_AND, all, one);
    }
    return all;
}

/* For a size of 0 glibc frees the object and gives NULL, and a run does so too. Other libraries
 * go the usual way, so proofs cover both. */
static ValueId move_or_release(Lowering *l, const Invocation *call, ValueId old, ValueId size,
                               ValueId is_positive)
{
    Builder *b = &l->b;
    BlockId releases =
        lower_if_any(l, build_operator(b, OPERATOR_OR, is_positive, lower_perhaps(l)));
    BlockId moves = b->block, frees = builder_new_block(b), after = builder_new_block(b);
    b->block = releases;
    build_branch(b, build_is_nonzero(b, old), frees, moves);
    b->block = frees;
    lower_free(l, call, old);
    build_jump(b, after);
    b->block = moves;
    ValueId fresh = move_to_new_object(l, call, old, size);
    build_end_if(b, after);
    return builder_add(b, POINTER_SHAPE, (Instruction){.opcode = OP_PHI},
                       OPERANDS(build_constant(b, POINTER_SHAPE, 0), fresh));
}

ValueId lower_reallocation(Lowering *l, const Invocation *call, const Action *action, ValueId old,
                           ValueId size)
{
    int64_t bytes;
    if (builder_constant_of(&l->b, size, &bytes) && bytes == 0)
        return lower_unsupported(l, POINTER_SHAPE,
                                 "'%s' with a size of 0, whose effect differs between C libraries",
                                 call->name);
    bool may_release =
        action->kind == ACTION_RESIZES && builder_at(&l->b, old)->opcode != OP_CONSTANT;
    ValueId is_positive = may_release ? is_size_positive(l, call, action) : NO_VALUE;
    return is_positive == NO_VALUE ? move_to_new_object(l, call, old, size)
                                   : move_or_release(l, call, old, size, is_positive);
}
