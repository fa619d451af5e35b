/* Adds values and blocks to a draft, simplifying as it goes. */
#include "frontend/ir/builder.h"

ValueShape shape_of_type(const Type *scalar)
{
    return scalar->kind == TYPE_POINTER ? POINTER_SHAPE : INT_SHAPE(8 * (uint32_t)scalar->size);
}

Instruction *builder_at(const Builder *b, ValueId value)
{
    return &b->draft.values.items[value];
}

ValueShape shape_of_value(const Builder *b, ValueId value)
{
    return (ValueShape){builder_at(b, value)->is_pointer, builder_at(b, value)->width};
}

bool shapes_agree(ValueShape a, ValueShape b)
{
    return a.is_pointer == b.is_pointer && a.width == b.width;
}

bool builder_constant_of(const Builder *b, ValueId value, int64_t *number)
{
    *number = builder_at(b, value)->number;
    return builder_at(b, value)->opcode == OP_CONSTANT;
}

ValueId builder_add(Builder *b, ValueShape shape, Instruction fields, const ValueId *operands)
{
    fields.is_pointer = shape.is_pointer;
    fields.width = shape.width;
    if (!fields.location.file)
        fields.location = b->location;
    for (; operands && *operands != NO_VALUE; operands++)
        VEC_PUSH(b->arena, fields.operands, *operands);
    ValueId value = b->draft.values.count;
    VEC_PUSH(b->arena, b->draft.values, fields);
    if (fields.opcode >= OP_PHI)
        VEC_PUSH(b->arena, b->draft.blocks.items[b->block].instructions, value);
    return value;
}

static ValueId add_shared(Builder *b, ValueShape shape, Instruction fields, int64_t identity)
{
    int64_t key[] = {fields.opcode, shape.width, identity};
    ValueId value = map_get(&b->shared, key, sizeof key);
    if (value == MAP_ABSENT) {
        value = builder_add(b, shape, fields, NULL);
        map_put(b->arena, &b->shared, key, sizeof key, value);
    }
    return value;
}

static int64_t sign_extended(int64_t number, uint32_t width)
{
    uint64_t sign = UINT64_C(1) << (width - 1);
    return (int64_t)(((uint64_t)number ^ sign) - sign);
}

ValueId build_constant(Builder *b, ValueShape shape, int64_t number)
{
    if (!shape.is_pointer && shape.width < 64)
        number = (int64_t)((uint64_t)number & ((UINT64_C(1) << shape.width) - 1));
    return add_shared(b, shape, (Instruction){.opcode = OP_CONSTANT, .number = number}, number);
}

ValueId build_uninitialised(Builder *b, ValueShape shape)
{
    return builder_add(b, shape, (Instruction){.opcode = OP_UNINITIALISED}, NULL);
}

ValueId build_global(Builder *b, const Global *global)
{
    return add_shared(b, POINTER_SHAPE, (Instruction){.opcode = OP_GLOBAL, .global = global},
                      global->id);
}

ValueId build_function(Builder *b, Function *function)
{
    function->is_address_taken = true;
    return add_shared(b, POINTER_SHAPE, (Instruction){.opcode = OP_FUNCTION, .function = function},
                      function->id);
}

/* Only what offsetof and constant conditions need. */
static bool fold(Operator operation, uint64_t x, uint64_t y, uint64_t *result)
{
    switch (operation) {
    case OPERATOR_ADD:
        *result = x + y;
        return true;
    case OPERATOR_SUB:
        *result = x - y;
        return true;
    case OPERATOR_MUL:
        *result = x * y;
        return true;
    case OPERATOR_XOR:
        *result = x ^ y;
        return true;
    case OPERATOR_EQ:
    case OPERATOR_NE:
        *result = (x == y) == (operation == OPERATOR_EQ);
        return true;
    default:
        return false;
    }
}

static bool is_operator(const Builder *b, ValueId value, Operator operation)
{
    return builder_at(b, value)->opcode == OP_OPERATOR &&
           builder_at(b, value)->operator== operation;
}

static ValueId operand_of(const Builder *b, ValueId value, uint32_t index)
{
    return builder_at(b, value)->operands.items[index];
}

static bool is_extension(const Builder *b, ValueId value)
{
    return is_operator(b, value, OPERATOR_ZEXT) || is_operator(b, value, OPERATOR_SEXT);
}

static ValueId compare_with_zero(Builder *b, Operator operation, ValueId value)
{
    while (is_extension(b, value))
        value = operand_of(b, value, 0);
    ValueShape shape = shape_of_value(b, value);
    if (shape.width == 1 && operation == OPERATOR_NE)
        return value;
    if (shape.width == 1)
        return build_operator(b, OPERATOR_XOR, value, build_constant(b, shape, 1));
    return builder_add(b, INT_SHAPE(1), (Instruction){.opcode = OP_OPERATOR, .operator= operation},
                       OPERANDS(value, build_constant(b, shape, 0)));
}

/* The negation of a bit, if it has a simpler form than an XOR with 1; else NO_VALUE. */
static ValueId negation(Builder *b, ValueId bit)
{
    static const Operator opposites[][2] = {
        {OPERATOR_EQ, OPERATOR_NE}, {OPERATOR_ULT, OPERATOR_ULE}, {OPERATOR_SLT, OPERATOR_SLE}};
    for (size_t i = 0; i < COUNT_OF(opposites); i++)
        for (int side = 0; side < 2; side++)
            if (is_operator(b, bit, opposites[i][side]))
                return build_operator(b, opposites[i][1 - side], operand_of(b, bit, i > 0),
                                      operand_of(b, bit, i == 0));
    return NO_VALUE;
}

