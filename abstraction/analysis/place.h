/* Where a pointer can point: a place is an offset into an object of some outermost type.
 *
 * Only the types that a function has to do with count as outermost: its roots. A struct embedded in
 * any other type behaves, for all that the function can see, like one that stands alone. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_PLACE_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_PLACE_H

#include "abstraction/analysis/provenance.h"
#include "program/program.h"

typedef struct {
    const Type *root;
    int64_t offset; /* may lie outside the object, as container_of of a list's head does */
} Place;

typedef VEC(Place) Places;
typedef VEC(const Type *) Types;

/* A cell into which a marked pointer may be stored. Without a root it is any cell for a pointer
 * that is no link. */
typedef struct {
    Place cell;
    Provenance marks;
} Holder;

typedef VEC(Holder) Holders;

typedef struct {
    Arena *arena;
    const Program *program;
    Holders holders;
    Types roots;
    Places owning_cells; /* the function frees what they hold, which so is the start of its array */
    Types indexed; /* pointers and structs of which an object may be an array; see encode/array.h */
    bool has_arrays; /* some type is indexed, or a contract has an index or a string in it */
    bool has_strings;
    VEC(struct KnownPlaces) known;
} Universe;

/* These say whether anything was new. */
bool types_add(Arena *arena, Types *types, const Type *type);
bool places_add(Arena *arena, Places *places, Place place);
bool universe_add_root(Universe *universe, const Type *type);

bool universe_add_indexed(Universe *universe, const Type *element);

void places_add_all(Arena *arena, Places *places, const Places *more);

bool types_have(const Types *types, const Type *type);
bool places_have(const Places *places, Place place);

/* The type of an object that stands alone and is reached through a pointer to `pointee`. */
const Type *universe_root_for(const Universe *universe, const Type *pointee);

/* The type of a new object: for an array of an indexed type, that of its elements. */
const Type *universe_allocated(const Universe *universe, const Type *type);

/* Every place at which a pointer to `pointee` may properly point. */
const Places *universe_places(Universe *universe, const Type *pointee);

/* Whether an `inner` is the `outer` or any part of it, at whatever depth. */
bool type_contains(const Type *outer, const Type *inner);

/* Whether a struct of more than one cell starts there. */
bool place_starts_struct(Place place);

/* Whether it is a long array of pointers to structs. */
bool cell_holds_links(const Cell *cell);
/* Whether no access to the cell is followed: it is a long array of structs with links in them. */
bool cell_is_opaque(const Cell *cell);

const Cell *place_cell(Place place);
bool place_is_in_bytes(Place place);

/* The start of its CELL_BYTES if it lies in one, else the place itself. */
Place place_rounded(Place place);

/* Whether a pointer to `pointee` may properly point there. */
bool place_fits(Place place, const Type *pointee);

/* Whether an access of `width` bits, or 0 for a pointer, is understood there. */
bool place_takes(Place place, uint32_t width);

/* What a pointer that is stored there points to, or NULL if none can be. */
const Type *place_pointee(const Universe *universe, Place place);

/* The length of the array of links that starts there and has elements of `stride` bytes, or 0. */
int64_t place_array_length(Place place, int64_t stride);

/* Says whether anything was new. */
bool holders_add(Arena *arena, Holders *holders, Holder added);

/* The marks that a pointer which is stored there may have. */
Provenance holders_marks_at(const Holders *holders, const Universe *universe, Place place);

#endif
