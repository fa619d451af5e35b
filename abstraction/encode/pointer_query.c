/* Questions about pointers. Each is answered case by case and place by place, so whatever the
 * types rule out costs nothing. */
#include "abstraction/encode/pointer.h"

#include "abstraction/encode/array.h"
#include "abstraction/encode/offset.h"

Bit atom_is_at(Pointers *pointers, uint32_t id, uint32_t index)
{
    Atom *atom = &pointers->atoms.items[id];
    if (!atom->at) {
        Bit none = BIT_TRUE;
        atom->at = NEW_ARRAY(pointers->arena, Bit, atom->places->count);
        for (uint32_t i = 1; i < atom->places->count; i++) {
            Bit picked = bit_new(pointers->circuit);
            atom->at[i] = bit_and(pointers->circuit, none, picked);
            none = bit_and(pointers->circuit, none, bit_not(picked));
        }
        atom->at[0] = none;
    }
    return atom->at[index];
}

Bit atoms_share_node(Pointers *pointers, uint32_t a, uint32_t b)
{
    const Atom *x = &pointers->atoms.items[a], *y = &pointers->atoms.items[b];
    if (x->object == y->object)
        return BIT_TRUE;
    if (atoms_differ(x, y))
        return BIT_FALSE;
    return bit_related(pointers->circuit, pointers->nodes, x->node, y->node);
}

/* What two cases are asked, at each pair of their places that have the same root. The answer must
 * be no unless the `b_size` bytes from the second place reach the first or its cell. */
typedef struct Question {
    Bit (*ask)(Pointers *pointers, struct Question *question, Place a, Place b);
    const Atom *a, *b;
    const Case *a_case, *b_case;
    uint32_t a_place, b_place;
    int64_t a_size, b_size;
    Bit coincidence; /* whether two unknown positions are the same; made when first needed */
} Question;

static Bit ask_in_element(Pointers *pointers, Question *question, Place a, Place b)
{
    Bit here = question->ask(pointers, question, a, b);
    if (here == BIT_FALSE || !place_is_indexed(pointers->universe, a))
        return here;
    Int element = case_element(pointers, question->a_case, question->a_place);
    return bit_and(pointers->circuit, here,
                   int_compare(pointers->integers, OPERATOR_EQ, element,
                               case_element(pointers, question->b_case, question->b_place)));
}

/* How many bytes the second pointer lies behind the first, within one element. */
static Int distance_between(Pointers *pointers, const Question *question)
{
    Int from = case_position(pointers, question->a_case, question->a_place);
    return exact_difference(pointers, case_position(pointers, question->b_case, question->b_place),
                            from);
}

/* Those of the case's places from which `size` bytes may reach the place or its cell. */
static Indices places_near(Pointers *pointers, const Case *c, Place place, int64_t size)
{
    const Cell *cell = place_cell(place);
    if (size >= UNBOUNDED_SIZE || size < 0 || (cell && cell->size >= UNBOUNDED_SIZE))
        return atom_places_between(pointers, c->atom, (Place){place.root, INT64_MIN}, INT64_MAX);
    int64_t start = (cell ? cell->offset : place.offset) - c->delta;
    return atom_places_between(pointers, c->atom, (Place){place.root, start - size},
                               start + (cell ? cell->size - 1 : 0));
}

static Bit ask_places(Pointers *pointers, Question *question, const Case *a, const Case *b)
{
    Circuit *circuit = pointers->circuit;
    question->a = case_atom(pointers, a);
    question->b = case_atom(pointers, b);
    question->a_case = a;
    question->b_case = b;
    question->coincidence = BIT_FALSE;
    uint32_t a_count = question->a->places->count, b_count = question->b->places->count, sure = 0;
    bool share_selector = question->a->object == question->b->object;
    Bit answer = BIT_FALSE;
    for (uint32_t i = 0; i < a_count; i++) {
        Place x = case_place(pointers, a, i);
        Indices near = share_selector || b_count == 1
                           ? (Indices){&(uint32_t){share_selector ? i : 0}, 1, 0}
                           : places_near(pointers, b, x, question->b_size);
        VEC_EACH (each, near) {
            uint32_t j = *each;
            Place y = case_place(pointers, b, j);
            question->a_place = i;
            question->b_place = j;
            Bit here = x.root == y.root ? ask_in_element(pointers, question, x, y) : BIT_FALSE;
            if (here == BIT_FALSE)
                continue;
            sure += here == BIT_TRUE;
            here = bit_and(circuit, here, atom_is_at(pointers, a->atom, i));
            answer =
                bit_or(circuit, answer, bit_and(circuit, here, atom_is_at(pointers, b->atom, j)));
        }
    }
    return sure > 0 && sure == (share_selector ? a_count : a_count * b_count) ? BIT_TRUE : answer;
}

