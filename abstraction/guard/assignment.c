/* Tying a formula's unknowns to the values that they had in a run.
 *
 * The formula has no numbers for pointers, and often none for integers. So a value is stated by
 * how it compares with the other values. */
#include "abstraction/guard/assignment.h"

#include "abstraction/encode/linear.h"

Assignment assignment_new(Arena *arena, Logic *logic, const Trace *trace)
{
    Assignment assignment = {.arena = arena,
                             .logic = logic,
                             .trace = trace,
                             .atoms = NEW_ARRAY(arena, Assigned, logic->pointers.atoms.count),
                             .integers =
                                 NEW_ARRAY(arena, Assigned, logic->integers.nodes.count + 1)};
    assignment.atoms[0].is_known = true;
    return assignment;
}

/* The formula moves a pointer into an array as if it stood at the start, to find what is around. */
Assigned value_of_case(const Assignment *assignment, const Case *c)
{
    Assigned assigned = assignment->atoms[c->atom];
    if (c->delta != 0)
        assigned.is_known &= trace_has_object(assigned.value) &&
                             !(case_atom(&assignment->logic->pointers, c)->is_loose &&
                               trace_is_amid_data(assignment->trace, assigned.value));
    assigned.value.number += c->delta;
    return assigned;
}

Assigned value_of_pointer(const Assignment *assignment, Ptr p)
{
    Cases cases = ptr_cases(&assignment->logic->pointers, p);
    return cases.count == 1 ? value_of_case(assignment, cases.items) : (Assigned){0};
}

/* The one case that can have the value, if it has none yet. */
static const Case *only_open_case(const Assignment *assignment, Ptr p, Value value)
{
    const Case *open = NULL;
    EACH_CASE (c, &assignment->logic->pointers, p) {
        Assigned assigned = value_of_case(assignment, c);
        if (assigned.is_known ? same_value(assigned.value, value) : open != NULL)
            return NULL;
        open = assigned.is_known ? open : c;
    }
    return open && !assignment->atoms[open->atom].is_known ? open : NULL;
}

static void assign_case(Assignment *assignment, const Case *c, Value value)
{
    value.number -= c->delta;
    if (!trace_has_object(value) && (value.object == 0 ? value.number : c->delta) != 0)
        return;
    assignment->atoms[c->atom] = (Assigned){true, value};
    assignment->count++;
}

static void assign_integer(Assignment *assignment, Int a, Value value)
{
    IntNode node = assignment->logic->integers.nodes.items[a];
    if ((node.kind != INT_UNKNOWN && node.kind != INT_APPLICATION) ||
        assignment->integers[a].is_known)
        return;
    value.number = (int64_t)word_truncate((uint64_t)value.number, node.width);
    assignment->integers[a] = (Assigned){true, value};
}

void assign_term(Assignment *assignment, Term term, Value value)
{
    const Case *open = term.width ? NULL : only_open_case(assignment, term.id, value);
    if (term.width)
        assign_integer(assignment, term.id, value);
    else if (open)
        assign_case(assignment, open, value);
}

void assign_read(Assignment *assignment, Term term, Value value)
{
    const Case *open = term.width ? NULL : only_open_case(assignment, term.id, value);
    const Type *pointee = open ? case_atom(&assignment->logic->pointers, open)->pointee : NULL;
    if (term.width || !trace_has_object(value) ||
        (pointee && open->delta == 0 && trace_points_at(assignment->trace, value, pointee)))
        assign_term(assignment, term, value);
}

static Assigned value_of_integer(const Assignment *assignment, Int a)
{
    IntNode node = assignment->logic->integers.nodes.items[a];
    return node.kind == INT_CONSTANT ? (Assigned){true, {0, (int64_t)node.value}}
                                     : assignment->integers[a];
}

static Bit as_literal(Bit bit, bool holds)
{
    return holds ? bit : bit_not(bit);
}

static Bit integer_can_be(Assignment *assignment, Int a, uint64_t value)
{
    Integers *integers = &assignment->logic->integers;
    IntNode node = integers->nodes.items[a];
    Assigned assigned = value_of_integer(assignment, a);
    const Bit *bits = int_bits(integers, a);
    TableKey key = {a, (uint32_t)value, (uint32_t)(value >> 32)};
    Bit can_be;
    if (assigned.is_known)
        return as_literal(BIT_TRUE, (uint64_t)assigned.value.number == value);
    if (table_get(&assignment->matches, key, &can_be))
        return can_be;
    if (node.kind == INT_CHOICE) {
        Bit then = integer_can_be(assignment, node.a, value);
        can_be = bit_choose(integers->circuit, node.condition, then,
                            integer_can_be(assignment, node.b, value));
    } else {
        can_be = BIT_TRUE;
        for (uint32_t i = 0; bits && i < node.width; i++)
            can_be = bit_and(integers->circuit, can_be, as_literal(bits[i], value >> i & 1));
    }
    return table_put(assignment->arena, &assignment->matches, key, can_be);
}

