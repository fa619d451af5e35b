/* Making atoms and pointers. */
#include "abstraction/encode/pointer.h"

#include "abstraction/encode/axioms.h"

static const Places NOWHERE = {0};

static Ptr add_pointer(Pointers *pointers, const Case *cases, uint32_t count)
{
    VEC_PUSH(pointers->arena, pointers->pointers,
             (Cases){arena_copy(pointers->arena, cases, count * sizeof *cases), count});
    return pointers->pointers.count - 1;
}

Ptr ptr_name(Pointers *pointers, uint32_t atom, int64_t delta)
{
    TableKey key = {atom, (uint32_t)delta, (uint32_t)((uint64_t)delta >> 32)};
    Ptr p;
    if (table_get(&pointers->names, key, &p))
        return p;
    p = add_pointer(pointers, &(Case){delta, atom, BIT_TRUE}, 1);
    return table_put(pointers->arena, &pointers->names, key, p);
}

static Ptr add_atom(Pointers *pointers, Atom atom)
{
    atom.object = pointers->atoms.count;
    atom.room = atom.pointee ? atom.pointee->size : 0;
    atom.node = relation_add_node(pointers->circuit, pointers->nodes);
    if (atom.is_loose)
        atom.inner = relation_add_node(pointers->circuit, pointers->inners);
    VEC_EACH (other, pointers->atoms)
        if (atoms_differ(&atom, other))
            ASSERT_INSTANCE(
                pointers->circuit, AXIOM_OBJECTS_DIFFER,
                bit_not(bit_related(pointers->circuit, pointers->nodes, atom.node, other->node)));
    VEC_PUSH(pointers->arena, pointers->atoms, atom);
    return ptr_name(pointers, atom.object, 0);
}

void pointers_init(Pointers *pointers, Integers *integers, Universe *universe)
{
    Circuit *circuit = integers->circuit;
    *pointers = (Pointers){
        .arena = integers->arena, .circuit = circuit, .universe = universe, .integers = integers};
    if (universe->has_arrays)
        int_constant(integers, 1, 0); /* takes the number NO_INT */
    integers->has_counts |= universe->has_arrays;
    pointers->nodes = relation_new(circuit, RELATION_EQUALITY);
    pointers->inners = relation_new(circuit, RELATION_EQUALITY);
    relation_add_node(pointers->circuit, pointers->inners);
    add_atom(pointers, (Atom){.kind = ATOM_NULL, .places = &NOWHERE});
}

Ptr ptr_object(Pointers *pointers, AtomKind kind, const Type *type, Epoch epoch)
{
    Places *places = NEW(pointers->arena, Places);
    VEC_PUSH(pointers->arena, *places, (Place){universe_root_for(pointers->universe, type), 0});
    return add_atom(pointers,
                    (Atom){.kind = kind, .epoch = epoch, .places = places, .pointee = type});
}

static bool may_be_in_array(const Places *places, const Type *pointee)
{
    if (pointee && pointee->kind == TYPE_FUNCTION)
        return false;
    bool is_struct = pointee && (pointee->kind == TYPE_STRUCT || pointee->kind == TYPE_UNION);
    VEC_EACH (place, *places)
        if (place_is_in_bytes(*place) &&
            (!is_struct || (pointee->size > 0 && place->root != pointee &&
                            place_cell(*place)->size > pointee->size)))
            return true;
    return false;
}

Ptr ptr_unknown(Pointers *pointers, const Places *places, const Type *pointee, Epoch epoch)
{
    return add_atom(pointers, (Atom){.kind = ATOM_VALUE,
                                     .epoch = epoch,
                                     .places = places,
                                     .pointee = pointee,
                                     .is_loose = may_be_in_array(places, pointee)});
}

Ptr ptr_unknown_to(Pointers *pointers, const Type *pointee, Epoch epoch)
{
    return ptr_unknown(pointers, universe_places(pointers->universe, pointee), pointee, epoch);
}

void ptr_let_stray(Pointers *pointers, Ptr p)
{
    Atom *atom = &pointers->atoms.items[ptr_cases(pointers, p).items[0].atom];
    atom->is_loose = atom->is_stray = true;
    atom->inner = relation_add_node(pointers->circuit, pointers->inners);
}

Ptr ptr_constant(Pointers *pointers, int64_t address)
{
    Ptr p = address ? map_get(&pointers->poisons, &address, sizeof address) : NULL_PTR;
    if (p == MAP_ABSENT) {
        p = add_atom(pointers, (Atom){.kind = ATOM_POISON, .places = &NOWHERE});
        map_put(pointers->arena, &pointers->poisons, &address, sizeof address, p);
    }
    return p;
}

typedef VEC(Case) CaseList;

static void add_case(Pointers *pointers, CaseList *list, Case added)
{
    if (added.guard == BIT_FALSE)
        return;
    VEC_EACH (known, *list) {
        if (known->atom == added.atom && known->delta == added.delta) {
            known->guard = bit_or(pointers->circuit, known->guard, added.guard);
            return;
        }
    }
    VEC_PUSH(pointers->arena, *list, added);
}

