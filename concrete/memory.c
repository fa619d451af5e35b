/* Reads and writes the memory of a run, which is a log.
 *
 * Each object has a chain of its writes, latest first, and behind it a chain of what it was found
 * to hold at the start. A read that finds nothing in either adds an arbitrary value to the second.
 */
#include "concrete/memory.h"

#include <string.h>

#include "concrete/number.h"
#include "concrete/pointer.h"

Value new_object(Machine *machine, Origin origin, const Type *type)
{
    bool is_made_now = origin == ORIGIN_STACK || origin == ORIGIN_HEAP;
    bool is_dead = origin == ORIGIN_NONE || origin >= ORIGIN_DANGLING;
    VEC_PUSH(machine->arena, machine->objects,
             (Object){.type = type,
                      .origin = origin,
                      .born = is_made_now ? ++machine->now : 0,
                      .died = is_dead ? 0 : NEVER,
                      .escaped = is_made_now || origin == ORIGIN_GARBAGE ? NEVER : 0});
    machine->entry_objects += origin == ORIGIN_ENTRY && is_counted(type);
    return (Value){machine->objects.count - 1, 0};
}

Value global_address(Machine *machine, const Global *global)
{
    for (uint32_t i = 0; i < machine->objects.count; i++)
        if (machine->objects.items[i].global == global)
            return (Value){i, 0};
    Value address = new_object(machine, ORIGIN_GLOBAL, global->type);
    object_of(machine, address)->global = global;
    return address;
}

Value function_address(Machine *machine, const Function *function)
{
    for (uint32_t i = 0; i < machine->objects.count; i++)
        if (machine->objects.items[i].function == function)
            return (Value){i, 0};
    Value address = new_object(machine, ORIGIN_FUNCTION, machine->program->bytes);
    object_of(machine, address)->function = function;
    return address;
}

Value constant_pointer(int64_t number)
{
    return (Value){number ? POISON : 0, number};
}

bool has_initialiser(const Machine *machine, const Object *object)
{
    if (object->global && object->global->type->kind == TYPE_POINTER &&
        is_library_state(object->global))
        return true;
    return object->global && object->global->is_defined &&
           (object->global->is_constant || object->global->is_hook || machine->sequence ||
            strcmp(machine->function->name, "main") == 0);
}

const Cell *cell_at(const Machine *machine, Value pointer)
{
    const Object *object = object_of(machine, pointer);
    return type_cell_at(object->type, value_plus(pointer, -object->start).number);
}

int64_t room_at(const Machine *machine, Value pointer)
{
    const Object *object = object_of(machine, pointer);
    const Type *type = object->type;
    int64_t size = type->size;
    bool may_run_on = object->origin == ORIGIN_ENTRY || object->origin == ORIGIN_HEAP || size == 0;
    if (object->origin == ORIGIN_HEAP && object->size.object != TERM)
        size = object->size.number;
    else if ((object->origin == ORIGIN_HEAP && !is_opaque(machine, object->size)) ||
             (may_run_on && type->cells.count && VEC_LAST(type->cells).size == UNBOUNDED_SIZE))
        size = UNBOUNDED_SIZE;
    int64_t offset = value_plus(pointer, -object->start).number;
    return offset >= 0 && offset < size ? size - offset : 0;
}

bool is_behind_header(const Machine *machine, Value pointer)
{
    const Object *object = object_of(machine, pointer);
    return object->origin == ORIGIN_HEAP && pointer.number - object->start >= object->type->size &&
           !cell_at(machine, pointer);
}

bool lands_on_cell(const Machine *machine, Value address, int64_t size, bool is_pointer)
{
    const Cell *cell = cell_at(machine, address);
    if (room_at(machine, address) < size)
        return false;
    if (!cell)
        return is_behind_header(machine, address);
    int64_t offset = address.number - object_of(machine, address)->start;
    if (cell->kind == CELL_BYTES)
        return offset + size <= cell->offset + cell->size;
    return offset == cell->offset && size == cell->size &&
           is_pointer == (cell->kind == CELL_POINTER);
}

static const Write *search_chain(Machine *machine, uint32_t first, int64_t offset, int64_t size,
                                 Time time)
{
    uint32_t passed = 0, index = first;
    for (; index; index = machine->writes.items[index].previous, passed++) {
        const Write *write = &machine->writes.items[index];
        if (write->offset < offset + size && offset < write->offset + write->size &&
            write->time <= time)
            break;
    }
    machine->steps += passed / 4;
    return index ? &machine->writes.items[index] : NULL;
}

