/* Stack slots, loads and stores. A run has one thread, so volatile and atomic accesses are plain.
 *
 * To pass a small struct, or to reach bit-fields, clang accesses several cells as one integer. Such
 * an access is cut into one for each cell, which is right whatever is really there. Padding is left
 * out only where a struct is passed or returned, since no other integer may lose those bits. */
#include <string.h>

#include "frontend/ast/bit_fields.h"
#include "frontend/ast/cells.h"
#include "frontend/ir/lower.h"
#include "frontend/ir/prepare.h"

ValueId lower_temporary(Lowering *l, const Type *type)
{
    return builder_add(&l->b, POINTER_SHAPE,
                       (Instruction){.opcode = OP_LOCAL, .type = type, .text = "temporary"}, NULL);
}

static bool may_run_twice(Lowering *l, LLVMBasicBlockRef block)
{
    VEC(LLVMBasicBlockRef) pending = {0};
    Map seen = {0};
    VEC_PUSH(l->b.arena, pending, block);
    while (pending.count > 0) {
        LLVMValueRef end = LLVMGetBasicBlockTerminator(VEC_POP(pending));
        for (unsigned i = 0; i < LLVMGetNumSuccessors(end); i++) {
            LLVMBasicBlockRef next = LLVMGetSuccessor(end, i);
            if (next == block)
                return true;
            if (map_get(&seen, &next, sizeof next) == MAP_ABSENT)
                VEC_PUSH(l->b.arena, pending, next);
            map_put(l->b.arena, &seen, &next, sizeof next, 0);
        }
    }
    return false;
}

/* Bounds are not checked, so one unbounded array can stand for an array of any length. */
static ValueId lower_dynamic_slot(Lowering *l, LLVMValueRef slot)
{
    const Type *element = module_type(l->module, l->body, LLVMGetAllocatedType(slot));
    bool is_array = ir_name_starts(slot, "vla");
    if (!is_array && may_run_twice(l, LLVMGetInstructionParent(slot)))
        return lower_obstacle(l, POINTER_SHAPE, OBSTACLE_CODE, "alloca in a loop");
    if (cells_hold_links(element) || element->kind == TYPE_POINTER)
        return lower_obstacle(l, POINTER_SHAPE, OBSTACLE_CODE,
                              "a variable-length array of pointers");
    return lower_temporary(l, types_array(l->module->types, element, 0));
}

ValueId lower_slot(Lowering *l, LLVMValueRef slot)
{
    const Module *module = l->module;
    uint32_t index = map_get(&module->slot_by_address, &slot, sizeof slot);
    const AstLocal *local = index == MAP_ABSENT ? NULL : module->slots.items[index].local;
    ValueId address = ir_is_dynamic_slot(slot)
                          ? lower_dynamic_slot(l, slot)
                          : lower_temporary(l, local ? local->variable->type
                                                     : module_type(l->module, l->body,
                                                                   LLVMGetAllocatedType(slot)));
    if (local && !l->b.has_ended)
        builder_at(&l->b, address)->text = local->variable->name;
    return address;
}

void lower_lifetime(Lowering *l, LLVMValueRef call)
{
    ValueId address = lower_operand(l, call, 0);
    if (ir_calls(call, LIFETIME_UNKNOWN))
        lower_unsupported(
            l, NO_SHAPE,
            "a pointer to a local or temporary whose end clang's output does not show");
    if (l->b.has_ended)
        return;
    if (ir_calls(call, LIFETIME_END)) {
        builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_FREE, .number = ON_STACK},
                    OPERANDS(address));
        return;
    }
    const Type *type = builder_at(&l->b, address)->type;
    if (ir_calls(call, LIFETIME_START)) {
        Instruction birth = {.opcode = OP_ALLOC,
                             .number = ALLOC_NEVER_FAILS | ON_STACK,
                             .type = type,
                             .text = builder_at(&l->b, address)->text};
        ValueId size = build_constant(&l->b, INT_SHAPE(64), type->size);
        lower_define(l, call, 0, builder_add(&l->b, POINTER_SHAPE, birth, OPERANDS(size)));
        return;
    }
    VEC_EACH (cell, type->cells)
        if (cell->kind != CELL_BYTES)
            lower_store(l, build_offset(&l->b, address, cell->offset, type),
                        builder_add(&l->b, shape_of_type(cell->type),
                                    (Instruction){.opcode = OP_UNINITIALISED, .type = cell->type},
                                    NULL));
}

