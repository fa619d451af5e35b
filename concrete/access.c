/* Runs the instructions that work on memory: addresses, loads, stores, copies, allocation and free.
 *
 * What is a fault here is always one in C. An access to an object whose true size the run does not
 * know is no fault, and abandons the run where it leaves what is known. */
#include "concrete/access.h"

#include "concrete/assigns.h"
#include "concrete/call.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/overrun.h"
#include "concrete/pointer.h"
#include "concrete/pool.h"
#include "concrete/provenance.h"
#include "concrete/survey.h"
#include "program/size.h"

enum {
    LARGEST_ALLOCATION = 1 << 24, /* that is taken to succeed, of a size that the input decides */

    SIZES_TRIED = 3,
};

static _Noreturn void fail_at(Machine *machine, Rule rule, const Instruction *instruction,
                              Value address)
{
    fail_run(machine, (Fault){.rule = rule, .instruction = instruction, .address = address});
}

/* Of a pointer outside its object: whether a cast has led there, and not an index or an allocation
 * that is too small. */
static bool is_of_another_type(const Machine *machine, Value address)
{
    const Object *object = object_of(machine, address);
    const Type *type = object->type;
    bool is_plain = type == machine->program->bytes ||
                    (object->origin == ORIGIN_HEAP && type->kind != TYPE_STRUCT);
    bool is_in_type =
        address.number >= object->start && address.number - object->start < type->size;
    return !object->is_indexed_past && !is_in_type && (!is_plain || object->is_miscast);
}

Value follow_pointer(Machine *machine, const Instruction *instruction, Value pointer)
{
    Value address = settle(machine, pointer, NULL);
    const Object *object = object_of(machine, address);
    if (address.object == 0)
        fail_at(machine, RULE_NULL_DEREF, instruction, address);
    if (!is_live_at(object, machine->now))
        fail_at(machine, object->freed_by ? RULE_USE_AFTER_FREE : RULE_INVALID_DEREF, instruction,
                address);
    if (object->origin == ORIGIN_FUNCTION)
        end_run(machine, ENDING_ABANDONED);
    if (room_at(machine, address) == 0 && is_of_another_type(machine, address))
        fail_at(machine, RULE_INVALID_DEREF, instruction, address);
    return address;
}

void check_write(Machine *machine, const Instruction *instruction, Value address, int64_t size)
{
    check_writable(machine, instruction, address);
    check_assigns(machine, instruction, address, size);
}

static Value scalar_address(Machine *machine, const Instruction *instruction, int64_t size,
                            bool is_pointer)
{
    Value address = follow_pointer(machine, instruction, operand_value(machine, instruction, 0));
    const Object *object = object_of(machine, address);
    bool is_proper = lands_on_cell(machine, address, size, is_pointer);
    if (is_proper && !object->has_array_in_use && object->size.object != TERM)
        return address;
    if (!is_proper && object->is_miscast && room_at(machine, address) > 0)
        fail_at(machine, RULE_INVALID_DEREF, instruction, address);
    check_bounds(machine, (MemoryAccess){instruction, .address = address},
                 number_value((uint64_t)size));
    if (!is_proper && (object->is_aliased || room_at(machine, address) < size))
        end_run(machine, ENDING_ABANDONED);
    machine->has_punned |= !is_proper;
    return address;
}

static int64_t size_of(const Machine *machine, const Instruction *value)
{
    return value->is_pointer ? machine->program->pointer_size : (value->width + 7) / 8;
}

static Value execute_load(Machine *machine, const Instruction *load)
{
    int64_t size = size_of(machine, load);
    Value address = scalar_address(machine, load, size, load->is_pointer);
    const Type *type = load->is_pointer && load->variable ? load->variable->type : NULL;
    return type && type->kind == TYPE_POINTER
               ? read_pointer(machine, address, type->target, machine->now)
               : read_memory(machine, address, size, load->is_pointer, machine->now);
}

static void execute_store(Machine *machine, const Instruction *store)
{
    const Instruction *source = operand_source(machine, store, 1);
    int64_t size = size_of(machine, source);
    Value address = scalar_address(machine, store, size, source->is_pointer);
    Value value = operand_value(machine, store, 1);
    check_write(machine, store, address, size);
    write_memory(machine, address, size, source->is_pointer ? WRITE_POINTER : WRITE_INT, value);
    keep_moment(machine, store, address, value);
}

static void require_room(Machine *machine, Value address, int64_t size)
{
    if (size < 0 || room_at(machine, address) < size || size > LARGEST_ALLOCATION)
        end_run(machine, ENDING_ABANDONED);
}

/* Of an OP_COPY or OP_FILL, whose count is not 0. */
static Value block_address(Machine *machine, const Instruction *block, uint32_t operand)
{
    Value address = follow_pointer(machine, block, operand_value(machine, block, operand));
    check_bounds(machine, (MemoryAccess){block, operand, .address = address},
                 operand_value(machine, block, 2));
    return address;
}

