/* Finds accesses that leave their array or object, or that write a constant.
 *
 * A count or a size that the input decides is tested as the code's own conditions are, so the
 * search takes both ways and works back to the input that does not fit. */
#include "concrete/overrun.h"

#include "concrete/call.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "concrete/provenance.h"

enum {
    INDICES_TRIED = 4,
    EXCESSES_TRIED = 3,
    LARGEST_BLAMED = 1 << 15, /* of the numbers that the size of an overrun object is made of */
};

static const Widths wide = {64, 64};

bool is_size_known(const Machine *machine, const Object *object)
{
    const Type *type = object->type;
    const Global *global = object->global;
    if (object->is_sized || object->is_aliased)
        return object->is_sized && type->id == UINT32_MAX;
    if (object->origin == ORIGIN_HEAP)
        return object->made_by->opcode == OP_ALLOC && !is_opaque(machine, object->size) &&
               (!(object->made_by->number & ALLOC_AT_LEAST) || object->is_measured);
    if (type->size == 0 || (type->kind == TYPE_STRUCT && type->cells.count > 0 &&
                            VEC_LAST(type->cells).size == UNBOUNDED_SIZE))
        return false;
    /* A variable that is only declared may be a linker's mark, and the library's have no name. */
    return object->origin == ORIGIN_STACK || (global && (global->name || global->is_constant) &&
                                              (global->is_defined || type->length > 1));
}

static Value object_size(const Object *object)
{
    return object->origin == ORIGIN_HEAP ? object->size
                                         : number_value((uint64_t)object->type->size);
}

static ValueId pointer_of(MemoryAccess access)
{
    return access.instruction->operands.items[access.operand];
}

/* The call whose fault it is that the object is no fit for the access: the one that names it, or
 * else the innermost that was running when it was made. */
static uint32_t provider_of(const Machine *machine, ValueId pointer, Value address)
{
    Register root = pointer_root(machine, pointer, 1);
    uint32_t depth = machine->depth;
    if (register_source(machine, root)->opcode == OP_GLOBAL)
        return root.depth;
    while (depth > 1 && machine->frames[depth - 1].entered >= object_of(machine, address)->born)
        depth--;
    return depth;
}

static _Noreturn void fail_unless_sampling(Machine *machine, uint32_t depth, Fault fault)
{
    if (machine->guesses_opaque)
        end_run(machine, ENDING_ABANDONED);
    fail_within(machine, depth, fault);
}

/* A size that has wrapped round is an assumption of proofs, and no run is blamed for one. */
static void require_unwrapped(Machine *machine, Value size, uint32_t depth)
{
    enum { DEEPEST = 8 };
    if (size.object != TERM || depth == DEEPEST)
        return;
    const NumberTerm term = machine->terms.items[size.number];
    if (term.width > 16 && !decide_comparison(machine, OPERATOR_ULE, term.width, size,
                                              number_value(LARGEST_BLAMED), WANT_TRUE))
        end_run(machine, ENDING_ABANDONED);
    bool may_wrap = term.op == OPERATOR_ADD || term.op == OPERATOR_MUL || term.op == OPERATOR_SHL ||
                    term.op == OPERATOR_SUB || term.op == OPERATOR_AND ||
                    term.op == OPERATOR_UDIV || term.op == OPERATOR_ZEXT ||
                    term.op == OPERATOR_SEXT;
    if (term.kind == TERM_OPERATOR && may_wrap) {
        require_unwrapped(machine, term.a, depth + 1);
        require_unwrapped(machine, term.b, depth + 1);
    }
}

/* Plain numbers do not show how a size came about. */
static bool has_large_fixed_argument(const Machine *machine)
{
    for (uint32_t i = 0; !machine->input && i < machine->function->parameters.count; i++)
        if (machine->stack.items[i].object == 0 &&
            (uint64_t)machine->stack.items[i].number > LARGEST_BLAMED)
            return true;
    return false;
}

static _Noreturn void fail_outside(Machine *machine, MemoryAccess access, Value count,
                                   Subobject limit, bool is_member)
{
    const Object *object = object_of(machine, access.address);
    require_unwrapped(machine, object->size, 0);
    if (object->origin == ORIGIN_HEAP && has_large_fixed_argument(machine))
        end_run(machine, ENDING_ABANDONED);
    fail_unless_sampling(machine,
                         limit.depth ? limit.depth
                                     : provider_of(machine, pointer_of(access), access.address),
                         (Fault){.rule = RULE_OUT_OF_BOUNDS,
                                 .instruction = access.instruction,
                                 .address = access.address,
                                 .overrun = {access.operand, is_member, witness_of(machine, count),
                                             limit.start, limit.end - limit.start}});
}

