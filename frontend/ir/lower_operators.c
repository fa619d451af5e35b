/* Arithmetic, comparisons and conversions. Floats are their bits, and what is done to them is
 * opaque. */
#include "frontend/ir/lower.h"

static const struct {
    LLVMOpcode opcode;
    Operator operation;
} integer_operators[] = {
    {LLVMAdd, OPERATOR_ADD},   {LLVMSub, OPERATOR_SUB},   {LLVMMul, OPERATOR_MUL},
    {LLVMUDiv, OPERATOR_UDIV}, {LLVMSDiv, OPERATOR_SDIV}, {LLVMURem, OPERATOR_UREM},
    {LLVMSRem, OPERATOR_SREM}, {LLVMAnd, OPERATOR_AND},   {LLVMOr, OPERATOR_OR},
    {LLVMXor, OPERATOR_XOR},   {LLVMShl, OPERATOR_SHL},   {LLVMLShr, OPERATOR_LSHR},
    {LLVMAShr, OPERATOR_ASHR},
};

static const struct {
    LLVMOpcode opcode;
    const char *name;
} float_operators[] = {
    {LLVMFAdd, "fadd"},     {LLVMFSub, "fsub"},       {LLVMFMul, "fmul"},
    {LLVMFDiv, "fdiv"},     {LLVMFRem, "frem"},       {LLVMFNeg, "fneg"},
    {LLVMFPToUI, "fptoui"}, {LLVMFPToSI, "fptosi"},   {LLVMUIToFP, "uitofp"},
    {LLVMSIToFP, "sitofp"}, {LLVMFPTrunc, "fptrunc"}, {LLVMFPExt, "fpext"},
};

/* In the order of LLVMRealPredicate. */
static const char *const float_comparisons[] = {
    "fcmp false", "fcmp oeq", "fcmp ogt", "fcmp oge",  "fcmp olt", "fcmp ole",
    "fcmp one",   "fcmp ord", "fcmp uno", "fcmp ueq",  "fcmp ugt", "fcmp uge",
    "fcmp ult",   "fcmp ule", "fcmp une", "fcmp true",
};

/* In the order of LLVMIntPredicate, from LLVMIntEQ. */
static const struct {
    Operator operation;
    bool is_swapped;
} comparisons[] = {
    {OPERATOR_EQ, false},  {OPERATOR_NE, false},  {OPERATOR_ULT, true}, {OPERATOR_ULE, true},
    {OPERATOR_ULT, false}, {OPERATOR_ULE, false}, {OPERATOR_SLT, true}, {OPERATOR_SLE, true},
    {OPERATOR_SLT, false}, {OPERATOR_SLE, false},
};

static ValueId lower_comparison(Lowering *l, LLVMValueRef value)
{
    unsigned index = LLVMGetICmpPredicate(value) - LLVMIntEQ;
    ValueId left = lower_operand(l, value, comparisons[index].is_swapped);
    ValueId right = lower_operand(l, value, !comparisons[index].is_swapped);
    return lower_operator(l, comparisons[index].operation, left, right);
}

static ValueId lower_float(Lowering *l, LLVMValueRef value, const char *name, ValueShape shape)
{
    ValueId first = lower_operand(l, value, 0);
    ValueId second = LLVMGetNumOperands(value) > 1 ? lower_operand(l, value, 1) : NO_VALUE;
    return build_opaque(&l->b, shape, name, true, OPERANDS(first, second));
}

/* A _Bool in memory is a byte that holds 0 or 1. The IR takes its lowest bit, but contracts compare
 * it with 0, so we do too; and making a byte of that bit gives the same byte. */
ValueId lower_received(Lowering *l, ValueId value, ValueShape shape)
{
    /* A struct of 3, 5, 6 or 7 bytes has been widened on its way. */
    if (shape.width > 8 && shape.width < builder_at(&l->b, value)->width)
        return build_resize(&l->b, value, shape.width, false);
    if (shape.width != 1 || builder_at(&l->b, value)->width != 8)
        return value;
    ValueId bit = build_is_nonzero(&l->b, value);
    map_put(l->b.arena, &l->bytes, &bit, sizeof bit, value);
    return bit;
}

static ValueId widened(Lowering *l, ValueId value, uint32_t width)
{
    ValueId byte = map_get(&l->bytes, &value, sizeof value);
    return build_resize(&l->b, byte == MAP_ABSENT ? value : byte, width, false);
}

ValueId lower_passed(Lowering *l, LLVMValueRef value)
{
    ValueId lowered = lower_kept(l, lower_value(l, value));
    uint32_t width = builder_at(&l->b, lowered)->width, bytes = 1;
    while (8 * bytes < width)
        bytes *= 2;
    return width ? widened(l, lowered, 8 * bytes) : lowered;
}

static ValueId lower_conversion(Lowering *l, LLVMValueRef value, LLVMOpcode opcode,
                                ValueShape shape)
{
    ValueId operand = lower_operand(l, value, 0);
    if (l->b.has_ended)
        return build_uninitialised(&l->b, shape);
    switch (opcode) {
    case LLVMTrunc:
        return build_resize(&l->b, lower_received(l, operand, shape), shape.width, false);
    case LLVMZExt:
        return widened(l, operand, shape.width);
    case LLVMSExt:
        return build_resize(&l->b, operand, shape.width, true);
    case LLVMPtrToInt:
        return lower_pointer_to_integer(l, operand, shape);
    case LLVMIntToPtr:
        return lower_integer_to_pointer(l, operand);
    default:
        return operand;
    }
}

static ValueId lower_arithmetic(Lowering *l, LLVMValueRef value, LLVMOpcode opcode,
                                ValueShape shape)
{
    for (size_t i = 0; i < COUNT_OF(integer_operators); i++)
        if (integer_operators[i].opcode == opcode) {
            ValueId left = lower_operand(l, value, 0);
            return lower_operator(l, integer_operators[i].operation, left,
                                  lower_operand(l, value, 1));
        }
    for (size_t i = 0; i < COUNT_OF(float_operators); i++)
        if (float_operators[i].opcode == opcode)
            return lower_float(l, value, float_operators[i].name, shape);
    return lower_obstacle(l, shape, OBSTACLE_CODE,
                          "an operation on a vector or another unusual one");
}

static ValueId lower_selection(Lowering *l, LLVMValueRef value)
{
    ValueId condition = lower_operand(l, value, 0);
    ValueId then = lower_kept(l, lower_operand(l, value, 1));
    return build_select(&l->b, condition, then, lower_kept(l, lower_operand(l, value, 2)));
}

ValueId lower_computation(Lowering *l, LLVMValueRef value, LLVMOpcode opcode, ValueShape shape)
{
    switch (opcode) {
    case LLVMGetElementPtr:
        return lower_element_address(l, value);
    case LLVMICmp:
        return lower_comparison(l, value);
    case LLVMFCmp:
        return lower_float(l, value, float_comparisons[LLVMGetFCmpPredicate(value)], shape);
    case LLVMSelect:
        return lower_selection(l, value);
    case LLVMExtractValue:
        return lower_part(l, LLVMGetOperand(value, 0), LLVMGetIndices(value)[0]);
    case LLVMTrunc:
    case LLVMZExt:
    case LLVMSExt:
    case LLVMPtrToInt:
    case LLVMIntToPtr:
    case LLVMBitCast:
    case LLVMAddrSpaceCast:
    case LLVMFreeze:
        return lower_conversion(l, value, opcode, shape);
    default:
        return lower_arithmetic(l, value, opcode, shape);
    }
}
