/* Where in an object a cell, or an object of another type, lies. */
#include "program/type.h"

const Cell *type_cell_at(const Type *type, int64_t offset)
{
    VEC_EACH (cell, type->cells)
        if (offset >= cell->offset && offset < cell->offset + cell->size)
            return cell;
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

bool type_holds_at(const Type *outer, int64_t offset, const Type *inner)
{
    if (interchangeable(outer, inner))
        return offset == 0;
    if (outer->kind == TYPE_ARRAY) {
        if (offset > 0 && offset < outer->size && is_spelt_out(outer))
            offset %= outer->target->size;
        return type_holds_at(outer->target, offset, inner);
    }
    VEC_EACH (member, outer->members)
        if (!member->bit_width && offset >= member->offset &&
            type_holds_at(member->type, offset - member->offset, inner))
            return true;
    return false;
}

void type_offsets_of(Arena *arena, const Type *outer, const Type *inner, Offsets *offsets)
{
    if (type_holds_at(outer, 0, inner))
        VEC_PUSH(arena, *offsets, 0);
    VEC_EACH (cell, outer->cells)
        if (cell->offset > 0 && type_holds_at(outer, cell->offset, inner))
            VEC_PUSH(arena, *offsets, cell->offset);
}
