/* The cells of a struct or a short array are those of its parts, moved and renamed. */
#include "frontend/ast/cells.h"

#include <inttypes.h>

enum { MAX_SPELT_OUT_ELEMENTS = 8, MAX_SPELT_OUT_CELLS = 4096 };

static bool is_link(const Type *pointer)
{
    while (pointer->kind == TYPE_POINTER)
        pointer = pointer->target;
    return pointer->kind == TYPE_STRUCT || pointer->kind == TYPE_UNION;
}

bool cells_hold_links(const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (cell->hides_links || (cell->kind == CELL_POINTER && is_link(cell->type)))
            return true;
    return false;
}

static void add_bytes(Arena *arena, Type *type, int64_t size, bool hides_links)
{
    VEC_PUSH(arena, type->cells,
             (Cell){CELL_BYTES, 0, size ? size : UNBOUNDED_SIZE, type, "", hides_links});
}

static const char *joined_path(Arena *arena, const char *outer, const char *inner)
{
    if (!*outer || !*inner)
        return *outer ? outer : inner;
    return arena_format(arena, "%s%s%s", outer, *inner == '[' ? "" : ".", inner);
}

/* An array of no size reaches on only if nothing follows it. */
static void embed(Arena *arena, Type *outer, const Member *part, bool is_last)
{
    VEC_EACH (inner, part->type->cells) {
        Cell cell = *inner;
        if (part->type->kind == TYPE_INT && part->type->size == 1)
            cell = (Cell){.kind = CELL_INT, .size = 1, .type = part->type, .path = ""};
        if (cell.size == UNBOUNDED_SIZE && !is_last)
            continue;
        cell.offset += part->offset;
        cell.path = joined_path(arena, part->name ? part->name : "", cell.path);
        VEC_PUSH(arena, outer->cells, cell);
    }
}

static void lay_out_struct(Arena *arena, Type *type)
{
    VEC_EACH (member, type->members)
        if (!member->bit_width)
            embed(arena, type, member, member == &VEC_LAST(type->members));
    if (type->size == 0)
        add_bytes(arena, type, 0, false);
}

static void lay_out_array(Arena *arena, Type *type)
{
    const Type *element = type->target;
    bool has_links = cells_hold_links(element);
    if (!has_links || type->length == 0 || type->length > MAX_SPELT_OUT_ELEMENTS ||
        type->length * element->cells.count > MAX_SPELT_OUT_CELLS) {
        add_bytes(arena, type, type->size, has_links);
        return;
    }
    for (int64_t i = 0; i < type->length; i++) {
        Member part = {.name = arena_format(arena, "[%" PRId64 "]", i),
                       .type = element,
                       .offset = i * element->size};
        embed(arena, type, &part, false);
    }
}

/* Whether the members are only several names for one pointer. */
static bool is_one_pointer(const Type *type)
{
    VEC_EACH (member, type->members)
        if (member->type->kind != TYPE_POINTER || member->type != type->members.items[0].type)
            return false;
    return type->members.count > 0;
}

static void lay_out_union(Arena *arena, Type *type, bool from_library)
{
    if (is_one_pointer(type)) {
        embed(arena, type, type->members.items, false);
        return;
    }
    bool has_links = false;
    VEC_EACH (member, type->members)
        has_links |= cells_hold_links(member->type);
    add_bytes(arena, type, type->size, has_links && !from_library);
}

void cells_lay_out(Arena *arena, Type *type, bool from_library)
{
    switch (type->kind) {
    case TYPE_STRUCT:
        lay_out_struct(arena, type);
        break;
    case TYPE_UNION:
        lay_out_union(arena, type, from_library);
        break;
    case TYPE_ARRAY:
        lay_out_array(arena, type);
        break;
    case TYPE_POINTER:
        VEC_PUSH(arena, type->cells, (Cell){CELL_POINTER, 0, type->size, type, "", false});
        break;
    case TYPE_INT:
    case TYPE_FLOAT:
        if (type->size == 1 && !type->is_bool)
            add_bytes(arena, type, UNBOUNDED_SIZE, false);
        else if (type->size > 8)
            add_bytes(arena, type, type->size, false);
        else
            VEC_PUSH(arena, type->cells, (Cell){CELL_INT, 0, type->size, type, "", false});
        break;
    case TYPE_VOID:
    case TYPE_FUNCTION:
        add_bytes(arena, type, UNBOUNDED_SIZE, false);
        break;
    }
}

/* The cell goes by the name of the first bit-field in it. */
void cells_add_storage(Arena *arena, Type *type, int64_t offset, const Type *integer)
{
    Cell cell = {CELL_INT, offset, integer->size, integer, "", false};
    VEC_EACH (member, type->members)
        if (member->bit_width && member->offset <= offset &&
            (!*cell.path || (member->offset == offset && member->bit_offset == 0)))
            cell.path = member->name;
    VEC_PUSH(arena, type->cells, cell);
    Cell *cells = type->cells.items;
    uint32_t place = type->cells.count - 1;
    for (; place > 0 && cells[place - 1].offset > offset; place--)
        cells[place] = cells[place - 1];
    cells[place] = cell;
}