/* What an object of unknown size holds beyond its type is not known either. */
static void move_allocation(Machine *machine, const Instruction *copy)
{
    Value from = follow_pointer(machine, copy, operand_value(machine, copy, 1));
    Value to = follow_pointer(machine, copy, operand_value(machine, copy, 0));
    int64_t held = room_at(machine, from), room = room_at(machine, to);
    if (!is_size_known(machine, object_of(machine, from)))
        write_memory(machine, to, room, WRITE_OPAQUE, number_value(0));
    copy_memory(machine, to, from, held < room ? held : room);
    keep_moment(machine, copy, to, from);
}

static void execute_block_write(Machine *machine, const Instruction *block)
{
    Value count = operand_value(machine, block, 2), from = operand_value(machine, block, 1);
    if (decide_comparison(machine, OPERATOR_EQ, 64, count, number_value(0), WANT_EITHER))
        return;
    bool is_copy = block->opcode == OP_COPY;
    from = is_copy ? block_address(machine, block, 1) : from;
    Value to = block_address(machine, block, 0);
    int64_t size = (int64_t)fix_number(machine, count, SIZES_TRIED);
    require_room(machine, to, size);
    check_write(machine, block, to, size);
    if (is_copy) {
        require_room(machine, from, size);
        if (block->number == COPY_APART)
            check_apart(machine, block, to, from, size);
        copy_memory(machine, to, from, size);
    } else {
        write_memory(machine, to, size, WRITE_FILL,
                     number_value(fix_number(machine, from, 1) & 255));
    }
    keep_moment(machine, block, to, from);
}

static Value execute_offset(Machine *machine, const Instruction *offset)
{
    Value from = settle(machine, operand_value(machine, offset, 0), NULL);
    Value to = value_plus(from, offset->number);
    Object *object = object_of(machine, from);
    const Type *type = offset->type;
    object->has_array_in_use |= offset->array_size > 0;
    if (object->type->kind == TYPE_VOID && type && offset->number >= 0)
        may_point_at(machine, from, type, WANT_TRUE);
    if (offset->number < 0 && type) {
        object->is_miscast |= !points_at(machine, to, type);
    } else if (!type || offset->number >= type->size || offset->array_size > 0) {
        bool is_plain = object->type->kind != TYPE_STRUCT && object->type->kind != TYPE_POINTER;
        if ((offset->number > 0 || is_plain) && room_at(machine, to) == 0)
            object->is_indexed_past = true;
    }
    return to;
}

/* The outermost array in `type` that covers `offset`, as the bytes from `*first` that it has. */
static int64_t array_around(const Type *type, int64_t offset, int64_t *first)
{
    if (type->kind != TYPE_STRUCT) {
        bool is_open = type->cells.count > 0 && type->cells.items[0].size == UNBOUNDED_SIZE;
        return is_open ? UNBOUNDED_SIZE : type->size;
    }
    for (uint32_t i = type->members.count; i-- > 0;) {
        const Member *member = &type->members.items[i];
        if (member->offset <= offset) {
            *first += member->offset;
            return array_around(member->type, offset - member->offset, first);
        }
    }
    return 0;
}

static bool is_within_named_array(Machine *machine, const Instruction *step, Value from)
{
    Subobject array = array_of_pointer(
        machine, (ValueId)(step - top_frame(machine)->function->values.items), from);
    return array.end > array.start;
}

static Value execute_index(Machine *machine, const Instruction *instruction)
{
    Value from = settle(machine, operand_value(machine, instruction, 0), NULL);
    object_of(machine, from)->has_array_in_use |= instruction->array_size > 0;
    uint64_t index = choose_index(machine, instruction, from);
    Value to = value_plus(from, (int64_t)(index * (uint64_t)instruction->number));
    Object *object = object_of(machine, from);
    if (index == 0 || !is_live_at(object, machine->now))
        return to;
    if (room_at(machine, to) == 0) {
        object->is_indexed_past = true;
        return to;
    }
    int64_t first = object->start;
    int64_t size = array_around(object->type, from.number - object->start, &first);
    /* A pointer of the input that happens to point at a field says nothing of the fields around. */
    if (object->is_aliased && (to.number < first || to.number - first >= size) &&
        !is_within_named_array(machine, instruction, from))
        end_run(machine, ENDING_ABANDONED);
    return to;
}

/* A replay has all its objects from the start, and brings each to life in its turn. */
static Value bring_to_life(Machine *machine, const Instruction *site)
{
    Value pointer = replay_event(machine, site).value;
    if (!is_null(pointer))
        object_of(machine, pointer)->born = ++machine->now;
    return pointer;
}

Value make_local(Machine *machine, const Instruction *local)
{
    if (machine->input)
        return bring_to_life(machine, local);
    Value pointer = new_object(machine, ORIGIN_STACK, local->type);
    object_of(machine, pointer)->made_by = local;
    record_event(machine, (RunEvent){.kind = EVENT_OBJECT, .site = local, .value = pointer});
    return pointer;
}

static const Type *allocated_type(const Machine *machine, const Instruction *alloc, Value size)
{
    if (alloc->type)
        return alloc->type;
    for (const CallFrame *frame = &machine->frames[machine->depth - 1]; frame->call; frame--) {
        const Type *type = frame->call->type;
        if (type && type->size <= (int64_t)witness_of(machine, size) && size.object != TERM)
            return type;
        if (frame->function->result->kind != TYPE_POINTER)
            break;
    }
    return machine->program->bytes;
}