/* The type that an address is within, as far as it shows, and the offset there. Or NULL. */
static const Type *type_around(const Lowering *l, ValueId address, int64_t *offset)
{
    const Instruction *made = builder_at(&l->b, address);
    *offset = 0;
    if (made->opcode == OP_OFFSET && made->number > 0) {
        *offset = made->number;
        if (made->type)
            return made->type;
        made = builder_at(&l->b, made->operands.items[0]);
    }
    if (made->opcode == OP_GLOBAL)
        return made->global->type;
    if (makes_local(made) || (made->opcode == OP_OFFSET && made->type && made->number < 0))
        return made->type;
    return made->variable ? made->variable->type->target : NULL;
}

typedef enum { PADDING_COUNTS, PADDING_IS_DROPPED } Padding;

/* The parts of an access, from its start. */
static Storages pieces_of(const Lowering *l, ValueId address, int64_t size, Padding padding)
{
    Storages pieces = {0};
    int64_t start, covered = 0;
    const Type *type = type_around(l, address, &start);
    bool fits = type && type->kind == TYPE_STRUCT && start + size <= type->size;
    for (int64_t at = start; fits && at < start + size; at++) {
        const Cell *cell = type_cell_at(type, at);
        if (!cell)
            continue;
        at = cell->offset + cell->size - 1;
        fits = cell->kind == CELL_INT && cell->offset >= start &&
               cell->offset + cell->size <= start + size;
        VEC_PUSH(l->b.arena, pieces, (Storage){.offset = cell->offset - start, .size = cell->size});
        covered += cell->size;
    }
    if (fits && pieces.count > 1 && (covered == size || padding == PADDING_IS_DROPPED))
        return pieces;
    pieces.count = 0;
    for (int64_t done = 0; done < size; done += VEC_LAST(pieces).size)
        VEC_PUSH(l->b.arena, pieces,
                 (Storage){.offset = done, .size = storage_piece_size(size - done)});
    return pieces;
}

static ValueId shifted(Lowering *l, Operator operation, ValueId value, Storage piece, int64_t size)
{
    bool is_big_endian = LLVMByteOrder(l->module->layout) == LLVMBigEndian;
    int64_t bytes = is_big_endian ? size - piece.offset - piece.size : piece.offset;
    if (bytes == 0)
        return value;
    return build_operator(&l->b, operation, value,
                          build_constant(&l->b, shape_of_value(&l->b, value), 8 * bytes));
}

static ValueId load_whole(Lowering *l, ValueId address, ValueShape shape)
{
    return builder_add(&l->b, shape, (Instruction){.opcode = OP_LOAD}, OPERANDS(address));
}

static void store_whole(Lowering *l, ValueId address, ValueId value)
{
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = OP_STORE}, OPERANDS(address, value));
}

static ValueId load_in_pieces(Lowering *l, ValueId address, ValueShape shape, Padding padding)
{
    if (shape.is_pointer)
        return load_whole(l, address, shape);
    int64_t size = (shape.width + 7) / 8;
    Storages pieces = pieces_of(l, address, size, padding);
    ValueId whole = NO_VALUE;
    VEC_EACH (piece, pieces) {
        ValueId part = load_whole(l, build_offset(&l->b, address, piece->offset, NULL),
                                  INT_SHAPE(8 * (uint32_t)piece->size));
        part =
            shifted(l, OPERATOR_SHL, build_resize(&l->b, part, shape.width, false), *piece, size);
        whole = whole == NO_VALUE ? part : build_operator(&l->b, OPERATOR_OR, whole, part);
    }
    return whole;
}

static void store_in_pieces(Lowering *l, ValueId address, ValueId value, Padding padding)
{
    ValueShape shape = shape_of_value(&l->b, lower_kept(l, value));
    if (shape.is_pointer) {
        store_whole(l, address, value);
        return;
    }
    int64_t size = (shape.width + 7) / 8;
    Storages pieces = pieces_of(l, address, size, padding);
    VEC_EACH (piece, pieces) {
        ValueId part = build_resize(&l->b, shifted(l, OPERATOR_LSHR, value, *piece, size),
                                    8 * (uint32_t)piece->size, false);
        store_whole(l, build_offset(&l->b, address, piece->offset, NULL), part);
    }
}

ValueId lower_load(Lowering *l, ValueId address, ValueShape shape)
{
    return load_in_pieces(l, address, shape, PADDING_COUNTS);
}

void lower_store(Lowering *l, ValueId address, ValueId value)
{
    store_in_pieces(l, address, value, PADDING_COUNTS);
}

