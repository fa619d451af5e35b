/* An initialiser is walked by its layout in the IR, and its scalars are put into the cells of the
 * source's type. One that is not understood leaves the global with arbitrary contents. */
#include "frontend/ir/globals.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

#include "frontend/ir/signature.h"

enum { MAX_INITIAL_VALUES = 1 << 16 };

static unsigned declared_line(LLVMValueRef variable)
{
    size_t count;
    unsigned line = 0;
    LLVMValueMetadataEntry *entries = LLVMGlobalCopyAllMetadata(variable, &count);
    for (unsigned i = 0; i < count; i++) {
        LLVMMetadataRef node = LLVMValueMetadataEntriesGetMetadata(entries, i);
        if (LLVMGetMetadataKind(node) == LLVMDIGlobalVariableExpressionMetadataKind)
            line = LLVMDIVariableGetLine(LLVMDIGlobalVariableExpressionGetVariable(node));
    }
    LLVMDisposeValueMetadataEntries(entries);
    return line;
}

static LLVMValueRef *ir_global_of(Module *module, const Global *global)
{
    while (module->ir_globals.count <= global->id)
        VEC_PUSH(module->ast->scratch, module->ir_globals, NULL);
    return &module->ir_globals.items[global->id];
}

/* The IR calls it "function.name", with ".N" after a namesake. */
static Symbol *static_local_for(Module *module, LLVMValueRef variable)
{
    Arena *scratch = module->ast->scratch;
    const char *full = ir_name(variable), *dot = strchr(full, '.');
    const Symbol *owner =
        dot ? symbols_find(module->symbols, arena_strndup(scratch, full, (size_t)(dot - full)))
            : NULL;
    if (!owner || !owner->body)
        return NULL;
    const char *name = arena_strndup(scratch, dot + 1, strcspn(dot + 1, "."));
    VEC_EACH (each, owner->body->locals) {
        const AstLocal *local = *each;
        if (local->cursor.kind != CXCursor_VarDecl || local->variable ||
            strcmp(local->name, name) != 0 || local->location.line != declared_line(variable))
            continue;
        Symbol *symbol = symbols_declare(module->symbols, local->cursor);
        LLVMValueRef known = *ir_global_of(module, symbol_global(module->symbols, symbol));
        if (!known || known == variable)
            return symbol;
    }
    return NULL;
}

Global *global_for(Module *module, LLVMValueRef variable)
{
    Symbol *symbol = module_symbol(module, variable);
    if (!symbol)
        symbol = static_local_for(module, variable);
    const char *key = symbol ? NULL : arena_format(module->ast->scratch, ".%p", (void *)variable);
    if (!symbol)
        symbol = symbols_find_linked(module->symbols, key);
    Global *global =
        symbol ? symbol_global(module->symbols, symbol)
               : symbols_hidden_global(module->symbols, key,
                                       module_type(module, NULL, LLVMGlobalGetValueType(variable)));
    if (key)
        global->symbol = NULL; /* an unnamed constant is this unit's own */
    *ir_global_of(module, global) = variable;
    return global;
}

bool constant_bits(Module *module, LLVMValueRef constant, int64_t *bits)
{
    ValueShape shape;
    if (!shape_of_ir_type(LLVMTypeOf(constant), &shape))
        return false;
    if (LLVMIsAConstantFP(constant))
        constant = LLVMConstBitCast(constant, LLVMIntTypeInContext(module->context, shape.width));
    if (!LLVMIsAConstantInt(constant))
        return false;
    *bits = (int64_t)LLVMConstIntGetZExtValue(constant);
    return true;
}

const char *constant_string(LLVMValueRef value)
{
    LLVMValueRef text = LLVMIsAGlobalVariable(value) && LLVMIsGlobalConstant(value)
                            ? LLVMGetInitializer(value)
                            : NULL;
    if (LLVMIsAConstantAggregateZero(text))
        return "";
    if (!LLVMIsAConstantDataArray(text) || !LLVMIsConstantString(text))
        return NULL;
    size_t size;
    const char *bytes = LLVMGetAsString(text, &size);
    return memchr(bytes, '\0', size) ? bytes : NULL;
}

int64_t step_into(const Module *module, LLVMValueRef gep, unsigned operand, LLVMTypeRef *type,
                  int64_t *offset)
{
    LLVMValueRef index = LLVMGetOperand(gep, operand);
    uint64_t bytes;
    if (operand > 1 && LLVMGetTypeKind(*type) == LLVMStructTypeKind) {
        unsigned field = (unsigned)LLVMConstIntGetZExtValue(index);
        bytes = LLVMOffsetOfElement(module->layout, *type, field);
        *type = LLVMStructGetTypeAtIndex(*type, field);
    } else {
        *type = operand == 1 ? LLVMGetGEPSourceElementType(gep) : LLVMGetElementType(*type);
        bytes = LLVMABISizeOfType(module->layout, *type);
        if (!LLVMIsAConstantInt(index) || LLVMGetIntTypeWidth(LLVMTypeOf(index)) > 64)
            return (int64_t)bytes;
        bytes *= (uint64_t)LLVMConstIntGetSExtValue(index);
    }
    *offset = (int64_t)((uint64_t)*offset + bytes);
    return 0;
}

