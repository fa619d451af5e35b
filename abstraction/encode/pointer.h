/* Pointers in formulas.
 *
 * An atom is a named pointer: a node, which stands for its object, and one of a few places. A
 * pointer is a choice among atoms, each moved by a constant, so branches and stores make no new
 * names. Most atoms have one place, and then equality of pointers is just that of nodes. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_POINTER_H
#define HEAPCHECK_ABSTRACTION_ENCODE_POINTER_H

#include "abstraction/analysis/place.h"
#include "abstraction/encode/integer.h"
#include "solver/circuit/circuit.h"
#include "support/map.h"
#include "support/table.h"

typedef uint32_t Ptr;
enum { NULL_PTR = 0, NO_PTR = UINT32_MAX };
typedef VEC(Ptr) Ptrs;

/* Allocation epochs order the points at which objects come to be. A value of one epoch differs from
 * each object of a later one. */
typedef uint32_t Epoch;
#define ANY_EPOCH UINT32_MAX

typedef enum {
    ATOM_NULL,
    ATOM_POISON, /* a constant address, at which no object ever is */
    ATOM_STATIC, /* a global or a function */
    ATOM_STACK,
    ATOM_ALLOCATED,
    ATOM_VALUE, /* any pointer of its epoch; the others are each different from all of their like */
} AtomKind;

typedef struct {
    AtomKind kind;
    Epoch epoch;
    const Places *places;
    const Type *pointee;               /* or NULL */
    Bit *at;                           /* which place it has; made when first needed */
    const struct RootClasses *classes; /* its places by root; made when first needed */
    uint32_t node;
    uint32_t object; /* the atom that it was stepped from, or itself */
    /* A loose atom in a CELL_BYTES is anywhere within it; `inner` tells such atoms apart. A stray
     * one may also be just past an integer cell. */
    bool is_loose, is_stray;
    uint32_t inner;
    Provenance provenance;
    /* A stepped atom is `origin + distance + index` bytes from `object`, in the array that is at
     * `origin`; see offset.h. */
    bool is_stepped;
    int64_t origin, distance;
    Int index;
    const struct Extent *extent; /* of a stepped atom; see vc/extent.h */
    uint32_t anchor;             /* of a stepped atom: the atom that it started at */
    /* If the universe has arrays, and NO_INT for 0 or until first needed; see array.h. */
    Int shift;                            /* the bytes of `index`, exactly */
    Int element;                          /* how many elements on from `object` it is */
    Int own_shift, own_element, capacity; /* of an atom that is its own `object` */
    bool is_static; /* a value that is known to lead to an object which never dies */
    bool has_size;
    Int size; /* of its allocation, in bytes */
    /* So many bytes from it on lie inside its array, unless `lacks_room`; see vc/doubt.h. */
    int64_t room;
    Bit lacks_room;
    bool is_pooled;   /* it names a new object that belongs to a pool */
    Bit is_empty;     /* an allocation of no bytes, beyond doubt */
    uint32_t settled; /* of a loose one: its twin that is not, once there is one */
    bool is_settled;  /* it is such a twin */
} Atom;

/* Without padding, to serve as a key. The guards of a pointer's cases exclude each other. */
typedef struct {
    int64_t delta;
    uint32_t atom;
    Bit guard;
} Case;

typedef struct {
    const Case *items;
    uint32_t count;
} Cases;

/* How far a name is from the program's own: 0 for those, 1 for witnesses, and one more for what an
 * instance of a universal fact brings in. Facts are instantiated only so deep. */
typedef struct {
    Ptr name; /* one case */
    uint32_t depth;
} Mention;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    Universe *universe;
    Integers *integers;
    Relation nodes, inners;
    VEC(Atom) atoms;
    VEC(Cases) pointers;
    Map interned, poisons, steps;
    Table names, equalities, moves, elements;
    Indices
        indices;    /* the integers that have picked an element, on which ranges are instantiated */
    uint32_t depth; /* of what is mentioned now */
    VEC(Mention) mentions;
    Table least_depths;
    Table root_facts; /* see same_object.c */
    uint32_t root_count;
} Pointers;

/* Whether their objects differ, whatever the model. */
static inline bool atoms_differ(const Atom *a, const Atom *b)
{
    if (a->kind != ATOM_VALUE && b->kind != ATOM_VALUE)
        return a->object != b->object;
    return (a->kind != ATOM_VALUE && a->epoch > b->epoch) ||
           (b->kind != ATOM_VALUE && b->epoch > a->epoch);
}

void pointers_init(Pointers *pointers, Integers *integers, Universe *universe);

static inline Cases ptr_cases(const Pointers *pointers, Ptr p)
{
    return pointers->pointers.items[p];
}