/* clang says `noundef` of each argument but the pieces of a struct. */
static bool passes_struct(const Lowering *l, LLVMValueRef user, LLVMValueRef value)
{
    if (LLVMIsAReturnInst(user))
        return type_is_record(
            types_from_clang(l->module->types, clang_getCursorResultType(l->symbol->cursor)));
    for (unsigned i = 0; LLVMIsACallInst(user) && i < LLVMGetNumArgOperands(user); i++)
        if (LLVMGetOperand(user, i) == value)
            return !ir_calls(user, "llvm.") && !ir_calls(user, "heapcheck.") &&
                   !ir_attribute(user, i + 1, "noundef");
    return false;
}

static Padding padding_of_load(const Lowering *l, LLVMValueRef load)
{
    IR_EACH_USE (use, load)
        if (!passes_struct(l, LLVMGetUser(use), load))
            return PADDING_COUNTS;
    return PADDING_IS_DROPPED;
}

static bool is_received_struct(const Lowering *l, LLVMValueRef value)
{
    if (LLVMIsAArgument(value))
        return strstr(ir_name(value), ".coerce") != NULL;
    uint32_t call = map_get(&l->calls, &value, sizeof value);
    if (call == MAP_ABSENT)
        return LLVMIsAExtractValueInst(value) && !ir_calls(LLVMGetOperand(value, 0), "llvm.");
    return type_is_record(
        types_from_clang(l->module->types, clang_getCursorType(l->body->calls.items[call].cursor)));
}

static ValueId address_of_part(Lowering *l, ValueId address, LLVMTypeRef pair, unsigned part)
{
    return build_offset(&l->b, address, (int64_t)LLVMOffsetOfElement(l->module->layout, pair, part),
                        NULL);
}

/* A part of an unusual type is left out, and refused where it is used. */
void lower_load_pair(Lowering *l, ValueId address, LLVMValueRef pair)
{
    LLVMTypeRef type = LLVMTypeOf(pair);
    ValueShape shape;
    for (unsigned i = 0; i < LLVMCountStructElementTypes(type); i++)
        if (shape_of_ir_type(LLVMStructGetTypeAtIndex(type, i), &shape))
            lower_define(
                l, pair, i,
                load_in_pieces(l, address_of_part(l, address, type, i), shape, PADDING_IS_DROPPED));
}

void lower_store_pair(Lowering *l, ValueId address, LLVMValueRef pair)
{
    LLVMTypeRef type = LLVMTypeOf(pair);
    for (unsigned i = 0; i < LLVMCountStructElementTypes(type); i++) {
        ValueId part = lower_part(l, pair, i);
        store_in_pieces(l, address_of_part(l, address, type, i), part, PADDING_IS_DROPPED);
    }
}

void lower_block_write(Lowering *l, Opcode opcode, ValueId to, ValueId from, ValueId size,
                       CopyKind kind)
{
    if (opcode == OP_FILL)
        from = build_resize(&l->b, from, 8, false);
    builder_add(&l->b, NO_SHAPE, (Instruction){.opcode = opcode, .number = kind},
                OPERANDS(to, from, build_resize(&l->b, size, 64, false)));
}

static bool only_becomes_pointer(LLVMValueRef value)
{
    IR_EACH_USE (use, value)
        if (!LLVMIsAIntToPtrInst(LLVMGetUser(use)))
            return false;
    return LLVMGetFirstUse(value) != NULL;
}

static bool comes_from_pointer(LLVMValueRef value)
{
    return LLVMIsAPtrToIntInst(value) ||
           (LLVMIsAConstantExpr(value) && LLVMGetConstOpcode(value) == LLVMPtrToInt);
}

/* clang does atomic operations on pointers as on integers. */
static ValueId atomic_operand(Lowering *l, LLVMValueRef value, bool on_pointers)
{
    ValueId lowered = lower_value(l, value);
    return on_pointers && !ir_is_pointer(value) ? lower_integer_to_pointer(l, lowered) : lowered;
}

static void define_old_value(Lowering *l, LLVMValueRef instruction, ValueId old, ValueShape shape)
{
    bool converts = builder_at(&l->b, old)->is_pointer && !shape.is_pointer;
    lower_define(l, instruction, 0, converts ? lower_pointer_to_integer(l, old, shape) : old);
}

