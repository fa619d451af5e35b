/* An extent comes from the type of the object, and for an array at its end from the size of the
 * allocation. A step carries the extent of the pointer that it starts from along. */
#include "abstraction/vc/extent.h"

#include "abstraction/encode/array.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/doubt.h"

Int as_byte_count(Execution *x, Term count)
{
    return int_convert(&x->logic->integers, OPERATOR_ZEXT, count.id, OFFSET_WIDTH);
}

static Int bytes(Execution *x, int64_t count)
{
    return offset_constant(x->pointers, count);
}

static bool is_aggregate(const Type *type)
{
    return type->kind == TYPE_STRUCT || type->kind == TYPE_UNION || type->kind == TYPE_ARRAY;
}

static const Type *shape_of(const Cell *cell)
{
    const Type *type = cell->type;
    return is_aggregate(type->kind == TYPE_ARRAY ? type->target : type) ? type : NULL;
}

/* All that is known of a pointer in the middle of some array is that one element is there. */
static Extent extent_of_element(Execution *x, const Atom *atom, int64_t delta)
{
    const Type *type = atom->pointee;
    bool has_shape = type && atom->room > 0 && is_aggregate(type);
    return (Extent){bytes(x, delta), bytes(x, atom->room), BIT_FALSE, has_shape ? type : NULL,
                    delta};
}

static bool is_declared(const Atom *atom)
{
    return atom->kind == ATOM_STATIC || atom->kind == ATOM_STACK;
}

/* The last cell of an object takes up whatever the allocation has left. */
static Extent extent_of_cell(Execution *x, const Atom *atom, Place place)
{
    const Cell *cell = place_cell(place);
    if (!cell)
        return (Extent){bytes(x, 0), bytes(x, 0), BIT_FALSE, NULL, 0};
    int64_t position = place.offset - cell->offset;
    bool is_last = cell == &VEC_LAST(place.root->cells);
    Extent extent = {bytes(x, position), bytes(x, cell->size < UNBOUNDED_SIZE ? cell->size : 0),
                     BIT_TRUE, shape_of(cell), position};
    if (is_last && atom->has_size && (cell->kind == CELL_BYTES || type_is_number(place.root))) {
        Int start = bytes(x, cell->offset);
        Integers *integers = &x->logic->integers;
        extent.size =
            int_choose(integers, int_compare_later(integers, OPERATOR_ULE, start, atom->size),
                       int_arithmetic(integers, OPERATOR_SUB, atom->size, start), bytes(x, 0));
    } else if (is_last && (!is_declared(atom) || cell->size >= UNBOUNDED_SIZE)) {
        extent.is_exact = BIT_FALSE;
    }
    return extent;
}

static Extent choose_extent(Execution *x, Bit condition, Extent then, Extent otherwise)
{
    Integers *integers = &x->logic->integers;
    if (then.shape != otherwise.shape || (then.shape && then.within != otherwise.within)) {
        /* Only one shape is kept, and an extent that has lost its own must not be trusted. */
        if (then.shape)
            then = (Extent){then.position, bytes(x, 0), BIT_FALSE, NULL, 0};
        otherwise = (Extent){otherwise.position, otherwise.shape ? bytes(x, 0) : otherwise.size,
                             otherwise.shape ? BIT_FALSE : otherwise.is_exact, NULL, 0};
    }
    return (Extent){int_choose(integers, condition, then.position, otherwise.position),
                    int_choose(integers, condition, then.size, otherwise.size),
                    bit_choose(x->circuit, condition, then.is_exact, otherwise.is_exact),
                    then.shape, then.within};
}

static Extent extent_at(Execution *x, const Case *c, uint32_t index)
{
    const Atom *atom = case_atom(x->pointers, c);
    if (atom->is_loose && (atom->is_stray || place_is_in_bytes(atom->places->items[index])) &&
        !atom->has_size)
        return extent_of_element(x, atom, c->delta);
    return extent_of_cell(x, atom, case_place(x->pointers, c, index));
}

static Extent moved(Execution *x, Extent extent, int64_t distance, Int index)
{
    extent.position = offset_sum(x->pointers, offset_sum(x->pointers, index, extent.position),
                                 bytes(x, distance));
    extent.within = (int64_t)((uint64_t)extent.within + (uint64_t)distance);
    return extent;
}

