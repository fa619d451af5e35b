/* Only types are looked at. A move that goes astray may still land well in a particular object. */
#include "abstraction/analysis/cast.h"

#include "abstraction/analysis/place.h"
#include "program/expr.h"

Move classify_move(const Type *from, int64_t bytes, const Type *to)
{
    Place place = {from, bytes};
    if (from->kind == TYPE_VOID)
        return to->kind == TYPE_VOID ? MOVE_INWARD : type_is_number(to) ? MOVE_VIEW : MOVE_OUTWARD;
    if (type_is_number(from) &&
        (to->kind == TYPE_VOID || (type_is_number(to) && to->size == from->size)))
        return MOVE_INWARD;
    if (!type_is_number(from) &&
        (place_fits(place, to) || (to->kind == TYPE_VOID && place_cell(place))))
        return MOVE_INWARD;
    bool is_around = to->kind != TYPE_VOID && bytes <= 0 && place_fits((Place){to, -bytes}, from);
    return is_around && !type_is_number(to) ? MOVE_OUTWARD : MOVE_ASTRAY;
}

Move move_of(const Expr *offset)
{
    return classify_move(offset->a->type->target, offset->number, offset->type->target);
}

bool item_goes_astray(const Assignable *item)
{
    const Type *type = item->base->type ? item->base->type->target : NULL;
    if (!type || item->whole)
        return false;
    bool is_inside = type_is_number(type) || type->kind == TYPE_VOID ||
                     (item->offset >= 0 && item->offset + item->size <= type->size) ||
                     (item->offset >= 0 && place_is_in_bytes((Place){type, type->size}));
    return !is_inside;
}

static bool is_cast_to_struct(const Expr *expr)
{
    return expr->kind == EXPR_OFFSET && expr->a->type->target->kind == TYPE_VOID &&
           expr->type->target->kind == TYPE_STRUCT && expr->type->target->cells.count > 0;
}

/* A field counts as the same in whichever object. */
static bool have_same_source(const Expr *a, const Expr *b)
{
    int64_t a_offset = 0, b_offset = 0;
    if (a->kind != EXPR_LOAD || b->kind != EXPR_LOAD)
        return expr_equal(a, b);
    return expr_base(a->a, &a_offset)->type == expr_base(b->a, &b_offset)->type &&
           a_offset == b_offset;
}

static bool start_alike(const Type *a, const Type *b)
{
    return a->cells.items[0].kind == b->cells.items[0].kind &&
           a->cells.items[0].size == b->cells.items[0].size && !type_contains(a, b) &&
           !type_contains(b, a);
}

Disguises find_disguises(Arena *arena, const Exprs *parts)
{
    Disguises disguises = {0};
    Exprs casts = {0}, in_conditions = {0};
    VEC_EACH (part, *parts)
        if (is_cast_to_struct(*part))
            VEC_PUSH(arena, casts, *part);
    VEC_EACH (part, *parts)
        if (casts.count > 1 &&
            (KIND((*part)->kind) & (KIND(EXPR_IMPLIES) | KIND(EXPR_OR) | KIND(EXPR_CHOICE))))
            expr_list_parts(arena, (*part)->a, &in_conditions);
    VEC_EACH (load, in_conditions) {
        const Expr *tested = (*load)->kind == EXPR_LOAD ? (*load)->a : *load;
        while (tested->kind == EXPR_OFFSET && !is_cast_to_struct(tested))
            tested = tested->a;
        if ((*load)->kind != EXPR_LOAD || !is_cast_to_struct(tested))
            continue;
        VEC_EACH (cast, casts)
            if (have_same_source(tested->a, (*cast)->a) &&
                start_alike(tested->type->target, (*cast)->type->target))
                VEC_PUSH(arena, disguises, (Disguise){tested->type->target, (*cast)->type->target});
    }
    return disguises;
}