static inline const Atom *case_atom(const Pointers *pointers, const Case *c)
{
    return &pointers->atoms.items[c->atom];
}

static inline Place case_place(const Pointers *pointers, const Case *c, uint32_t index)
{
    Place place = case_atom(pointers, c)->places->items[index];
    return (Place){place.root, place.offset + c->delta};
}

#define EACH_CASE(c, pointers, p)                                                                  \
    for (const Case *(c) = ptr_cases(pointers, p).items, *const c##_end =                          \
                                                             (c) + ptr_cases(pointers, p).count;   \
         (c) < c##_end; (c)++)

/* The pointer with one case. */
Ptr ptr_name(Pointers *pointers, uint32_t atom, int64_t delta);

/* A new object. */
Ptr ptr_object(Pointers *pointers, AtomKind kind, const Type *type, Epoch epoch);

/* Any pointer at one of the places, or NULL, or a poison value. */
Ptr ptr_unknown(Pointers *pointers, const Places *places, const Type *pointee, Epoch epoch);
Ptr ptr_unknown_to(Pointers *pointers, const Type *pointee, Epoch epoch);

/* Lets a pointer from `ptr_unknown` be the result of steps. */
void ptr_let_stray(Pointers *pointers, Ptr p);

Ptr ptr_constant(Pointers *pointers, int64_t address);
Ptr ptr_move(Pointers *pointers, Ptr p, int64_t bytes);
Ptr ptr_choose(Pointers *pointers, Bit condition, Ptr then, Ptr otherwise);

/* Whether p is not somewhere in the middle of an object of plain data. */
Bit ptr_is_no_interior(Pointers *pointers, Ptr p);

/* A pointer into the same cell that is not loose. */
Ptr ptr_settled(Pointers *pointers, Ptr p);

/* The same pointer wherever it points to an object: for an address that is being followed. */
Ptr ptr_followed(Pointers *pointers, Ptr p);

/* Whether they are in one object, or both NULL, or the same poison value. */
Bit atoms_share_node(Pointers *pointers, uint32_t a, uint32_t b);

Bit ptr_equal(Pointers *pointers, Ptr p, Ptr q);
Bit ptr_is_null(Pointers *pointers, Ptr p);

/* Whether it is NULL before any move. */
Bit ptr_stems_from_null(Pointers *pointers, Ptr p);

/* These say nothing of NULL and poison values. */
Bit ptr_same_object(Pointers *pointers, Ptr p, Ptr q);
Bit atom_is_at(Pointers *pointers, uint32_t atom, uint32_t index);

/* The indices of its places from `first` to the offset `last` in the same root. */
Indices atom_places_between(Pointers *pointers, uint32_t atom, Place first, int64_t last);

typedef bool PlaceTest(const void *context, Place place);
Bit ptr_is_at(Pointers *pointers, Ptr p, PlaceTest *test, const void *context);
Bit ptr_is_in_bytes(Pointers *pointers, Ptr p);
Bit ptr_fits(Pointers *pointers, Ptr p, const Type *pointee);
Bit ptr_is_among(Pointers *pointers, Ptr p, const Places *places);
Bit ptr_has_root(Pointers *pointers, Ptr p, const Types *roots);

/* Whether accesses of so many bytes at p and q share a cell without being known to coincide. */
Bit ptr_may_clash(Pointers *pointers, Ptr p, int64_t p_size, Ptr q, int64_t q_size);

/* Whether the `size` bytes from `start` include any part of the cell at p. */
Bit ptr_cell_is_touched(Pointers *pointers, Ptr p, Ptr start, int64_t size);

/* The same, and in a CELL_BYTES they surely include all of the `p_size` bytes at p. */
Bit ptr_range_is_spanned(Pointers *pointers, Ptr p, int64_t p_size, Ptr start, int64_t size);

/* Whether p lies within the struct of `type` at `start`. */
Bit ptr_is_within(Pointers *pointers, Ptr p, Ptr start, const Type *type);

/* Whether a `ptr_unknown` with these places can be this pointer. */
Bit ptr_is_representable(Pointers *pointers, Ptr p, const Places *places);

/* Notes that facts about the structs at or around p are wanted. */
void ptr_mention(Pointers *pointers, Ptr p);

/* Appends, once each, the pointers to a `type` that p may lie in; with `anywhere`, to each `type`
 * in p's object. */
void ptr_list_enclosing(Pointers *pointers, Ptr p, const Type *type, bool anywhere, Ptrs *found);

/* Says whether it was new. */
bool ptrs_add(Arena *arena, Ptrs *list, Ptr p);

#endif
