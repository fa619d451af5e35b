/* The failing input as C. Objects have the names that the finding gives them, and their fields are
 * set by name wherever C lets one take a field's address. */
#include <inttypes.h>
#include <string.h>

#include "report/reproducer/writer.h"

enum { SPARE_BYTES = 256 }; /* after what the run touched of an object of no fixed size */

static const char garbage[] = "HC_POINTER(0xbebebebebebebebeULL)";

static bool is_callees(const Object *object)
{
    return object->origin == ORIGIN_HEAP && object->made_by->opcode == OP_CALL;
}

static bool is_at_file_scope(const Global *global)
{
    return global->name && !global->is_local;
}

static bool is_given(const Object *object)
{
    return object->origin == ORIGIN_ENTRY || object->origin == ORIGIN_DANGLING ||
           is_callees(object) || (object->global && is_at_file_scope(object->global));
}

void assign_turns(Writer *writer)
{
    uint32_t turn = 0;
    VEC_EACH (object, writer->run->objects)
        VEC_PUSH(writer->arena, writer->turns, is_given(object) ? turn++ : NO_VALUE);
}

static bool is_open_ended(const Type *type)
{
    return type->cells.count == 0 || VEC_LAST(type->cells).size == UNBOUNDED_SIZE;
}

static bool has_plain_name(const Writer *writer, const Type *type)
{
    return type->size > 0 && is_type_known(writer, type) && !strpbrk(type->name, "([") &&
           (type->kind == TYPE_STRUCT || !is_open_ended(type));
}

static int64_t size_of(const FailedRun *run, const Object *object)
{
    int64_t size = object->type->size;
    if (!is_open_ended(object->type) || object->global)
        return size;
    uint32_t chains[] = {object->initial, object->writes};
    for (size_t chain = 0; chain < COUNT_OF(chains); chain++) {
        for (uint32_t i = chains[chain]; i; i = run->writes.items[i].previous) {
            const Write *write = &run->writes.items[i];
            if (write->size < UNBOUNDED_SIZE / 2 && write->offset + write->size > size)
                size = write->offset + write->size;
        }
    }
    return size + SPARE_BYTES;
}

static const char *variable_for(const Writer *writer, uint32_t id)
{
    const Object *object = &writer->run->objects.items[id];
    if (object->global)
        return global_address_code(writer->arena, object->global);
    const char *label = name_of(&writer->names, id).label;
    return label ? label : arena_format(writer->arena, "hc_object%u", id);
}

static const char *plus_offset(const Writer *writer, const char *start, int64_t offset)
{
    if (offset == 0)
        return start;
    return arena_format(writer->arena, "(char *)%s + %" PRId64, start, offset);
}

/* Which call of the allocator made the object, counting from 1. */
static uint32_t allocation_number(const FailedRun *run, uint32_t id)
{
    uint32_t number = 0;
    VEC_EACH (event, run->input->events) {
        number += event->site->opcode == OP_ALLOC && !makes_local(event->site);
        if (event->site->opcode == OP_ALLOC && event->value.object == id)
            break;
    }
    return number;
}

const char *pointer_anywhere(const Writer *writer, Value pointer)
{
    const Object *object = run_object(writer->run, pointer);
    Arena *arena = writer->arena;
    if (object->origin == ORIGIN_NONE)
        return is_null(pointer) ? "0"
                                : arena_format(arena, "HC_POINTER(%" PRId64 ")", pointer.number);
    if (object->origin == ORIGIN_FUNCTION)
        return object->function ? function_address_code(arena, object->function)
                                : "(void *)hc_callback";
    if (is_given(object))
        return plus_offset(writer,
                           arena_format(arena, "hc_given(%u)", writer->turns.items[pointer.object]),
                           pointer.number);
    if (object->origin == ORIGIN_HEAP)
        return plus_offset(writer,
                           arena_format(arena, "hc_allocation(%u)",
                                        allocation_number(writer->run, pointer.object)),
                           pointer.number);
    return garbage;
}

static bool is_in_bit_field(const Type *type, int64_t offset)
{
    VEC_EACH (member, type->members)
        if (member->bit_width ? member->offset == offset
                              : offset >= member->offset &&
                                    is_in_bit_field(member->type, offset - member->offset))
            return true;
    return type->kind == TYPE_ARRAY && type->target->size > 0 && offset < type->size &&
           is_in_bit_field(type->target, offset % type->target->size);
}

/* Whether the finding's words for that place are C, in main. */
static bool is_nameable(const Writer *writer, Value address)
{
    const Object *object = run_object(writer->run, address);
    const Cell *cell = type_cell_at(object->type, address.number);
    return is_given(object) && name_of(&writer->names, address.object).label && cell &&
           (object->global ? !is_foreign(object->global) : has_plain_name(writer, object->type)) &&
           cell->offset == address.number && !is_in_bit_field(object->type, address.number);
}

