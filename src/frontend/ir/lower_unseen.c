/* What is known of a function without its body: a model, or what its attributes promise. */
#include <string.h>

#include "frontend/ir/lower.h"

static bool is_in_system_header(CXCursor cursor)
{
    return clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

/* `void unlink(struct node *)` is not the library's. A preprocessed file declares the library's own
 * functions outside system headers too, but then on its streams and locks. */
static bool is_namesake(const Module *module, const Symbol *symbol)
{
    if (is_in_system_header(clang_getCanonicalCursor(symbol->cursor)) ||
        strncmp(symbol->name, "pthread_", strlen("pthread_")) == 0)
        return false;
    for (int i = 0; i < clang_Cursor_getNumArguments(symbol->cursor); i++) {
        CXCursor parameter = clang_Cursor_getArgument(symbol->cursor, (unsigned)i);
        const Type *type = types_of_parameter(module->types, clang_getCursorType(parameter));
        while (type->kind == TYPE_POINTER)
            type = type->target;
        if (type_is_record(type) && strncmp(type->name, "struct _IO_", strlen("struct _IO_")) != 0)
            return true;
    }
    return false;
}

const Model *lower_model_for(const Module *module, const Symbol *symbol)
{
    const Model *model = models_find(&module->models, symbol->name);
    if (!model || symbol->contracts.count || symbol->has_inner_annotations ||
        (model->is_built_in && is_namesake(module, symbol)))
        return NULL;
    bool has_users_body = symbol->is_defined && !is_in_system_header(symbol->cursor);
    return has_users_body && !model->overrides_body ? NULL : model;
}

static bool is_string(const Type *pointee)
{
    return pointee && (pointee->kind == TYPE_ARRAY ? pointee->target : pointee)->size == 1;
}

/* The attribute does not say what the allocator does to its arguments. It is taken to read a
 * string, and what it does to an opaque pool cannot be seen. */
static bool has_harmless_arguments(Lowering *l, const Invocation *call)
{
    VEC_EACH (argument, call->arguments) {
        const Type *pointee = lower_pointee(l, call, *argument);
        bool is_opaque = pointee && type_is_record(pointee) && pointee->size == 0;
        if (builder_at(&l->b, *argument)->is_pointer &&
            builder_at(&l->b, *argument)->opcode != OP_CONSTANT && !is_opaque &&
            (!is_string(pointee) || strcasestr(call->name, "realloc")))
            return false;
    }
    return true;
}

static ValueId allocate_by_attribute(Lowering *l, const Invocation *call)
{
    VEC_EACH (argument, call->arguments)
        if (builder_at(&l->b, *argument)->is_pointer &&
            is_string(lower_pointee(l, call, *argument))) {
            BlockId after = build_if(&l->b, build_is_nonzero(&l->b, *argument));
            lower_touch(l, call, *argument, false);
            build_end_if(&l->b, after);
        }
    bool never_fails = ir_attribute(call->instruction, LLVMAttributeReturnIndex, "nonnull");
    return lower_allocation(l, call, NO_VALUE, never_fails ? ALLOC_NEVER_FAILS : 0);
}

/* LLVM's `memory` attribute has two bits, read and write, for each kind of memory. */
ValueId lower_by_attributes(Lowering *l, const Invocation *call)
{
    const uint64_t writes_any = UINT64_C(0xaaaaaaaaaaaaaaaa);
    LLVMValueRef instruction = call->instruction;
    LLVMAttributeRef memory = ir_attribute(instruction, LLVMAttributeFunctionIndex, "memory");
    if (ir_attribute(instruction, LLVMAttributeFunctionIndex, "noreturn")) {
        build_end(&l->b, OP_STOP, call->name);
        return NO_VALUE;
    }
    if (call->shape.is_pointer && ir_attribute(instruction, LLVMAttributeReturnIndex, "noalias") &&
        has_harmless_arguments(l, call))
        return allocate_by_attribute(l, call);
    if (call->shape.width && memory && !(LLVMGetEnumAttributeValue(memory) & writes_any))
        return builder_add(&l->b, call->shape,
                           (Instruction){.opcode = OP_OPAQUE,
                                         .text = call->name,
                                         .number = LLVMGetEnumAttributeValue(memory) == 0,
                                         .operands = call->arguments},
                           NULL);
    return lower_unsupported(l, call->shape,
                             "a call of '%s', which has no body, contract or model here (write a "
                             "contract on its prototype, or give it a model)",
                             call->name);
}
