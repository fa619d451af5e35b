/* Walks all that the roots refer to, so that the rest of the file costs nothing more. */
#include "frontend/ir/prepare.h"

#include <string.h>

#include "frontend/ir/streams.h"

static void reach(Module *module, IrValues *pending, LLVMValueRef value)
{
    if (!LLVMIsAConstant(value) || LLVMIsAConstantInt(value) ||
        map_get(&module->prepared, &value, sizeof value) != MAP_ABSENT)
        return;
    map_put(module->ast->scratch, &module->prepared, &value, sizeof value, 0);
    VEC_PUSH(module->ast->scratch, *pending, value);
}

static void reach_operands(Module *module, IrValues *pending, LLVMValueRef user)
{
    for (int i = 0; i < LLVMGetNumOperands(user); i++)
        reach(module, pending, LLVMGetOperand(user, (unsigned)i));
}

/* Whether errno is used in any way but as the target of an assignment. */
static bool shows_errno(LLVMValueRef instruction)
{
    if (!ir_calls(instruction, "__err"))
        return false;
    IR_EACH_USE (use, instruction)
        if (!LLVMIsAStoreInst(LLVMGetUser(use)) ||
            LLVMGetOperand(LLVMGetUser(use), 0) == instruction)
            return true;
    return false;
}

/* Reading the body declares the functions that only it names, so that comes before the callees. */
static void prepare_function(Module *module, IrValues *pending, LLVMValueRef function)
{
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block) {
            reach_operands(module, pending, instruction);
            module->reads_errno |= shows_errno(instruction);
        }
    Symbol *symbol = module_symbol(module, function);
    if (!symbol || !symbol->is_defined)
        return;
    LLVMRemoveEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex,
                                   LLVMGetEnumAttributeKindForName("optnone", strlen("optnone")));
    prepare_variables(module, symbol_body(module->symbols, symbol), function);
    prepare_marks(module, symbol, function);
    prepare_lifetimes(module, symbol->body, function);
    prepare_streams(module, function);
}

void prepare_from(Module *module, LLVMValueRef root)
{
    IrValues pending = {0};
    reach(module, &pending, root);
    while (pending.count) {
        LLVMValueRef value = VEC_POP(pending);
        if (!LLVMIsAFunction(value))
            reach_operands(module, &pending, value);
        else if (!LLVMIsDeclaration(value))
            prepare_function(module, &pending, value);
    }
}
