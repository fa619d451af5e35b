/* A fact about a range is instantiated on the indices that the code and the goals use, as in the
 * array property fragment. The length of a string is read like a cell that any write to the array
 * may change. */
#include "abstraction/encode/elements.h"

#include <stdlib.h>

#include "abstraction/encode/array.h"
#include "abstraction/encode/axioms.h"
#include "abstraction/encode/offset.h"

/* Stands for every address that arithmetic on a lone field gives. */
enum { BESIDE_FIELD = -4095 };

static bool is_in_other_array(const void *element, Place place)
{
    return (place_is_in_bytes(place) && !cell_holds_links(place_cell(place))) ||
           (place.root != element &&
            type_holds_at(place.root, place.offset + ((const Type *)element)->size, element)) ||
           (place.root != element && place.offset > 0 &&
            type_holds_at(place.root, place.offset - ((const Type *)element)->size, element));
}

typedef struct {
    const Type *element;
    int64_t length;
} ShortArray;

static bool starts_short_array(const void *context, Place place)
{
    const ShortArray *array = context;
    return place_array_length(place, array->element->size) == array->length;
}

/* The length of the short array of links that the pointer surely starts, or 0. */
static int64_t short_length(Pointers *pointers, Ptr array, const Type *element)
{
    EACH_CASE (c, pointers, array) {
        if (case_atom(pointers, c)->places->count == 0)
            continue;
        ShortArray first = {element, place_array_length(case_place(pointers, c, 0), element->size)};
        return ptr_is_at(pointers, ptr_followed(pointers, array), starts_short_array, &first) ==
                       BIT_TRUE
                   ? first.length
                   : 0;
    }
    return 0;
}

/* Its elements are cells of their own, so an index chooses among them. */
static Ptr index_short_array(Logic *logic, Ptr array, ShortArray shape, Int index)
{
    Pointers *pointers = &logic->pointers;
    Ptr element = ptr_constant(pointers, BESIDE_FIELD);
    for (int64_t i = 0; i < shape.length; i++) {
        Int number = exact_constant(pointers, i);

        element = ptr_choose(pointers, int_compare(&logic->integers, OPERATOR_EQ, index, number),
                             ptr_move(pointers, array, i * shape.element->size), element);
    }
    return element;
}

static Ptr index_objects(Logic *logic, Ptr array, const Type *element, Int index)
{
    Pointers *pointers = &logic->pointers;
    int64_t length = short_length(pointers, array, element);
    if (length > 0)
        return index_short_array(logic, array, (ShortArray){element, length}, index);
    Bit is_followed = bit_or(logic->circuit, ptr_starts_element(pointers, array, element),
                             bit_not(int_nonzero(&logic->integers, index)));
    lose_track_if(logic, bit_and(logic->circuit, bit_not(is_followed),
                                 ptr_is_at(pointers, array, is_in_other_array, element)));
    return ptr_choose(pointers, is_followed, ptr_other_element(pointers, array, index),
                      ptr_constant(pointers, BESIDE_FIELD));
}

static bool is_no_plain_data(const void *context, Place place)
{
    const Cell *cell = place_cell(place);
    (void)context;
    return !cell || cell->kind == CELL_POINTER || cell_is_opaque(cell);
}

static Ptr index_plain_data(Logic *logic, Ptr array, int64_t size, Int index)
{
    Pointers *pointers = &logic->pointers;
    IntNode number = logic->integers.nodes.items[index];
    bool is_constant = number.kind == INT_CONSTANT && llabs((int64_t)number.value) < INT32_MAX;
    Int shift = is_constant ? NO_INT : exact_product(pointers, index, size);
    Int word = int_arithmetic(&logic->integers, OPERATOR_MUL,
                              int_convert(&logic->integers, OPERATOR_TRUNC, index, OFFSET_WIDTH),
                              offset_constant(pointers, size));
    Ptr stepped = NO_PTR;
    note_index(pointers, index);
    EACH_CASE (c, pointers, array) {
        uint32_t first_new = pointers->atoms.count;
        Ptr here = is_constant ? case_step(pointers, c, (int64_t)number.value * size,
                                           offset_constant(pointers, 0), NO_INT)
                               : case_step(pointers, c, 0, word, shift);
        if (pointers->atoms.count > first_new) {
            pointers->atoms.items[first_new].room = 0;
            pointers->atoms.items[first_new].extent = NULL;
        }
        stepped = stepped == NO_PTR ? here : ptr_choose(pointers, c->guard, here, stepped);
    }
    return stepped;
}

Ptr index_pointer(Logic *logic, Ptr array, const Type *element, Int index)
{
    Pointers *pointers = &logic->pointers;
    if (!types_have(&logic->body->universe.indexed, element)) {
        lose_track_if(logic, type_is_number(element)
                                 ? ptr_is_at(pointers, array, is_no_plain_data, NULL)
                                 : BIT_TRUE);
        return index_plain_data(logic, array, element->size, index);
    }
    Bit is_among_links =
        element->kind == TYPE_POINTER ? ptr_is_among_links(pointers, array) : BIT_FALSE;
    Ptr other = is_among_links == BIT_TRUE ? NULL_PTR : index_objects(logic, array, element, index);
    if (is_among_links == BIT_FALSE)
        return other;
    return ptr_choose(pointers, is_among_links,
                      index_plain_data(logic, array, element->size, index), other);
}