/* Where the first pointer of the object's type lies after `offset`, or UNBOUNDED_SIZE. */
static int64_t next_pointer(const Object *object, int64_t offset)
{
    VEC_EACH (cell, object->type->cells)
        if (cell->kind == CELL_POINTER && object->start + cell->offset >= offset)
            return object->start + cell->offset;
    return UNBOUNDED_SIZE;
}

static Subobject member_limit(Machine *machine, MemoryAccess access)
{
    const Object *object = object_of(machine, access.address);
    Subobject array = array_of_pointer(machine, pointer_of(access), access.address);
    if (array.end > array.start)
        return array;
    const Cell *cell =
        access.is_text && !object->is_aliased ? cell_at(machine, access.address) : NULL;
    if (cell && cell->kind == CELL_BYTES)
        return array_member_at(
            machine, (Value){access.address.object, object->start + cell->offset}, cell->size);
    return (Subobject){0};
}

static bool fits(Machine *machine, Value count, Value room)
{
    return decide_safety(machine, OPERATOR_ULE, 64, count, room);
}

/* Code does clear, copy or send several members at once, starting from the first of them. That
 * ends where a member does, and puts no plain data in the place of a pointer. */
static bool means_several_members(Machine *machine, MemoryAccess access, Subobject array,
                                  uint64_t count)
{
    const Instruction *instruction = access.instruction;
    const Object *object = object_of(machine, access.address);
    Opcode opcode = instruction->opcode;
    if (access.is_text || opcode == OP_LOAD || opcode == OP_STORE || count >= UNBOUNDED_SIZE ||
        access.address.number != array.start)
        return false;
    Value end = value_plus(access.address, (int64_t)count);
    const Cell *last = cell_at(machine, value_plus(end, -1)), *next = cell_at(machine, end);
    bool ends_well = end.number - object->start == object->type->size ||
                     (next && object->start + next->offset == end.number) ||
                     (last && object->start + last->offset + last->size == end.number);
    bool writes_data = opcode == OP_TOUCH && instruction->number == 1;
    if (opcode == OP_COPY && access.operand == 0) {
        const Object *source =
            object_of(machine, resolve(machine, operand_value(machine, instruction, 1)));
        if (source->global && !source->global->name && !is_counted(source->type))
            return false;
        writes_data = !is_counted(source->type);
    }
    return ends_well && !(writes_data && next_pointer(object, array.end) < end.number);
}

static void check_member(Machine *machine, MemoryAccess access, Value count)
{
    Subobject array = member_limit(machine, access);
    int64_t offset = access.address.number;
    if (array.end == array.start)
        return;
    uint64_t room =
        offset >= array.start && offset < array.end ? (uint64_t)(array.end - offset) : 0;
    if (fits(machine, count, number_value(room)))
        return;
    for (uint64_t excess = 1; count.object == TERM && excess <= EXCESSES_TRIED; excess++)
        if (!means_several_members(machine, access, array, room + excess) &&
            decide_comparison(machine, OPERATOR_EQ, 64, count, number_value(room + excess),
                              WANT_TRUE))
            break;
    if (!means_several_members(machine, access, array, fix_number(machine, count, 0)))
        fail_outside(machine, access, count, array, true);
}

/* A header may be read in through the address of its first number, but a link may not. */
static void check_scalar_member(Machine *machine, MemoryAccess access, Value count)
{
    const Instruction *touch = access.instruction;
    int64_t start = access.address.number, end = start + touch->array_size;
    int64_t link = next_pointer(object_of(machine, access.address), end);
    if (link < UNBOUNDED_SIZE && !fits(machine, count, number_value((uint64_t)(link - start))))
        fail_outside(machine, access, count, (Subobject){start, end, machine->depth}, true);
}