static bool is_expression(LLVMValueRef constant, LLVMOpcode opcode)
{
    return LLVMIsAConstantExpr(constant) && LLVMGetConstOpcode(constant) == opcode;
}

static bool read_pointer(Module *module, LLVMValueRef constant, InitialValue *value)
{
    for (; is_expression(constant, LLVMGetElementPtr); constant = LLVMGetOperand(constant, 0)) {
        LLVMTypeRef type = NULL;
        for (int i = 1; i < LLVMGetNumOperands(constant); i++)
            if (step_into(module, constant, (unsigned)i, &type, &value->number))
                return false;
    }
    if (LLVMIsAGlobalVariable(constant)) {
        value->global = global_for(module, constant);
        return true;
    }
    Symbol *symbol = LLVMIsAFunction(constant) ? module_symbol(module, constant) : NULL;
    if (value->number != 0)
        return false;
    if (symbol) {
        signature_function(module, symbol)->is_address_taken = true;
        value->function = symbol->function;
        return true;
    }
    return is_expression(constant, LLVMIntToPtr) &&
           constant_bits(module, LLVMGetOperand(constant, 0), &value->number);
}

/* Bit-fields are initialised a byte at a time. */
static void widen_to_cell(const Module *module, Global *global, InitialValue *value)
{
    const Cell *cell = type_cell_at(global->type, value->offset);
    if (!cell || cell->kind != CELL_INT || cell->size <= value->size)
        return;
    int64_t before = value->offset - cell->offset;
    if (LLVMByteOrder(module->layout) == LLVMBigEndian)
        before = cell->size - value->size - before;
    *value = (InitialValue){cell->offset, cell->size,
                            .number = (int64_t)((uint64_t)value->number << (8 * before))};
    if (global->initial.count && VEC_LAST(global->initial).offset == cell->offset)
        value->number |= VEC_POP(global->initial).number;
}

static bool read_constant(Module *module, Global *global, LLVMValueRef constant, int64_t offset);

static bool read_elements(Module *module, Global *global, LLVMValueRef constant, int64_t offset)
{
    LLVMTypeRef type = LLVMTypeOf(constant);
    bool is_struct = LLVMGetTypeKind(type) == LLVMStructTypeKind;
    unsigned count = is_struct ? LLVMCountStructElementTypes(type) : LLVMGetArrayLength(type);
    for (unsigned i = 0; i < count; i++) {
        uint64_t start = is_struct
                             ? LLVMOffsetOfElement(module->layout, type, i)
                             : i * LLVMABISizeOfType(module->layout, LLVMGetElementType(type));
        if (!read_constant(module, global, LLVMGetAggregateElement(constant, i),
                           offset + (int64_t)start))
            return false;
    }
    return true;
}

static bool read_constant(Module *module, Global *global, LLVMValueRef constant, int64_t offset)
{
    if (LLVMIsNull(constant) || LLVMIsUndef(constant))
        return true;
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(constant));
    if (kind == LLVMStructTypeKind || kind == LLVMArrayTypeKind)
        return read_elements(module, global, constant, offset);
    InitialValue value = {.offset = offset,
                          .size =
                              (int64_t)LLVMStoreSizeOfType(module->layout, LLVMTypeOf(constant))};
    if (kind == LLVMPointerTypeKind ? !read_pointer(module, constant, &value)
                                    : !constant_bits(module, constant, &value.number))
        return false;
    if (kind != LLVMPointerTypeKind)
        widen_to_cell(module, global, &value);
    VEC_PUSH(module->ast->arena, global->initial, value);
    return global->initial.count <= MAX_INITIAL_VALUES;
}

void global_initialise(Module *module, Symbol *symbol)
{
    Global *global = symbol->global;
    LLVMValueRef variable = *ir_global_of(module, global);
    if (!variable && module->ir)
        variable = LLVMGetNamedGlobal(module->ir, symbol->link_name);
    if (!variable)
        return;
    LLVMValueRef initialiser = LLVMGetInitializer(variable);
    global->is_constant = LLVMIsGlobalConstant(variable);
    global->is_common = LLVMGetLinkage(variable) == LLVMCommonLinkage;
    global->is_defined = initialiser && !ir_is_replaceable(variable) &&
                         read_constant(module, global, initialiser, 0);
    if (!global->is_defined)
        global->initial.count = 0;
}
