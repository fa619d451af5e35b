/* Ends the life of a variable of an inner block whose address may outlast the block.
 *
 * clang's own lifetime markers would route each `break` and `goto` through a dispatch block. So the
 * end is put where control can no longer reach an instruction of the block, which for a block in a
 * loop is after the loop. */
#include "frontend/ir/prepare.h"

typedef struct {
    Module *module;
    const Local *local;
    Map reaching; /* the blocks from whose start the scope can be reached */
} Lifetime;

static bool escapes(const Module *module, LLVMValueRef address)
{
    IR_EACH_USE (use, address) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMIsAGetElementPtrInst(user) ? escapes(module, user)
            : LLVMIsAStoreInst(user)       ? LLVMGetOperand(user, 0) == address
                                           : !LLVMIsALoadInst(user) && !ir_calls(user, "llvm.") &&
                                           !ir_calls(user, "heapcheck."))
            return true;
    }
    return false;
}

static bool is_in_scope(const Lifetime *life, LLVMValueRef instruction)
{
    Location location = module_location(life->module, instruction);
    Extent block = life->local->block;
    if (location.line && (location.file != block.start.file || !location.column ||
                          (location_compare(block.start, location) <= 0 &&
                           location_compare(location, block.end) < 0)))
        return true;
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        if (LLVMGetOperand(instruction, (unsigned)i) == life->local->address)
            return !ir_calls(instruction, "heapcheck.");
    return false;
}

static LLVMValueRef last_in_scope(const Lifetime *life, LLVMBasicBlockRef block)
{
    LLVMValueRef instruction = LLVMGetLastInstruction(block);
    while (instruction && !is_in_scope(life, instruction))
        instruction = LLVMGetPreviousInstruction(instruction);
    return instruction;
}

static bool reaches(const Lifetime *life, LLVMBasicBlockRef block)
{
    return map_get(&life->reaching, &block, sizeof block) != MAP_ABSENT;
}

/* The users of a block are the branches to it. */
static void find_reaching(Lifetime *life, LLVMValueRef function)
{
    Arena *scratch = life->module->ast->scratch;
    VEC(LLVMBasicBlockRef) pending = {0};
    IR_EACH_BLOCK (block, function)
        if (last_in_scope(life, block))
            VEC_PUSH(scratch, pending, block);
    while (pending.count) {
        LLVMBasicBlockRef block = VEC_POP(pending);
        if (reaches(life, block))
            continue;
        map_put(scratch, &life->reaching, &block, sizeof block, 0);
        IR_EACH_USE (use, LLVMBasicBlockAsValue(block))
            if (LLVMIsAInstruction(LLVMGetUser(use)))
                VEC_PUSH(scratch, pending, LLVMGetInstructionParent(LLVMGetUser(use)));
    }
}

static void end_before(const Lifetime *life, LLVMValueRef instruction)
{
    while (LLVMIsAPHINode(instruction))
        instruction = LLVMGetNextInstruction(instruction);
    prepare_notice(life->module, LIFETIME_END, life->local->address, instruction);
}

static void end_after(const Lifetime *life, LLVMBasicBlockRef block)
{
    LLVMValueRef branch = LLVMGetBasicBlockTerminator(block), last = last_in_scope(life, block);
    bool goes_on = last == branch;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++)
        goes_on |= reaches(life, LLVMGetSuccessor(branch, i));
    if (!goes_on && !LLVMIsAUnreachableInst(branch))
        end_before(life, LLVMGetNextInstruction(last));
    for (unsigned i = 0; goes_on && i < LLVMGetNumSuccessors(branch); i++)
        if (!reaches(life, LLVMGetSuccessor(branch, i)))
            end_before(life, LLVMGetFirstInstruction(LLVMGetSuccessor(branch, i)));
}

void prepare_notice(Module *module, const char *name, LLVMValueRef slot, LLVMValueRef before)
{
    LLVMTypeRef type = LLVMGlobalGetValueType(module->marker);
    LLVMValueRef function = LLVMGetNamedFunction(module->ir, name);
    LLVMPositionBuilderBefore(module->editor, before);
    LLVMBuildCall2(module->editor, type,
                   function ? function : LLVMAddFunction(module->ir, name, type), &slot, 1, "");
}

void prepare_lifetimes(Module *module, const Body *body, LLVMValueRef function)
{
    VEC_EACH (each, body->locals) {
        Lifetime life = {module, *each, {0}};
        if (!life.local->in_memory || !life.local->block.start.line ||
            !LLVMIsAAllocaInst(life.local->address) || !escapes(module, life.local->address))
            continue;
        find_reaching(&life, function);
        IR_EACH_BLOCK (block, function)
            if (reaches(&life, block))
                end_after(&life, block);
    }
}
