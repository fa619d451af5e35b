/* An object's own atom names the unknowns, when they are first asked for. Steps add to them. */
#include "abstraction/encode/array.h"

#include "abstraction/analysis/loops.h"
#include "abstraction/encode/axioms.h"

Int exact_constant(Pointers *pointers, int64_t number)
{
    return int_constant(pointers->integers, EXACT_WIDTH, (uint64_t)number);
}

static Int or_zero(Pointers *pointers, Int a)
{
    return a == NO_INT ? exact_constant(pointers, 0) : a;
}

static Int unless_zero(Pointers *pointers, Int a)
{
    return a == exact_constant(pointers, 0) ? NO_INT : a;
}

Int exact_sum(Pointers *pointers, Int a, Int b)
{
    if (a == NO_INT || b == NO_INT)
        return a == NO_INT ? b : a;
    return unless_zero(pointers, int_arithmetic(pointers->integers, OPERATOR_ADD, a, b));
}

Int exact_product(Pointers *pointers, Int a, int64_t factor)
{
    if (a == NO_INT)
        return a;
    return unless_zero(pointers, int_arithmetic(pointers->integers, OPERATOR_MUL, a,
                                                exact_constant(pointers, factor)));
}

Int exact_difference(Pointers *pointers, Int a, Int b)
{
    return int_arithmetic(pointers->integers, OPERATOR_SUB, or_zero(pointers, a),
                          or_zero(pointers, b));
}

Bit exact_at_most(Pointers *pointers, Int a, Int b)
{
    return int_compare(pointers->integers, OPERATOR_SLE, or_zero(pointers, a),
                       or_zero(pointers, b));
}

static Int named(Pointers *pointers, Int *unknown)
{
    assert(pointers->universe->has_arrays);
    if (*unknown == NO_INT)
        *unknown = int_unknown(pointers->integers, EXACT_WIDTH);
    return *unknown;
}

Int case_position(Pointers *pointers, const Case *c, uint32_t place)
{
    const Atom *atom = case_atom(pointers, c);
    Atom *object = &pointers->atoms.items[atom->object];
    Place start = object->places->items[place];
    bool is_anywhere =
        object->is_loose && !atom->is_settled && (object->is_stray || place_is_in_bytes(start));
    Int position =
        exact_constant(pointers, start.offset + c->delta + (atom->is_stepped ? atom->origin : 0));
    if (atom->is_stepped)
        position = exact_sum(pointers, exact_sum(pointers, atom->shift, position),
                             exact_constant(pointers, atom->distance));
    return or_zero(
        pointers,
        exact_sum(pointers, is_anywhere ? named(pointers, &object->own_shift) : NO_INT, position));
}

Int case_element(Pointers *pointers, const Case *c, uint32_t place)
{
    const Atom *atom = case_atom(pointers, c);
    Atom *object = &pointers->atoms.items[atom->object];
    if (!place_is_indexed(pointers->universe, atom->places->items[place]))
        return exact_constant(pointers, 0);
    return or_zero(
        pointers,
        exact_sum(pointers,
                  object->kind == ATOM_VALUE ? named(pointers, &object->own_element) : NO_INT,
                  atom->element));
}

static Int case_capacity(Pointers *pointers, const Case *c, uint32_t place)
{
    uint32_t id = case_atom(pointers, c)->object;
    Atom *object = &pointers->atoms.items[id];
    const Type *root = object->places->items[place].root;
    if (object->capacity != NO_INT)
        return object->capacity;
    Int capacity = named(pointers, &object->capacity);
    bool is_declared =
        object->kind == ATOM_STATIC && root->size > 0 && !type_cell_at(root, root->size);
    Int size = object->has_size
                   ? int_convert(pointers->integers, OPERATOR_ZEXT, object->size, EXACT_WIDTH)
               : is_declared ? exact_constant(pointers, root->size)
                             : NO_INT;
    if (size != NO_INT)
        ASSERT_INSTANCE(pointers->circuit, AXIOM_CAPACITY,
                        int_compare(pointers->integers, OPERATOR_EQ, capacity, size));
    for (uint32_t other = 0; other < pointers->atoms.count; other++)
        if (other != id && pointers->atoms.items[other].object == other &&
            pointers->atoms.items[other].capacity != NO_INT)
            int_congruent(
                pointers->integers,
                ptr_same_object(pointers, ptr_name(pointers, id, 0), ptr_name(pointers, other, 0)),
                capacity, pointers->atoms.items[other].capacity);
    return capacity;
}

typedef Int Measure(Pointers *pointers, const Case *c, uint32_t place);

static Int measure(Pointers *pointers, Ptr p, Measure *of)
{
    Int value = NO_INT;
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            Int here = of(pointers, c, i);
            value = value == NO_INT ? here
                                    : int_choose(pointers->integers,
                                                 bit_and(pointers->circuit, c->guard,
                                                         atom_is_at(pointers, c->atom, i)),
                                                 here, value);
        }
    }
    return or_zero(pointers, value);
}

Int ptr_position(Pointers *pointers, Ptr p)
{
    return measure(pointers, p, case_position);
}

Int ptr_element(Pointers *pointers, Ptr p)
{
    return measure(pointers, p, case_element);
}

Int ptr_capacity(Pointers *pointers, Ptr p)
{
    return measure(pointers, p, case_capacity);
}

typedef Bit ElementTest(Pointers *pointers, const Case *c, uint32_t place);

static Bit holds_if_indexed(Pointers *pointers, Ptr p, ElementTest *test)
{
    Circuit *circuit = pointers->circuit;
    Bit holds = BIT_TRUE;
    if (pointers->universe->indexed.count == 0)
        return holds;
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            if (!place_is_indexed(pointers->universe, case_place(pointers, c, i)))
                continue;
            Bit is_here = bit_and(circuit, c->guard, atom_is_at(pointers, c->atom, i));
            holds = bit_and(circuit, holds, bit_implies(circuit, is_here, test(pointers, c, i)));
        }
    }
    return holds;
}