static bool is_vague_in(const Question *question, const Cell *cell)
{
    if (cell->kind == CELL_BYTES)
        return question->a->is_loose || question->b->is_loose;
    return cell->kind == CELL_INT && (question->a->is_stray || question->b->is_stray);
}

static Bit ask_same_position(Pointers *pointers, Question *question, Place a, Place b)
{
    bool is_exact = !question->a->is_loose && !question->b->is_loose;
    const Cell *cell = is_exact ? NULL : place_cell(a);
    if (!cell || !is_vague_in(question, cell) || cell != place_cell(b))
        return a.offset == b.offset ? BIT_TRUE : BIT_FALSE;
    if (pointers->universe->has_arrays)
        return bit_not(int_nonzero(pointers->integers, distance_between(pointers, question)));
    if (a.offset == b.offset)
        return bit_related(pointers->circuit, pointers->inners, question->a->inner,
                           question->b->inner);
    if (question->coincidence == BIT_FALSE)
        question->coincidence = bit_new(pointers->circuit);
    return question->coincidence;
}

static Bit cases_equal(Pointers *pointers, const Case *a, const Case *b)
{
    Circuit *circuit = pointers->circuit;
    bool same_delta = a->delta == b->delta;
    int64_t distance;
    if (a->atom == b->atom)
        return same_delta ? BIT_TRUE : BIT_FALSE;
    if (cases_lie_apart_by(pointers, a, b, &distance))
        return distance == 0 ? BIT_TRUE : BIT_FALSE;
    if (atoms_differ(case_atom(pointers, a), case_atom(pointers, b)))
        return BIT_FALSE;
    if (case_atom(pointers, a)->places->count == 0 || case_atom(pointers, b)->places->count == 0)
        return same_delta ? atoms_share_node(pointers, a->atom, b->atom) : BIT_FALSE;
    Bit same_place = ask_places(pointers, &(Question){.ask = ask_same_position}, a, b);
    if (same_place == BIT_FALSE && !same_delta)
        return BIT_FALSE;
    Bit is_null = atoms_share_node(pointers, a->atom, 0);
    if (same_place == BIT_FALSE)
        return bit_and(circuit, is_null, atoms_share_node(pointers, b->atom, 0));
    Bit same_position = bit_choose(circuit, is_null, same_delta ? BIT_TRUE : BIT_FALSE, same_place);
    return bit_and(circuit, atoms_share_node(pointers, a->atom, b->atom), same_position);
}

Bit ptr_equal(Pointers *pointers, Ptr p, Ptr q)
{
    Circuit *circuit = pointers->circuit;
    TableKey key = {p < q ? p : q, p < q ? q : p, 0};
    Bit equal = BIT_FALSE;
    if (p == q)
        return BIT_TRUE;
    if (table_get(&pointers->equalities, key, &equal))
        return equal;
    Cases left = ptr_cases(pointers, key.a), right = ptr_cases(pointers, key.b);
    if (left.count == 1 && right.count == 1)
        return table_put(pointers->arena, &pointers->equalities, key,
                         cases_equal(pointers, left.items, right.items));
    Ptr split = left.count > 1 ? key.a : key.b, other = left.count > 1 ? key.b : key.a;
    equal = BIT_FALSE;
    EACH_CASE (c, pointers, split) {
        Bit here = ptr_equal(pointers, ptr_name(pointers, c->atom, c->delta), other);
        equal = bit_or(circuit, equal, bit_and(circuit, c->guard, here));
    }
    return table_put(pointers->arena, &pointers->equalities, key, equal);
}

Bit ptr_is_null(Pointers *pointers, Ptr p)
{
    return ptr_equal(pointers, p, NULL_PTR);
}

Bit ptr_stems_from_null(Pointers *pointers, Ptr p)
{
    Bit stems = BIT_FALSE;
    EACH_CASE (c, pointers, p)
        stems =
            bit_or(pointers->circuit, stems,
                   bit_and(pointers->circuit, c->guard, atoms_share_node(pointers, c->atom, 0)));
    return stems;
}

