/* Pointer arithmetic. A step makes a new atom in the same object, whose offset from the atom that
 * it started at is a term: a constant plus an integer of the formula. */
#include "abstraction/encode/offset.h"

#include "abstraction/encode/array.h"

/* Without padding, to serve as a key. */
typedef struct {
    int64_t origin, distance;
    uint32_t object;
    Int index;
    uint64_t shift; /* an Int */
} Displacement;

Int offset_constant(Pointers *pointers, int64_t bytes)
{
    return int_constant(pointers->integers, OFFSET_WIDTH, (uint64_t)bytes);
}

Int offset_sum(Pointers *pointers, Int a, Int b)
{
    return int_arithmetic(pointers->integers, OPERATOR_ADD, a, b);
}

static Displacement displacement_of(Pointers *pointers, const Case *c)
{
    const Atom *atom = case_atom(pointers, c);
    if (!atom->is_stepped)
        return (Displacement){c->delta, 0, c->atom, offset_constant(pointers, 0), NO_INT};
    return (Displacement){atom->origin, (int64_t)((uint64_t)atom->distance + (uint64_t)c->delta),
                          atom->anchor, atom->index, atom->shift};
}

static uint32_t add_stepped_atom(Pointers *pointers, Displacement to)
{
    const Places *starts = pointers->atoms.items[to.object].places;
    Places *places = NEW(pointers->arena, Places);
    VEC_EACH (start, *starts)
        VEC_PUSH(pointers->arena, *places,
                 place_rounded((Place){start->root, start->offset + to.origin}));
    atom_is_at(pointers, to.object, 0);
    Atom atom = pointers->atoms.items[to.object];
    atom.places = places;
    atom.settled = 0;
    atom.is_stepped = true;
    atom.origin = to.origin;
    atom.distance = to.distance;
    atom.index = to.index;
    atom.anchor = to.object;
    atom.shift = (Int)to.shift;

    VEC_PUSH(pointers->arena, pointers->atoms, atom);
    uint32_t id = pointers->atoms.count - 1;
    ptr_mark(pointers, ptr_name(pointers, id, 0), MAY_BE_INTERIOR);
    return id;
}

Ptr case_step(Pointers *pointers, const Case *from, int64_t bytes, Int index, Int shift)
{
    if (case_atom(pointers, from)->places->count == 0)
        return ptr_name(pointers, from->atom, from->delta + 1);
    Displacement to = displacement_of(pointers, from);
    to.distance = (int64_t)((uint64_t)to.distance + (uint64_t)bytes);
    to.index = offset_sum(pointers, index, to.index);
    to.shift = exact_sum(pointers, shift, (Int)to.shift);
    if (to.distance == 0 && to.index == offset_constant(pointers, 0) && to.shift == NO_INT)
        return ptr_name(pointers, to.object, to.origin);
    uint32_t id = map_get(&pointers->steps, &to, sizeof to);
    if (id == MAP_ABSENT) {
        id = add_stepped_atom(pointers, to);
        map_put(pointers->arena, &pointers->steps, &to, sizeof to, id);
    }
    return ptr_name(pointers, id, 0);
}

/* A stepped atom that is moved on stands for the struct around its array, wherever in the array it
 * is, and a settled one for the array. Neither is at the sum of its offsets. */
static bool is_literal_address(const Atom *atom, const Case *c)
{
    return !atom->is_settled && (!atom->is_stepped || c->delta == 0);
}

bool cases_lie_apart_by(Pointers *pointers, const Case *a, const Case *b, int64_t *bytes)
{
    const Atom *x = case_atom(pointers, a), *y = case_atom(pointers, b);
    if (x->object != y->object || (!x->is_stepped && !y->is_stepped) || !is_literal_address(x, a) ||
        !is_literal_address(y, b))
        return false;
    Displacement from = displacement_of(pointers, a), to = displacement_of(pointers, b);
    *bytes = (int64_t)((uint64_t)to.origin + (uint64_t)to.distance - (uint64_t)from.origin -
                       (uint64_t)from.distance);
    return from.index == to.index && from.object == to.object;
}

static bool is_first_byte(const void *context, Place place)
{
    (void)context;
    return place.offset == 0;
}

static Bit case_is_start(Pointers *pointers, const Case *c, bool trusts_given);

/* Whether the steps have led to so many bytes from their atom, and the object starts there. */
static Bit is_start_at(Pointers *pointers, Displacement at, int64_t delta, bool trusts_given)
{
    Bit is_start = case_is_start(pointers, &(Case){delta, at.object, BIT_TRUE}, trusts_given);
    if (is_start == BIT_FALSE)
        return is_start;
    uint64_t beyond = (uint64_t)at.origin + (uint64_t)at.distance - (uint64_t)delta;
    Int missed = offset_sum(pointers, at.index, offset_constant(pointers, (int64_t)beyond));
    return bit_and(pointers->circuit, is_start, bit_not(int_nonzero(pointers->integers, missed)));
}

static Bit case_is_start(Pointers *pointers, const Case *c, bool trusts_given)
{
    Circuit *circuit = pointers->circuit;
    Atom atom = *case_atom(pointers, c);
    if (atom.is_stepped) {
        Displacement at = displacement_of(pointers, c);
        Bit at_origin = is_start_at(pointers, at, at.origin, trusts_given);
        return bit_or(circuit, at_origin, is_start_at(pointers, at, 0, trusts_given));
    }
    Ptr name = ptr_name(pointers, c->atom, c->delta);
    Bit is_start = bit_and(circuit, ptr_is_at(pointers, name, is_first_byte, NULL),
                           ptr_is_first_element(pointers, name));
    if (atom.is_loose && pointers->universe->has_arrays && !trusts_given)
        is_start = bit_and(circuit, is_start,
                           bit_not(int_nonzero(pointers->integers, ptr_position(pointers, name))));
    if (!atom.is_loose || (trusts_given && !(atom.provenance & MAY_BE_INTERIOR)))
        return is_start;
    return bit_and(circuit, is_start, bit_related(circuit, pointers->inners, atom.inner, 0));
}

static Bit is_start_of_object(Pointers *pointers, Ptr p, bool trusts_given)
{
    Bit is_start = BIT_FALSE;
    bool is_sure = true;
    EACH_CASE (c, pointers, p) {
        Bit here = case_is_start(pointers, c, trusts_given);
        is_sure &= here == BIT_TRUE;
        is_start = bit_or(pointers->circuit, is_start, bit_and(pointers->circuit, c->guard, here));
    }
    return is_sure ? BIT_TRUE : is_start;
}

Bit ptr_is_start(Pointers *pointers, Ptr p)
{
    return is_start_of_object(pointers, p, true);
}

Bit ptr_is_surely_start(Pointers *pointers, Ptr p)
{
    return is_start_of_object(pointers, p, false);
}

Bit ptr_has_mark(Pointers *pointers, Ptr p, Provenance marks)
{
    Bit has = BIT_FALSE;
    EACH_CASE (c, pointers, p)
        if (case_atom(pointers, c)->provenance & marks)
            has = bit_or(pointers->circuit, has, c->guard);
    return has;
}

void ptr_mark(Pointers *pointers, Ptr p, Provenance marks)
{
    Cases cases = ptr_cases(pointers, p);
    assert(cases.count == 1);
    if (p == NULL_PTR)
        return;
    pointers->atoms.items[cases.items[0].atom].provenance |= marks;
    if (marks & MAY_BE_INTERIOR)
        ptr_let_stray(pointers, p);
}
