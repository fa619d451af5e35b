/* Follows a pointer back through the instructions that computed it.
 *
 * A definition dominates its uses, so the registers along the way still hold what they held when
 * the pointer was computed. That is not so behind a phi, unless all ways into it have one source.
 */
#include "concrete/provenance.h"

#include <string.h>

#include "concrete/execute.h"
#include "concrete/number.h"
#include "concrete/pointer.h"

enum { MOST_PHIS = 8 };

const Instruction *register_source(const Machine *machine, Register place)
{
    return &machine->frames[place.depth - 1].function->values.items[place.id];
}

Value register_value(const Machine *machine, Register place)
{
    return resolve(machine, frame_value(machine, &machine->frames[place.depth - 1], place.id));
}

static bool is_step(const Instruction *instruction)
{
    return instruction->opcode == OP_OFFSET || instruction->opcode == OP_INDEX;
}

/* A step to another element, as opposed to one to a member or a container. */
static bool moves_cursor(const Instruction *step)
{
    return is_step(step) && step->array_size == 0 && !step->type;
}

typedef struct {
    const Function *function;
    ValueId phis[MOST_PHIS];
    uint32_t count;
    ValueId source;
} LoopCursor;

/* Says whether all that leads to the value comes from the cursor's one source. */
static bool has_one_source(LoopCursor *cursor, ValueId id)
{
    const Instruction *values = cursor->function->values.items;
    while (moves_cursor(&values[id]))
        id = values[id].operands.items[0];
    if (values[id].opcode != OP_PHI) {
        cursor->source = cursor->source == NO_VALUE ? id : cursor->source;
        return cursor->source == id;
    }
    for (uint32_t i = 0; i < cursor->count; i++)
        if (cursor->phis[i] == id)
            return true;
    if (cursor->count == MOST_PHIS)
        return false;
    cursor->phis[cursor->count++] = id;
    VEC_EACH (operand, values[id].operands)
        if (!has_one_source(cursor, *operand))
            return false;
    return true;
}

/* Moves to what the pointer was made from. False if that is not known. */
static bool step_back(const Machine *machine, Register *place, uint32_t least_depth)
{
    const CallFrame *frame = &machine->frames[place->depth - 1];
    const Instruction *made = register_source(machine, *place);
    LoopCursor cursor = {.function = frame->function, .source = NO_VALUE};
    if (is_step(made))
        place->id = made->operands.items[0];
    else if (made->opcode == OP_PARAM && place->depth > least_depth)
        *place = (Register){place->depth - 1, frame->call->operands.items[made->number]};
    else if (made->opcode == OP_PHI && has_one_source(&cursor, place->id))
        place->id = cursor.source;
    else
        return false;
    return place->id != NO_VALUE;
}

Register pointer_root(const Machine *machine, ValueId pointer, uint32_t least_depth)
{
    Register root = {machine->depth, pointer};
    for (Register next = root; step_back(machine, &next, least_depth);)
        root = next;
    return root;
}

/* Addresses of sockets are passed with their true length, whatever their arrays are declared as. */
static bool is_socket_address(const Type *type)
{
    return strncmp(type->name, "struct sockaddr", strlen("struct sockaddr")) == 0;
}

/* Whether the array is one of `size` bytes at `offset` in `type`, or has such rows. */
static bool is_array_at(const Type *type, int64_t offset, int64_t size)
{
    for (; type->kind == TYPE_ARRAY && type->size > 0; type = type->target)
        if (type->size == size)
            return offset % size == 0;
    return false;
}

/* `at` is where `type` lies in the object. */
static Subobject find_member(const Type *type, int64_t at, int64_t start, int64_t size)
{
    while (type->kind == TYPE_ARRAY && type->target->size > 0) {
        type = type->target;
        at += (start - at) / type->size * type->size;
    }
    if (type->kind != TYPE_STRUCT || is_socket_address(type))
        return (Subobject){0};
    VEC_EACH (member, type->members) {
        int64_t first = at + member->offset, end = first + member->type->size;
        if (member->bit_width || start < first || (start >= end && end > first))
            continue;
        if (is_array_at(member->type, start - first, size))
            return member->type->length > 1 ? (Subobject){first, end, 0} : (Subobject){0};
        Subobject inner = find_member(member->type, first, start, size);
        if (inner.end > inner.start)
            return inner;
    }
    return (Subobject){0};
}

Subobject array_member_at(const Machine *machine, Value start, int64_t size)
{
    const Object *object = object_of(machine, start);
    const Type *type = object->type;
    if (start.number < object->start || start.number - object->start >= UNBOUNDED_SIZE)
        return (Subobject){0};
    Subobject member = find_member(type, object->start, start.number, size);
    /* A struct that is allocated with room to spare may mean that for its last array. */
    bool ends_struct = type->kind == TYPE_STRUCT && type->cells.count > 0 &&
                       member.end - object->start > VEC_LAST(type->cells).offset;
    bool has_spare_room = object->origin == ORIGIN_HEAP && object->made_by->opcode == OP_ALLOC &&
                          witness_of(machine, object->size) > (uint64_t)type->size;
    return ends_struct && has_spare_room ? (Subobject){0} : member;
}

/* As container_of does. */
static bool steps_down(const Machine *machine, Register place)
{
    const Instruction *step = register_source(machine, place);
    if (step->opcode == OP_OFFSET)
        return step->number < 0;
    Register index = {place.depth, step->operands.items[1]};
    return (int64_t)witness_of(machine, register_value(machine, index)) < 0;
}

Subobject array_of_pointer(Machine *machine, ValueId pointer, Value address)
{
    Subobject tightest = {0};
    Register place = {machine->depth, pointer};
    /* A struct that the code has taken the pointer for: it may have been cast back to that. */
    Subobject whole = {0};
    if (!object_of(machine, address)->has_array_in_use)
        return tightest;
    do {
        const Instruction *step = register_source(machine, place);
        machine->steps++;
        if (!is_step(step))
            continue;
        Value from = register_value(machine, (Register){place.depth, step->operands.items[0]});
        Subobject array =
            step->array_size > 0 && from.object == address.object
                ? array_member_at(machine, value_plus(from, step->array_start), step->array_size)
                : (Subobject){0};
        array.depth = place.depth;
        bool is_cast_back = whole.start == array.start && whole.end > array.end;
        if (array.end > array.start && !is_cast_back) {
            if (address.number < array.start)
                return array;
            tightest =
                tightest.end > tightest.start && tightest.end <= array.end ? tightest : array;
        }
        if (step->array_size == 0 && steps_down(machine, place))
            break;
        if (step->opcode == OP_OFFSET && step->type && points_at(machine, from, step->type))
            whole = (Subobject){from.number, from.number + step->type->size, 0};
    } while (step_back(machine, &place, 1));
    return tightest;
}
