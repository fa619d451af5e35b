/* Grows an object of the input into an array when a `requires` speaks of a later element.
 *
 * The program need not have a type for such an array, so one is made up, with each cell spelt out
 * unless it is long.
 */
#include "concrete/array.h"

#include <inttypes.h>

#include "concrete/choice.h"
#include "concrete/memory.h"
#include "program/pointees.h"

enum { MAX_LENGTH = 64 };

static const Type *make_array(Arena *arena, const Type *element, int64_t length)
{
    Type *array = NEW(arena, Type);
    *array = (Type){.kind = TYPE_ARRAY,
                    .id = UINT32_MAX,
                    .name = arena_format(arena, "%s[%" PRId64 "]", element->name, length),
                    .size = length * element->size,
                    .target = element,
                    .length = length};
    if (type_is_character(element) || length > MAX_LENGTH) {
        VEC_PUSH(arena, array->cells,
                 (Cell){CELL_BYTES, 0, array->size, array, "", !type_is_number(element)});
        return array;
    }
    for (int64_t i = 0; i < length; i++) {
        VEC_EACH (inner, element->cells) {
            Cell cell = *inner;
            cell.offset += i * element->size;
            cell.path = arena_format(arena, "[%" PRId64 "]%s%s", i,
                                     *cell.path && *cell.path != '[' ? "." : "", cell.path);
            VEC_PUSH(arena, array->cells, cell);
        }
    }
    return array;
}

static const Type *array_of(Machine *machine, const Type *element, int64_t length)
{
    VEC_EACH (known, machine->arrays)
        if ((*known)->target == element && (*known)->length == length)
            return *known;
    VEC_PUSH(machine->arena, machine->arrays, make_array(machine->lasting, element, length));
    return VEC_LAST(machine->arrays);
}

void grow_array(Machine *machine, Value pointer, const Type *element, int64_t bytes)
{
    Object *object = object_of(machine, pointer);
    const Type *type = object->type;
    bool has_end = element->size > 0 && !type_cell_at(element, element->size);
    if (machine->input || object->origin != ORIGIN_ENTRY || !has_end || bytes < element->size ||
        (type != element && (type->kind != TYPE_ARRAY || type->target != element)) ||
        room_at(machine, pointer) == 0)
        return;
    int64_t length = (pointer.number - object->start + bytes) / element->size + 1;
    if (length <= MAX_LENGTH && length * element->size > type->size)
        object->type = array_of(machine, element, length);
}

void size_array(Machine *machine, Value pointer, const Type *element, int64_t bytes)
{
    Object *object = object_of(machine, pointer);
    const Type *type = object->type;
    bool is_text = type_is_character(element);
    bool is_single = type == element || (is_text && type->kind == TYPE_VOID);
    int64_t length = (pointer.number + bytes) / element->size + 1;
    if (machine->input || object->origin != ORIGIN_ENTRY || object->start != 0 || length < 1 ||
        !(is_single || (type->id == UINT32_MAX && type->target == element)) ||
        (is_text ? is_single && (object->initial || object->writes)
                 : type_cell_at(element, element->size) != NULL))
        return;
    if (length > UNBOUNDED_SIZE / 4 / element->size)
        end_run(machine, ENDING_ABANDONED);
    if (is_single || length > type->length)
        object->type = array_of(machine, element, length);
    object->is_sized = true;
}
