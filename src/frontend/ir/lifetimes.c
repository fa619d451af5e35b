/* Gives its lifetime to a variable or compound literal of an inner block whose address escapes.
 *
 * clang's own lifetime markers would route each `break` and `goto` through a dispatch block. So the
 * end is put where control can no longer reach an instruction of the block. In a loop, the variable
 * is a new object each time that its declaration is reached. */
#include "frontend/ir/prepare.h"

typedef VEC(LLVMBasicBlockRef) IrBlocks;

typedef struct {
    Module *module;
    LLVMValueRef function, slot, declaration;
    Extent block;
    LLVMBasicBlockRef birthplace; /* the declaration's block, if each round has its own object */
    Map unborn;                   /* then, the blocks that can be reached without passing it */
    Map reaching;                 /* the blocks from whose start the scope can be reached */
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

static bool is_among(const Map *blocks, LLVMBasicBlockRef block)
{
    return map_get(blocks, &block, sizeof block) != MAP_ABSENT;
}

/* Where control can go from the start of `first`. It stops at the start of `barrier`. */
static Map blocks_from(Arena *arena, LLVMBasicBlockRef first, LLVMBasicBlockRef barrier)
{
    Map reached = {0};
    IrBlocks pending = {0};
    VEC_PUSH(arena, pending, first);
    while (pending.count) {
        LLVMBasicBlockRef block = VEC_POP(pending);
        LLVMValueRef branch = LLVMGetBasicBlockTerminator(block);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++) {
            LLVMBasicBlockRef next = LLVMGetSuccessor(branch, i);
            if (next != barrier && !is_among(&reached, next)) {
                map_put(arena, &reached, &next, sizeof next, 0);
                VEC_PUSH(arena, pending, next);
            }
        }
    }
    return reached;
}

/* A variable that is also used after a jump past its declaration stays one object. */
static void find_birthplace(Lifetime *life)
{
    Arena *scratch = life->module->ast->scratch;
    LLVMBasicBlockRef block = LLVMGetInstructionParent(life->declaration),
                      entry = LLVMGetEntryBasicBlock(life->function);
    Map later = blocks_from(scratch, block, NULL);
    if (!is_among(&later, block))
        return;
    Map unborn = blocks_from(scratch, entry, block);
    map_put(scratch, &unborn, &entry, sizeof entry, 0);
    IR_EACH_USE (use, life->slot)
        if (is_among(&unborn, LLVMGetInstructionParent(LLVMGetUser(use))))
            return;
    life->birthplace = block;
    life->unborn = unborn;
}

static bool uses(LLVMValueRef instruction, LLVMValueRef value)
{
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        if (LLVMGetOperand(instruction, (unsigned)i) == value)
            return true;
    return false;
}

static bool is_in_scope(const Lifetime *life, LLVMValueRef instruction)
{
    Location location = module_location(life->module, instruction);
    Extent block = life->block;
    if (location.line && (location.file != block.start.file || !location.column ||
                          (location_compare(block.start, location) <= 0 &&
                           location_compare(location, block.end) < 0)))
        return true;
    return uses(instruction, life->slot) &&
           (life->birthplace || !ir_calls(instruction, "heapcheck."));
}

static LLVMValueRef last_in_scope(const Lifetime *life, LLVMBasicBlockRef block)
{
    LLVMValueRef instruction = LLVMGetLastInstruction(block);
    while (instruction && !is_in_scope(life, instruction))
        instruction = LLVMGetPreviousInstruction(instruction);
    return instruction;
}

/* The users of a block are the branches to it. */
static void find_reaching(Lifetime *life)
{
    Arena *scratch = life->module->ast->scratch;
    IrBlocks pending = {0};
    IR_EACH_BLOCK (block, life->function)
        if (!is_among(&life->unborn, block) && last_in_scope(life, block))
            VEC_PUSH(scratch, pending, block);
    while (pending.count) {
        LLVMBasicBlockRef block = VEC_POP(pending);
        if (is_among(&life->reaching, block))
            continue;
        map_put(scratch, &life->reaching, &block, sizeof block, 0);
        if (block != life->birthplace)
            IR_EACH_USE (use, LLVMBasicBlockAsValue(block))
                if (LLVMIsAInstruction(LLVMGetUser(use)))
                    VEC_PUSH(scratch, pending, LLVMGetInstructionParent(LLVMGetUser(use)));
    }
}

static bool lives_on_in(const Lifetime *life, LLVMBasicBlockRef block)
{
    return block != life->birthplace && is_among(&life->reaching, block);
}

static void end_before(const Lifetime *life, LLVMValueRef instruction)
{
    while (LLVMIsAPHINode(instruction))
        instruction = LLVMGetNextInstruction(instruction);
    prepare_notice(life->module, LIFETIME_END, life->slot, instruction);
}

