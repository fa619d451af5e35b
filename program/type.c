/* Where in an object a cell, or an object of another type, lies. */
#include "program/type.h"

#include <string.h>

const Cell *type_cell_at(const Type *type, int64_t offset)
{
    uint32_t low = 0, high = type->cells.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        const Cell *cell = &type->cells.items[middle];
        if (offset < cell->offset)
            high = middle;
        else if (offset >= cell->offset + cell->size)
            low = middle + 1;
        else
            return cell;
    }
    return NULL;
}

static bool interchangeable(const Type *a, const Type *b)
{
    return a == b || (a->kind == TYPE_INT && b->kind == TYPE_INT && a->size == b->size &&
                      a->is_bool == b->is_bool);
}

/* Whether the elements of an array have cells of their own. */
static bool is_spelt_out(const Type *array)
{
    return array->cells.count > 0 && array->target->size > 0 &&
           array->cells.items[0].size <= array->target->size;
}

/* A member that ends in a flexible array goes on past its size. */
static bool may_cover(const Member *member, int64_t offset)
{
    const Type *type = member->type;
    return !member->bit_width && offset >= member->offset &&
           (offset - member->offset <= type->size || type->size == 0 ||
            (type->cells.count && VEC_LAST(type->cells).size == UNBOUNDED_SIZE));
}

static bool is_named(const Type *type, const char *name, size_t length)
{
    return type->kind == TYPE_STRUCT && type->size > 0 && strncmp(type->name, name, length) == 0;
}

static bool is_general_address(const Type *type)
{
    return is_named(type, "struct sockaddr", sizeof "struct sockaddr");
}

/* As `struct sockaddr_in` is, for `struct sockaddr`. */
static bool is_special_address(const Type *type, const Type *general)
{
    return is_general_address(general) &&
           is_named(type, "struct sockaddr_", strlen("struct sockaddr_")) && type->cells.count &&
           type->cells.items[0].kind == CELL_INT &&
           type->cells.items[0].size == general->cells.items[0].size;
}

bool type_is_address_data(const Type *outer, int64_t offset, const Type *general)
{
    if (!is_general_address(general))
        return false;
    if (is_special_address(outer, general))
        return offset > 0 && offset < outer->size;
    if (outer->kind == TYPE_ARRAY && outer->target->size > 0)
        return type_is_address_data(outer->target, offset % outer->target->size, general);
    VEC_EACH (member, outer->members)
        if (may_cover(member, offset) &&
            type_is_address_data(member->type, offset - member->offset, general))
            return true;
    return false;
}

bool type_holds_at(const Type *outer, int64_t offset, const Type *inner)
{
    if (interchangeable(outer, inner) || is_special_address(outer, inner))
        return offset == 0;
    if (outer->kind == TYPE_ARRAY) {
        if (offset > 0 && offset < outer->size && is_spelt_out(outer))
            offset %= outer->target->size;
        return type_holds_at(outer->target, offset, inner);
    }
    VEC_EACH (member, outer->members)
        if (may_cover(member, offset) &&
            type_holds_at(member->type, offset - member->offset, inner))
            return true;
    return false;
}

typedef struct {
    Arena *arena;
    const Type *outer, *inner;
    Offsets *found;
    int64_t last; /* members of a union, and those of no size, share an offset */
} TypeSearch;

static void search_part(TypeSearch *search, const Type *part, int64_t offset)
{
    if (interchangeable(part, search->inner)) {
        const Cell *cell = type_cell_at(search->outer, offset);
        if (offset > search->last && (offset == 0 || (cell && cell->offset == offset))) {
            VEC_PUSH(search->arena, *search->found, offset);
            search->last = offset;
        }
    } else if (part->kind == TYPE_ARRAY) {
        int64_t count = is_spelt_out(part) && part->length > 0 ? part->length : 1;
        for (int64_t i = 0; i < count; i++)
            search_part(search, part->target, offset + i * part->target->size);
    } else {
        VEC_EACH (member, part->members)
            if (!member->bit_width)
                search_part(search, member->type, offset + member->offset);
    }
}

void type_offsets_of(Arena *arena, const Type *outer, const Type *inner, Offsets *offsets)
{
    search_part(&(TypeSearch){arena, outer, inner, offsets, -1}, outer, 0);
}
