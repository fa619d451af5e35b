/* Under -funsigned-bitfields a narrow bit-field is promoted to int whatever its sign, so only
 * reading it differs. clang names the instructions that extend its sign, but not the field, so they
 * can be changed only in a function whose signed bit-fields are all plain. */
#include "frontend/ir/dialect.h"

#include <string.h>

#include "frontend/ast/plain_bit_fields.h"

typedef struct {
    const Ast *ast;
    int64_t int_bits;
    bool has_signed;
    const char *plain, *stubborn; /* a field's name, or NULL */
} BitFieldUse;

/* The value of `p->field = -1` is folded with its sign. A member that is only read has a
 * conversion around it, so one that is directly an operand is assigned to. */
static void note_used_value(BitFieldUse *use, CXCursor expression)
{
    Cursors operands = ast_children(use->ast, expression);
    if (expression.kind != CXCursor_BinaryOperator || operands.count != 2)
        return;
    CXCursor target = operands.items[0];
    while (target.kind == CXCursor_ParenExpr)
        target = ast_children(use->ast, target).items[0];
    CXCursor field = clang_getCursorReferenced(target);
    if (target.kind != CXCursor_MemberRefExpr || bit_field_sign(use->ast, field) != BIT_FIELD_PLAIN)
        return;
    int64_t value;
    if (!ast_integer(operands.items[1], &value) || value < 0 ||
        value >> (clang_getFieldDeclBitWidth(field) - 1) % 64 != 0)
        use->stubborn = ast_name(use->ast, field);
}

/* Whether more than the truth of the expressions directly in it counts. */
static bool uses_values(CXCursor parent)
{
    return !clang_isStatement(parent.kind) || parent.kind == CXCursor_ReturnStmt ||
           parent.kind == CXCursor_SwitchStmt;
}

/* clang has already folded a constant, and a field as wide as an int changes the arithmetic. */
static enum CXChildVisitResult note_bit_field(CXCursor cursor, CXCursor parent, CXClientData data)
{
    BitFieldUse *use = data;
    if (cursor.kind == CXCursor_BinaryOperator && uses_values(parent))
        note_used_value(use, cursor);
    if (parent.kind == CXCursor_StmtExpr) {
        Cursors statements = ast_children(use->ast, cursor);
        if (statements.count > 0)
            note_used_value(use, VEC_LAST(statements));
    }
    if (cursor.kind != CXCursor_MemberRefExpr)
        return CXChildVisit_Recurse;
    CXCursor field = clang_getCursorReferenced(cursor);
    BitFieldSign sign = bit_field_sign(use->ast, field);
    use->has_signed |= sign == BIT_FIELD_SIGNED;
    if (sign != BIT_FIELD_PLAIN && sign != BIT_FIELD_HIDDEN)
        return CXChildVisit_Recurse;
    use->plain = ast_name(use->ast, field);
    int64_t value;
    if (sign == BIT_FIELD_HIDDEN || clang_getFieldDeclBitWidth(field) >= use->int_bits ||
        (ast_integer(cursor, &value) && value < 0))
        use->stubborn = use->plain;
    return CXChildVisit_Recurse;
}

static LLVMValueRef without_sign(Module *module, LLVMValueRef instruction)
{
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    if (!ir_name_starts(instruction, "bf.") || (opcode != LLVMAShr && opcode != LLVMSExt))
        return NULL;
    LLVMPositionBuilderBefore(module->editor, instruction);
    LLVMValueRef bits = LLVMGetOperand(instruction, 0);
    return opcode == LLVMAShr
               ? LLVMBuildLShr(module->editor, bits, LLVMGetOperand(instruction, 1), "")
               : LLVMBuildZExt(module->editor, bits, LLVMTypeOf(instruction), "");
}

static const char *unsign_bit_fields(Module *module, const Symbol *symbol, LLVMValueRef function)
{
    BitFieldUse use = {module->ast, .int_bits = 8 * module->symbols->program->int_type->size};
    clang_visitChildren(symbol->cursor, note_bit_field, &use);
    if (use.stubborn || (use.plain && use.has_signed))
        return arena_format(module->ast->scratch,
                            "the bit-field '%s' under -funsigned-bitfields (declare it 'unsigned')",
                            use.stubborn ? use.stubborn : use.plain);
    if (!use.plain)
        return NULL;
    IrValues replaced = {0};
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block) {
            LLVMValueRef other = without_sign(module, instruction);
            if (other) {
                LLVMReplaceAllUsesWith(instruction, other);
                VEC_PUSH(module->ast->scratch, replaced, instruction);
            }
        }
    VEC_EACH (instruction, replaced)
        LLVMInstructionEraseFromParent(*instruction);
    return NULL;
}

const char *dialect_apply(Module *module, const Symbol *symbol, LLVMValueRef function)
{
    VEC_EACH (name, module->ast->parallel_functions)
        if (strcmp(*name, symbol->name) == 0)
            return "an OpenMP directive that starts threads or shares work among them";
    return has_unsigned_bit_fields(module->ast) ? unsign_bit_fields(module, symbol, function)
                                                : NULL;
}
