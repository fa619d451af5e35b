/* Finds the source's places, symbols and types for the things of the IR. */
#include "frontend/ir/module.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

const char *ir_name(LLVMValueRef value)
{
    size_t length;
    const char *name = LLVMGetValueName2(value, &length);
    return length ? name : "";
}

bool ir_name_starts(LLVMValueRef value, const char *prefix)
{
    return strncmp(ir_name(value), prefix, strlen(prefix)) == 0;
}

bool ir_is_named_after(LLVMValueRef value, const char *name)
{
    const char *rest = ir_name_starts(value, name) ? ir_name(value) + strlen(name) : NULL;
    return rest && rest[strspn(rest, "0123456789")] == '\0';
}

bool ir_is_pointer(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind;
}

/* The others have a count of one 32-bit integer, and clang gives them names. */
bool ir_is_dynamic_slot(LLVMValueRef slot)
{
    LLVMValueRef count = LLVMGetOperand(slot, 0);
    return !*ir_name(slot) || !LLVMIsAConstantInt(count) || LLVMConstIntGetZExtValue(count) != 1;
}

bool ir_is_replaceable(LLVMValueRef global)
{
    return LLVMIsAGlobalValue(global) && LLVMGetLinkage(global) == LLVMWeakAnyLinkage;
}

bool ir_calls(LLVMValueRef instruction, const char *prefix)
{
    return LLVMIsACallInst(instruction) && LLVMIsAFunction(LLVMGetCalledValue(instruction)) &&
           ir_name_starts(LLVMGetCalledValue(instruction), prefix);
}

bool ir_is_real_call(LLVMValueRef instruction)
{
    return LLVMIsACallInst(instruction) && !ir_calls(instruction, "llvm.") &&
           !ir_calls(instruction, "heapcheck.");
}

LLVMValueRef ir_function_of(LLVMValueRef instruction)
{
    return LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
}

bool module_is_prepared(const Module *module, LLVMValueRef function)
{
    return map_get(&module->prepared, &function, sizeof function) != MAP_ABSENT;
}

LLVMAttributeRef ir_attribute(LLVMValueRef function_or_call, LLVMAttributeIndex index,
                              const char *name)
{
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    if (LLVMIsAFunction(function_or_call))
        return LLVMGetEnumAttributeAtIndex(function_or_call, index, kind);
    return LLVMGetCallSiteEnumAttribute(function_or_call, index, kind);
}

static const char *file_name(Module *module, LLVMMetadataRef file)
{
    Ast *ast = module->ast;
    uint32_t index = map_get(&module->file_names, &file, sizeof file);
    if (index != MAP_ABSENT)
        return module->files.items[index];
    unsigned length = 0;
    const char *bytes = file ? LLVMDIFileGetFilename(file, &length) : NULL;
    const char *name = length ? paths_name(&ast->paths, arena_strndup(ast->scratch, bytes, length))
                              : ast->paths.main_name;
    map_put(ast->scratch, &module->file_names, &file, sizeof file, module->files.count);
    VEC_PUSH(ast->scratch, module->files, name);
    return name;
}

Location module_metadata_location(Module *module, LLVMMetadataRef location)
{
    if (!location || LLVMGetMetadataKind(location) != LLVMDILocationMetadataKind)
        return (Location){0};
    const char *name = file_name(module, LLVMDIScopeGetFile(LLVMDILocationGetScope(location)));
    return paths_location(&module->ast->paths, name, LLVMDILocationGetLine(location),
                          LLVMDILocationGetColumn(location));
}

Location module_location(Module *module, LLVMValueRef instruction)
{
    return module_metadata_location(module, LLVMInstructionGetDebugLoc(instruction));
}

/* On some targets a name given by `asm` starts with the byte 1. */
LLVMValueRef module_function(const Module *module, const Symbol *symbol)
{
    if (!module->ir)
        return NULL;
    LLVMValueRef function = LLVMGetNamedFunction(module->ir, symbol->link_name);
    if (function || symbol->link_name == symbol->name)
        return function;
    return LLVMGetNamedFunction(module->ir,
                                arena_format(module->ast->scratch, "\1%s", symbol->link_name));
}

Symbol *module_symbol(const Module *module, LLVMValueRef value)
{
    const char *name = ir_name(value);
    Symbol *symbol = symbols_find_linked(module->symbols, name + (*name == '\1'));
    enum CXCursorKind kind = LLVMIsAFunction(value) ? CXCursor_FunctionDecl : CXCursor_VarDecl;
    return symbol && symbol->cursor.kind == kind ? symbol : NULL;
}

static const Type *record_if_sized(const Type *type, int64_t size)
{
    return type && type_is_record(type) && type->size == size ? type : NULL;
}

/* clang calls it "struct.NAME" after its tag or typedef, and adds ".N" to tell namesakes apart. */
const Type *module_record(Module *module, const AstBody *body, LLVMTypeRef type)
{
    const char *full = LLVMGetTypeKind(type) == LLVMStructTypeKind ? LLVMGetStructName(type) : NULL;
    const char *dot = full ? strchr(full, '.') : NULL;
    if (!dot || !LLVMTypeIsSized(type))
        return NULL;
    const char *name = arena_strndup(module->ast->scratch, dot + 1, strcspn(dot + 1, "."));
    int64_t size = (int64_t)LLVMABISizeOfType(module->layout, type);
    const Type *found = NULL;
    for (uint32_t i = 0; body && i < body->locals.count && !found; i++) {
        const AstLocal *local = body->locals.items[i];
        if (!local->variable && strcmp(local->name, name) == 0)
            found = record_if_sized(
                types_from_clang(module->types, clang_getCursorType(local->cursor)), size);
    }
    if (!found)
        found = record_if_sized(symbols_tagged_type(module->symbols, name), size);
    const Symbol *alias = found ? NULL : symbols_find(module->symbols, name);
    if (alias && alias->cursor.kind == CXCursor_TypedefDecl)
        found = record_if_sized(types_from_clang(module->types, clang_getCursorType(alias->cursor)),
                                size);
    return found;
}

static const Type *temporary_type(Module *module, const AstBody *body, LLVMTypeRef type,
                                  int64_t size)
{
    Arena *arena = module->ast->arena;
    unsigned count = LLVMCountStructElementTypes(type);
    Member *members = NEW_ARRAY(arena, Member, count);
    for (unsigned i = 0; i < count; i++)
        members[i] = (Member){.name = arena_format(arena, "part%u", i),
                              .type = module_type(module, body, LLVMStructGetTypeAtIndex(type, i)),
                              .offset = (int64_t)LLVMOffsetOfElement(module->layout, type, i)};
    return types_temporary(module->types, members, count, size);
}

const Type *module_type(Module *module, const AstBody *body, LLVMTypeRef type)
{
    const Program *program = module->symbols->program;
    if (!LLVMTypeIsSized(type))
        return types_void(module->types);
    int64_t size = (int64_t)LLVMABISizeOfType(module->layout, type);
    switch (LLVMGetTypeKind(type)) {
    case LLVMPointerTypeKind:
        return program->void_pointer;
    case LLVMArrayTypeKind:
        return types_array(module->types, module_type(module, body, LLVMGetElementType(type)),
                           LLVMGetArrayLength(type));
    case LLVMStructTypeKind: {
        const Type *record = module_record(module, body, type);
        return record ? record : temporary_type(module, body, type, size);
    }
    default:
        if (size == 1 || size == 2 || size == 4 || size == 8)
            return types_integer(module->types, size, true);
        return types_array(module->types, program->bytes, size);
    }
}