Bit is_in_bounds(Logic *logic, const Expr *address, Ptr p, int64_t size)
{
    while (address->kind == EXPR_OFFSET || address->kind == EXPR_OLD ||
           address->kind == EXPR_LOOP_ENTRY || address->kind == EXPR_HERE)
        address = address->a;
    if (address->kind != EXPR_INDEX)
        return BIT_TRUE;
    Bit is_counted =
        type_is_number(address->type->target) ? BIT_TRUE : ptr_is_among_links(&logic->pointers, p);
    if (is_counted == BIT_FALSE)
        return BIT_TRUE;
    return bit_implies(logic->circuit, is_counted,
                       ptr_has_bytes(&logic->pointers, p, exact_constant(&logic->pointers, size)));
}

/* The length of a literal, or -1 for any other global. */
static int64_t length_of_literal(const Global *global)
{
    int64_t length = 0;
    if (!global->is_constant || !global->is_defined || global->type->kind != TYPE_ARRAY)
        return -1;
    VEC_EACH (part, global->initial) {
        if (part->size != 1)
            return -1;
        length += part->offset == length && part->number != 0;
    }
    return length;
}

Int bytes_before_nul(Logic *logic, State state, Ptr p)
{
    Term read = heap_read(&logic->heap, state, p, STRING_WIDTH);
    Int length = int_convert(&logic->integers, OPERATOR_ZEXT, read.id, EXACT_WIDTH);
    VEC_EACH (global, logic->body->globals)
        if (length_of_literal(*global) >= 0)
            length = int_choose(
                &logic->integers, ptr_equal(&logic->pointers, p, logic_global(logic, *global)),
                exact_constant(&logic->pointers, length_of_literal(*global)), length);
    return length;
}

Bit is_string(Logic *logic, State state, Ptr p)
{
    Pointers *pointers = &logic->pointers;
    Int size = exact_sum(pointers, bytes_before_nul(logic, state, p), exact_constant(pointers, 1));
    Bit facts[] = {heap_is_live(&logic->heap, state, p), ptr_is_in_bytes(pointers, p),
                   ptr_has_bytes(pointers, p, size)};
    return bit_all(logic->circuit, facts, COUNT_OF(facts));
}

Scalar encode_length(Logic *logic, const Expr *expr, Context context)
{
    Scalar string = encode_scalar(logic, expr->a, context);
    Ptr p = string.term.id;
    Bit is_readable =
        bit_and(logic->circuit, string.is_readable, is_string(logic, context.state, p));
    return (Scalar){{bytes_before_nul(logic, context.state, p), EXACT_WIDTH}, is_readable};
}

/* `holds` implies each instance; or for an existential goal, each instance implies `holds`. */
typedef struct RangeFact {
    Bit holds;
    Side side;
    const Set *range;
    Property property;
    uint32_t depth, indices_seen;
} RangeFact;

static Bit instance(Logic *logic, const Set *range, const Property *property, Int index, Side side,
                    bool is_universal)
{
    Pointers *pointers = &logic->pointers;
    Bit is_above = exact_at_most(pointers, range->start, index);
    Bit is_member = bit_and(logic->circuit, is_above, exact_at_most(pointers, index, range->end));
    if (is_member == BIT_FALSE)
        return is_universal ? BIT_TRUE : BIT_FALSE;
    return (is_universal ? bit_implies : bit_and)(logic->circuit, is_member,
                                                  property->at(logic, property, index, side));
}

static Int skolem_index(Logic *logic)
{
    if (!logic->shares_skolems)
        return int_unknown(&logic->integers, EXACT_WIDTH);
    while (logic->skolem_indices.count <= logic->skolems_in_use)
        VEC_PUSH(logic->arena, logic->skolem_indices, int_unknown(&logic->integers, EXACT_WIDTH));
    return logic->skolem_indices.items[logic->skolems_in_use++];
}

Bit quantify_range(Logic *logic, const Set *range, Property property, Side side, bool is_universal)
{
    uint32_t depth = logic->pointers.depth;
    bool is_goal = side == SIDE_PROVE;
    if (is_universal != is_goal) {
        Bit holds = bit_new_as(logic->circuit, is_universal ? "for all" : "for some");
        VEC_PUSH(logic->arena, logic->range_facts,
                 (RangeFact){holds, side, range, property, depth, 0});
        return holds;
    }
    Int index = is_goal ? skolem_index(logic) : int_unknown(&logic->integers, EXACT_WIDTH);
    logic->pointers.depth = is_goal && depth == 0 ? 1 : depth;
    note_index(&logic->pointers, index);
    Bit holds = instance(logic, range, &property, index, side, is_goal);
    logic->pointers.depth = depth;
    return holds;
}

/* An instance is too deep to bring further indices. */
static void add_instance(Logic *logic, RangeFact fact, Int index)
{
    bool is_assumed = fact.side == SIDE_ASSUME;
    logic->pointers.depth = fact.depth > 2 ? fact.depth : 2;
    Bit here = instance(logic, fact.range, &fact.property, index, fact.side, is_assumed);
    ASSERT_INSTANCE(logic->circuit, AXIOM_INSTANTIATION,
                    is_assumed ? bit_not(fact.holds) : fact.holds,
                    is_assumed ? here : bit_not(here));
}

bool instantiate_ranges(Logic *logic)
{
    bool added = false;
    for (uint32_t i = 0; i < logic->range_facts.count; i++) {
        for (uint32_t seen;
             (seen = logic->range_facts.items[i].indices_seen) < logic->pointers.indices.count;
             added = true) {
            logic->range_facts.items[i].indices_seen++;
            add_instance(logic, logic->range_facts.items[i], logic->pointers.indices.items[seen]);
        }
    }
    return added;
}