static void check_object(Machine *machine, MemoryAccess access, Value count)
{
    const Object *object = object_of(machine, access.address);
    Value size = object_size(object);
    int64_t start = object->start, offset = value_plus(access.address, -start).number;
    if (size.object != TERM) {
        bool is_inside = offset >= 0 && offset < size.number;
        if (fits(machine, count, number_value(is_inside ? (uint64_t)(size.number - offset) : 0)))
            return;
    } else if (offset >= 0) {
        Value end = offset == 0 ? count
                                : apply_operator(machine, OPERATOR_ADD, wide, count,
                                                 number_value((uint64_t)offset));
        bool fits_unless_wrapped =
            end.object != TERM && (uint64_t)end.number <= (uint64_t)object->least_size;
        if (fits_unless_wrapped ? decide_comparison(machine, OPERATOR_ULE, 64, end, size, WANT_TRUE)
                                : fits(machine, end, size))
            return;
    } else if (fits(machine, count, number_value(0))) {
        return;
    }

    fail_outside(machine, access, count,
                 (Subobject){start, start + (int64_t)witness_of(machine, size), 0}, false);
}

void check_bounds(Machine *machine, MemoryAccess access, Value count)
{
    if (is_opaque(machine, count))
        return;
    if (access.instruction->opcode == OP_TOUCH && access.instruction->array_size > 0)
        check_scalar_member(machine, access, count);
    check_member(machine, access, count);
    if (is_size_known(machine, object_of(machine, access.address)))
        check_object(machine, access, count);
}

bool has_limit(Machine *machine, MemoryAccess access)
{
    return is_size_known(machine, object_of(machine, access.address)) ||
           known_room(machine, access) >= 0;
}

static int64_t room_within(const Machine *machine, Value address, Subobject array)
{
    const Object *object = object_of(machine, address);
    int64_t room = is_size_known(machine, object) && object_size(object).object != TERM
                       ? room_at(machine, address)
                       : -1;
    int64_t in_array = address.number >= array.start && address.number < array.end
                           ? array.end - address.number
                           : 0;
    return array.end > array.start && (room < 0 || in_array < room) ? in_array : room;
}

int64_t known_room(Machine *machine, MemoryAccess access)
{
    return room_within(machine, access.address, member_limit(machine, access));
}

void check_writable(Machine *machine, const Instruction *instruction, Value address)
{
    const Object *object = object_of(machine, address);
    if (!object->global || !object->global->is_constant)
        return;
    if (object->is_aliased)
        end_run(machine, ENDING_ABANDONED);
    fail_unless_sampling(
        machine, provider_of(machine, instruction->operands.items[0], address),
        (Fault){.rule = RULE_READ_ONLY, .instruction = instruction, .address = address});
}

void check_apart(Machine *machine, const Instruction *copy, Value to, Value from, int64_t size)
{
    int64_t distance = to.number < from.number ? from.number - to.number : to.number - from.number;
    if (to.object != from.object || distance == 0 || distance >= size)
        return;
    Register one = pointer_root(machine, copy->operands.items[0], 1);
    Register other = pointer_root(machine, copy->operands.items[1], 1);
    bool is_one_pointer = one.depth == other.depth && one.id == other.id;
    if (object_of(machine, to)->is_aliased && !is_one_pointer)
        return;
    fail_unless_sampling(
        machine, is_one_pointer ? one.depth : provider_of(machine, copy->operands.items[0], to),
        (Fault){.rule = RULE_REQUIRES,
                .instruction = copy,
                .address = to,
                .overrun.count = (uint64_t)size});
}

static bool is_index(Machine *machine, Value index, int64_t number)
{
    return decide_comparison(machine, OPERATOR_EQ, 64, index, number_value((uint64_t)number),
                             WANT_EITHER);
}

uint64_t choose_index(Machine *machine, const Instruction *step, Value from)
{
    Value index = operand_value(machine, step, 1);
    if (index.object != TERM || step->number <= 0 ||
        !is_live_at(object_of(machine, from), machine->now))
        return fix_number(machine, index, INDICES_TRIED);
    ValueId id = (ValueId)(step - top_frame(machine)->function->values.items);
    int64_t length = room_within(machine, from, array_of_pointer(machine, id, from)) / step->number;
    if (length <= 0)
        return fix_number(machine, index, INDICES_TRIED);
    if (decide_safety(machine, OPERATOR_ULT, 64, index, number_value((uint64_t)length)))
        return length > INDICES_TRIED && !machine->guesses_opaque &&
                       is_index(machine, index, length - 1)
                   ? (uint64_t)length - 1
                   : fix_number(machine, index, INDICES_TRIED);
    if (decide_safety(machine, OPERATOR_NE, 64, index, number_value((uint64_t)length)))
        decide_safety(machine, OPERATOR_NE, 64, index, number_value(UINT64_MAX));
    return fix_number(machine, index, 0);
}