static void require_modest(Machine *machine, uint32_t width, Value size)
{
    if (size.object == TERM && !is_opaque(machine, size) &&
        !decide_comparison(machine, OPERATOR_ULE, width, size, number_value(LARGEST_ALLOCATION),
                           WANT_TRUE))
        end_run(machine, ENDING_ABANDONED);
}

static bool allocation_fails(Machine *machine, const Instruction *alloc, Value size)
{
    if (!machine->alloc_succeeds && !(alloc->number & ALLOC_NEVER_FAILS) &&
        choose_rarely(machine, machine->chooser.temper.fail))
        return true;
    const Instruction *source = operand_source(machine, alloc, 0);
    int64_t impossible = machine->program->pointer_size < 8 ? INT32_MAX : UNBOUNDED_SIZE;
    if (size.object != TERM && (uint64_t)size.number >= (uint64_t)impossible)
        end_run(machine, ENDING_ABANDONED);
    require_modest(machine, source->width, size);
    /* calloc does not succeed with a product that has wrapped round. */
    if (source->opcode == OP_OPERATOR && source->operator== OPERATOR_MUL)
        for (uint32_t i = 0; i < 2; i++)
            require_modest(machine, source->width, operand_value(machine, source, i));
    return false;
}

static Value allocate(Machine *machine, const Instruction *alloc)
{
    Value size = operand_value(machine, alloc, 0), pointer = number_value(0);
    if (allocation_fails(machine, alloc, size)) {
        machine->oddness++;
    } else {
        pointer = new_object(machine, ORIGIN_HEAP, allocated_type(machine, alloc, size));
        Object *object = object_of(machine, pointer);
        object->size = size;
        object->least_size = least_size(top_frame(machine)->function, alloc->operands.items[0]);
        object->made_by = alloc;
        object->is_zeroed = alloc->number & ALLOC_ZEROED;
    }
    record_event(machine, (RunEvent){.kind = EVENT_OBJECT, .site = alloc, .value = pointer});
    return pointer;
}

static Value execute_alloc(Machine *machine, const Instruction *alloc)
{
    Value pointer = machine->input ? bring_to_life(machine, alloc) : allocate(machine, alloc);
    if (machine->input && !is_null(pointer))
        object_of(machine, pointer)->size = operand_value(machine, alloc, 0);
    if (alloc->number & IN_POOL)
        join_pool(machine, alloc, pointer);
    keep_moment(machine, alloc, pointer, pointer);
    return pointer;
}

bool is_freeable(const Machine *machine, Value pointer)
{
    const Object *object = object_of(machine, pointer);
    return (object->origin == ORIGIN_ENTRY || object->origin == ORIGIN_HEAP) &&
           !is_in_pool(object) && pointer.number == object->start;
}

static void execute_free(Machine *machine, const Instruction *instruction)
{
    Value pointer = settle(machine, operand_value(machine, instruction, 0), NULL);
    if (is_null(pointer))
        return;
    const Object *object = object_of(machine, pointer);
    if (instruction->number & ON_STACK) {
        if (object->died == NEVER)
            object_of(machine, pointer)->died = ++machine->now;
        return;
    }
    /* A header before plain data is there, or not, as the allocator likes. */
    if (object->origin == ORIGIN_ENTRY && object->is_indexed_past && pointer.number < object->start)
        end_run(machine, ENDING_ABANDONED);
    /* A pointer of the input is not blamed for a global that the code only reads and writes. */
    if (object->global && !machine->input && !has_initialiser(machine, object) &&
        !is_addressed(machine->survey, object->global))
        end_run(machine, ENDING_ABANDONED);
    if (!is_freeable(machine, pointer))
        fail_at(machine, RULE_INVALID_FREE, instruction, pointer);
    if (object->died != NEVER)
        fail_at(machine, RULE_DOUBLE_FREE, instruction, pointer);
    check_assigns(machine, instruction, pointer, WHOLE_OBJECT);
    object_of(machine, pointer)->died = ++machine->now;
    object_of(machine, pointer)->freed_by = instruction;
    keep_moment(machine, instruction, pointer, pointer);
}

Value execute_access(Machine *machine, const Instruction *instruction)
{
    switch (instruction->opcode) {
    case OP_OFFSET:
        return execute_offset(machine, instruction);
    case OP_INDEX:
        return execute_index(machine, instruction);
    case OP_LOAD:
        return execute_load(machine, instruction);
    case OP_ALLOC:
        return makes_local(instruction) ? make_local(machine, instruction)
                                        : execute_alloc(machine, instruction);
    case OP_STORE:
        execute_store(machine, instruction);
        break;
    case OP_FREE:
        (instruction->number & IN_POOL ? release_pool : execute_free)(machine, instruction);
        break;
    default:
        if (instruction->opcode == OP_COPY && instruction->number == COPY_WHAT_FITS)
            move_allocation(machine, instruction);
        else
            execute_block_write(machine, instruction);
    }
    return number_value(0);
}