static Ptr from_cases(Pointers *pointers, const CaseList *list)
{
    if (list->count <= 1)
        return list->count ? ptr_name(pointers, list->items[0].atom, list->items[0].delta)
                           : NULL_PTR;
    size_t size = list->count * sizeof *list->items;
    Ptr p = map_get(&pointers->interned, list->items, size);
    if (p == MAP_ABSENT) {
        p = add_pointer(pointers, list->items, list->count);
        map_put(pointers->arena, &pointers->interned, list->items, size, p);
    }
    return p;
}

Ptr ptr_move(Pointers *pointers, Ptr p, int64_t bytes)
{
    Cases cases = ptr_cases(pointers, p);
    if (bytes == 0)
        return p;
    if (cases.count == 1)
        return ptr_name(pointers, cases.items[0].atom, cases.items[0].delta + bytes);
    TableKey key = {p, (uint32_t)bytes, (uint32_t)((uint64_t)bytes >> 32)};
    Ptr moved;
    if (table_get(&pointers->moves, key, &moved))
        return moved;
    CaseList list = {0};
    EACH_CASE (c, pointers, p)
        VEC_PUSH(pointers->arena, list, (Case){c->delta + bytes, c->atom, c->guard});
    return table_put(pointers->arena, &pointers->moves, key, from_cases(pointers, &list));
}

Ptr ptr_choose(Pointers *pointers, Bit condition, Ptr then, Ptr otherwise)
{
    if (condition == BIT_TRUE || then == otherwise)
        return then;
    if (condition == BIT_FALSE)
        return otherwise;
    CaseList list = {0};
    EACH_CASE (c, pointers, then)
        add_case(pointers, &list,
                 (Case){c->delta, c->atom, bit_and(pointers->circuit, condition, c->guard)});
    EACH_CASE (c, pointers, otherwise)
        add_case(
            pointers, &list,
            (Case){c->delta, c->atom, bit_and(pointers->circuit, bit_not(condition), c->guard)});
    return from_cases(pointers, &list);
}

static uint32_t settle_atom(Pointers *pointers, uint32_t id)
{
    if (!pointers->atoms.items[id].is_loose)
        return id;
    if (!pointers->atoms.items[id].settled) {
        atom_is_at(pointers, id, 0);
        Atom twin = pointers->atoms.items[id];
        twin.is_loose = twin.is_stray = false;
        twin.inner = 0;
        twin.is_settled = true;
        pointers->atoms.items[id].settled = pointers->atoms.count;
        VEC_PUSH(pointers->arena, pointers->atoms, twin);
    }
    return pointers->atoms.items[id].settled;
}

Ptr ptr_settled(Pointers *pointers, Ptr p)
{
    CaseList list = {0};
    EACH_CASE (c, pointers, p)
        add_case(pointers, &list, (Case){c->delta, settle_atom(pointers, c->atom), c->guard});
    return from_cases(pointers, &list);
}

Ptr ptr_followed(Pointers *pointers, Ptr p)
{
    if (ptr_cases(pointers, p).count == 1)
        return p;
    CaseList list = {0};
    Bit dropped = BIT_FALSE;
    EACH_CASE (c, pointers, p) {
        if (case_atom(pointers, c)->places->count > 0)
            VEC_PUSH(pointers->arena, list, *c);
        else
            dropped = bit_or(pointers->circuit, dropped, c->guard);
    }
    if (list.count > 0)
        VEC_LAST(list).guard = bit_or(pointers->circuit, VEC_LAST(list).guard, dropped);
    return from_cases(pointers, &list);
}

void ptr_mention(Pointers *pointers, Ptr p)
{
    EACH_CASE (c, pointers, p) {
        Ptr name = ptr_cases(pointers, p).count == 1 ? p : ptr_name(pointers, c->atom, c->delta);
        uint32_t least;
        if (table_get(&pointers->least_depths, (TableKey){name, 0, 0}, &least) &&
            least <= pointers->depth)
            continue;
        table_put(pointers->arena, &pointers->least_depths, (TableKey){name, 0, 0},
                  pointers->depth);
        VEC_PUSH(pointers->arena, pointers->mentions, (Mention){name, pointers->depth});
    }
}

bool ptrs_add(Arena *arena, Ptrs *list, Ptr p)
{
    VEC_EACH (known, *list)
        if (*known == p)
            return false;
    VEC_PUSH(arena, *list, p);
    return true;
}

void ptr_list_enclosing(Pointers *pointers, Ptr p, const Type *type, bool anywhere, Ptrs *found)
{
    const Places *starts = universe_places(pointers->universe, type);
    int64_t size = type->size > 1 ? type->size : UNBOUNDED_SIZE;
    EACH_CASE (c, pointers, p) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            Place place = case_place(pointers, c, i);
            VEC_EACH (start, *starts) {
                int64_t within = place.offset - start->offset;
                if (start->root == place.root && (anywhere || (within >= 0 && within < size)))
                    ptrs_add(pointers->arena, found, ptr_move(pointers, p, -within));
            }
        }
    }
}