static Extent extent_of(Execution *x, const Case *c)
{
    const Atom *atom = case_atom(x->pointers, c);
    if (atom->extent)
        return moved(x, *atom->extent, c->delta, bytes(x, 0));
    if (atom->is_stepped) /* by a contract */
        return (Extent){bytes(x, 0), bytes(x, 0), BIT_FALSE, NULL, 0};
    uint32_t count = atom->places->count;
    Extent extent = extent_at(x, c, 0);
    for (uint32_t i = 1; i < count; i++)
        extent = choose_extent(x, atom_is_at(x->pointers, c->atom, i), extent_at(x, c, i), extent);
    return extent;
}

static Fit fit_in(Execution *x, Extent extent, Int count)
{
    Integers *integers = &x->logic->integers;
    Bit is_inside = int_compare_later(integers, OPERATOR_ULE, count, extent.size);
    if (is_inside != BIT_FALSE)
        is_inside =
            bit_and(x->circuit, is_inside,
                    int_compare_later(integers, OPERATOR_ULE, extent.position,
                                      int_arithmetic(integers, OPERATOR_SUB, extent.size, count)));
    return (Fit){is_inside, bit_and(x->circuit, extent.is_exact, bit_not(is_inside))};
}

/* An array within a type, by the offset of a byte in it. */
typedef struct {
    const Type *type; /* NULL if there is none, or members of a union disagree */
    int64_t position;
} InnerArray;

/* The outermost array around the offset whose elements have the stride, or else the innermost. */
static InnerArray find_array(const Type *type, int64_t offset, int64_t stride)
{
    InnerArray found = {0};
    if (type->kind == TYPE_ARRAY && type->target->size > 0) {
        if (type->target->size == stride || !is_aggregate(type->target))
            return (InnerArray){type, offset};
        return offset < 0 ? found : find_array(type->target, offset % type->target->size, stride);
    }
    VEC_EACH (member, type->members) {
        if (offset < member->offset || offset >= member->offset + member->type->size)
            continue;
        InnerArray here = find_array(member->type, offset - member->offset, stride);
        if (here.type &&
            (!found.type || here.type->size - here.position < found.type->size - found.position))
            found = here;
    }
    return found;
}

/* The extent of the array in an element, which has no bytes unless that element is in bounds. */
static Extent narrowed(Execution *x, Extent outer, int64_t stride)
{
    if (!outer.shape || outer.shape->size == stride)
        return outer;
    InnerArray inner = find_array(outer.shape, outer.within, stride);
    if (inner.type == outer.shape)
        return outer;
    if (!inner.type)
        return (Extent){outer.position, bytes(x, 0), BIT_FALSE, NULL, 0};
    Extent whole = moved(x, outer, -inner.position, bytes(x, 0));
    Bit is_there = fit_in(x, whole, bytes(x, inner.type->size)).is_inside;
    return (Extent){
        bytes(x, inner.position),
        int_choose(&x->logic->integers, is_there, bytes(x, inner.type->size), bytes(x, 0)),
        BIT_FALSE, is_aggregate(inner.type->target) ? inner.type : NULL, inner.position};
}

/* A case at which no object is has no say: to follow it is another fault. */
static void add_case(Execution *x, Fit *sum, const Case *c, Fit here)
{
    sum->is_inside =
        bit_and(x->circuit, sum->is_inside, bit_implies(x->circuit, c->guard, here.is_inside));
    sum->is_outside =
        bit_or(x->circuit, sum->is_outside, bit_and(x->circuit, c->guard, here.is_outside));
}

/* Most accesses are to a field of what the pointer is declared to point at. */
static bool is_within_pointee(Execution *x, const Case *c, Int count)
{
    const Atom *atom = case_atom(x->pointers, c);
    IntNode number = x->logic->integers.nodes.items[count];
    return !atom->is_stepped && number.kind == INT_CONSTANT && c->delta >= 0 &&
           c->delta <= atom->room && number.value <= (uint64_t)(atom->room - c->delta);
}

static bool holds_aggregates(const void *context, Place place)
{
    (void)context;
    return place_is_in_bytes(place) && shape_of(place_cell(place));
}

/* Where contracts speak of arrays, the formula has what they say of the size. */
static Fit or_by_position(Execution *x, Fit fit, Ptr p, Int count)
{
    if (!x->body->universe.has_arrays || fit.is_inside == BIT_TRUE)
        return fit;
    Bit fits = bit_and(x->circuit,
                       ptr_has_bytes(x->pointers, p, exact_count(x, (Term){count, OFFSET_WIDTH})),
                       bit_not(ptr_is_at(x->pointers, p, holds_aggregates, NULL)));
    return (Fit){bit_or(x->circuit, fit.is_inside, fits), fit.is_outside};
}

