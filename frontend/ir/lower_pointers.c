/* Addresses of members and elements, and pointers that pass through integers.
 *
 * A pointer converted to an integer is an opaque "ptrtoint". Adding a constant and converting back,
 * or comparing two, is done on the pointers themselves. It may be printed or hashed. Anything else
 * could hide a link. */
#include "frontend/ast/pointee.h"
#include "frontend/ir/globals.h"
#include "frontend/ir/lower.h"

static const char pointer_to_integer[] = "ptrtoint";

typedef struct {
    ValueId pointer;
    int64_t offset;
} PointerPlusOffset;

static ValueId move_by(Lowering *l, ValueId pointer, int64_t bytes)
{
    const Type *container = bytes < 0 && bytes > -UNBOUNDED_SIZE && l->body
                                ? pointee_of_container(l->body, l->b.location, -bytes)
                                : NULL;
    return build_offset(&l->b, pointer, bytes, container);
}

static bool is_zero(LLVMValueRef value)
{
    return LLVMIsAConstantInt(value) && LLVMIsNull(value);
}

/* The outermost struct at whose start a chain of member accesses begins. */
static const Type *struct_at_base(Lowering *l, LLVMValueRef gep)
{
    LLVMValueRef base = LLVMGetOperand(gep, 0);
    bool stays = LLVMIsAGetElementPtrInst(base) != NULL;
    for (int i = 1; stays && i < LLVMGetNumOperands(base); i++)
        stays = is_zero(LLVMGetOperand(base, (unsigned)i));
    const Type *outer = stays ? struct_at_base(l, base) : NULL;
    if (outer || LLVMGetNumOperands(gep) < 3 || !is_zero(LLVMGetOperand(gep, 1)))
        return outer;
    const Type *type = module_record(l->module, l->body, LLVMGetGEPSourceElementType(gep));
    return type && type->kind == TYPE_STRUCT ? type : NULL;
}

static int64_t signed_value(const Lowering *l, ValueId constant)
{
    const Instruction *instruction = builder_at(&l->b, constant);
    uint64_t sign = UINT64_C(1) << (instruction->width - 1);
    return (int64_t)(((uint64_t)instruction->number ^ sign) - sign);
}

static int64_t add_wrapping(int64_t sum, int64_t term, int64_t factor)
{
    return (int64_t)((uint64_t)sum + (uint64_t)term * (uint64_t)factor);
}

/* Whether it enters an array of numbers that is the first member of a struct. */
static bool enters_leading_array(LLVMValueRef gep, const Type *base)
{
    LLVMValueRef start = LLVMGetOperand(gep, 0);
    LLVMTypeRef element = LLVMGetGEPSourceElementType(gep);
    if (LLVMGetTypeKind(element) != LLVMArrayTypeKind)
        return false;
    while (LLVMGetTypeKind(element) == LLVMArrayTypeKind)
        element = LLVMGetElementType(element);
    LLVMTypeKind kind = LLVMGetTypeKind(element);
    return kind != LLVMPointerTypeKind && kind != LLVMStructTypeKind &&
           (base || (LLVMIsAGlobalVariable(start) &&
                     LLVMGetTypeKind(LLVMGlobalGetValueType(start)) == LLVMStructTypeKind));
}

static ValueId step_from(Lowering *l, LLVMValueRef gep, ValueId pointer)
{
    const Type *base = struct_at_base(l, gep);
    LLVMTypeRef type = NULL;
    int64_t offset = 0;
    if (enters_leading_array(gep, base))
        pointer = builder_add(&l->b, POINTER_SHAPE,
                              (Instruction){.opcode = OP_OFFSET, .type = base}, OPERANDS(pointer));
    for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(gep); i++) {
        int64_t stride = step_into(l->module, gep, i, &type, &offset);
        if (stride == 0)
            continue;
        ValueId index = lower_kept(l, lower_operand(l, gep, i));
        if (builder_at(&l->b, index)->opcode == OP_CONSTANT) {
            offset = add_wrapping(offset, signed_value(l, index), stride);
            continue;
        }
        pointer = build_offset(&l->b, pointer, offset, offset > 0 ? base : NULL);
        pointer = build_index(&l->b, pointer, index, stride);
        offset = 0;
        base = NULL;
    }
    return offset < 0 ? move_by(l, pointer, offset) : build_offset(&l->b, pointer, offset, base);
}

/* The size of the array that the instruction enters or selects from a struct, or 0. `start` gets
 * its distance from the pointer. */
static int64_t array_named_by(const Lowering *l, LLVMValueRef gep, int64_t *start)
{
    LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
    if (LLVMGetNumOperands(gep) < 3 || !is_zero(LLVMGetOperand(gep, 1)))
        return 0;
    if (LLVMGetTypeKind(type) == LLVMStructTypeKind)
        step_into(l->module, gep, 2, &type, start);
    return LLVMGetTypeKind(type) == LLVMArrayTypeKind
               ? (int64_t)LLVMABISizeOfType(l->module->layout, type)
               : 0;
}

/* The first step that is made for it is told of its array. */
ValueId lower_element_address(Lowering *l, LLVMValueRef gep)
{
    ValueId pointer = lower_operand(l, gep, 0), first = l->b.draft.values.count;
    ValueId address = step_from(l, gep, pointer);
    int64_t start = 0, size = array_named_by(l, gep, &start);
    for (ValueId id = first; size > 0 && id < l->b.draft.values.count; id++) {
        Instruction *step = builder_at(&l->b, id);
        const Instruction *from = builder_at(&l->b, pointer);
        bool is_step = step->opcode == OP_OFFSET || step->opcode == OP_INDEX;
        bool is_merged = is_step && from->opcode == OP_OFFSET &&
                         step->operands.items[0] == from->operands.items[0];
        if (is_merged || (is_step && step->operands.items[0] == pointer)) {
            step->array_start = is_merged ? add_wrapping(start, from->number, 1) : start;
            step->array_size = size;
            /* The step that only enters a leading array is followed by the one along it. */
            if (step->opcode != OP_OFFSET || step->number != 0)
                break;
            pointer = id;
        }
    }
    return address;
}