/* Whether p and q are in one object, at places of which the question holds. */
static Bit ask_pointers(Pointers *pointers, Question question, Ptr p, Ptr q)
{
    Circuit *circuit = pointers->circuit;
    Bit answer = BIT_FALSE;
    EACH_CASE (a, pointers, p) {
        EACH_CASE (b, pointers, q) {
            if (atoms_differ(case_atom(pointers, a), case_atom(pointers, b)))
                continue;
            Bit here = ask_places(pointers, &question, a, b);
            if (here == BIT_FALSE)
                continue;
            here = bit_and(circuit, here, atoms_share_node(pointers, a->atom, b->atom));
            answer = bit_or(circuit, answer,
                            bit_and(circuit, here, bit_and(circuit, a->guard, b->guard)));
        }
    }
    return answer;
}

static Bit ask_clash(Pointers *pointers, Question *question, Place a, Place b)
{
    const Cell *cell = place_cell(a);
    if (!cell || cell != place_cell(b))
        return BIT_FALSE;
    if (pointers->universe->has_arrays && is_vague_in(question, cell) &&
        question->b_size < UNBOUNDED_SIZE) {
        Int distance = distance_between(pointers, question);
        Bit is_before_end =
            question->a_size >= UNBOUNDED_SIZE
                ? BIT_TRUE
                : exact_at_most(pointers, distance, exact_constant(pointers, question->a_size - 1));
        return bit_and(
            pointers->circuit, is_before_end,
            exact_at_most(pointers, exact_constant(pointers, 1 - question->b_size), distance));
    }
    bool overlap = a.offset < b.offset + question->b_size && b.offset < a.offset + question->a_size;
    return is_vague_in(question, cell) || (cell->kind == CELL_BYTES && overlap) ? BIT_TRUE
                                                                                : BIT_FALSE;
}

Bit ptr_may_clash(Pointers *pointers, Ptr p, int64_t p_size, Ptr q, int64_t q_size)
{
    Cases a = ptr_cases(pointers, p), b = ptr_cases(pointers, q);
    int64_t distance;
    if (a.count == 1 && b.count == 1 && q_size < UNBOUNDED_SIZE &&
        cases_lie_apart_by(pointers, a.items, b.items, &distance) &&
        (distance >= p_size || distance <= -q_size))
        return BIT_FALSE;
    return ask_pointers(pointers, (Question){.ask = ask_clash, .a_size = p_size, .b_size = q_size},
                        p, q);
}

static Bit ask_touched(Pointers *pointers, Question *question, Place a, Place start)
{
    (void)pointers;
    const Cell *cell = place_cell(a);
    bool touches =
        cell && (cell == place_cell(start) ||
                 (start.offset < cell->offset && cell->offset < start.offset + question->b_size));
    return touches ? BIT_TRUE : BIT_FALSE;
}

Bit ptr_cell_is_touched(Pointers *pointers, Ptr p, Ptr start, int64_t size)
{
    return ask_pointers(pointers, (Question){.ask = ask_touched, .b_size = size}, p, start);
}

static bool covers_cell(Place start, int64_t end, const Cell *cell)
{
    return start.offset <= cell->offset && end >= cell->offset + cell->size;
}

static Bit ask_spanned(Pointers *pointers, Question *question, Place a, Place start)
{
    const Cell *cell = place_cell(a);
    int64_t end = start.offset + question->b_size;
    if (ask_touched(pointers, question, a, start) == BIT_FALSE)
        return BIT_FALSE;
    if (cell->kind != CELL_BYTES || question->b_size >= UNBOUNDED_SIZE ||
        covers_cell(start, end, cell))
        return BIT_TRUE;
    if (a.offset < start.offset || a.offset + question->a_size > end)
        return BIT_FALSE;
    if (pointers->universe->has_arrays)
        return int_compare(pointers->integers, OPERATOR_EQ, distance_between(pointers, question),
                           exact_constant(pointers, start.offset - a.offset));
    return bit_related(pointers->circuit, pointers->inners, question->a->inner, question->b->inner);
}

Bit ptr_range_is_spanned(Pointers *pointers, Ptr p, int64_t p_size, Ptr start, int64_t size)
{
    return ask_pointers(pointers, (Question){.ask = ask_spanned, .a_size = p_size, .b_size = size},
                        p, start);
}

/* Of an element of an array, offsets tell only if both pointers were stepped alike. */
static Bit ask_within(Pointers *pointers, Question *question, Place a, Place start)
{
    const Cell *cell = place_cell(a);
    int64_t end = start.offset + question->b_size;
    Bit by_offsets = a.offset >= start.offset && a.offset < end ? BIT_TRUE : BIT_FALSE;
    if (!place_is_in_bytes(a) || cell != place_cell(start) || !is_vague_in(question, cell) ||
        covers_cell(start, end, cell))
        return by_offsets;
    Circuit *circuit = pointers->circuit;
    return bit_choose(
        circuit, bit_related(circuit, pointers->inners, question->a->inner, question->b->inner),
        by_offsets, bit_new(circuit));
}

