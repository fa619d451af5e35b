/* Which bytes an `assigns` covers. */
#include "abstraction/vc/execution.h"

#include "abstraction/analysis/cast.h"
#include "abstraction/encode/array.h"
#include "abstraction/encode/elements.h"
#include "abstraction/encode/unions.h"
#include "program/ranges.h"

static bool has_cell(const void *context, Place place)
{
    (void)context;
    return place_cell(place) != NULL;
}

static Bit leaves_object(Logic *logic, const Set *bases, const Assignable *item)
{
    if (bases->kind != EXPR_SINGLETON)
        return BIT_TRUE;
    Ptr last = ptr_move(&logic->pointers, bases->start, item->offset + item->size - 1);
    return bit_not(ptr_is_at(&logic->pointers, last, has_cell, NULL));
}

static bool picks_elements(const Assignable *item)
{
    return item->base->kind == EXPR_INDEX || array_of_elements(item->base);
}

/* A set of the kind EXPR_INDEX: from `start` to `end`, or none unless its `condition` holds. */
static const Set *evaluate_elements(Logic *logic, const Expr *base, Context context)
{
    bool is_one = base->kind == EXPR_INDEX;
    Scalar array = encode_scalar(logic, is_one ? base->a : array_of_elements(base), context);
    Scalar low = encode_scalar(logic, is_one ? base->b : base->a->a, context);
    Scalar high = is_one ? low : encode_scalar(logic, base->a->b, context);
    Set set = {.kind = EXPR_INDEX,
               .is_readable =
                   bit_all(logic->circuit,
                           (Bit[]){array.is_readable, low.is_readable, high.is_readable}, 3),
               .condition = exact_at_most(&logic->pointers, low.term.id, high.term.id)};
    Bit was_lost = logic->is_lost;
    set.start = index_pointer(logic, array.term.id, base->type->target, low.term.id);
    set.end = index_pointer(logic, array.term.id, base->type->target, high.term.id);
    logic->is_lost = bit_choose(logic->circuit, set.condition, logic->is_lost, was_lost);
    return arena_copy(logic->arena, &set, sizeof set);
}

const Region *region_new(Logic *logic, const Frame *frame, const Scope *scope)
{
    Region *region = NEW(logic->arena, Region);
    *region = (Region){frame, NEW_ARRAY(logic->arena, const Set *, frame->items.count), BIT_FALSE};
    logic->is_lost = BIT_FALSE;
    for (uint32_t i = 0; i < frame->items.count; i++) {
        const Assignable *item = &frame->items.items[i];
        region->sets[i] = (picks_elements(item) ? evaluate_elements : evaluate_set)(
            logic, item->base, context_of(scope));
        if (item_goes_astray(item))
            logic->is_lost =
                bit_or(logic->circuit, logic->is_lost, leaves_object(logic, region->sets[i], item));
    }
    region->is_lost = logic->is_lost;
    return region;
}

static bool list_set(Arena *arena, const Set *set, Ptrs *elements)
{
    if (set->kind == EXPR_SINGLETON)
        ptrs_add(arena, elements, set->start);
    if (set->kind != EXPR_UNION)
        return set->kind == EXPR_SINGLETON || set->kind == EXPR_EMPTY;
    bool a_is_listed = list_set(arena, set->a, elements);
    return list_set(arena, set->b, elements) && a_is_listed;
}

bool region_list(Logic *logic, const Region *region, Ptrs *elements)
{
    Ptrs all = {0};
    bool is_all = true;
    for (uint32_t i = 0; i < region->frame->items.count; i++) {
        const Type *type = region->frame->items.items[i].base->type;
        is_all &= list_set(logic->arena, region->sets[i], &all);
        if (type && type->target->kind == TYPE_POINTER)
            list_set(logic->arena, region->sets[i], elements);
    }
    if (is_all)
        *elements = all;
    return is_all;
}

typedef enum {
    ASK_TOUCHED, /* some part of the cell */
    ASK_SPANNED, /* all of an access */
    ASK_OBJECT,  /* all of the object */
    ASK_PART,    /* the object, or a struct within it */
} Ask;

/* An item, and what is asked of it. */
typedef struct {
    Ask ask;
    int64_t size; /* of the access */
    Int count;    /* the same, if it is not constant; else NO_INT */
    const Assignable *item;
    const Type *type; /* that its base points to */
    int64_t distance; /* from the base to the pointer in question */
    bool is_strict;   /* `*p` is one number, unless it is a character */
} CoverQuestion;

static bool covers_range(const Assignable *item, int64_t start, int64_t size)
{
    return start >= item->offset && start + size <= item->offset + item->size;
}

/* There is no other way to name the array that a pointer to plain data leads into. */
bool item_names_array(const Assignable *item)
{
    const Expr *base = item->base;
    TypeKind kind = base->type->target->kind;
    bool is_member = base->kind == EXPR_OFFSET &&
                     (base->number != 0 || base->a->type->target->kind != TYPE_VOID);
    return item->whole ||
           (!is_member && item->offset == 0 && (kind == TYPE_INT || kind == TYPE_FLOAT));
}