const char *pointer_in_main(const Writer *writer, Value pointer, const Type *target)
{
    if (!is_given(run_object(writer->run, pointer)))
        return pointer_anywhere(writer, pointer);
    if (is_nameable(writer, pointer))
        return pointer_text(&writer->names, pointer, target);
    return plus_offset(writer, variable_for(writer, pointer.object), pointer.number);
}

static void write_object(Writer *writer, uint32_t id)
{
    const Object *object = &writer->run->objects.items[id];
    const char *name = variable_for(writer, id), *type = object->type->name;
    int64_t size = size_of(writer->run, object);
    if (object->global) {
        text_format(&writer->out, "    void *hc_global%u = hc_record(%s, %" PRId64 ");\n", id, name,
                    size);
        return;
    }
    bool is_typed = has_plain_name(writer, object->type);
    text_format(&writer->out, "    %s%s*%s = %s(%s);\n", is_typed ? type : "char",
                is_typed && type[strlen(type) - 1] == '*' ? "" : " ", name,
                object->origin == ORIGIN_DANGLING ? "hc_dangling"
                : is_callees(object)              ? "hc_reserve"
                                                  : "hc_new",
                is_typed && !is_open_ended(object->type)
                    ? arena_format(writer->arena, "sizeof *%s", name)
                    : arena_format(writer->arena, "%" PRId64, size));
}

static void write_cell(Writer *writer, const InputCell *given)
{
    Value address = {given->object, given->offset};
    const Cell *cell = type_cell_at(run_object(writer->run, address)->type, address.number);
    const Type *type = cell && cell->kind != CELL_BYTES ? cell->type : NULL;
    const char *value = given->is_pointer
                            ? pointer_in_main(writer, given->value, type ? type->target : NULL)
                            : c_number(writer->arena, given->value, type);
    if (type && is_nameable(writer, address))
        text_format(&writer->out, "    %s(%s, %s);\n", given->is_pointer ? "HC_LINK" : "HC_SET",
                    place_text(&writer->names, address, type), value);
    else
        text_format(&writer->out, "    hc_store(%s, %" PRId64 ", %s(%s));\n",
                    plus_offset(writer, variable_for(writer, given->object), given->offset),
                    given->size, given->is_pointer ? "HC_WORD" : "(hc_word)", value);
}

void write_input(Writer *writer)
{
    const FailedRun *run = writer->run;
    for (uint32_t id = 0; id < writer->turns.count; id++)
        if (writer->turns.items[id] != NO_VALUE)
            write_object(writer, id);
    text_add(&writer->out, "\n");
    for (uint32_t i = run->input->cells.count; i-- > 0;) {
        const InputCell *cell = &run->input->cells.items[i];
        const Object *object = &run->objects.items[cell->object];
        bool is_zero_anyway = !cell->matters && !object->global && is_null(cell->value);
        if (is_given(object) && !is_zero_anyway)
            write_cell(writer, cell);
    }
}

void write_allocations(Writer *writer)
{
    const FailedRun *run = writer->run;
    uint32_t number = 0;
    text_add(&writer->out, "\nstatic int hc_allocation_fails(int number)\n{\n    return ");
    VEC_EACH (event, run->input->events) {
        number += event->site->opcode == OP_ALLOC && !makes_local(event->site);
        if (event->site->opcode == OP_ALLOC && is_null(event->value))
            text_format(&writer->out, "number == %u || ", number);
    }
    text_add(&writer->out,
             "0;\n}\n\nstatic void hc_fill_allocation(int number, char *object)\n{\n");
    VEC_EACH (cell, run->input->cells) {
        const Object *object = &run->objects.items[cell->object];
        if (object->origin == ORIGIN_HEAP && !is_callees(object) && cell->matters &&
            cell->value.object == 0)
            text_format(&writer->out,
                        "    if (number == %u)\n        hc_fill(object, %" PRId64 ", %" PRId64
                        ", %s);\n",
                        allocation_number(run, cell->object), cell->offset, cell->size,
                        c_number(writer->arena, cell->value, NULL));
    }
    text_add(&writer->out, "}\n");
}

void write_cell_table(Writer *writer)
{
    text_add(&writer->out, "\nstatic const long *hc_cells(int turn)\n{\n");
    for (uint32_t id = 0; id < writer->turns.count; id++) {
        const Object *object = &writer->run->objects.items[id];
        if (writer->turns.items[id] == NO_VALUE)
            continue;
        text_format(&writer->out, "    if (turn == %u) {\n        static const long cells[] = {",
                    writer->turns.items[id]);
        VEC_EACH (cell, object->type->cells)
            if (cell->size != UNBOUNDED_SIZE || cell->offset == 0)
                text_format(&writer->out, "%" PRId64 ", %" PRId64 ", ", cell->offset,
                            cell->size == UNBOUNDED_SIZE ? size_of(writer->run, object)
                                                         : cell->size);
        text_add(&writer->out, "0, 0};\n        return cells;\n    }\n");
    }
    text_add(&writer->out, "    return 0;\n}\n");
}