/* The old offsetof is the address of a member at NULL. */
ValueId lower_pointer_to_integer(Lowering *l, ValueId pointer, ValueShape shape)
{
    const Instruction *made = builder_at(&l->b, pointer);
    bool is_moved = made->opcode == OP_OFFSET;
    int64_t number;
    if (builder_constant_of(&l->b, is_moved ? made->operands.items[0] : pointer, &number))
        return build_constant(&l->b, shape, add_wrapping(number, is_moved, made->number));
    uint32_t width = 8 * (uint32_t)l->module->symbols->program->pointer_size;
    ValueId whole =
        build_opaque(&l->b, INT_SHAPE(width), pointer_to_integer, true, OPERANDS(pointer));
    return build_resize(&l->b, whole, shape.width, false);
}

static bool as_address(const Lowering *l, ValueId value, PointerPlusOffset *address)
{
    for (address->offset = 0;;) {
        const Instruction *made = builder_at(&l->b, value);
        if (made->opcode == OP_OPAQUE && made->text == pointer_to_integer) {
            address->pointer = made->operands.items[0];
            return true;
        }
        if (made->opcode != OP_OPERATOR)
            return false;
        const ValueId *operands = made->operands.items;
        if (made->operator== OPERATOR_ZEXT) {
            value = operands[0];
            continue;
        }
        bool subtracts = made->operator== OPERATOR_SUB;
        if (!subtracts && made->operator!= OPERATOR_ADD)
            return false;
        int moved = !subtracts && builder_at(&l->b, operands[0])->opcode == OP_CONSTANT;
        if (builder_at(&l->b, operands[1 - moved])->opcode != OP_CONSTANT)
            return false;
        address->offset =
            add_wrapping(address->offset, signed_value(l, operands[1 - moved]), subtracts ? -1 : 1);
        value = operands[moved];
    }
}

static bool is_small_number(const Lowering *l, ValueId integer)
{
    const Instruction *made = builder_at(&l->b, integer);
    return made->opcode == OP_OPERATOR && made->width == 64 &&
           (made->operator== OPERATOR_SEXT || made->operator== OPERATOR_ZEXT) &&
           builder_at(&l->b, made->operands.items[0])->width <= 32;
}

/* An int that travels as a payload, as with GLib's GINT_TO_POINTER, is too short for an address. */
static ValueId number_as_pointer(Lowering *l, ValueId integer)
{
    ValueId pointer = build_opaque(&l->b, POINTER_SHAPE, "inttoptr", true, OPERANDS(integer));
    ValueId is_set = build_is_nonzero(&l->b, pointer);
    build_assume(&l->b,
                 build_operator(&l->b, OPERATOR_EQ, is_set, build_is_nonzero(&l->b, integer)));
    return pointer;
}

ValueId lower_integer_to_pointer(Lowering *l, ValueId integer)
{
    PointerPlusOffset address;
    int64_t number;
    if (builder_constant_of(&l->b, integer, &number))
        return build_constant(&l->b, POINTER_SHAPE, number);
    if (as_address(l, integer, &address))
        return move_by(l, address.pointer, address.offset);
    if (is_small_number(l, integer))
        return number_as_pointer(l, integer);
    return lower_obstacle(l, POINTER_SHAPE, OBSTACLE_CODE,
                          "a pointer made from an integer, as with tagged pointers or XOR links");
}

ValueId lower_kept(Lowering *l, ValueId value)
{
    PointerPlusOffset address;
    if (!as_address(l, value, &address))
        return value;
    return lower_obstacle(l, shape_of_value(&l->b, value), OBSTACLE_CODE,
                          "a pointer kept in an integer");
}

static bool is_address_or_constant(const Lowering *l, ValueId value)
{
    PointerPlusOffset address;
    return as_address(l, value, &address) || builder_at(&l->b, value)->opcode == OP_CONSTANT;
}

ValueId lower_operator(Lowering *l, Operator operation, ValueId left, ValueId right)
{
    PointerPlusOffset first, second;
    bool has_first = as_address(l, left, &first), has_second = as_address(l, right, &second);
    if (!has_first && !has_second)
        return build_operator(&l->b, operation, left, right);
    ValueShape shape = shape_of_value(&l->b, left);
    if (operation == OPERATOR_AND || operation == OPERATOR_OR || operation == OPERATOR_XOR)
        return lower_obstacle(l, shape, OBSTACLE_VALUE,
                              "bit operations on an address, as in tagged pointers or XOR links");
    bool is_equality = operation == OPERATOR_EQ || operation == OPERATOR_NE;
    if (is_equality && is_address_or_constant(l, left) && is_address_or_constant(l, right)) {
        ValueId pointer = lower_integer_to_pointer(l, left);
        return build_operator(&l->b, operation, pointer, lower_integer_to_pointer(l, right));
    }
    if (operation == OPERATOR_SUB && has_first && has_second) {
        if (first.pointer == second.pointer)
            return build_constant(&l->b, shape, add_wrapping(first.offset, second.offset, -1));
        ValueId pointer = lower_integer_to_pointer(l, left);
        return build_opaque(&l->b, shape, "ptrdiff", true,
                            OPERANDS(pointer, lower_integer_to_pointer(l, right)));
    }
    return build_operator(&l->b, operation, left, right);
}