/* The other ways to the successor may not have a round's object, so its end gets a block of its
 * own. A phi there joins the parts of one expression, which no block ends between. */
static void end_on_edge(const Lifetime *life, LLVMValueRef branch, unsigned edge)
{
    LLVMBasicBlockRef successor = LLVMGetSuccessor(branch, edge);
    if (!life->birthplace) {
        end_before(life, LLVMGetFirstInstruction(successor));
    } else if (!LLVMIsAPHINode(LLVMGetFirstInstruction(successor))) {
        LLVMBasicBlockRef between =
            LLVMAppendBasicBlockInContext(life->module->context, life->function, "");
        LLVMPositionBuilderAtEnd(life->module->editor, between);
        end_before(life, LLVMBuildBr(life->module->editor, successor));
        LLVMSetSuccessor(branch, edge, between);
    }
}

static void end_after(const Lifetime *life, LLVMBasicBlockRef block)
{
    LLVMValueRef branch = LLVMGetBasicBlockTerminator(block), last = last_in_scope(life, block);
    bool goes_on = last == branch && !life->birthplace;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++)
        goes_on |= lives_on_in(life, LLVMGetSuccessor(branch, i));
    if (!goes_on && !LLVMIsAUnreachableInst(branch))
        end_before(life, last == branch ? branch : LLVMGetNextInstruction(last));
    for (unsigned i = 0; goes_on && i < LLVMGetNumSuccessors(branch); i++)
        if (!lives_on_in(life, LLVMGetSuccessor(branch, i)))
            end_on_edge(life, branch, i);
}

static void mark_lifetime(Lifetime *life)
{
    find_birthplace(life);
    find_reaching(life);
    IR_EACH_BLOCK (block, life->function)
        if (is_among(&life->reaching, block))
            end_after(life, block);
    if (life->birthplace) {
        LLVMReplaceAllUsesWith(life->slot, life->declaration);
        LLVMSetOperand(life->declaration, 0, life->slot);
    }
}

static LLVMValueRef declaration_of(const Local *local)
{
    if (local->in_memory)
        IR_EACH_USE (use, local->address)
            if (ir_calls(LLVMGetUser(use), LIFETIME_START))
                return LLVMGetUser(use);
    return NULL;
}

void prepare_notice(Module *module, const char *name, LLVMValueRef slot, LLVMValueRef before)
{
    LLVMTypeRef type = LLVMFunctionType(LLVMTypeOf(slot), NULL, 0, true);
    LLVMValueRef function = LLVMGetNamedFunction(module->ir, name);
    LLVMPositionBuilderBefore(module->editor, before);
    LLVMBuildCall2(module->editor, type,
                   function ? function : LLVMAddFunction(module->ir, name, type), &slot, 1, "");
}

static void settle(Lifetime life)
{
    if (escapes(life.module, life.slot))
        mark_lifetime(&life);
    if (!life.birthplace)
        LLVMInstructionEraseFromParent(life.declaration);
}

/* The literals of one macro have one place, so there they must agree on their block. */
static Extent block_of_literal(const Body *body, Location location)
{
    Extent block = {0};
    bool is_found = false;
    VEC_EACH (literal, body->literals) {
        if (location_compare(literal->extent.start, location) > 0 ||
            location_compare(location, literal->extent.end) >= 0)
            continue;
        if (is_found && (location_compare(block.start, literal->block.start) != 0 ||
                         location_compare(block.end, literal->block.end) != 0))
            return (Extent){0};
        block = literal->block;
        is_found = true;
    }
    return block;
}

static LLVMValueRef first_use(LLVMValueRef function, LLVMValueRef slot)
{
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block)
            if (uses(instruction, slot))
                return instruction;
    return NULL;
}

/* A literal comes to life where its initialisation starts. */
static void settle_literal(Module *module, const Body *body, LLVMValueRef function,
                           LLVMValueRef slot)
{
    LLVMValueRef first = first_use(function, slot);
    Extent block = first ? block_of_literal(body, module_location(module, first)) : (Extent){0};
    if (!block.start.line || LLVMIsAPHINode(first))
        return;
    prepare_notice(module, LIFETIME_START, slot, first);
    settle((Lifetime){module, function, slot, LLVMGetPreviousInstruction(first), .block = block});
}

void prepare_lifetimes(Module *module, const Body *body, LLVMValueRef function)
{
    VEC_EACH (each, body->locals) {
        const Local *local = *each;
        LLVMValueRef declaration = declaration_of(local);
        if (declaration)
            settle(
                (Lifetime){module, function, local->address, declaration, .block = local->block});
    }
    IR_EACH_INSTRUCTION (slot, LLVMGetEntryBasicBlock(function))
        if (LLVMIsAAllocaInst(slot) && ir_name_starts(slot, ".compoundliteral"))
            settle_literal(module, body, function, slot);
}