Fit fit_of(Execution *x, Ptr p, Int count, bool as_member)
{
    Fit fit = {BIT_TRUE, BIT_FALSE};
    EACH_CASE (c, x->pointers, p) {
        if (case_atom(x->pointers, c)->places->count == 0 ||
            (!as_member && is_within_pointee(x, c, count)))
            continue;
        Extent extent = extent_of(x, c);
        add_case(x, &fit, c, fit_in(x, as_member ? narrowed(x, extent, 1) : extent, count));
    }
    return or_by_position(x, fit, p, count);
}

static Extent extent_of_object(Execution *x, const Case *c, uint32_t index)
{
    const Atom *atom = case_atom(x->pointers, c);
    Place place = case_place(x->pointers, c, index);
    if (atom->is_loose && place_is_in_bytes(atom->places->items[index]) && !atom->has_size)
        return extent_of_element(x, atom, c->delta);
    const Cell *last = place.root->cells.count ? &VEC_LAST(place.root->cells) : NULL;
    bool is_sized = is_declared(atom) && last && last->size < UNBOUNDED_SIZE;
    return (Extent){bytes(x, place.offset),
                    atom->has_size ? atom->size : bytes(x, place.root->size),
                    atom->has_size || is_sized ? BIT_TRUE : BIT_FALSE, NULL, 0};
}

Fit fit_in_object(Execution *x, Ptr p, Int count)
{
    Fit fit = {BIT_TRUE, BIT_FALSE};
    EACH_CASE (c, x->pointers, p) {
        const Atom *atom = case_atom(x->pointers, c);
        uint32_t places = atom->places->count;
        if (places == 0 || is_within_pointee(x, c, count))
            continue;
        Extent extent = atom->is_stepped ? extent_of(x, c) : extent_of_object(x, c, 0);
        for (uint32_t i = 1; i < places && !case_atom(x->pointers, c)->is_stepped; i++)
            extent = choose_extent(x, atom_is_at(x->pointers, c->atom, i),
                                   extent_of_object(x, c, i), extent);
        add_case(x, &fit, c, fit_in(x, extent, count));
    }
    return or_by_position(x, fit, p, count);
}

static Ptr step_case(Execution *x, const Case *c, const Instruction *move, int64_t distance,
                     Int index, Int shift)
{
    uint32_t first_new = x->pointers->atoms.count;
    Ptr stepped = case_step(x->pointers, c, distance, index, shift);
    if (x->pointers->atoms.count == first_new || !x->task->gives_verdict)
        return stepped;
    Extent extent = extent_of(x, c);
    if (move->opcode == OP_INDEX)
        extent = narrowed(x, extent, move->number);
    extent = moved(x, extent, distance, index);
    x->pointers->atoms.items[first_new].extent = arena_copy(x->arena, &extent, sizeof extent);
    return stepped;
}

/* The bytes of the move's index as a mathematical integer, or NO_INT. */
static Int shift_of(Execution *x, const Instruction *move, int64_t distance)
{
    if (!x->body->universe.has_arrays)
        return NO_INT;
    if (move->opcode != OP_INDEX) {
        const Type *element = x->body->targets[move->operands.items[0]].pointee;
        note_index(x->pointers,
                   exact_constant(x->pointers,
                                  type_is_number(element) ? distance / element->size : distance));
        return NO_INT;
    }
    Int index =
        int_convert(&x->logic->integers, OPERATOR_SEXT, operand(x, move, 1).id, EXACT_WIDTH);
    note_index(x->pointers, index);
    return exact_product(x->pointers, index, move->number);
}

Ptr step_in_array(Execution *x, const Instruction *move, Ptr from, int64_t distance)
{
    Int index = bytes(x, 0);
    if (move->opcode == OP_INDEX)
        index = int_arithmetic(
            &x->logic->integers, OPERATOR_MUL,
            int_convert(&x->logic->integers, OPERATOR_SEXT, operand(x, move, 1).id, OFFSET_WIDTH),
            bytes(x, move->number));
    Int shift = shift_of(x, move, distance);
    Ptr stepped = NO_PTR;
    EACH_CASE (c, x->pointers, from) {
        Ptr here = step_case(x, c, move, distance, index, shift);
        stepped = stepped == NO_PTR ? here : ptr_choose(x->pointers, c->guard, here, stepped);
    }
    return stepped;
}
