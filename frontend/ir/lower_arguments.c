/* The pointers that a call hands to code which may not be known, and which of them are read-only.
 * All that such a callee is allowed to do follows from these. */
#include <string.h>

#include "frontend/ast/pointee.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"
#include "program/pointees.h"

static CXType written_type(const Invocation *call, uint32_t position)
{
    return clang_getCanonicalType(
        clang_getCursorType(clang_Cursor_getArgument(call->written->cursor, position)));
}

static bool points_to_const(CXType type)
{
    CXType target = clang_getPointeeType(type);
    while (!clang_isConstQualifiedType(target) && target.kind == CXType_ConstantArray)
        target = clang_getArrayElementType(target);
    return type.kind == CXType_Pointer && clang_isConstQualifiedType(target);
}

/* A struct that is passed or returned by value shifts the arguments. */
static bool has_arguments_as_written(const Invocation *call)
{
    if (!call->written ||
        clang_Cursor_getNumArguments(call->written->cursor) != (int)call->arguments.count)
        return false;
    for (uint32_t i = 0; i < call->arguments.count; i++)
        if (written_type(call, i).kind == CXType_Record)
            return false;
    return !ir_attribute(call->instruction, 1, "sret");
}

/* Whether the further arguments follow a `const char *`, which is taken for printf's format. */
static bool prints(Lowering *l, const Invocation *call, uint32_t named)
{
    if (named == 0 || strcasestr(call->name, "scan"))
        return false;
    CXType last = written_type(call, named - 1);
    return points_to_const(last) &&
           type_is_character(types_from_clang(l->module->types, last)->target);
}

static bool is_only_printed(Lowering *l, const Invocation *call, uint32_t named, const Type *type)
{
    if (!prints(l, call, named))
        return false;
    const char *format = constant_string(LLVMGetOperand(call->instruction, named - 1));
    return type_is_character(type->target) || (format && strstr(format, "%p"));
}

static void bind(Lowering *l, Instruction *fields, ValueId pointer, const Type *type,
                 bool is_read_only)
{
    Variable variable = {"argument", type, l->b.location};
    if (is_read_only && fields->bindings.count < 63)
        fields->number |= INT64_C(1) << fields->bindings.count;
    VEC_PUSH(
        l->b.arena, fields->bindings,
        (Binding){arena_copy(l->module->ast->arena, &variable, sizeof variable), pointer, false});
}

void lower_bind_arguments(Lowering *l, const Invocation *call, ValueId result_place,
                          Instruction *fields)
{
    const Type *untyped = l->module->symbols->program->void_pointer;
    LLVMTypeRef signature = LLVMGetCalledFunctionType(call->instruction);
    uint32_t named = LLVMCountParamTypes(signature);
    bool is_as_written = has_arguments_as_written(call);
    if (result_place != NO_VALUE)
        bind(l, fields, result_place, untyped, false);
    for (uint32_t i = 0; i < call->arguments.count; i++) {
        ValueId argument = call->arguments.items[i];
        if (!builder_at(&l->b, argument)->is_pointer)
            continue;
        const Type *type =
            is_as_written ? types_of_parameter(l->module->types, written_type(call, i)) : untyped;
        if (!is_as_written || type->kind != TYPE_POINTER)
            bind(l, fields, argument, untyped, false);
        else
            bind(l, fields, argument, type,
                 points_to_const(written_type(call, i)) ||
                     (i >= named && is_only_printed(l, call, named, type)));
    }
}

/* Some targets pass a struct in integers, whatever it holds. */
bool lower_hides_pointers(Lowering *l, const Invocation *call)
{
    int count = call->written ? clang_Cursor_getNumArguments(call->written->cursor) : 0;
    bool has_struct = false, has_integer = false;
    for (int i = 0; i < count; i++) {
        const Type *type = types_from_clang(l->module->types, written_type(call, (uint32_t)i));
        has_struct |= type_is_record(type) && type_may_hold_pointers(type);
    }
    VEC_EACH (argument, call->arguments)
        has_integer |=
            builder_at(&l->b, *argument)->width == 8 * l->module->symbols->program->pointer_size;
    return has_struct && has_integer;
}
