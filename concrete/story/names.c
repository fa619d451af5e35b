/* Names the objects of a failing run.
 *
 * Nodes are numbered in the order in which a reader meets them, following links from the
 * arguments. An object that is no node, such as a list's head, goes by the parameter for it. */
#include "concrete/story/names.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "concrete/floating.h"
#include "concrete/memory.h"

typedef struct {
    Names names;
    uint32_t nodes, slots, allocations;
} Namer;

bool is_reassigned(const Function *function, const Variable *parameter)
{
    VEC_EACH (value, function->values)
        if (value->variable == parameter && value->opcode != OP_PARAM)
            return true;
    return false;
}

static bool is_node_type(const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (cell->kind == CELL_POINTER && cell->type->target->kind == TYPE_STRUCT &&
            type_holds_at(type, 0, cell->type->target))
            return true;
    return false;
}

static void name_object(Namer *namer, uint32_t id, const char *parameter)
{
    Names *names = &namer->names;
    const Machine *machine = names->machine;
    const Object *object = &machine->objects.items[id];
    ObjectName name = {.index = (int32_t)names->shown.count};
    assert(id < names->of_object.count && names->of_object.items);
    if (names->of_object.items[id].label || object->born == NEVER)
        return;
    if (object->origin == ORIGIN_ENTRY) {
        name.label = parameter ? parameter
                     : object->type->kind == TYPE_POINTER
                         ? arena_format(names->arena, "slot%u", ++namer->slots)
                         : arena_format(names->arena, "n%u", ++namer->nodes);
    } else if (object->origin == ORIGIN_HEAP) {
        name.label =
            parameter ? parameter : arena_format(names->arena, "new%u", ++namer->allocations);
    } else if (object->origin == ORIGIN_GLOBAL || object->origin == ORIGIN_STACK) {
        const char *given = object->global ? object->global->name : object->made_by->text;
        name.label = given ? given : object->global ? "a constant" : "a temporary";
        name.is_variable = true;
    } else {
        return;
    }
    names->of_object.items[id] = name;
    VEC_PUSH(names->arena, names->shown, id);
}

static void name_reachable(Namer *namer, Value pointer)
{
    Machine *machine = namer->names.machine;
    Object *object = object_of(machine, pointer);
    if (object->is_marked || object->born != 0)
        return;
    object->is_marked = true;
    name_object(namer, pointer.object, NULL);
    VEC_EACH (cell, object->type->cells) {
        const Write *write = find_write(machine, (Value){pointer.object, cell->offset}, 1, 0);
        if (write && write->kind == WRITE_POINTER)
            name_reachable(namer, write->value);
    }
}

static bool is_pointed_at(const Machine *machine, uint32_t id)
{
    VEC_EACH (write, machine->writes)
        if (write->kind == WRITE_POINTER && write->value.object == id)
            return true;
    VEC_EACH (argument, machine->input->arguments)
        if (argument->value.object == id)
            return true;
    return machine->fault.address.object == id || machine->frames[0].result.object == id;
}

/* Locals and globals that hold no pointer, and that none leads to, would only be clutter. */
static bool is_worth_showing(Machine *machine, uint32_t id)
{
    const Object *object = &machine->objects.items[id];
    if (object->origin == ORIGIN_ENTRY || is_pointed_at(machine, id))
        return true;
    if (object->global)
        return !object->global->is_constant && (object->initial || object->writes);
    for (uint32_t i = object->writes; i; i = machine->writes.items[i].previous)
        if (machine->writes.items[i].kind == WRITE_POINTER &&
            object_of(machine, machine->writes.items[i].value)->origin != ORIGIN_GARBAGE)
            return true;
    return false;
}

/* In the order of their birth, so that an earlier picture just has fewer nodes. */
static void name_allocations(Namer *namer)
{
    const Machine *machine = namer->names.machine;
    for (;;) {
        uint32_t next = 0;
        Time earliest = NEVER;
        for (uint32_t id = 0; id < machine->objects.count; id++) {
            const Object *object = &machine->objects.items[id];
            if (object->origin == ORIGIN_HEAP && object->born < earliest &&
                !name_of(&namer->names, id).label) {
                next = id;
                earliest = object->born;
            }
        }
        if (next == 0)
            return;
        name_object(namer, next, NULL);
    }
}

Names name_objects(Arena *arena, const Failure *failure)
{
    Machine *machine = failure->machine;
    Namer namer = {.names = {.arena = arena, .machine = machine}};
    const Function *function = machine->function;
    VEC_EACH (object, machine->objects) {
        object->is_marked = false;
        VEC_PUSH(arena, namer.names.of_object, (ObjectName){.index = -1});
    }
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Variable *parameter = function->parameters.items[i];
        Value argument = machine->input->arguments.items[i].value;
        const Type *type = object_of(machine, argument)->type;
        if (parameter->name && type == parameter->type->target && !is_node_type(type) &&
            !is_reassigned(function, parameter))
            name_object(&namer, argument.object, parameter->name);
    }
    VEC_EACH (argument, machine->input->arguments)
        name_reachable(&namer, argument->value);
    for (uint32_t id = 0; id < machine->objects.count; id++) {
        if (machine->objects.items[id].origin == ORIGIN_HEAP || !is_worth_showing(machine, id))
            continue;
        name_reachable(&namer, (Value){id, 0});
        name_object(&namer, id, NULL);
    }
    name_allocations(&namer);
    return namer.names;
}

