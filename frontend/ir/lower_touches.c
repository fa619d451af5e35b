/* The plain data that a library function reads or writes through a pointer. */
#include <string.h>

#include "frontend/ast/pointee.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

static bool is_open_ended(Lowering *l, const Invocation *call, ValueId pointer)
{
    for (uint32_t i = 0; call->written && i < call->arguments.count; i++)
        if (call->arguments.items[i] == pointer &&
            (argument_is_bytes(l->module->types, call->written, i) ||
             argument_is_widened(l->module->ast, l->module->types, call->written, i)))
            return true;
    return call->is_counted;
}

/* Of the number or pointer in a struct whose address the argument is, or 0. */
static int64_t member_size(Lowering *l, const Invocation *call, ValueId pointer)
{
    for (uint32_t i = 0; call->instruction && i < call->arguments.count; i++) {
        LLVMValueRef gep = LLVMGetOperand(call->instruction, i);
        if (call->arguments.items[i] != pointer || !LLVMIsAGetElementPtrInst(gep) ||
            LLVMGetNumOperands(gep) != 3)
            continue;
        LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
        int64_t offset = 0;
        ValueShape shape;
        if (LLVMGetTypeKind(type) != LLVMStructTypeKind)
            return 0;
        step_into(l->module, gep, 2, &type, &offset);
        return shape_of_ir_type(type, &shape) ? (int64_t)LLVMABISizeOfType(l->module->layout, type)
                                              : 0;
    }
    return 0;
}

static void touch_at(Lowering *l, const Invocation *call, ValueId pointer, bool writes,
                     const Type *untyped)
{
    Instruction touch = {.opcode = OP_TOUCH,
                         .text = call->name,
                         .number = writes,
                         .type = untyped,
                         .touch_size = call->touch_size,
                         .is_open_ended = is_open_ended(l, call, pointer)};
    if (writes && call->touch_size == TOUCH_ALL)
        touch.array_size = member_size(l, call, pointer);
    VEC_PUSH(l->b.arena, touch.operands, pointer);
    for (uint32_t i = 0; writes && i < call->arguments.count; i++)
        VEC_PUSH(l->b.arena, touch.operands, call->arguments.items[i]);
    if (call->touch_size >= TOUCH_AT_MOST)
        VEC_PUSH(l->b.arena, touch.operands, call->byte_count);
    builder_add(&l->b, NO_SHAPE, touch, NULL);
}

/* A struct that is passed by value shifts the arguments, but no model takes one. */
const Type *lower_pointee(Lowering *l, const Invocation *call, ValueId pointer)
{
    for (uint32_t i = 0; call->written && i < call->arguments.count; i++)
        if (call->arguments.items[i] == pointer)
            return pointee_of_argument(l->module->ast, l->module->types, call->written, i);
    return NULL;
}

/* A `struct sockaddr` stands for any larger address, and an argument of no known type for anything.
 */
static const Type *written_type(Lowering *l, const Invocation *call, ValueId pointer)
{
    const Type *type = lower_pointee(l, call, pointer);
    bool is_argument = false;
    VEC_EACH (argument, call->arguments)
        is_argument |= *argument == pointer;
    if (type ? strcmp(type->name, "struct sockaddr") == 0 : is_argument)
        return l->module->symbols->program->void_pointer->target;
    return type;
}

bool is_string_type(const Type *pointee)
{
    return pointee && (pointee->kind == TYPE_ARRAY ? pointee->target : pointee)->size == 1;
}

/* A literal, or an object of the library's. */
static bool is_always_there(const Lowering *l, ValueId pointer)
{
    const Instruction *made = builder_at(&l->b, pointer);
    return made->opcode == OP_GLOBAL && !made->global->name;
}

/* One touch overwrites one cell, so a struct takes one for each. The first has the count. */
void lower_touch(Lowering *l, const Invocation *call, ValueId pointer, bool writes)
{
    if (!writes && is_always_there(l, pointer) && call->touch_size != TOUCH_ALL)
        return;
    const Type *type = writes ? written_type(l, call, pointer) : NULL;
    if (!type || (type->kind != TYPE_STRUCT && type->kind != TYPE_ARRAY)) {
        bool is_untyped = type && (type->kind == TYPE_VOID || (type->size == 1 && !type->is_bool));
        touch_at(l, call, pointer, writes, is_untyped ? type : NULL);
        return;
    }
    Invocation rest = *call;
    rest.touch_size = TOUCH_UNSAID;
    rest.is_counted &= call->touch_size == TOUCH_UNSAID;
    VEC_EACH (cell, type->cells)
        touch_at(
            l, cell->offset == 0 ? call : &rest,
            build_offset(&l->b, pointer, cell->offset, type->kind == TYPE_STRUCT ? type : NULL),
            true, NULL);
}

void lower_buffer_write(Lowering *l, const Invocation *call, ValueId buffer)
{
    Invocation bare = {.name = call->name};
    touch_at(l, &bare, buffer, true, l->module->symbols->program->bytes);
}

void lower_doubtful_touch(Lowering *l, const Invocation *call, ValueId pointer, bool writes,
                          TouchDoubts doubts)
{
    if (!writes && is_always_there(l, pointer))
        return;
    /* The doubt comes first, so that a run need not settle the pointer. */
    BlockId unless_done = doubts & MAY_NOT_HAPPEN ? build_if(&l->b, lower_perhaps(l)) : 0;
    BlockId unless_null =
        doubts & MAY_SKIP_NULL ? build_if(&l->b, build_is_nonzero(&l->b, pointer)) : 0;
    lower_touch(l, call, pointer, writes);
    if (doubts & MAY_SKIP_NULL)
        build_end_if(&l->b, unless_null);
    if (doubts & MAY_NOT_HAPPEN)
        build_end_if(&l->b, unless_done);
}
