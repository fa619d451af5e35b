/* What is known of a function without its body: a model, or what its attributes promise. */
#include <string.h>

#include "frontend/ir/lower.h"
#include "frontend/model/prototype.h"
#include "support/text.h"

static bool is_in_system_header(CXCursor cursor)
{
    return clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

static bool takes_own_struct(const Module *module, CXCursor declaration)
{
    for (int i = 0; i < clang_Cursor_getNumArguments(declaration); i++) {
        CXCursor parameter = clang_Cursor_getArgument(declaration, (unsigned)i);
        const Type *type = types_of_parameter(module->types, clang_getCursorType(parameter));
        while (type->kind == TYPE_POINTER)
            type = type->target;
        if (type_is_record(type) && strncmp(type->name, "struct _IO_", strlen("struct _IO_")) != 0)
            return true;
    }
    return false;
}

static const char *letter_of(const Module *module, CXType written)
{
    TypeKind kind = types_of_parameter(module->types, written)->kind;
    return kind == TYPE_VOID ? "v" : kind == TYPE_INT ? "i" : kind == TYPE_FLOAT ? "f" : "p";
}

/* In the notation of library.prototypes; NULL if the declaration lists no parameters. */
static const char *prototype_of(const Module *module, CXCursor declaration)
{
    CXType type = clang_getCanonicalType(clang_getCursorType(declaration));
    if (type.kind != CXType_FunctionProto)
        return NULL;
    Text text = {.arena = module->ast->scratch};
    text_format(&text, "%s(", letter_of(module, clang_getResultType(type)));
    for (int i = 0; i < clang_getNumArgTypes(type); i++)
        text_add(&text, letter_of(module, clang_getArgType(type, (unsigned)i)));
    text_add(&text, clang_isFunctionTypeVariadic(type) ? "...)" : ")");
    return text_string(&text);
}

/* A preprocessed file has the library's own declarations, whose parameters have reserved names. */
static bool has_reserved_parameter(const Module *module, CXCursor declaration)
{
    return clang_Cursor_getNumArguments(declaration) > 0 &&
           strncmp(ast_name(module->ast, clang_Cursor_getArgument(declaration, 0)), "__", 2) == 0;
}

/* Neither `void unlink(struct node *)` nor `void shutdown(void)` is the library's. */
static bool is_namesake(const Module *module, const Symbol *symbol)
{
    CXCursor declaration = symbol->cursor;
    if (is_in_system_header(clang_getCanonicalCursor(declaration)) ||
        is_in_system_header(declaration) ||
        strncmp(symbol->name, "pthread_", strlen("pthread_")) == 0)
        return false;
    return takes_own_struct(module, declaration) ||
           (!has_reserved_parameter(module, declaration) &&
            !prototype_is_librarys(symbol->name, prototype_of(module, declaration)));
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

/* One that the compiler made up has no symbol. */
const Model *lower_model_of_call(const Module *module, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (LLVMIsAGlobalAlias(callee))
        callee = LLVMAliasGetAliasee(callee);
    if (!LLVMIsAFunction(callee))
        return NULL;
    const Symbol *symbol = module_symbol(module, callee);
    return symbol ? lower_model_for(module, symbol) : models_find(&module->models, ir_name(callee));
}

static bool is_librarys(const Lowering *l, const Invocation *call)
{
    const Symbol *symbol = module_symbol(l->module, LLVMGetCalledValue(call->instruction));
    return symbol && is_in_system_header(clang_getCanonicalCursor(symbol->cursor));
}

static bool is_nonnull(const Invocation *call, uint32_t position)
{
    return ir_attribute(call->instruction, position + 1, "nonnull") != NULL;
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
            (!is_string_type(pointee) || strcasestr(call->name, "realloc")))
            return false;
    }
    return true;
}

static ValueId allocate_by_attribute(Lowering *l, const Invocation *call)
{
    for (uint32_t i = 0; i < call->arguments.count; i++) {
        ValueId argument = call->arguments.items[i];
        if (builder_at(&l->b, argument)->is_pointer &&
            is_string_type(lower_pointee(l, call, argument)))
            lower_doubtful_touch(l, call, argument, false,
                                 is_nonnull(call, i) ? NO_DOUBT : MAY_SKIP_NULL);
    }
    if (is_librarys(l, call))
        lower_errno_change(l, call);
    bool never_fails = ir_attribute(call->instruction, LLVMAttributeReturnIndex, "nonnull");
    return lower_allocation(l, call, NO_VALUE, never_fails ? ALLOC_NEVER_FAILS : 0);
}

static bool takes_string(const Lowering *l, const Invocation *call, uint32_t position)
{
    const Symbol *symbol = module_symbol(l->module, LLVMGetCalledValue(call->instruction));
    if (!symbol || (int)position >= clang_Cursor_getNumArguments(symbol->cursor))
        return false;
    CXType type = clang_getCursorType(clang_Cursor_getArgument(symbol->cursor, position));
    return is_string_type(types_of_parameter(l->module->types, type)->target);
}

/* A pure function may read what each pointer points at. It may take NULL for an empty list, but
 * hardly for a string. */
static void read_arguments(Lowering *l, const Invocation *call)
{
    for (uint32_t i = 0; i < call->arguments.count; i++) {
        ValueId argument = call->arguments.items[i];
        const Type *pointee = lower_pointee(l, call, argument);
        if (!builder_at(&l->b, argument)->is_pointer || (pointee && pointee->kind == TYPE_FUNCTION))
            continue;
        bool needs_object = is_nonnull(call, i) || is_librarys(l, call) || takes_string(l, call, i);
        lower_doubtful_touch(l, call, argument, false,
                             needs_object ? MAY_NOT_HAPPEN : MAY_NOT_HAPPEN | MAY_SKIP_NULL);
    }
}

static ValueId compute_purely(Lowering *l, const Invocation *call, bool reads_memory)
{
    if (reads_memory)
        read_arguments(l, call);
    return lower_opaque_number(l, call, call->shape, !reads_memory);
}

/* LLVM's `memory` attribute has two bits, read and write, for each kind of memory. */
bool lower_by_attributes(Lowering *l, const Invocation *call, ValueId *result)
{
    const uint64_t writes_any = UINT64_C(0xaaaaaaaaaaaaaaaa);
    LLVMValueRef instruction = call->instruction;
    LLVMAttributeRef memory = ir_attribute(instruction, LLVMAttributeFunctionIndex, "memory");
    if (ir_attribute(instruction, LLVMAttributeFunctionIndex, "noreturn")) {
        lower_forwarded(l, call);
        build_end(&l->b, OP_STOP, call->name);
        *result = NO_VALUE;
        return true;
    }
    if (call->shape.is_pointer && ir_attribute(instruction, LLVMAttributeReturnIndex, "noalias") &&
        has_harmless_arguments(l, call))
        *result = allocate_by_attribute(l, call);
    else if (call->shape.width && memory && !(LLVMGetEnumAttributeValue(memory) & writes_any))
        *result = compute_purely(l, call, LLVMGetEnumAttributeValue(memory) != 0);
    else
        return false;
    return true;
}
