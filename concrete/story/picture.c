/* Draws the heap of a failing run at one moment.
 *
 * A picture has only the cells that the run or the contract looked at. In text, lists are chains
 * such as `head -> n1 -> n2 -> NULL`, and whatever no chain shows is listed node by node. */
#include "concrete/story/picture.h"

#include <string.h>

#include "concrete/memory.h"
#include "concrete/pointer.h"
#include "concrete/run.h"
#include "support/text.h"

enum { LONGEST_SHOWN = 40 };

typedef struct {
    const Names *names;
    Machine *machine;
    Arena *arena;
    Time time;
    Value focus;
    RunValues told; /* the addresses of the pointers that some line has shown */
    Picture picture;
} Painter;

bool number_matters(const Machine *machine, Value address)
{
    const Type *type = object_of(machine, address)->type;
    VEC_EACH (cell, machine->input->cells) {
        const Object *object = &machine->objects.items[cell->object];
        if (cell->matters && !cell->is_pointer && cell->offset == address.number &&
            (cell->object == address.object || (type->kind == TYPE_STRUCT && object->type == type)))
            return true;
    }
    return false;
}

static bool read_shown(const Painter *painter, uint32_t id, const Cell *cell, Value *value)
{
    Machine *machine = painter->machine;
    Value address = {id, cell->offset};
    const Object *object = object_of(machine, address);
    if (cell->kind == CELL_BYTES || !is_live_at(object, painter->time) ||
        (cell->kind == CELL_INT && !number_matters(machine, address) &&
         !same_value(address, painter->focus)))
        return false;
    return (object->is_zeroed || find_write(machine, address, cell->size, painter->time)) &&
           peek_cell(machine, id, cell, painter->time, value);
}

/* What a character array holds up to its first NUL, if the input had to have something there. */
static const char *string_shown(const Painter *painter, uint32_t id, const Cell *cell)
{
    const Type *element = cell->type->kind == TYPE_ARRAY ? cell->type->target : cell->type;
    Text text = {.arena = painter->arena};
    if (cell->kind != CELL_BYTES || element->size > 1 ||
        !is_live_at(&painter->machine->objects.items[id], painter->time) ||
        !number_matters(painter->machine, (Value){id, cell->offset}))
        return NULL;
    for (int64_t i = 0; i < cell->size && i <= LONGEST_SHOWN; i++) {
        Cell byte = {.kind = CELL_INT, .offset = cell->offset + i, .size = 1};
        Value value;
        if (!peek_cell(painter->machine, id, &byte, painter->time, &value) || value.object == TERM)
            return NULL;
        if (value.number == 0)
            break;
        bool is_plain =
            value.number > ' ' && value.number <= '~' && !strchr("\",\\", (int)value.number);
        if (i == LONGEST_SHOWN)
            text_add(&text, "...");
        else
            text_format(&text, is_plain ? "%c" : "\\%03o", (int)value.number);
    }
    return arena_format(painter->arena, "\"%s\"", text_string(&text));
}

static const char *data_of(const Painter *painter, uint32_t id)
{
    Text data = {.arena = painter->arena};
    const Type *type = painter->machine->objects.items[id].type;
    VEC_EACH (cell, type->cells) {
        Value value;
        const char *text = cell->kind == CELL_INT && read_shown(painter, id, cell, &value)
                               ? value_text(painter->names, value, cell->type)
                               : string_shown(painter, id, cell);
        if (text)
            text_format(&data, "%s%s%s%s", data.length ? ", " : "", cell->path,
                        *cell->path ? "=" : "", text);
    }
    return data.length ? text_string(&data) : NULL;
}

static Arrow arrow_to(const Painter *painter, const char *name, Value pointer, const Type *target)
{
    int32_t index = name_of(painter->names, pointer.object).index;
    if (index < 0)
        return (Arrow){.name = name, .target = is_null(pointer) ? POINTS_TO_NULL : POINTS_NOWHERE};
    return (Arrow){name, index, member_name(painter->names, pointer, target), false};
}

