/* A phi that is met again is taken to have the property that is being shown of it, which is
 * induction over the rounds of its loop. */
#include "frontend/ir/growth.h"

#include <string.h>

/* A counter of fewer bits can wrap in a run that really happens. */
enum { LEAST_BITS = 32, MOST_STEPS = 500 };

typedef struct {
    Arena *arena;
    IrValues assumed;
    unsigned steps;
} GrowthWalk;

static bool is_assumed(const GrowthWalk *walk, LLVMValueRef value)
{
    VEC_EACH (known, walk->assumed)
        if (*known == value)
            return true;
    return false;
}

static bool is_length(LLVMValueRef value)
{
    const char *name = LLVMIsACallInst(value) ? ir_name(LLVMGetCalledValue(value)) : "";
    return (strcmp(name, "strlen") == 0 || strcmp(name, "strnlen") == 0) &&
           LLVMIsDeclaration(LLVMGetCalledValue(value));
}

static bool is_wide(LLVMValueRef value)
{
    LLVMTypeRef type = LLVMTypeOf(value);
    return LLVMGetTypeKind(type) == LLVMIntegerTypeKind &&
           LLVMGetIntTypeWidth(type) >= LEAST_BITS && LLVMGetIntTypeWidth(type) <= 64;
}

/* Whether it is made of constants that are not negative and of lengths, by steps that lose nothing.
 */
static bool is_built_up(GrowthWalk *walk, LLVMValueRef value)
{
    if (LLVMIsAConstantInt(value))
        return LLVMGetIntTypeWidth(LLVMTypeOf(value)) <= 64 && LLVMConstIntGetSExtValue(value) >= 0;
    if (is_length(value) || is_assumed(walk, value))
        return true;
    LLVMOpcode opcode = LLVMGetInstructionOpcode(value);
    bool grows =
        opcode == LLVMAdd || opcode == LLVMMul || opcode == LLVMZExt || opcode == LLVMSExt ||
        opcode == LLVMPHI || opcode == LLVMSelect ||
        ((opcode == LLVMShl || opcode == LLVMLShr || opcode == LLVMUDiv || opcode == LLVMSDiv) &&
         LLVMIsAConstantInt(LLVMGetOperand(value, 1)));
    if (!grows || !is_wide(value) || walk->steps++ > MOST_STEPS)
        return false;
    VEC_PUSH(walk->arena, walk->assumed, value);
    for (int i = opcode == LLVMSelect; i < LLVMGetNumOperands(value); i++)
        if (!is_built_up(walk, LLVMGetOperand(value, (unsigned)i)))
            return false;
    return true;
}

/* The one branch that leads to the block, or NULL. */
static LLVMValueRef only_way_into(LLVMBasicBlockRef block)
{
    LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block));
    return use && !LLVMGetNextUse(use) ? LLVMIsABranchInst(LLVMGetUser(use)) : NULL;
}

/* Whether the block is reached only by way of a test that the value is not 0. */
static bool is_tested(GrowthWalk *walk, LLVMValueRef value, LLVMBasicBlockRef block)
{
    for (LLVMValueRef branch; (branch = only_way_into(block)) && walk->steps++ < MOST_STEPS;
         block = LLVMGetInstructionParent(branch)) {
        LLVMValueRef test = LLVMIsConditional(branch) ? LLVMGetCondition(branch) : NULL;
        if (!LLVMIsAICmpInst(test) || LLVMGetOperand(test, 0) != value ||
            !LLVMIsNull(LLVMGetOperand(test, 1)))
            continue;
        LLVMIntPredicate relation = LLVMGetICmpPredicate(test);
        bool is_unequal = relation == LLVMIntNE || relation == LLVMIntUGT || relation == LLVMIntSGT;
        if (LLVMGetSuccessor(branch, 0) == block ? is_unequal : relation == LLVMIntEQ)
            return true;
    }
    return false;
}

static bool is_positive(GrowthWalk *walk, LLVMValueRef value, LLVMBasicBlockRef block);

static bool has_positive_choices(GrowthWalk *walk, LLVMValueRef phi)
{
    bool holds = true;
    VEC_PUSH(walk->arena, walk->assumed, phi);
    for (unsigned i = 0; holds && i < LLVMCountIncoming(phi); i++)
        holds = is_positive(walk, LLVMGetIncomingValue(phi, i), LLVMGetIncomingBlock(phi, i));
    walk->assumed.count--;
    return holds;
}

/* Of a value that is built up, when the block is reached. */
static bool is_positive(GrowthWalk *walk, LLVMValueRef value, LLVMBasicBlockRef block)
{
    if (LLVMIsAConstantInt(value))
        return !LLVMIsNull(value);
    if (is_assumed(walk, value) || is_tested(walk, value, block))
        return true;
    if (walk->steps++ > MOST_STEPS)
        return false;
    switch (LLVMGetInstructionOpcode(value)) {
    case LLVMPHI:
        return has_positive_choices(walk, value);
    case LLVMAdd:
        return is_positive(walk, LLVMGetOperand(value, 1), block) ||
               is_positive(walk, LLVMGetOperand(value, 0), block);
    case LLVMMul:
        return is_positive(walk, LLVMGetOperand(value, 0), block) &&
               is_positive(walk, LLVMGetOperand(value, 1), block);
    case LLVMSelect:
        return is_positive(walk, LLVMGetOperand(value, 1), block) &&
               is_positive(walk, LLVMGetOperand(value, 2), block);
    case LLVMShl:
    case LLVMZExt:
    case LLVMSExt:
        return is_positive(walk, LLVMGetOperand(value, 0), block);
    default:
        return false;
    }
}

bool is_never_zero(Arena *scratch, LLVMValueRef call, unsigned argument)
{
    LLVMValueRef size = LLVMGetOperand(call, argument);
    if (LLVMIsAConstantInt(size))
        return !LLVMIsNull(size);
    return is_built_up(&(GrowthWalk){.arena = scratch}, size) &&
           is_positive(&(GrowthWalk){.arena = scratch}, size, LLVMGetInstructionParent(call));
}