static bool names_one_number(const Assignable *item)
{
    return item->base->type && !item->whole && item->size > 1 && !picks_elements(item) &&
           item_names_array(item);
}

static bool covers_object(const CoverQuestion *coverage, Place base)
{
    const Assignable *item = coverage->item;
    if (item->is_field)
        return false;
    return item->whole || covers_range(item, -base.offset, base.root->size) ||
           (coverage->ask == ASK_PART && covers_range(item, 0, coverage->type->size));
}

static bool base_covers_object(const void *coverage, Place base)
{
    return covers_object(coverage, base);
}

static Bit element_covers(Logic *logic, Ptr base, const CoverQuestion *coverage, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    const Assignable *item = coverage->item;
    Ptr start = ptr_move(pointers, base, item->offset);
    if (coverage->ask >= ASK_OBJECT)
        return bit_and(logic->circuit, ptr_same_object(pointers, p, base),
                       ptr_is_at(pointers, base, base_covers_object, coverage));
    if (coverage->type->kind == TYPE_VOID)
        return ptr_same_object(pointers, p, base);
    if (coverage->is_strict && names_one_number(item))
        return bit_and(logic->circuit, ptr_equal(pointers, p, start),
                       coverage->size <= item->size ? BIT_TRUE : BIT_FALSE);
    if (coverage->ask == ASK_TOUCHED || item_names_array(item))
        return ptr_cell_is_touched(pointers, p, start, item->size);
    return ptr_range_is_spanned(pointers, p, coverage->size, start, item->size);
}

static bool is_covered_by_member(const void *context, Place place)
{
    const CoverQuestion *coverage = context;
    const Assignable *item = coverage->item;
    Place base = {place.root, place.offset - coverage->distance};
    const Cell *cell = place_cell(place);
    if (!place_fits(base, coverage->type))
        return false;
    if (coverage->ask >= ASK_OBJECT)
        return covers_object(coverage, base);
    return cell && cell->offset < base.offset + item->offset + item->size &&
           base.offset + item->offset < cell->offset + cell->size;
}

/* Asks the set about each struct that p may lie in. Of an array it covers all or nothing. */
static Bit member_covers(Logic *logic, const Set *set, CoverQuestion coverage, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    const Places *starts = universe_places(&logic->body->universe, coverage.type);
    Offsets tried = {0};
    Bit covers = BIT_FALSE;
    p = ptr_settled(pointers, p);
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            Place place = case_place(pointers, c, i);
            VEC_EACH (start, *starts) {
                coverage.distance = place.offset - start->offset;
                bool is_new = start->root == place.root && is_covered_by_member(&coverage, place);
                VEC_EACH (distance, tried)
                    is_new &= *distance != coverage.distance;
                if (!is_new)
                    continue;
                VEC_PUSH(logic->arena, tried, coverage.distance);
                Bit here = set_holds(logic, set, ptr_move(pointers, p, -coverage.distance));
                covers = bit_or(logic->circuit, covers,
                                bit_and(logic->circuit, here,
                                        ptr_is_at(pointers, p, is_covered_by_member, &coverage)));
            }
        }
    }
    return covers;
}

static bool is_in_item(const void *context, Place place)
{
    const CoverQuestion *coverage = context;
    const Cell *cell = place_cell(place);
    return cell && cell->offset < coverage->item->offset + coverage->item->size &&
           coverage->item->offset < cell->offset + cell->size;
}

static Bit objects_cover(Logic *logic, const Set *set, const CoverQuestion *coverage, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    Int element = ptr_element(pointers, p);
    Bit facts[] = {ptr_same_object(pointers, p, set->start),
                   ptr_is_at(pointers, p, is_in_item, coverage),
                   ptr_starts_element(pointers, set->start, coverage->type),
                   exact_at_most(pointers, ptr_element(pointers, set->start), element),
                   exact_at_most(pointers, element, ptr_element(pointers, set->end))};
    return bit_or(logic->circuit, bit_all(logic->circuit, facts, COUNT_OF(facts)),
                  element_covers(logic, set->start, coverage, p));
}

/* A caller takes all of such an array to have changed. */
static Bit bytes_cover(Logic *logic, const Set *set, const CoverQuestion *coverage, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    Bit covers = ptr_cell_is_touched(pointers, p, set->start, 1);
    if (coverage->ask == ASK_TOUCHED || covers == BIT_FALSE)
        return covers;
    Int position = ptr_position(pointers, p),
        end = exact_sum(pointers, position,
                        coverage->count != NO_INT ? coverage->count
                                                  : exact_constant(pointers, coverage->size));
    covers = bit_and(logic->circuit, covers,
                     exact_at_most(pointers, ptr_position(pointers, set->start), position));
    return bit_and(logic->circuit, covers,
                   exact_at_most(pointers, end,
                                 exact_sum(pointers, ptr_position(pointers, set->end),
                                           exact_constant(pointers, coverage->type->size))));
}