Bit ptr_is_within(Pointers *pointers, Ptr p, Ptr start, const Type *type)
{
    bool has_open_end = type->size <= 1 || type_cell_at(type, type->size);
    int64_t size = has_open_end ? UNBOUNDED_SIZE : type->size;
    return ask_pointers(pointers, (Question){.ask = ask_within, .b_size = size}, p, start);
}

static Bit case_is_at(Pointers *pointers, const Case *c, PlaceTest *test, const void *context)
{
    uint32_t count = case_atom(pointers, c)->places->count, passed = 0;
    for (uint32_t i = 0; i < count; i++)
        passed += test(context, case_place(pointers, c, i));
    if (passed == 0 || passed == count)
        return passed ? BIT_TRUE : BIT_FALSE;
    bool list_passes = 2 * passed <= count;
    Bit listed = BIT_FALSE;
    for (uint32_t i = 0; i < count; i++)
        if (test(context, case_place(pointers, c, i)) == list_passes)
            listed = bit_or(pointers->circuit, listed, atom_is_at(pointers, c->atom, i));
    return list_passes ? listed : bit_not(listed);
}

Bit ptr_is_at(Pointers *pointers, Ptr p, PlaceTest *test, const void *context)
{
    Bit answer = BIT_FALSE;
    bool is_sure = true;
    EACH_CASE (c, pointers, p) {
        Bit here = case_is_at(pointers, c, test, context);
        is_sure &= here == BIT_TRUE;
        answer = bit_or(pointers->circuit, answer, bit_and(pointers->circuit, c->guard, here));
    }
    return is_sure ? BIT_TRUE : answer;
}

static bool is_in_bytes(const void *context, Place place)
{
    (void)context;
    return place_is_in_bytes(place);
}

Bit ptr_is_in_bytes(Pointers *pointers, Ptr p)
{
    return ptr_is_at(pointers, p, is_in_bytes, NULL);
}

static bool fits(const void *pointee, Place place)
{
    return place_fits(place, pointee);
}

Bit ptr_fits(Pointers *pointers, Ptr p, const Type *pointee)
{
    TableKey key = {p, pointee->id, 1};
    Bit answer;
    if (table_get(&pointers->equalities, key, &answer))
        return answer;
    return table_put(pointers->arena, &pointers->equalities, key,
                     ptr_is_at(pointers, p, fits, pointee));
}

static bool is_among(const void *places, Place place)
{
    return places_have(places, place) || places_have(places, place_rounded(place));
}

Bit ptr_is_among(Pointers *pointers, Ptr p, const Places *places)
{
    return ptr_is_at(pointers, p, is_among, places);
}

static bool has_root(const void *roots, Place place)
{
    return types_have(roots, place.root);
}

Bit ptr_has_root(Pointers *pointers, Ptr p, const Types *roots)
{
    return ptr_is_at(pointers, p, has_root, roots);
}

static bool is_plain_object(const void *bytes, Place place)
{
    return place.root == bytes;
}

Bit ptr_is_no_interior(Pointers *pointers, Ptr p)
{
    Bit is_plain = ptr_is_at(pointers, p, is_plain_object, pointers->universe->program->bytes);
    Bit is_start = BIT_FALSE;
    EACH_CASE (c, pointers, p)
        is_start = bit_or(pointers->circuit, is_start,
                          bit_and(pointers->circuit, c->guard,
                                  bit_related(pointers->circuit, pointers->inners,
                                              case_atom(pointers, c)->inner, 0)));
    return bit_implies(pointers->circuit, is_plain, is_start);
}

Bit ptr_is_representable(Pointers *pointers, Ptr p, const Places *places)
{
    Circuit *circuit = pointers->circuit;
    Bit fails = BIT_FALSE;
    EACH_CASE (c, pointers, p) {
        Bit is_fine = c->delta == 0 ? BIT_TRUE : BIT_FALSE;
        if (case_atom(pointers, c)->places->count > 0)
            is_fine = bit_choose(circuit, atoms_share_node(pointers, c->atom, 0), is_fine,
                                 case_is_at(pointers, c, is_among, places));
        fails = bit_or(circuit, fails, bit_and(circuit, c->guard, bit_not(is_fine)));
    }
    return bit_not(fails);
}