static PictureNode draw_node(const Painter *painter, uint32_t id)
{
    const Object object = painter->machine->objects.items[id];
    ObjectName name = name_of(painter->names, id);
    PictureNode node = {.name = name.label,
                        .type = object.type->name,
                        .data = data_of(painter, id),
                        .freed = object.died <= painter->time,
                        .highlighted = painter->focus.object == id};
    VEC_EACH (cell, object.type->cells) {
        Value value;
        if (cell->kind != CELL_POINTER || !read_shown(painter, id, cell, &value))
            continue;
        Arrow link = arrow_to(painter, *cell->path ? cell->path : "*", value, cell->type->target);
        link.highlighted = same_value(painter->focus, (Value){id, cell->offset});
        VEC_PUSH(painter->arena, node.links, link);
    }
    return node;
}

static const Link *find_link(const Expr *expr, const Type *node)
{
    if (!expr || (expr->link && expr->link->node == node))
        return expr ? expr->link : NULL;
    const Link *link = find_link(expr->a, node);
    link = link ? link : find_link(expr->b, node);
    return link ? link : find_link(expr->c, node);
}

static const Link *link_in_contract(const Contract *contract, const Type *node)
{
    const Clauses *parts[] = {&contract->requires, &contract->ensures};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        VEC_EACH (clause, *parts[i]) {
            const Link *link = find_link(clause->predicate, node);
            if (link)
                return link;
        }
    }
    return NULL;
}

/* The field along which nodes of this type are drawn as a chain, or -1: the one that the contract
 * follows, or else one called like "next", or else the only one there is. */
static int64_t chain_field(const Painter *painter, const Type *node)
{
    const Contract *contract = painter->machine->function->contract;
    const Link *link = contract ? link_in_contract(contract, node) : NULL;
    if (link)
        return link->fields.count == 1 ? link->fields.items[0] : -1;
    int64_t field = -1, count = 0;
    VEC_EACH (cell, node->cells) {
        if (cell->kind != CELL_POINTER || cell->type->target != node)
            continue;
        if (strstr(cell->path, "next"))
            return cell->offset;
        field = cell->offset;
        count++;
    }
    return count == 1 ? field : -1;
}

static bool contains(const RunValues *values, Value value)
{
    VEC_EACH (known, *values)
        if (same_value(*known, value))
            return true;
    return false;
}

static const char *label_of(const Painter *painter, Value pointer, const Type *target)
{
    ObjectName name = name_of(painter->names, pointer.object);
    const char *member = name.label ? member_name(painter->names, pointer, target) : NULL;
    if (!name.label || (!member && pointer.number != 0))
        return pointer_text(painter->names, pointer, target);
    const Object *object = object_of(painter->machine, pointer);
    const char *state = object->died > painter->time ? ""
                        : object->freed_by           ? " (freed)"
                                                     : " (out of scope)";
    return arena_format(painter->arena, "%s%s%s%s", name.label, member ? "." : "",
                        member ? member : "", state);
}

static bool read_next(const Painter *painter, Value node, const Type *type, Value *link,
                      Value *next)
{
    int64_t field = chain_field(painter, type);
    if (field < 0 || !points_at(painter->machine, node, type))
        return false;
    *link = value_plus(node, field);
    const Cell *cell = cell_at(painter->machine, *link);
    return cell && cell->kind == CELL_POINTER && read_shown(painter, node.object, cell, next);
}

/* `lead` is what stands before the first node. */
static void add_chain(Painter *painter, const char *lead, Value node, const Type *type)
{
    Text line = {.arena = painter->arena};
    RunValues passed = {0};
    text_format(&line, "%s%s", lead, label_of(painter, node, type));
    for (Value link, next; read_next(painter, node, type, &link, &next); node = next) {
        if (contains(&painter->told, link)) {
            text_add(&line, contains(&passed, node) ? " (cycle)" : "");
            break;
        }
        VEC_PUSH(painter->arena, painter->told, link);
        VEC_PUSH(painter->arena, passed, node);
        text_format(&line, " -> %s", label_of(painter, next, type));
    }
    if (*lead || passed.count > 0)
        VEC_PUSH(painter->arena, painter->picture.lines, text_string(&line));
}

