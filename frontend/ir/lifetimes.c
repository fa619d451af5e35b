/* Gives its lifetime to a variable or compound literal whose address escapes from an inner block.
 *
 * clang's own lifetime markers would route each `break` and `goto` through a dispatch block, and it
 * leaves them out for compound literals, after a label, and where a jump passes the declaration. So
 * the end is put where control can no longer reach an instruction of the block (enclosure.h). In a
 * loop, each round has a new object. */
#include <llvm-c/DebugInfo.h>

#include "frontend/ir/enclosure.h"
#include "frontend/ir/prepare.h"

typedef VEC(LLVMBasicBlockRef) IrBlocks;

typedef struct {
    Module *module;
    LLVMValueRef function, slot;
    LLVMValueRef start; /* its LIFETIME_START */
    Enclosure block;
    LLVMBasicBlockRef birthplace; /* the block of `start`, if each round has its own object */
    Map unborn;                   /* then, the blocks that can be reached without passing it */
    Map reaching;                 /* the blocks from whose start the scope can be reached */
} Lifetime;

typedef enum { ESCAPES_NOT, ESCAPES_TO_CALLEE, ESCAPES_AS_VALUE, ESCAPES_BY_STORE } Escape;

static Escape escape_of(LLVMValueRef address)
{
    Escape furthest = ESCAPES_NOT;
    IR_EACH_USE (use, address) {
        LLVMValueRef user = LLVMGetUser(use);
        Escape escape = LLVMIsAStoreInst(user) ? ESCAPES_BY_STORE : ESCAPES_AS_VALUE;
        if (LLVMIsAGetElementPtrInst(user))
            escape = escape_of(user);
        else if (LLVMIsALoadInst(user) || ir_calls(user, "llvm.") || ir_calls(user, "heapcheck.") ||
                 (LLVMIsAStoreInst(user) && LLVMGetOperand(user, 0) != address))
            escape = ESCAPES_NOT;
        else if (LLVMIsACallInst(user))
            escape = ESCAPES_TO_CALLEE;
        furthest = escape > furthest ? escape : furthest;
    }
    return furthest;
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

static bool uses(LLVMValueRef instruction, LLVMValueRef value)
{
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        if (LLVMGetOperand(instruction, (unsigned)i) == value)
            return true;
    return false;
}

/* A Mark at a join may list variables that are out of scope there. */
static bool is_mark(const Lifetime *life, LLVMValueRef instruction)
{
    return LLVMIsACallInst(instruction) && LLVMGetCalledValue(instruction) == life->module->marker;
}

static bool is_in_scope(const Lifetime *life, LLVMValueRef instruction)
{
    if (ir_calls(instruction, LIFETIME_END))
        return false;
    return enclosure_holds(life->module, &life->block, instruction) ||
           (uses(instruction, life->slot) && !is_mark(life, instruction));
}

static bool is_label_in_scope(const Lifetime *life, LLVMBasicBlockRef block)
{
    IR_EACH_INSTRUCTION (instruction, block)
        if (ir_calls(instruction, "llvm.dbg.label"))
            return is_in_scope(life, instruction);
    return false;
}

/* Whether a `goto` leads back over the block without leaving the scope, which keeps the object. */
static bool is_repeated_within_scope(const Lifetime *life, LLVMBasicBlockRef block)
{
    Map labels = {0};
    for (LLVMBasicBlockRef at = block; at; at = LLVMGetPreviousBasicBlock(at))
        if (is_label_in_scope(life, at))
            map_put(life->module->ast->scratch, &labels, &at, sizeof at, 0);
    for (LLVMBasicBlockRef at = block; at; at = LLVMGetNextBasicBlock(at)) {
        LLVMValueRef branch = LLVMGetBasicBlockTerminator(at);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++)
            if (is_among(&labels, LLVMGetSuccessor(branch, i)) && is_in_scope(life, branch))
                return true;
    }
    return false;
}

static bool is_used_in(const Lifetime *life, const Map *blocks)
{
    IR_EACH_USE (use, life->slot)
        if (!is_mark(life, LLVMGetUser(use)) &&
            is_among(blocks, LLVMGetInstructionParent(LLVMGetUser(use))))
            return true;
    return false;
}

static bool is_on_cycle(const Lifetime *life, LLVMBasicBlockRef block)
{
    Map later = blocks_from(life->module->ast->scratch, block, NULL);
    return is_among(&later, block);
}

/* That is the last block which comes before all uses, once each time that the scope is entered: the
 * declaration's, unless it can be jumped over or back to. An array of variable length is new each
 * time that it is declared, and has no slot on the ways that pass it by. */
static void find_birthplace(Lifetime *life)
{
    Arena *scratch = life->module->ast->scratch;
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(life->function);
    for (LLVMBasicBlockRef block = LLVMGetInstructionParent(life->start); block != entry;
         block = LLVMGetPreviousBasicBlock(block)) {
        if (!ir_is_dynamic_slot(life->slot) && is_repeated_within_scope(life, block))
            continue;
        Map unborn = blocks_from(scratch, entry, block);
        map_put(scratch, &unborn, &entry, sizeof entry, 0);
        if (is_used_in(life, &unborn))
            continue;
        if (is_on_cycle(life, block) ||
            (ir_is_dynamic_slot(life->slot) && !scope_is_function(life->block.scope))) {
            life->birthplace = block;
            life->unborn = unborn;
        }
        return;
    }
}

