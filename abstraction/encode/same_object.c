/* Whether two pointers are in one object: they share a node, and their places have one root.
 *
 * Among large structs a `void *` has thousands of places, and the question is asked of every pair
 * of atoms. So each atom's places are sorted once into classes by root, and a pair compares those.
 */
#include "abstraction/encode/pointer.h"

/* Up to so many shared roots are tried one by one, which propagates best. Beyond that the roots'
 * numbers are compared in binary. */
enum { FEW_ROOTS = 8 };

typedef enum { ROOT_NUMBER, ATOM_HAS_ROOT, ROOT_DIGIT, SAME_OBJECT } RootFact;

/* Roots are numbered as they are met, so formulas do not depend on names or addresses. */
static uint32_t number_of(Pointers *pointers, const Type *root)
{
    uint64_t address = (uintptr_t)root;
    TableKey key = {(uint32_t)address, (uint32_t)(address >> 32), ROOT_NUMBER};
    uint32_t number;
    if (table_get(&pointers->root_facts, key, &number))
        return number;
    return table_put(pointers->arena, &pointers->root_facts, key, pointers->root_count++);
}

typedef struct RootClasses {
    VEC(Indices) places; /* by the root's number, each in the order of their offsets */
    Indices roots;       /* the numbers that have any */
} RootClasses;

/* Places mostly come in order already. */
static void insert_sorted(Arena *arena, Indices *sorted, const Places *places, uint32_t index)
{
    uint32_t at = sorted->count;
    VEC_PUSH(arena, *sorted, index);
    for (; at > 0 && places->items[sorted->items[at - 1]].offset > places->items[index].offset;
         at--)
        sorted->items[at] = sorted->items[at - 1];
    sorted->items[at] = index;
}

static const RootClasses *classes_of(Pointers *pointers, uint32_t id)
{
    Atom *atom = &pointers->atoms.items[id];
    if (atom->classes)
        return atom->classes;
    RootClasses *classes = NEW(pointers->arena, RootClasses);
    for (uint32_t i = 0; i < atom->places->count; i++) {
        uint32_t root = number_of(pointers, atom->places->items[i].root);
        while (classes->places.count <= root)
            VEC_PUSH(pointers->arena, classes->places, (Indices){0});
        if (classes->places.items[root].count == 0)
            VEC_PUSH(pointers->arena, classes->roots, root);
        insert_sorted(pointers->arena, &classes->places.items[root], atom->places, i);
    }
    return atom->classes = classes;
}

static bool may_have_root(const RootClasses *classes, uint32_t root)
{
    return root < classes->places.count && classes->places.items[root].count > 0;
}

static Bit has_root(Pointers *pointers, uint32_t atom, uint32_t root)
{
    const RootClasses *classes = classes_of(pointers, atom);
    TableKey key = {atom, root, ATOM_HAS_ROOT};
    Bit has;
    if (classes->roots.count == 1)
        return BIT_TRUE;
    if (table_get(&pointers->root_facts, key, &has))
        return has;
    has = BIT_FALSE;
    VEC_EACH (place, classes->places.items[root])
        has = bit_or(pointers->circuit, has, atom_is_at(pointers, atom, *place));
    return table_put(pointers->arena, &pointers->root_facts, key, has);
}

static Bit root_digit(Pointers *pointers, uint32_t atom, uint32_t position)
{
    TableKey key = {atom, position, ROOT_DIGIT};
    Bit digit;
    if (table_get(&pointers->root_facts, key, &digit))
        return digit;
    digit = BIT_FALSE;
    VEC_EACH (root, classes_of(pointers, atom)->roots)
        if (*root >> position & 1)
            digit = bit_or(pointers->circuit, digit, has_root(pointers, atom, *root));
    return table_put(pointers->arena, &pointers->root_facts, key, digit);
}

static Bit have_same_digits(Pointers *pointers, uint32_t a, uint32_t b)
{
    Bit same = BIT_TRUE;
    for (uint32_t position = 0; pointers->root_count >> position; position++) {
        Bit in_a = root_digit(pointers, a, position), in_b = root_digit(pointers, b, position);
        same = bit_and(pointers->circuit, same,
                       bit_choose(pointers->circuit, in_a, in_b, bit_not(in_b)));
    }
    return same;
}

static Bit have_same_root(Pointers *pointers, uint32_t a, uint32_t b)
{
    const RootClasses *of_a = classes_of(pointers, a), *of_b = classes_of(pointers, b);
    uint32_t shared[FEW_ROOTS], count = 0;
    VEC_EACH (root, of_a->roots) {
        if (!may_have_root(of_b, *root))
            continue;
        if (count == FEW_ROOTS)
            return have_same_digits(pointers, a, b);
        shared[count++] = *root;
    }
    Bit same = BIT_FALSE;
    for (uint32_t i = 0; i < count; i++) {
        Bit in_a = has_root(pointers, a, shared[i]), in_b = has_root(pointers, b, shared[i]);
        same = bit_or(pointers->circuit, same, bit_and(pointers->circuit, in_a, in_b));
    }
    return same;
}

/* Atoms that were stepped from one share its choice of a place. */
static Bit atoms_share_object(Pointers *pointers, const Atom *x, const Atom *y)
{
    uint32_t a = x->object < y->object ? x->object : y->object;
    uint32_t b = x->object < y->object ? y->object : x->object;
    if (x->places->count == 0 || y->places->count == 0 || atoms_differ(x, y))
        return BIT_FALSE;
    if (a == b)
        return BIT_TRUE;
    TableKey key = {a, b, SAME_OBJECT};
    Bit same;
    if (x->places->count == 1 && y->places->count == 1)
        return x->places->items[0].root == y->places->items[0].root
                   ? atoms_share_node(pointers, a, b)
                   : BIT_FALSE;
    if (table_get(&pointers->root_facts, key, &same))
        return same;
    same = have_same_root(pointers, a, b);
    if (same != BIT_FALSE)
        same = bit_and(pointers->circuit, same, atoms_share_node(pointers, a, b));
    return table_put(pointers->arena, &pointers->root_facts, key, same);
}

Bit ptr_same_object(Pointers *pointers, Ptr p, Ptr q)
{
    Circuit *circuit = pointers->circuit;
    Bit answer = BIT_FALSE;
    EACH_CASE (a, pointers, p) {
        EACH_CASE (b, pointers, q) {
            Bit here = atoms_share_object(pointers, case_atom(pointers, a), case_atom(pointers, b));
            if (here != BIT_FALSE)
                answer = bit_or(circuit, answer,
                                bit_and(circuit, here, bit_and(circuit, a->guard, b->guard)));
        }
    }
    return answer;
}

/* How many of the sorted places lie before the offset. */
static uint32_t count_before(const Places *places, Indices sorted, int64_t offset)
{
    uint32_t low = 0, high = sorted.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (places->items[sorted.items[middle]].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Indices atom_places_between(Pointers *pointers, uint32_t atom, Place first, int64_t last)
{
    const RootClasses *classes = classes_of(pointers, atom);
    const Places *places = pointers->atoms.items[atom].places;
    uint32_t root = number_of(pointers, first.root);
    if (!may_have_root(classes, root))
        return (Indices){0};
    Indices sorted = classes->places.items[root];
    uint32_t skipped = count_before(places, sorted, first.offset);
    uint32_t end = last == INT64_MAX ? sorted.count : count_before(places, sorted, last + 1);
    return (Indices){sorted.items + skipped, end - skipped, 0};
}