/* Elements permit no free. */
static Bit elements_cover(Logic *logic, const Set *set, const CoverQuestion *coverage, Ptr p)
{
    if (coverage->ask >= ASK_OBJECT)
        return BIT_FALSE;
    Bit is_bytes = type_is_number(coverage->type)
                       ? BIT_TRUE
                       : ptr_is_among_links(&logic->pointers, set->start);
    Bit by_bytes = is_bytes == BIT_FALSE ? BIT_FALSE : bytes_cover(logic, set, coverage, p);
    return is_bytes == BIT_TRUE ? by_bytes
                                : bit_choose(logic->circuit, is_bytes, by_bytes,
                                             objects_cover(logic, set, coverage, p));
}

static Bit set_covers(Logic *logic, const Set *set, const CoverQuestion *coverage, Ptr p);

typedef struct {
    CoverQuestion coverage;
    Ptr p;
} CoverageAt;

static Bit part_covers(Logic *logic, const Set *part, Side side, const void *data)
{
    const CoverageAt *asked = data;
    (void)side;
    return set_covers(logic, part, &asked->coverage, asked->p);
}

static Bit set_covers(Logic *logic, const Set *set, const CoverQuestion *coverage, Ptr p)
{
    if (set->kind == EXPR_UNION_OF)
        return union_has_part(
            logic, set,
            (PartTest){part_covers,
                       arena_copy(logic->arena, &(CoverageAt){*coverage, p}, sizeof(CoverageAt))});
    if (set->kind == EXPR_INDEX)
        return bit_and(logic->circuit, set->condition, elements_cover(logic, set, coverage, p));
    if (set->kind == EXPR_SINGLETON)
        return element_covers(logic, set->start, coverage, p);
    if (set->kind != EXPR_UNION)
        return member_covers(logic, set, *coverage, p);
    Bit by_a = set_covers(logic, set->a, coverage, p);
    return bit_or(logic->circuit, by_a, set_covers(logic, set->b, coverage, p));
}

static Bit covered_by(Logic *logic, const Region *region, CoverQuestion coverage, Ptr p)
{
    const Frame *frame = region->frame;
    p = ptr_followed(&logic->pointers, p);
    ptr_mention(&logic->pointers, p);
    Bit covers = ptr_has_root(&logic->pointers, p, &frame->exempt);
    if (coverage.ask < ASK_OBJECT)
        covers =
            bit_or(logic->circuit, covers, ptr_is_among(&logic->pointers, p, &frame->exempt_cells));
    for (uint32_t i = 0; i < frame->items.count; i++) {
        const Expr *base = frame->items.items[i].base;
        int64_t offset = 0;
        if (!base->type || (coverage.ask >= ASK_OBJECT && base->sort == SORT_POINTER &&
                            expr_base(base, &offset)->kind == EXPR_GLOBAL))
            continue;
        coverage.item = &frame->items.items[i];
        coverage.type = base->type->target;
        Bit here = set_covers(logic, region->sets[i], &coverage, p);
        covers = bit_or(logic->circuit, covers,
                        bit_and(logic->circuit, here, region->sets[i]->is_readable));
    }
    return covers;
}

Bit region_touches(Logic *logic, const Region *region, Ptr address)
{
    return bit_or(logic->circuit, region->is_lost,
                  covered_by(logic, region, (CoverQuestion){.ask = ASK_TOUCHED}, address));
}

Bit region_covers(Logic *logic, const Region *region, Ptr address, int64_t size)
{
    return covered_by(logic, region, (CoverQuestion){.ask = ASK_SPANNED, .size = size}, address);
}

Bit region_covers_object(Logic *logic, const Region *region, Ptr p, bool or_a_part)
{
    return covered_by(logic, region, (CoverQuestion){.ask = or_a_part ? ASK_PART : ASK_OBJECT}, p);
}

Bit may_assign(Execution *x, Ptr address, int64_t size)
{
    Bit existed = heap_is_live(x->heap, x->entry.old, address);
    return existed == BIT_FALSE ? BIT_TRUE
                                : bit_implies(x->circuit, existed,
                                              region_covers(x->logic, x->region, address, size));
}

Bit stays_in_named_numbers(Execution *x, Ptr address, int64_t size)
{
    bool names_any = false;
    VEC_EACH (item, x->region->frame->items)
        names_any |= names_one_number(item);
    if (!names_any)
        return BIT_TRUE;
    CoverQuestion question = {.ask = ASK_SPANNED, .size = size, .is_strict = true};
    return bit_implies(x->circuit, heap_is_live(x->heap, x->entry.old, address),
                       covered_by(x->logic, x->region, question, address));
}

Bit may_assign_bytes(Execution *x, Ptr address, Int count)
{
    Bit ways[] = {bit_not(heap_is_live(x->heap, x->entry.old, address)),
                  exact_at_most(x->pointers, count, NO_INT),
                  covered_by(x->logic, x->region,
                             (CoverQuestion){.ask = ASK_SPANNED, .size = 1, .count = count},
                             address)};
    return bit_any(x->circuit, ways, COUNT_OF(ways));
}

Bit may_release(Execution *x, Ptr p)
{
    Bit existed = heap_is_live(x->heap, x->entry.old, p);
    return existed == BIT_FALSE ? BIT_TRUE
                                : bit_implies(x->circuit, existed,
                                              region_covers_object(x->logic, x->region, p, false));
}
