/* Lays out the types of world.h, and reads comments among them. */
#include "world.h"

#include <string.h>

#include "frontend/contract/program_scope.h"

static Type *new_type(World *world, TypeKind kind, const char *name, int64_t size)
{
    Type *type = NEW(world->arena, Type);
    *type = (Type){.kind = kind, .id = world->program.types.count, .name = name, .size = size};
    VEC_PUSH(world->arena, world->program.types, type);
    return type;
}

static const Type *scalar(World *world, TypeKind kind, const char *name, int64_t size, bool sign)
{
    Type *type = new_type(world, kind, name, size);
    type->is_signed = sign;
    VEC_PUSH(world->arena, type->cells, (Cell){CELL_INT, 0, size, type, "", false});
    return type;
}

static const Type *pointer(World *world, const Type *target)
{
    return world->outer.pointer_to(world->outer.context, target);
}

static void add_cells(World *world, Type *outer, const char *path, const Type *inner)
{
    VEC_EACH (each, inner->cells) {
        Cell cell = *each;
        cell.offset += outer->size;
        bool dotted = *path && *cell.path && *cell.path != '[';
        cell.path = arena_format(world->arena, "%s%s%s", path, dotted ? "." : "", cell.path);
        VEC_PUSH(world->arena, outer->cells, cell);
    }
    outer->size += inner->size;
}

static void add_member(World *world, Type *record, const char *name, const Type *type)
{
    VEC_PUSH(world->arena, record->members, (Member){name, type, .offset = record->size});
    add_cells(world, record, name ? name : "", type);
}

static Type *pair(World *world, const char *name, const char *first, const Type *first_type,
                  const char *second, const Type *second_type)
{
    Type *record = new_type(world, TYPE_STRUCT, name, 0);
    add_member(world, record, first, first_type ? first_type : pointer(world, record));
    add_member(world, record, second, second_type ? second_type : pointer(world, record));
    return record;
}

static const Type *array(World *world, const Type *element, int64_t length)
{
    Type *type = new_type(world, TYPE_ARRAY, "array", 0);
    type->target = element;
    type->length = length;
    for (int i = 0; i < length; i++)
        add_cells(world, type, arena_format(world->arena, "[%d]", i), element);
    return type;
}

static const Type *node_type(World *world, const Type *hook, const Type *unsigned_type)
{
    const Program *program = &world->program;
    Type *node = pair(world, "struct node", "next", NULL, "prev", NULL);
    const Type *link = pointer(world, node);
    add_member(world, node, "key", program->int_type);
    VEC_PUSH(world->arena, node->members,
             (Member){"small", unsigned_type, node->size, 0, 3, node->size, 1});
    VEC_PUSH(world->arena, node->members,
             (Member){"delta", program->int_type, node->size, 3, 4, node->size, 1});
    add_cells(world, node, "small", scalar(world, TYPE_INT, "unsigned char", 1, false));
    node->size += 3;
    add_member(world, node, "link",
               pair(world, "struct (unnamed)", "tqe_next", link, "tqe_prev", pointer(world, link)));
    add_member(world, node, "hook", hook);
    add_member(world, node, NULL, pair(world, "struct (unnamed)", "left", link, "right", link));
    add_member(world, node, "child", array(world, link, 2));
    add_member(world, node, "name", array(world, program->bytes, 8));
    add_member(world, node, "data", program->void_pointer);
    add_member(world, node, "weight", scalar(world, TYPE_FLOAT, "double", 8, true));
    return node;
}

static void add_global(World *world, const char *name, const Type *type)
{
    Global *global = NEW(world->arena, Global);
    *global = (Global){.name = name, .id = world->program.globals.count, .type = type};
    VEC_PUSH(world->arena, world->program.globals, global);
}