ValueId build_operator(Builder *b, Operator operation, ValueId left, ValueId right)
{
    ValueShape shape = operation >= OPERATOR_EQ ? INT_SHAPE(1) : shape_of_value(b, left);
    int64_t x, y;
    uint64_t folded;
    if (builder_constant_of(b, right, &y)) {
        if (builder_constant_of(b, left, &x) && fold(operation, (uint64_t)x, (uint64_t)y, &folded))
            return build_constant(b, shape, (int64_t)folded);
        if (y == 0 && (operation == OPERATOR_EQ || operation == OPERATOR_NE))
            return compare_with_zero(b, operation, left);
        ValueId opposite =
            y == 1 && shape.width == 1 && operation == OPERATOR_XOR ? negation(b, left) : NO_VALUE;
        if (opposite != NO_VALUE)
            return opposite;
    }
    return builder_add(b, shape, (Instruction){.opcode = OP_OPERATOR, .operator= operation},
                       OPERANDS(left, right));
}

ValueId build_resize(Builder *b, ValueId value, uint32_t width, bool is_signed)
{
    uint32_t from = builder_at(b, value)->width;
    int64_t number;
    if (from == width)
        return value;
    if (builder_constant_of(b, value, &number))
        return build_constant(b, INT_SHAPE(width),
                              is_signed ? sign_extended(number, from) : number);
    if (is_operator(b, value, OPERATOR_ZEXT))
        return build_resize(b, operand_of(b, value, 0), width, false);
    if (is_operator(b, value, OPERATOR_SEXT) && (width < from || is_signed))
        return build_resize(b, operand_of(b, value, 0), width, true);
    Operator operation = width < from ? OPERATOR_TRUNC : is_signed ? OPERATOR_SEXT : OPERATOR_ZEXT;
    return builder_add(b, INT_SHAPE(width),
                       (Instruction){.opcode = OP_OPERATOR, .operator= operation}, OPERANDS(value));
}

ValueId build_is_nonzero(Builder *b, ValueId value)
{
    return build_operator(b, OPERATOR_NE, value, build_constant(b, shape_of_value(b, value), 0));
}

ValueId build_select(Builder *b, ValueId condition, ValueId then, ValueId otherwise)
{
    int64_t truth;
    if (builder_constant_of(b, condition, &truth))
        return truth ? then : otherwise;
    return builder_add(b, shape_of_value(b, then), (Instruction){.opcode = OP_SELECT},
                       OPERANDS(condition, then, otherwise));
}

/* A step back to a container stays apart, since it says which struct is arrived at. */
ValueId build_offset(Builder *b, ValueId pointer, int64_t bytes, const Type *type)
{
    if (bytes == 0)
        return pointer;
    const Instruction *inner = builder_at(b, pointer);
    Instruction offset = {.opcode = OP_OFFSET, .number = bytes, .type = type};
    if (inner->opcode == OP_OFFSET && inner->number > 0 && bytes > 0 &&
        bytes < INT64_MAX - inner->number) {
        offset.number += inner->number;
        offset.type = inner->type;
        offset.array_start = inner->array_start;
        offset.array_size = inner->array_size;
        pointer = inner->operands.items[0];
    }
    return builder_add(b, POINTER_SHAPE, offset, OPERANDS(pointer));
}

ValueId build_index(Builder *b, ValueId pointer, ValueId index, int64_t stride)
{
    return builder_add(b, POINTER_SHAPE, (Instruction){.opcode = OP_INDEX, .number = stride},
                       OPERANDS(pointer, build_resize(b, index, 64, true)));
}

ValueId build_opaque(Builder *b, ValueShape shape, const char *name, bool is_determined,
                     const ValueId *operands)
{
    return builder_add(b, shape,
                       (Instruction){.opcode = OP_OPAQUE, .text = name, .number = is_determined},
                       operands);
}

BlockId builder_new_block(Builder *b)
{
    VEC_PUSH(b->arena, b->draft.blocks, (Block){0});
    return b->draft.blocks.count - 1;
}

static void add_edge(Builder *b, BlockId target)
{
    VEC_PUSH(b->arena, b->draft.blocks.items[b->block].successors, target);
    VEC_PUSH(b->arena, b->draft.blocks.items[target].predecessors, b->block);
}

void build_jump(Builder *b, BlockId target)
{
    builder_add(b, NO_SHAPE, (Instruction){.opcode = OP_JUMP}, NULL);
    add_edge(b, target);
}

void build_branch(Builder *b, ValueId condition, BlockId then, BlockId otherwise)
{
    builder_add(b, NO_SHAPE, (Instruction){.opcode = OP_BRANCH}, OPERANDS(condition));
    add_edge(b, then);
    add_edge(b, otherwise);
}

BlockId build_if(Builder *b, ValueId condition)
{
    BlockId then = builder_new_block(b), after = builder_new_block(b);
    build_branch(b, condition, then, after);
    b->block = then;
    return after;
}

void build_end_if(Builder *b, BlockId after)
{
    build_jump(b, after);
    b->block = after;
    b->has_ended = false;
}

void build_end(Builder *b, Opcode opcode, const char *text)
{
    builder_add(b, NO_SHAPE, (Instruction){.opcode = opcode, .text = text}, NULL);
    if (opcode == OP_UNSUPPORTED)
        builder_add(b, NO_SHAPE, (Instruction){.opcode = OP_STOP}, NULL);
    b->block = builder_new_block(b);
    b->has_ended = true;
}

void build_assume(Builder *b, ValueId condition)
{
    BlockId holds = builder_new_block(b), fails = builder_new_block(b);
    build_branch(b, condition, holds, fails);
    b->block = fails;
    builder_add(b, NO_SHAPE, (Instruction){.opcode = OP_STOP}, NULL);
    b->block = holds;
}
