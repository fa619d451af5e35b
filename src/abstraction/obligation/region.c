/* Which bytes an `assigns` covers. */
#include "abstraction/obligation/execution.h"

const Region *region_new(Logic *logic, const Frame *frame, const Scope *scope)
{
    Region *region = NEW(logic->arena, Region);
    *region = (Region){frame, NEW_ARRAY(logic->arena, const Set *, frame->items.count)};
    for (uint32_t i = 0; i < frame->items.count; i++)
        region->sets[i] = evaluate_set(logic, frame->items.items[i].base, context_of(scope));
    return region;
}

/* An item, and what is asked of it. */
typedef struct {
    const Assignable *item;
    const Type *type; /* that its base points to */
    int64_t distance; /* from the base to the pointer in question */
    int64_t size;     /* of the access; 0 for the whole object */
    bool or_a_part;
} Coverage;

static bool covers_range(const Assignable *item, int64_t start, int64_t size)
{
    return start >= item->offset && start + size <= item->offset + item->size;
}

static bool is_covered(const void *context, Place place)
{
    const Coverage *coverage = context;
    const Assignable *item = coverage->item;
    if (!place_fits((Place){place.root, place.offset - coverage->distance}, coverage->type))
        return false;
    if (coverage->size > 0)
        return covers_range(item, coverage->distance,
                            place_is_in_bytes(place) ? 1 : coverage->size);
    return item->whole || covers_range(item, coverage->distance - place.offset, place.root->size) ||
           (coverage->or_a_part && covers_range(item, 0, coverage->type->size));
}

/* Bounds are not checked, so an item that starts in an array covers the array. */
static Bit covers_array(Logic *logic, const Set *set, const Assignable *item, Ptr p, int64_t size)
{
    if (set->kind != EXPR_SINGLETON || size == 0)
        return BIT_FALSE;
    return ptr_may_clash(&logic->pointers, p, size,
                         ptr_move(&logic->pointers, set->start, item->offset), item->size);
}

static Bit item_covers(Logic *logic, const Set *set, Coverage coverage, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    const Places *starts = universe_places(&logic->body->universe, coverage.type);
    Offsets tried = {0};
    Bit covers = covers_array(logic, set, coverage.item, p, coverage.size);
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            Place place = case_place(pointers, c, i);
            VEC_EACH (start, *starts) {
                coverage.distance = place.offset - start->offset;
                bool is_new = start->root == place.root && is_covered(&coverage, place);
                VEC_EACH (distance, tried)
                    is_new &= *distance != coverage.distance;
                if (!is_new)
                    continue;
                VEC_PUSH(logic->arena, tried, coverage.distance);
                Bit here = set_holds(logic, set, ptr_move(pointers, p, -coverage.distance));
                covers = bit_or(
                    logic->circuit, covers,
                    bit_and(logic->circuit, here, ptr_is_at(pointers, p, is_covered, &coverage)));
            }
        }
    }
    return bit_and(logic->circuit, covers, set->is_readable);
}

static Bit covered_by(Logic *logic, const Region *region, Coverage coverage, Ptr p)
{
    Bit covers = ptr_has_root(&logic->pointers, p, &region->frame->exempt);
    for (uint32_t i = 0; i < region->frame->items.count; i++) {
        const Expr *base = region->frame->items.items[i].base;
        int64_t offset = 0;
        if (!base->type || (coverage.size == 0 && base->sort == SORT_POINTER &&
                            expr_base(base, &offset)->kind == EXPR_GLOBAL))
            continue;
        coverage.item = &region->frame->items.items[i];
        coverage.type = base->type->target;
        covers = bit_or(logic->circuit, covers, item_covers(logic, region->sets[i], coverage, p));
    }
    return covers;
}

Bit region_covers(Logic *logic, const Region *region, Ptr address, int64_t size)
{
    return covered_by(logic, region, (Coverage){.size = size},
                      ptr_followed(&logic->pointers, address));
}

Bit region_covers_object(Logic *logic, const Region *region, Ptr p, bool or_a_part)
{
    return covered_by(logic, region, (Coverage){.or_a_part = or_a_part},
                      ptr_followed(&logic->pointers, p));
}

Bit may_assign(Execution *x, Ptr address, int64_t size)
{
    Bit existed = heap_is_live(x->heap, x->entry.old, address);
    return existed == BIT_FALSE ? BIT_TRUE
                                : bit_implies(x->circuit, existed,
                                              region_covers(x->logic, x->region, address, size));
}

Bit may_release(Execution *x, Ptr p)
{
    Bit existed = heap_is_live(x->heap, x->entry.old, p);
    return existed == BIT_FALSE ? BIT_TRUE
                                : bit_implies(x->circuit, existed,
                                              region_covers_object(x->logic, x->region, p, false));
}
