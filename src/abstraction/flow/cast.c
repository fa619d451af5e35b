/* Only types are looked at. A move that goes astray may still land well in a particular object. */
#include "abstraction/flow/cast.h"

#include "abstraction/flow/place.h"

static bool is_plain(const Type *type)
{
    return type->kind == TYPE_INT || type->kind == TYPE_FLOAT;
}

Move classify_move(const Type *from, int64_t bytes, const Type *to)
{
    Place place = {from, bytes};
    if (from->kind == TYPE_VOID)
        return to->kind == TYPE_VOID ? MOVE_INWARD : is_plain(to) ? MOVE_VIEW : MOVE_OUTWARD;
    if (is_plain(from) && (to->kind == TYPE_VOID || (is_plain(to) && to->size == from->size)))
        return MOVE_INWARD;
    if (!is_plain(from) && (place_fits(place, to) || (to->kind == TYPE_VOID && place_cell(place))))
        return MOVE_INWARD;
    bool is_around = to->kind != TYPE_VOID && bytes <= 0 && place_fits((Place){to, -bytes}, from);
    return is_around && !is_plain(to) ? MOVE_OUTWARD : MOVE_ASTRAY;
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
    bool is_inside = is_plain(type) || type->kind == TYPE_VOID ||
                     (item->offset >= 0 && item->offset + item->size <= type->size) ||
                     (item->offset >= 0 && place_is_in_bytes((Place){type, type->size}));
    return !is_inside;
}