static void lower_plain_load(Lowering *l, LLVMValueRef load)
{
    LLVMValueRef address = LLVMGetOperand(load, 0);
    ValueShape shape;
    if (LLVMGetTypeKind(LLVMTypeOf(load)) == LLVMStructTypeKind) {
        lower_load_pair(l, lower_value(l, address), load);
    } else if (!shape_of_ir_type(LLVMTypeOf(load), &shape)) {
        (void)lower_value(l, load);
    } else {
        bool on_pointers =
            LLVMGetOrdering(load) != LLVMAtomicOrderingNotAtomic && only_becomes_pointer(load);
        ValueId value = shape.is_pointer ? lower_standard_stream(l, address) : NO_VALUE;
        if (value == NO_VALUE)
            value = load_in_pieces(l, lower_value(l, address), on_pointers ? POINTER_SHAPE : shape,
                                   padding_of_load(l, load));
        define_old_value(l, load, value, shape);
    }
}

static void lower_plain_store(Lowering *l, LLVMValueRef store)
{
    LLVMValueRef value = LLVMGetOperand(store, 0);
    ValueId address = lower_operand(l, store, 1);
    bool on_pointers =
        LLVMGetOrdering(store) != LLVMAtomicOrderingNotAtomic && comes_from_pointer(value);
    if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMStructTypeKind)
        lower_store_pair(l, address, value);
    else
        store_in_pieces(l, address, atomic_operand(l, value, on_pointers),
                        is_received_struct(l, value) ? PADDING_IS_DROPPED : PADDING_COUNTS);
}

static ValueId updated(Lowering *l, LLVMAtomicRMWBinOp operation, ValueId old, ValueId operand)
{
    switch (operation) {
    case LLVMAtomicRMWBinOpXchg:
        return operand;
    case LLVMAtomicRMWBinOpAdd:
        return lower_operator(l, OPERATOR_ADD, old, operand);
    case LLVMAtomicRMWBinOpSub:
        return lower_operator(l, OPERATOR_SUB, old, operand);
    case LLVMAtomicRMWBinOpAnd:
        return lower_operator(l, OPERATOR_AND, old, operand);
    case LLVMAtomicRMWBinOpOr:
        return lower_operator(l, OPERATOR_OR, old, operand);
    case LLVMAtomicRMWBinOpXor:
        return lower_operator(l, OPERATOR_XOR, old, operand);
    default:
        return lower_obstacle(l, shape_of_value(&l->b, old), OBSTACLE_CODE,
                              "an unusual atomic operation");
    }
}

static void lower_update(Lowering *l, LLVMValueRef update)
{
    LLVMAtomicRMWBinOp operation = LLVMGetAtomicRMWBinOp(update);
    LLVMValueRef operand = LLVMGetOperand(update, 1);
    ValueId address = lower_operand(l, update, 0);
    bool on_pointers = operation == LLVMAtomicRMWBinOpXchg &&
                       (comes_from_pointer(operand) || only_becomes_pointer(update));
    ValueId value = atomic_operand(l, operand, on_pointers);
    ValueId old = lower_load(l, address, shape_of_value(&l->b, value));
    lower_store(l, address, updated(l, operation, old, value));
    ValueShape shape;
    if (shape_of_ir_type(LLVMTypeOf(update), &shape))
        define_old_value(l, update, old, shape);
}

/* A weak exchange may fail for no reason. */
static void lower_exchange(Lowering *l, LLVMValueRef exchange)
{
    LLVMValueRef expected = LLVMGetOperand(exchange, 1), desired = LLVMGetOperand(exchange, 2);
    bool on_pointers = comes_from_pointer(expected) || comes_from_pointer(desired);
    ValueId address = lower_operand(l, exchange, 0);
    ValueId wanted = atomic_operand(l, expected, on_pointers);
    ValueId value = lower_kept(l, atomic_operand(l, desired, on_pointers));
    ValueShape shape;
    if (l->b.has_ended || !shape_of_ir_type(LLVMTypeOf(desired), &shape))
        return;
    ValueId old = lower_load(l, address, shape_of_value(&l->b, value));
    ValueId succeeds = lower_operator(l, OPERATOR_EQ, old, wanted);
    if (LLVMGetWeak(exchange))
        succeeds = build_operator(&l->b, OPERATOR_AND, succeeds,
                                  build_opaque(&l->b, INT_SHAPE(1), "cmpxchg weak", false, NULL));
    BlockId after = build_if(&l->b, succeeds);
    lower_store(l, address, value);
    build_end_if(&l->b, after);
    define_old_value(l, exchange, old, shape);
    lower_define(l, exchange, 1, succeeds);
}

void lower_access(Lowering *l, LLVMValueRef instruction)
{
    if (LLVMIsALoadInst(instruction))
        lower_plain_load(l, instruction);
    else if (LLVMIsAStoreInst(instruction))
        lower_plain_store(l, instruction);
    else if (LLVMIsAAtomicRMWInst(instruction))
        lower_update(l, instruction);
    else
        lower_exchange(l, instruction);
}