static void add_root_line(Painter *painter, const PictureRoot *root)
{
    ObjectName name = name_of(painter->names, root->value.object);
    if (root->type->kind != TYPE_POINTER)
        VEC_PUSH(painter->arena, painter->picture.lines,
                 arena_format(painter->arena, "%s = %s", root->name,
                              value_text(painter->names, root->value, root->type)));
    else if (name.label != root->name)
        add_chain(painter, arena_format(painter->arena, "%s -> ", root->name), root->value,
                  root->type->target);
}

/* The pointers in a head or a variable start chains of their own. */
static void add_head_lines(Painter *painter, uint32_t id)
{
    const Type *type = painter->machine->objects.items[id].type;
    VEC_EACH (cell, type->cells) {
        Value address = {id, cell->offset}, value;
        if (cell->kind != CELL_POINTER || contains(&painter->told, address) ||
            !read_shown(painter, id, cell, &value))
            continue;
        VEC_PUSH(painter->arena, painter->told, address);
        add_chain(
            painter,
            arena_format(painter->arena, "%s -> ", place_text(painter->names, address, cell->type)),
            value, cell->type->target);
    }
}

static bool is_head(const Painter *painter, uint32_t id)
{
    ObjectName name = name_of(painter->names, id);
    VEC_EACH (parameter, painter->machine->function->parameters)
        if ((*parameter)->name == name.label)
            return true;
    return name.is_variable || painter->machine->objects.items[id].type->kind != TYPE_STRUCT;
}

static bool has_incoming_link(const Painter *painter, int32_t index)
{
    VEC_EACH (node, painter->picture.nodes)
        VEC_EACH (link, node->links)
            if (link->target == index)
                return true;
    return false;
}

static void add_node_line(Painter *painter, uint32_t id, const PictureNode *node)
{
    Text line = {.arena = painter->arena};
    const Type *type = painter->machine->objects.items[id].type;
    VEC_EACH (cell, type->cells) {
        Value value;
        if (cell->kind == CELL_POINTER && !contains(&painter->told, (Value){id, cell->offset}) &&
            read_shown(painter, id, cell, &value))
            text_format(&line, "%s%s -> %s", line.length ? ", " : "", cell->path,
                        label_of(painter, value, cell->type->target));
    }
    if (node->data)
        text_format(&line, "%s%s", line.length ? ", " : "", node->data);
    if (line.length == 0)
        return;
    bool is_struct = type->kind == TYPE_STRUCT;
    VEC_PUSH(painter->arena, painter->picture.lines,
             arena_format(painter->arena, "%s%s %s",
                          is_struct ? node->name : place_text(painter->names, (Value){id, 0}, type),
                          is_struct ? ":" : " =", text_string(&line)));
}

static void add_lines(Painter *painter, const PictureRoots *roots)
{
    const Indices *shown = &painter->names->shown;
    VEC_EACH (root, *roots)
        if (name_of(painter->names, root->value.object).label == root->name)
            add_head_lines(painter, root->value.object);
    VEC_EACH (root, *roots)
        add_root_line(painter, root);
    VEC_EACH (id, *shown)
        if (is_head(painter, *id))
            add_head_lines(painter, *id);
    /* Lists that no variable leads to: first from their fronts, and then the rings. */
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < shown->count; i++)
            if (pass == 1 || !has_incoming_link(painter, (int32_t)i))
                add_chain(painter, "", (Value){shown->items[i], 0},
                          painter->machine->objects.items[shown->items[i]].type);
    for (uint32_t i = 0; i < painter->picture.nodes.count; i++)
        add_node_line(painter, shown->items[i], &painter->picture.nodes.items[i]);
}

Picture draw_picture(const Names *names, const PictureRoots *roots, Time time, Value focus)
{
    Painter painter = {.names = names,
                       .machine = names->machine,
                       .arena = names->arena,
                       .time = time,
                       .focus = focus};
    VEC_EACH (id, names->shown) {
        const Object *object = &painter.machine->objects.items[*id];
        if (object->origin == ORIGIN_HEAP && object->born > time)
            break;
        VEC_PUSH(names->arena, painter.picture.nodes, draw_node(&painter, *id));
    }
    VEC_EACH (root, *roots)
        if (root->type->kind == TYPE_POINTER)
            VEC_PUSH(names->arena, painter.picture.variables,
                     arrow_to(&painter, root->name, root->value, root->type->target));
    add_lines(&painter, roots);
    return painter.picture;
}