World *world_new(Arena *arena)
{
    World *world = NEW(arena, World);
    Program *program = &world->program;
    world->arena = arena;
    program->pointer_size = program->long_size = 8;
    Type *void_pointer = new_type(world, TYPE_POINTER, "void *", 8);
    void_pointer->target = new_type(world, TYPE_VOID, "void", 0);
    VEC_PUSH(arena, void_pointer->cells, (Cell){CELL_POINTER, 0, 8, void_pointer, "", false});
    program->void_pointer = void_pointer;
    program->int_type = scalar(world, TYPE_INT, "int", 4, true);
    program->bytes = scalar(world, TYPE_INT, "char", 1, true);
    world->outer = program_scope(arena, program, &world->function);

    const Type *unsigned_type = scalar(world, TYPE_INT, "unsigned int", 4, false);
    const Type *hook = pair(world, "struct hook", "next", NULL, "prev", NULL);
    world->node = node_type(world, hook, unsigned_type);
    const Type *link = pointer(world, world->node), *slot = pointer(world, link);
    const Type *queue = pair(world, "struct queue", "tqh_first", link, "tqh_last", slot);
    add_global(world, "spare", link);
    add_global(world, "waiting", queue);

    const Variable parameters[] = {{"p", link, {0}},
                                   {"q", link, {0}},
                                   {"pp", slot, {0}},
                                   {"h", pointer(world, queue), {0}},
                                   {"r", pointer(world, hook), {0}},
                                   {"i", program->int_type, {0}},
                                   {"u", unsigned_type, {0}},
                                   {"c", program->bytes, {0}},
                                   {"n", scalar(world, TYPE_INT, "unsigned long", 8, false), {0}}};
    for (size_t i = 0; i < COUNT_OF(parameters); i++)
        VEC_PUSH(arena, world->function.parameters,
                 arena_copy(arena, &parameters[i], sizeof(Variable)));
    world->function.result = world->outer.result = link;
    world->locals[0] = (Variable){"cur", link, {0}};
    world->locals[1] = (Variable){"dummy", world->node, {0}};
    world->locals[2] = (Variable){"kept", link, {0}};
    return world;
}

static Meaning lookup(void *context, const char *name, bool file_scope)
{
    const World *world = context;
    for (size_t i = 0; !file_scope && i < COUNT_OF(world->locals); i++) {
        const Variable *local = &world->locals[i];
        if (strcmp(name, local->name) == 0)
            return (Meaning){NAME_LOCAL, local->type, .variable = local, .in_memory = i > 0};
    }
    if (strcmp(name, "LIMIT") == 0)
        return (Meaning){NAME_CONSTANT, world->program.int_type, .number = 3};
    if (strcmp(name, "Node") == 0)
        return (Meaning){NAME_TYPE, .type = world->node};
    return world->outer.lookup(world->outer.context, name, file_scope);
}

static const Type *tagged_type(void *context, const char *tag, bool file_scope)
{
    const AnnotationScope *outer = &((const World *)context)->outer;
    return outer->tagged_type(outer->context, tag, file_scope);
}

static const Type *pointer_type(void *context, const Type *target)
{
    return pointer(context, target);
}

static const Type *integer_type(void *context, int64_t size, bool is_signed)
{
    const AnnotationScope *outer = &((const World *)context)->outer;
    return outer->integer_type(outer->context, size, is_signed);
}

static void list_names(void *context, Arena *arena, Strings *names)
{
    VEC_EACH (global, ((const World *)context)->program.globals)
        VEC_PUSH(arena, *names, (*global)->name);
}

Reading world_read(World *world, const char *comment, size_t length)
{
    AnnotationScope scope = {world,
                             lookup,
                             tagged_type,
                             pointer_type,
                             integer_type,
                             world->outer.void_type,
                             .int_size = world->outer.int_size,
                             .long_size = world->outer.long_size,
                             .list_names = list_names,
                             .result = world->function.result};
    Reading reading = {0};
    AnnotationReader *reader = annotation_reader_new(world->arena, &reading.errors);
    const Annotation *annotation =
        annotation_parse(reader, comment, length, (Location){"t.c", 1, 1}, false);
    reading.annotation = annotation;
    if (!annotation)
        return reading;
    if (annotation->place == PLACE_FUNCTION)
        reading.is_sound = annotation_read_contract(reader, annotation, &scope, &reading.contract);
    else
        reading.is_sound =
            annotation_read_assertions(reader, annotation, &scope, &reading.assertions) &&
            annotation_read_loop(reader, annotation, &scope, &reading.loop);
    return reading;
}

const Expr *reading_predicate(const Reading *reading)
{
    if (reading->contract.ensures.count)
        return reading->contract.ensures.items[0].predicate;
    if (reading->loop.invariants.count)
        return reading->loop.invariants.items[0].predicate;
    return reading->assertions.count ? reading->assertions.items[0].clause.predicate : NULL;
}