static void move_start_to_birthplace(Lifetime *life)
{
    if (LLVMGetInstructionParent(life->start) == life->birthplace)
        return;
    LLVMValueRef first = LLVMGetFirstInstruction(life->birthplace);
    while (!LLVMIsATerminatorInst(first) && (!uses(first, life->slot) || is_mark(life, first)))
        first = LLVMGetNextInstruction(first);
    LLVMInstructionEraseFromParent(life->start);
    life->start = prepare_notice(life->module, LIFETIME_START, life->slot, first);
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

static void replace_slot_in(const Lifetime *life, LLVMValueRef instruction)
{
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        if (LLVMGetOperand(instruction, (unsigned)i) == life->slot)
            LLVMSetOperand(instruction, (unsigned)i, life->start);
}

/* What comes after the start works on the round's own object. */
static void replace_slot(const Lifetime *life)
{
    for (LLVMValueRef at = life->start; (at = LLVMGetNextInstruction(at));)
        replace_slot_in(life, at);
    IrValues users = {0};
    IR_EACH_USE (use, life->slot)
        VEC_PUSH(life->module->ast->scratch, users, LLVMGetUser(use));
    VEC_EACH (user, users) {
        LLVMBasicBlockRef block = LLVMGetInstructionParent(*user);
        if (block != life->birthplace && !is_among(&life->unborn, block))
            replace_slot_in(life, *user);
    }
}

static void mark_lifetime(Lifetime *life)
{
    find_birthplace(life);
    if (life->birthplace)
        move_start_to_birthplace(life);
    find_reaching(life);
    IR_EACH_BLOCK (block, life->function)
        if (is_among(&life->reaching, block))
            end_after(life, block);
    if (life->birthplace)
        replace_slot(life);
}

LLVMValueRef prepare_notice(Module *module, const char *name, LLVMValueRef slot,
                            LLVMValueRef before)
{
    LLVMTypeRef type = LLVMFunctionType(LLVMTypeOf(slot), NULL, 0, true);
    LLVMValueRef function = LLVMGetNamedFunction(module->ir, name);
    LLVMPositionBuilderBefore(module->editor, before);
    return LLVMBuildCall2(module->editor, type,
                          function ? function : LLVMAddFunction(module->ir, name, type), &slot, 1,
                          "");
}

/* In a vague block, an address that is only lent to a callee lives to the end of the macro. */
static void settle(Lifetime life)
{
    Escape escape = escape_of(life.slot);
    bool is_lost =
        life.block.is_vague && (escape > ESCAPES_TO_CALLEE || !life.block.extent.end.line);
    if (escape != ESCAPES_NOT && (is_lost || !LLVMGetSubprogram(life.function)))
        prepare_notice(life.module, LIFETIME_UNKNOWN, life.slot, life.start);
    else if (escape != ESCAPES_NOT)
        mark_lifetime(&life);
    if (!life.birthplace)
        LLVMInstructionEraseFromParent(life.start);
}

static LLVMValueRef first_use(LLVMValueRef function, LLVMValueRef slot)
{
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block)
            if (uses(instruction, slot) && !LLVMIsAPHINode(instruction))
                return instruction;
    return NULL;
}

static LLVMValueRef declaration_of(LLVMValueRef slot)
{
    IR_EACH_USE (use, slot)
        if (ir_calls(LLVMGetUser(use), LIFETIME_START))
            return LLVMGetUser(use);
    return NULL;
}

static void settle_variable(Lifetime life, const AstBody *body, StackSlot slot)
{
    life.block = enclosure_of(body, slot.local->block, slot.scope);
    LLVMValueRef first = slot.scope ? NULL : first_use(life.function, life.slot);
    life.start = first ? prepare_notice(life.module, LIFETIME_START, life.slot, first)
                       : declaration_of(life.slot);
    if (life.start)
        settle(life);
}

/* A literal comes to life where its initialisation starts. */
static void settle_literal(Lifetime life, const AstBody *body)
{
    LLVMValueRef first = first_use(life.function, life.slot);
    if (!first || !enclosure_of_literal(life.module, body, first, &life.block))
        return;
    life.start = prepare_notice(life.module, LIFETIME_START, life.slot, first);
    settle(life);
}

/* An array in a struct that is only a value, as in `f().text`, dies with its expression. */
static void settle_temporary(Lifetime life)
{
    if (escape_of(life.slot) == ESCAPES_BY_STORE)
        prepare_notice(life.module, LIFETIME_UNKNOWN, life.slot,
                       first_use(life.function, life.slot));
}

void prepare_lifetimes(Module *module, const AstBody *body, LLVMValueRef function)
{
    IrValues slots = {0};
    IR_EACH_BLOCK (block, function)
        IR_EACH_INSTRUCTION (instruction, block)
            if (LLVMIsAAllocaInst(instruction))
                VEC_PUSH(module->ast->scratch, slots, instruction);
    VEC_EACH (slot, slots) {
        Lifetime life = {.module = module, .function = function, .slot = *slot};
        uint32_t index = map_get(&module->slot_by_address, slot, sizeof *slot);
        if (index != MAP_ABSENT)
            settle_variable(life, body, module->slots.items[index]);
        else if (ir_name_starts(*slot, ".compoundliteral"))
            settle_literal(life, body);
        else if (ir_is_named_after(*slot, "tmp") || ir_is_named_after(*slot, "coerce") ||
                 ir_is_named_after(*slot, "ref.tmp"))
            settle_temporary(life);
    }
}
