/* The plain data that a library function reads or writes through its arguments, also where a
 * format says which. */
#include <string.h>

#include "frontend/ast/pointee.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

static void touch_at(Lowering *l, const Invocation *call, ValueId pointer, bool writes,
                     const Type *untyped)
{
    Instruction touch = {.opcode = OP_TOUCH, .text = call->name, .number = writes, .type = untyped};
    VEC_PUSH(l->b.arena, touch.operands, pointer);
    for (uint32_t i = 0; writes && i < call->arguments.count; i++)
        VEC_PUSH(l->b.arena, touch.operands, call->arguments.items[i]);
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

/* One touch overwrites one cell, so a struct takes one for each. */
void lower_touch(Lowering *l, const Invocation *call, ValueId pointer, bool writes)
{
    const Instruction *made = builder_at(&l->b, pointer);
    if (!writes && made->opcode == OP_GLOBAL && !made->global->name)
        return;
    const Type *type = writes ? written_type(l, call, pointer) : NULL;
    if (!type || (type->kind != TYPE_STRUCT && type->kind != TYPE_ARRAY)) {
        bool is_untyped = type && (type->kind == TYPE_VOID || (type->size == 1 && !type->is_bool));
        touch_at(l, call, pointer, writes, is_untyped ? type : NULL);
        return;
    }
    VEC_EACH (cell, type->cells)
        touch_at(
            l, call,
            build_offset(&l->b, pointer, cell->offset, type->kind == TYPE_STRUCT ? type : NULL),
            true, NULL);
}

static const char *format_of(const Invocation *call, uint32_t position)
{
    return call->instruction ? constant_string(LLVMGetOperand(call->instruction, position)) : NULL;
}

static bool is_pointer_at(const Lowering *l, const Invocation *call, uint32_t position)
{
    return position < call->arguments.count &&
           builder_at(&l->b, call->arguments.items[position])->is_pointer;
}

/* With a format that is not known, we take each pointer to char for a string. */
static void touch_strings(Lowering *l, const Invocation *call, uint32_t first)
{
    for (uint32_t i = first; i < call->arguments.count; i++) {
        const Type *type = lower_pointee(l, call, call->arguments.items[i]);
        if (type && type->kind == TYPE_ARRAY)
            type = type->target;
        if (is_pointer_at(l, call, i) && type && type->size == 1)
            lower_touch(l, call, call->arguments.items[i], false);
    }
}

void lower_printed(Lowering *l, const Invocation *call, uint32_t position)
{
    const char *format = format_of(call, position);
    uint32_t next = position + 1;
    if (!format || strchr(format, '$')) {
        touch_strings(l, call, next);
        return;
    }
    while ((format = strchr(format, '%'))) {
        for (format++; *format && strchr("#0123456789-+ '.*hlLqjzt", *format); format++)
            next += *format == '*';
        if (!*format)
            return;
        char conversion = *format++;
        if (strchr("sSn", conversion) && is_pointer_at(l, call, next))
            lower_touch(l, call, call->arguments.items[next], conversion == 'n');
        next += conversion != '%' && conversion != 'm';
    }
}

void lower_scanned(Lowering *l, const Invocation *call, uint32_t position)
{
    for (uint32_t i = position + 1; i < call->arguments.count; i++)
        if (is_pointer_at(l, call, i))
            lower_touch(l, call, call->arguments.items[i], true);
}