static Bit is_first(Pointers *pointers, const Case *c, uint32_t place)
{
    return bit_not(int_nonzero(pointers->integers, case_element(pointers, c, place)));
}

/* Whether so many bytes from the start of the case's object lie inside it. */
static Bit fits_in_object(Pointers *pointers, const Case *c, uint32_t place, Int bytes)
{
    Bit fits = exact_at_most(pointers, bytes, case_capacity(pointers, c, place));
    return bit_and(pointers->circuit, fits,
                   exact_at_most(pointers, bytes, exact_constant(pointers, MAX_CAPACITY)));
}

static Bit exists(Pointers *pointers, const Case *c, uint32_t place)
{
    Int element = case_element(pointers, c, place);
    Int end = exact_product(pointers, exact_sum(pointers, element, exact_constant(pointers, 1)),
                            case_place(pointers, c, place).root->size);
    Bit fits = fits_in_object(pointers, c, place, end);
    return bit_and(pointers->circuit, fits, exact_at_most(pointers, NO_INT, element));
}

static Bit is_only(Pointers *pointers, const Case *c, uint32_t place)
{
    return exact_at_most(pointers, case_capacity(pointers, c, place),
                         exact_constant(pointers, case_place(pointers, c, place).root->size));
}

Bit ptr_is_first_element(Pointers *pointers, Ptr p)
{
    return holds_if_indexed(pointers, p, is_first);
}

Bit ptr_element_exists(Pointers *pointers, Ptr p)
{
    return holds_if_indexed(pointers, p, exists);
}

Bit ptr_is_only_element(Pointers *pointers, Ptr p)
{
    return holds_if_indexed(pointers, p, is_only);
}

static Bit case_has_bytes(Pointers *pointers, const Case *c, uint32_t index, Int count)
{
    Circuit *circuit = pointers->circuit;
    Place place = case_place(pointers, c, index);
    const Cell *cell = place_cell(place);
    if (!cell || cell->kind == CELL_POINTER || cell_is_opaque(cell))
        return BIT_FALSE;
    Int position = case_position(pointers, c, index), end = exact_sum(pointers, position, count);
    Bit has = exact_at_most(pointers, exact_constant(pointers, cell->offset), position);
    bool is_open = cell->size >= UNBOUNDED_SIZE || type_is_number(place.root);
    if (!is_open)
        has = bit_and(
            circuit, has,
            exact_at_most(pointers, end, exact_constant(pointers, cell->offset + cell->size)));
    /* An allocation may be cut short within the last array of its type. */
    if (is_open || (cell == &VEC_LAST(place.root->cells) &&
                    pointers->atoms.items[case_atom(pointers, c)->object].has_size))
        has = bit_and(circuit, has, fits_in_object(pointers, c, index, end));
    return has;
}

Bit ptr_has_bytes(Pointers *pointers, Ptr p, Int count)
{
    Circuit *circuit = pointers->circuit;
    Bit has = BIT_FALSE;
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            Bit is_here = bit_and(circuit, c->guard, atom_is_at(pointers, c->atom, i));
            has = bit_or(circuit, has,
                         bit_and(circuit, is_here, case_has_bytes(pointers, c, i, count)));
        }
    }
    return bit_and(circuit, has, ptr_element_exists(pointers, p));
}

static bool starts_element(const void *element, Place place)
{
    return place.root == element && place.offset == 0;
}

Bit ptr_starts_element(Pointers *pointers, Ptr p, const Type *element)
{
    Bit starts = ptr_is_at(pointers, p, starts_element, element);
    EACH_CASE (c, pointers, p)
        if (case_atom(pointers, c)->is_stepped)
            starts = bit_and(pointers->circuit, starts, bit_not(c->guard));
    return starts;
}

static bool is_among_links(const void *context, Place place)
{
    (void)context;
    return place_is_in_bytes(place) && cell_holds_links(place_cell(place));
}

Bit ptr_is_among_links(Pointers *pointers, Ptr p)
{
    return ptr_is_at(pointers, p, is_among_links, NULL);
}

static uint32_t other_element(Pointers *pointers, uint32_t from, Int count)
{
    if (pointers->atoms.items[from].places->count == 0 || pointers->atoms.items[from].is_stepped)
        return from;
    atom_is_at(pointers, from, 0);
    Atom atom = pointers->atoms.items[from];
    atom.element = exact_sum(pointers, unless_zero(pointers, count), atom.element);
    TableKey key = {atom.object, atom.element, 0};
    uint32_t id = atom.object;
    if (atom.element == NO_INT || table_get(&pointers->elements, key, &id))
        return id;
    atom.settled = 0;
    VEC_PUSH(pointers->arena, pointers->atoms, atom);
    return table_put(pointers->arena, &pointers->elements, key, pointers->atoms.count - 1);
}

Ptr ptr_other_element(Pointers *pointers, Ptr p, Int count)
{
    Ptr moved = NO_PTR;
    EACH_CASE (c, pointers, p) {
        uint32_t id = other_element(pointers, c->atom, count);
        Ptr here = ptr_name(pointers, id, c->delta);
        note_index(pointers, or_zero(pointers, pointers->atoms.items[id].element));
        moved = moved == NO_PTR ? here : ptr_choose(pointers, c->guard, here, moved);
    }
    note_index(pointers, count);
    return moved;
}

void note_index(Pointers *pointers, Int index)
{
    if (pointers->depth <= 1 && !indices_have(&pointers->indices, index))
        VEC_PUSH(pointers->arena, pointers->indices, index);
}