ObjectName name_of(const Names *names, uint32_t object)
{
    return object < names->of_object.count ? names->of_object.items[object]
                                           : (ObjectName){.index = -1};
}

/* The path to the outermost member of type `target` at `offset`; "" for `type` itself. */
static const char *path_to(Arena *arena, const Type *type, int64_t offset, const Type *target)
{
    if (offset == 0 && (type == target || target->kind == TYPE_VOID))
        return "";
    VEC_EACH (member, type->members) {
        if (offset < member->offset || offset >= member->offset + member->type->size)
            continue;
        const char *rest = path_to(arena, member->type, offset - member->offset, target);
        if (rest)
            return !member->name ? rest
                   : *rest       ? arena_format(arena, "%s.%s", member->name, rest)
                                 : member->name;
    }
    return NULL;
}

const char *member_path(Arena *arena, const Type *type, int64_t offset, int64_t size)
{
    if (type->kind == TYPE_ARRAY && type->target->size > 0 && (offset != 0 || size != type->size)) {
        const char *rest = member_path(arena, type->target, offset % type->target->size, size);
        return arena_format(arena, "[%" PRId64 "]%s%s", offset / type->target->size,
                            *rest && *rest != '[' ? "." : "", rest);
    }
    VEC_EACH (member, type->members) {
        int64_t inside = offset - member->offset;
        if (member->bit_width || inside < 0 ||
            (inside + size > member->type->size && member != &VEC_LAST(type->members)))
            continue;
        const char *rest = member_path(arena, member->type, inside, size);
        return !member->name ? rest
                             : arena_format(arena, "%s%s%s", member->name,
                                            *rest && *rest != '[' ? "." : "", rest);
    }
    return "";
}

const char *member_name(const Names *names, Value pointer, const Type *target)
{
    const Type *type = object_of(names->machine, pointer)->type;
    const char *path = target ? path_to(names->arena, type, pointer.number, target) : NULL;
    const Cell *cell = type_cell_at(type, pointer.number);
    if (!path && cell && (cell->offset == pointer.number || *cell->path) &&
        (pointer.number != 0 || !target || target->kind != TYPE_STRUCT))
        path = cell->path;
    return path && *path ? path : NULL;
}

static const char *nameless_text(const Names *names, Value pointer)
{
    const Object *object = object_of(names->machine, pointer);
    if (object->origin == ORIGIN_NONE)
        return pointer.object == POISON ? arena_format(names->arena, "%#" PRIx64, pointer.number)
               : pointer.number ? arena_format(names->arena, "NULL%+" PRId64, pointer.number)
                                : "NULL";
    if (object->origin == ORIGIN_FUNCTION)
        return object->function ? object->function->name : "(a callback)";
    if (object->origin == ORIGIN_GARBAGE || object->origin == ORIGIN_DANGLING)
        return object->origin == ORIGIN_GARBAGE ? "(uninitialised)" : "(dangling)";
    const char *name = object->global ? object->global->name : object->made_by->text;
    return name ? arena_format(names->arena, "&%s", name) : "(a constant)";
}

const char *place_text(const Names *names, Value address, const Type *type)
{
    ObjectName name = name_of(names, address.object);
    const char *member = member_name(names, address, type);
    if (!name.label)
        return arena_format(names->arena, "*%s", nameless_text(names, address));
    if (member)
        return arena_format(names->arena, "%s%s%s", name.label,
                            *member == '['     ? ""
                            : name.is_variable ? "."
                                               : "->",
                            member);
    if (address.number != 0)
        return arena_format(names->arena, "byte %" PRId64 " of %s", address.number, name.label);
    return name.is_variable ? name.label : arena_format(names->arena, "*%s", name.label);
}

const char *pointer_text(const Names *names, Value pointer, const Type *target)
{
    ObjectName name = name_of(names, pointer.object);
    if (!name.label)
        return nameless_text(names, pointer);
    if (member_name(names, pointer, target ? target : object_of(names->machine, pointer)->type))
        return arena_format(names->arena, "&%s", place_text(names, pointer, target));
    const char *start = arena_format(names->arena, "%s%s", name.is_variable ? "&" : "", name.label);
    if (pointer.number == 0)
        return start;
    return arena_format(
        names->arena, "(char *)%s %c %" PRIu64, start, pointer.number < 0 ? '-' : '+',
        pointer.number < 0 ? 0 - (uint64_t)pointer.number : (uint64_t)pointer.number);
}

const char *value_text(const Names *names, Value value, const Type *type)
{
    uint32_t width = type->size > 0 && type->size < 8 ? 8 * (uint32_t)type->size : 64;
    if (type->kind == TYPE_POINTER)
        return pointer_text(names, value, type->target);
    if (value.object == TERM)
        return "?";
    if (type->kind == TYPE_FLOAT)
        return arena_format(names->arena, "%g", float_from_bits(width, (uint64_t)value.number));
    if (type->is_signed)
        return arena_format(names->arena, "%" PRId64, sign_extend(width, (uint64_t)value.number));
    return arena_format(names->arena, "%" PRIu64, (uint64_t)value.number);
}