Bit term_can_be(Assignment *assignment, Term term, Value value)
{
    Logic *logic = assignment->logic;
    Bit is_other = BIT_FALSE;
    if (term.width)
        return integer_can_be(assignment, term.id,
                              word_truncate((uint64_t)value.number, term.width));
    EACH_CASE (c, &logic->pointers, term.id) {
        Assigned assigned = value_of_case(assignment, c);
        if (assigned.is_known && !same_value(assigned.value, value))
            is_other = bit_or(logic->circuit, is_other, c->guard);
    }
    return bit_not(is_other);
}

static void state_integers(Assignment *assignment, Indices *facts)
{
    Integers *integers = &assignment->logic->integers;
    for (Int a = 0; a < integers->nodes.count; a++) {
        Assigned assigned = assignment->integers[a];
        const Bit *bits = assigned.is_known ? int_bits(integers, a) : NULL;
        if (assigned.is_known && integers->linear)
            VEC_PUSH(assignment->arena, *facts,
                     linear_has_value(integers, a, (uint64_t)assigned.value.number));
        for (uint32_t i = 0; bits && i < integers->nodes.items[a].width; i++)
            VEC_PUSH(assignment->arena, *facts,
                     as_literal(bits[i], (uint64_t)assigned.value.number >> i & 1));
    }
    VEC_EACH (atom, integers->atoms) {
        Assigned a = value_of_integer(assignment, atom->a);
        Assigned b = value_of_integer(assignment, atom->b);
        if (a.is_known && b.is_known)
            VEC_PUSH(assignment->arena, *facts,
                     as_literal(atom->bit, word_compare(atom->comparison, (uint64_t)a.value.number,
                                                        (uint64_t)b.value.number,
                                                        integers->nodes.items[atom->a].width)));
    }
}

/* Whether the run has atom b's target inside atom a's, as their types would have it. */
static bool lies_within(const Assignment *assignment, uint32_t a, uint32_t b)
{
    const Atom *outer = &assignment->logic->pointers.atoms.items[a];
    const Atom *inner = &assignment->logic->pointers.atoms.items[b];
    Value start = assignment->atoms[a].value, place = assignment->atoms[b].value;
    return outer->pointee && inner->pointee && !outer->is_loose && !inner->is_loose &&
           outer->pointee->kind == TYPE_STRUCT && inner->pointee->kind != TYPE_VOID &&
           type_holds_at(outer->pointee, place.number - start.number, inner->pointee) &&
           trace_points_at(assignment->trace, start, outer->pointee) &&
           trace_points_at(assignment->trace, place, inner->pointee);
}

/* Two parts of a struct that the function knows nothing of may be two objects in the formula. */
static Bit relate_atoms(Assignment *assignment, uint32_t a, uint32_t b)
{
    Pointers *pointers = &assignment->logic->pointers;
    Value x = assignment->atoms[a].value, y = assignment->atoms[b].value;
    if (same_value(x, y))
        return ptr_equal(pointers, ptr_name(pointers, a, 0), ptr_name(pointers, b, 0));
    if (x.object != y.object || !trace_has_object(x))
        return bit_not(atoms_share_node(pointers, a, b));
    if (lies_within(assignment, a, b) || lies_within(assignment, b, a))
        return ptr_equal(pointers, ptr_name(pointers, a, y.number - x.number),
                         ptr_name(pointers, b, 0));
    return bit_not(ptr_equal(pointers, ptr_name(pointers, a, 0), ptr_name(pointers, b, 0)));
}

/* The first atom with each value stands for the later ones. */
static void state_pointers(Assignment *assignment, Indices *facts)
{
    Indices firsts = {0};
    for (uint32_t id = 0; id < assignment->logic->pointers.atoms.count; id++) {
        uint32_t equal = 0;
        if (!assignment->atoms[id].is_known)
            continue;
        while (equal < firsts.count && !same_value(assignment->atoms[firsts.items[equal]].value,
                                                   assignment->atoms[id].value))
            equal++;
        for (uint32_t i = 0; i < firsts.count; i++)
            if (equal == firsts.count || equal == i)
                VEC_PUSH(assignment->arena, *facts, relate_atoms(assignment, firsts.items[i], id));
        if (equal == firsts.count)
            VEC_PUSH(assignment->arena, firsts, id);
    }
}

void state_assignment(Assignment *assignment, Indices *facts)
{
    state_integers(assignment, facts);
    state_pointers(assignment, facts);
}