const Write *find_write(Machine *machine, Value address, int64_t size, Time time)
{
    const Object *object = object_of(machine, address);
    const Write *write = search_chain(machine, object->writes, address.number, size, time);
    return write ? write : search_chain(machine, object->initial, address.number, size, time);
}

void set_initial(Machine *machine, Value address, int64_t size, WriteKind kind, Value value)
{
    Object *object = object_of(machine, address);
    VEC_PUSH(machine->arena, machine->writes,
             (Write){kind, 0, object->initial, address.number, size, value});
    object->initial = machine->writes.count - 1;
}

void write_memory(Machine *machine, Value address, int64_t size, WriteKind kind, Value value)
{
    Object *object = object_of(machine, address);
    VEC_PUSH(machine->arena, machine->writes,
             (Write){kind, ++machine->now, object->writes, address.number, size, value});
    object->writes = machine->writes.count - 1;
}

/* The first part of the initialiser that ends after `offset`. They are in order. */
static uint32_t first_part_after(const Global *global, int64_t offset)
{
    uint32_t low = 0, high = global->initial.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        const InitialValue *part = &global->initial.items[middle];
        if (part->offset + part->size <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Brings in the parts of a global's initialiser that touch those bytes, or else zeros. */
static void load_initialiser(Machine *machine, Value address, int64_t size)
{
    const Global *global = object_of(machine, address)->global;
    bool found = false;
    for (uint32_t i = first_part_after(global, address.number); i < global->initial.count; i++) {
        const InitialValue *part = &global->initial.items[i];
        if (part->offset >= address.number + size)
            break;
        Value place = {address.object, part->offset};
        const Cell *cell = cell_at(machine, place);
        bool is_pointer = part->global || part->function || (cell && cell->kind == CELL_POINTER);
        Value value =
            part->global     ? value_plus(global_address(machine, part->global), part->number)
            : part->function ? function_address(machine, part->function)
            : is_pointer
                ? constant_pointer(part->number)
                : number_value(truncate_to(8 * (uint32_t)part->size, (uint64_t)part->number));
        set_initial(machine, place, part->size, is_pointer ? WRITE_POINTER : WRITE_INT, value);
        found = true;
    }
    if (!found)
        set_initial(machine, address, size, WRITE_FILL, number_value(0));
}

/* Sets `*found` to the pointer type that lies at `offset`, or to `several` if a union has more. */
static void find_pointer_type(const Type *type, int64_t offset, const Type *several,
                              const Type **found)
{
    if (type->kind == TYPE_POINTER && offset == 0)
        *found = !*found || *found == type ? type : several;
    else if (type->kind == TYPE_ARRAY && type->target->size > 0)
        find_pointer_type(type->target, offset % type->target->size, several, found);
    VEC_EACH (member, type->members)
        if (offset >= member->offset && offset < member->offset + member->type->size)
            find_pointer_type(member->type, offset - member->offset, several, found);
}

static Value arbitrary_content(Machine *machine, Value address, int64_t size, bool is_pointer)
{
    const Object *object = object_of(machine, address);
    const Cell *cell = cell_at(machine, address);
    const Type *type = cell && cell->kind != CELL_BYTES ? cell->type : NULL;
    if (cell && cell->type->kind == TYPE_ARRAY && cell->type->target->is_bool && size == 1)
        type = cell->type->target;
    if (!is_pointer)
        return new_input(machine, 8 * (uint32_t)size, type, object->born == 0);
    if (cell && cell->hides_links)
        find_pointer_type(cell->type, address.number - object->start - cell->offset,
                          machine->program->void_pointer, &type);
    if (!type || type->kind != TYPE_POINTER)
        type = machine->program->void_pointer;
    /* What a callee without a body allocates has escaped from birth, and is the callee's to fill.
     */
    if (object->escaped == object->born)
        return new_pending(machine, type->target, object->born);
    return new_garbage(machine, type->target);
}

/* How far from the low end of an integer of `whole` bytes lie the `size` bytes at `offset`. */
static Value bits_below(const Machine *machine, int64_t offset, int64_t size, int64_t whole)
{
    int64_t bytes = machine->program->is_big_endian ? whole - offset - size : offset;
    return number_value(8 * (uint64_t)bytes);
}

static Value read_bytewise(Machine *machine, Value address, int64_t size, Time time)
{
    Widths wide = {8 * (uint32_t)size, 8 * (uint32_t)size};
    Value sum = number_value(0);
    for (int64_t i = 0; i < size; i++) {
        Value byte = read_memory(machine, value_plus(address, i), 1, false, time);
        byte =
            apply_operator(machine, OPERATOR_ZEXT, (Widths){8, wide.result}, byte, number_value(0));
        byte = apply_operator(machine, OPERATOR_SHL, wide, byte, bits_below(machine, i, 1, size));
        sum = apply_operator(machine, OPERATOR_OR, wide, sum, byte);
    }
    return sum;
}

/* An address is not a number of the run. Its bytes can be copied, and make the pointer again. */
static Value pointer_bytes(Machine *machine, Value pointer, int64_t first, int64_t size)
{
    pointer = resolve(machine, pointer);
    if (pointer.object <= POISON) {
        Value below = bits_below(machine, first, size, machine->program->pointer_size);
        return number_value(
            truncate_to(8 * (uint32_t)size, (uint64_t)pointer.number >> below.number));
    }
    if (pointer.object != PENDING)
        object_of(machine, pointer)->is_exposed = true;
    return new_fragment(machine, pointer, first, 8 * (uint32_t)size);
}

static const NumberTerm *fragment_of(const Machine *machine, Value value)
{
    return value.object == TERM && machine->terms.items[value.number].is_fragment
               ? &machine->terms.items[value.number]
               : NULL;
}

static Value read_integer(Machine *machine, Write write, int64_t skipped, int64_t size)
{
    uint32_t width = 8 * (uint32_t)size, written = 8 * (uint32_t)write.size;
    if (write.kind == WRITE_OPAQUE)
        return new_opaque(machine, width);
    if (write.kind == WRITE_POINTER)
        return pointer_bytes(machine, write.value, skipped, size);
    if (width == written)
        return write.value;
    const NumberTerm *fragment = fragment_of(machine, write.value);
    if (fragment)
        return pointer_bytes(machine, fragment->a, fragment->b.number + skipped, size);
    Value shifted = apply_operator(machine, OPERATOR_LSHR, (Widths){written, written}, write.value,
                                   bits_below(machine, skipped, size, write.size));
    return apply_operator(machine, OPERATOR_TRUNC, (Widths){written, width}, shifted,
                          number_value(0));
}

/* A pointer that was not stored as one: its bytes were, or those of an integer. What the input
 * holds as an integer is not taken for a pointer, since no contract could have said what it points
 * to. */
static Value assemble_pointer(Machine *machine, Value address, int64_t size, Time time)
{
    Value pointer = number_value(0);
    int64_t matching = 0;
    for (; matching < size; matching++) {
        const NumberTerm *part = fragment_of(
            machine, read_memory(machine, value_plus(address, matching), 1, false, time));
        if (!part || part->b.number != matching ||
            (matching > 0 && !same_value(resolve(machine, part->a), pointer)))
            break;
        pointer = resolve(machine, part->a);
    }
    if (matching == size)
        return pointer;
    if (machine->guesses_opaque || find_write(machine, address, size, time)->time == 0)
        end_run(machine, ENDING_ABANDONED);
    return constant_pointer(
        (int64_t)fix_number(machine, read_memory(machine, address, size, false, time), 1));
}

/* Reads bytes that `write` covers wholly. */
static Value read_written(Machine *machine, Write write, Value address, int64_t size,
                          bool is_pointer, Time time)
{
    int64_t skipped = address.number - write.offset;
    if (write.kind == WRITE_COPY)
        return read_memory(machine, value_plus(write.value, skipped), size, is_pointer,
                           write.time - 1);
    if (write.kind == WRITE_FILL) {
        uint64_t bits =
            truncate_to(8 * (uint32_t)size, (uint64_t)write.value.number * (UINT64_MAX / 255));
        return is_pointer ? constant_pointer((int64_t)bits) : number_value(bits);
    }
    if (!is_pointer)
        return read_integer(machine, write, skipped, size);
    if (write.kind == WRITE_POINTER || (write.kind == WRITE_INT && is_null(write.value)))
        return write.value;
    return assemble_pointer(machine, address, size, time);
}

static Value choose_content(Machine *machine, Value address, int64_t size, bool is_pointer)
{
    Value value = arbitrary_content(machine, address, size, is_pointer);
    set_initial(machine, address, size, is_pointer ? WRITE_POINTER : WRITE_INT, value);
    return value;
}

/* An input is chosen a whole field at a time, whichever of its bytes are read first. */
static Value read_unwritten(Machine *machine, Value address, int64_t size, bool is_pointer,
                            Time time)
{
    const Object *object = object_of(machine, address);
    const Cell *cell = cell_at(machine, address);
    if (object->born != object->escaped || lands_on_cell(machine, address, size, is_pointer))
        return choose_content(machine, address, size, is_pointer);
    if (is_pointer)
        end_run(machine, ENDING_ABANDONED);
    if (cell && cell->kind != CELL_BYTES) {
        Value field = {address.object, object->start + cell->offset};
        if (!find_write(machine, field, cell->size, 0)) {
            choose_content(machine, field, cell->size, cell->kind == CELL_POINTER);
            return read_memory(machine, address, size, false, time);
        }
    }
    return size == 1 ? choose_content(machine, address, size, false)
                     : read_bytewise(machine, address, size, time);
}

Value read_memory(Machine *machine, Value address, int64_t size, bool is_pointer, Time time)
{
    const Write *write = find_write(machine, address, size, time);
    if (write && write->offset <= address.number &&
        address.number + size <= write->offset + write->size)
        return read_written(machine, *write, address, size, is_pointer, time);
    if (write)
        return is_pointer ? assemble_pointer(machine, address, size, time)
                          : read_bytewise(machine, address, size, time);
    const Object *object = object_of(machine, address);
    if (object->is_zeroed)
        return number_value(0);
    if (!has_initialiser(machine, object))
        return read_unwritten(machine, address, size, is_pointer, time);
    load_initialiser(machine, address, size);
    return read_memory(machine, address, size, is_pointer, time);
}

Value read_pointer(Machine *machine, Value address, const Type *target, Time time)
{
    Value pointer = read_memory(machine, address, machine->program->pointer_size, true, time);
    const Cell *cell = pointer.object == PENDING ? cell_at(machine, address) : NULL;
    if (cell && cell->hides_links)
        narrow_pending(machine, pointer, target);
    return pointer;
}

static bool is_current_pointer(Machine *machine, uint32_t object, const Write *write, Time time)
{
    return write->kind == WRITE_POINTER &&
           find_write(machine, (Value){object, write->offset}, write->size, time) == write;
}

/* Known pointers are written again one by one, so that mark_reachable need not follow copies. That
 * takes no time, since a replay knows more of them than the run that it repeats. */
void copy_memory(Machine *machine, Value to, Value from, int64_t size)
{
    Time before = machine->now;
    uint32_t chains[] = {object_of(machine, from)->writes, object_of(machine, from)->initial};
    write_memory(machine, to, size, WRITE_COPY, from);
    for (size_t chain = 0; chain < COUNT_OF(chains); chain++) {
        for (uint32_t i = chains[chain]; i; i = machine->writes.items[i].previous) {
            const Write *write = &machine->writes.items[i];
            int64_t skipped = write->offset - from.number;
            if (skipped + write->size <= 0 || skipped >= size ||
                !is_current_pointer(machine, from.object, write, before))
                continue;
            if (skipped < 0 || skipped + write->size > size) {
                pointer_bytes(machine, write->value, 0, 1);
                continue;
            }
            machine->now = before;
            write_memory(machine, value_plus(to, skipped), write->size, WRITE_POINTER,
                         write->value);
        }
    }
}

void mark_target(Machine *machine, Value pointer)
{
    pointer = resolve(machine, pointer);
    if (pointer.object == PENDING || pointer.object == TERM ||
        object_of(machine, pointer)->is_marked)
        return;
    object_of(machine, pointer)->is_marked = true;
    VEC_PUSH(machine->arena, machine->worklist, pointer.object);
}

static void mark_chain(Machine *machine, uint32_t object, uint32_t first)
{
    for (uint32_t i = first; i; i = machine->writes.items[i].previous)
        if (is_current_pointer(machine, object, &machine->writes.items[i], machine->now))
            mark_target(machine, machine->writes.items[i].value);
}

void mark_reachable(Machine *machine)
{
    while (machine->worklist.count > 0) {
        uint32_t index = VEC_POP(machine->worklist);
        const Object *object = &machine->objects.items[index];
        machine->steps++;
        if (is_live_at(object, machine->now)) {
            mark_chain(machine, index, object->writes);
            mark_chain(machine, index, object->initial);
        }
    }
}
