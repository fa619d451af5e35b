/* Sets of places and of types are mostly short, so they are plain lists in the order of discovery.
 * That order comes from the code and not from names, which keeps formulas the same after a
 * renaming. */
#include "abstraction/analysis/place.h"

#include "support/map.h"

/* To add more than these at once, the list is hashed first. */
enum { FEW_PLACES = 64 };

typedef struct KnownPlaces {
    const Type *pointee;
    const Places *places;
} KnownPlaces;

bool types_have(const Types *types, const Type *type)
{
    VEC_EACH (known, *types)
        if (*known == type)
            return true;
    return false;
}

bool types_add(Arena *arena, Types *types, const Type *type)
{
    if (types_have(types, type))
        return false;
    VEC_PUSH(arena, *types, type);
    return true;
}

bool places_have(const Places *places, Place place)
{
    VEC_EACH (known, *places)
        if (known->root == place.root && known->offset == place.offset)
            return true;
    return false;
}

bool places_add(Arena *arena, Places *places, Place place)
{
    if (places_have(places, place))
        return false;
    VEC_PUSH(arena, *places, place);
    return true;
}

static bool is_first_sight(Arena *arena, Map *seen, Place place)
{
    int64_t key[] = {(intptr_t)place.root, place.offset};
    bool is_first = map_get(seen, key, sizeof key) == MAP_ABSENT;
    if (is_first)
        map_put(arena, seen, key, sizeof key, 0);
    return is_first;
}

void places_add_all(Arena *arena, Places *places, const Places *more)
{
    if (more->count <= FEW_PLACES) {
        VEC_EACH (place, *more)
            places_add(arena, places, *place);
        return;
    }
    Arena *scratch = arena_child(arena);
    Map seen = {0};
    VEC_EACH (place, *places)
        is_first_sight(scratch, &seen, *place);
    VEC_EACH (place, *more)
        if (is_first_sight(scratch, &seen, *place))
            VEC_PUSH(arena, *places, *place);
    arena_free(scratch);
}

const Type *universe_root_for(const Universe *universe, const Type *pointee)
{
    bool is_char = pointee->kind == TYPE_INT && pointee->size == 1 && !pointee->is_bool;
    bool is_plain = is_char || pointee->kind == TYPE_VOID || pointee->kind == TYPE_FUNCTION;
    return is_plain ? universe->program->bytes : pointee;
}

bool universe_add_root(Universe *universe, const Type *type)
{
    if (!types_add(universe->arena, &universe->roots, universe_root_for(universe, type)))
        return false;
    universe->known.count = 0;
    return true;
}

const Type *universe_allocated(const Universe *universe, const Type *type)
{
    return type->kind == TYPE_ARRAY && types_have(&universe->indexed, type->target) ? type->target
                                                                                    : type;
}

bool universe_add_indexed(Universe *universe, const Type *element)
{
    bool is_struct = element->kind == TYPE_STRUCT && element->cells.count > 0 &&
                     !type_cell_at(element, element->size);
    if (!is_struct && element->kind != TYPE_POINTER)
        return false;
    universe->has_arrays = true;
    universe_add_root(universe, element);
    return types_add(universe->arena, &universe->indexed, element);
}

bool cell_holds_links(const Cell *cell)
{
    return cell->hides_links && cell->type->kind == TYPE_ARRAY &&
           cell->type->target->kind == TYPE_POINTER;
}

bool cell_is_opaque(const Cell *cell)
{
    return cell->hides_links && cell->type->kind != TYPE_UNION && !cell_holds_links(cell);
}

const Cell *place_cell(Place place)
{
    const Cell *first = type_cell_at(place.root, 0);
    if (first && first->size >= UNBOUNDED_SIZE)
        return first;
    return type_cell_at(place.root, place.offset);
}

bool place_is_in_bytes(Place place)
{
    const Cell *cell = place_cell(place);
    return cell && cell->kind == CELL_BYTES;
}

Place place_rounded(Place place)
{
    return place_is_in_bytes(place) ? (Place){place.root, place_cell(place)->offset} : place;
}

static bool is_plain_data(const Type *type)
{
    return type->kind == TYPE_INT || type->kind == TYPE_FLOAT || type->kind == TYPE_FUNCTION;
}

static const Type *element_of(const Type *type)
{
    return type->kind == TYPE_ARRAY ? element_of(type->target) : type;
}

bool type_contains(const Type *outer, const Type *inner)
{
    if (type_holds_at(outer, 0, inner))
        return true;
    if (outer->kind == TYPE_ARRAY)
        return type_contains(outer->target, inner);
    VEC_EACH (member, outer->members)
        if (!member->bit_width && type_contains(member->type, inner))
            return true;
    return false;
}

bool place_starts_struct(Place place)
{
    if (place.root->kind == TYPE_STRUCT && place.offset == 0 && place.root->cells.count > 1)
        return true;
    VEC_EACH (member, place.root->members)
        if (place.offset >= member->offset &&
            place_starts_struct((Place){member->type, place.offset - member->offset}))
            return true;
    return false;
}

bool place_fits(Place place, const Type *pointee)
{
    const Cell *cell = place_cell(place);
    if (pointee->kind == TYPE_VOID)
        return place.offset == 0 ||
               (cell && (cell->kind == CELL_BYTES || cell->offset == place.offset));
    if (cell && cell->kind == CELL_BYTES && is_plain_data(pointee)) {
        const Type *element = element_of(cell->type);
        if (!cell_is_opaque(cell) && !cell_holds_links(cell) &&
            (element->size <= 1 || pointee->size == 1 || element->size == pointee->size ||
             !is_plain_data(element)))
            return true;
    }
    if (cell && cell->kind == CELL_BYTES && cell->size > pointee->size &&
        type_contains(cell->type, pointee))
        return true;
    return type_holds_at(place.root, place_rounded(place).offset, pointee) &&
           (place.offset == place_rounded(place).offset || (cell && cell->size > pointee->size));
}

static void add_places_in(Universe *universe, const Type *root, const Type *pointee, Places *places)
{
    if (place_fits((Place){root, 0}, pointee))
        places_add(universe->arena, places, (Place){root, 0});
    VEC_EACH (cell, root->cells)
        if (cell->offset > 0 && place_fits((Place){root, cell->offset}, pointee))
            VEC_PUSH(universe->arena, *places, (Place){root, cell->offset});
}

const Places *universe_places(Universe *universe, const Type *pointee)
{
    VEC_EACH (known, universe->known)
        if (known->pointee == pointee)
            return known->places;
    Places *places = NEW(universe->arena, Places);
    const Type *alone = universe_root_for(universe, pointee);
    VEC_PUSH(universe->arena, *places, (Place){alone, 0});
    const Type *bytes = universe->program->bytes;
    if (alone != bytes && is_plain_data(pointee))
        VEC_PUSH(universe->arena, *places, (Place){bytes, 0});
    if (pointee->kind != TYPE_FUNCTION)
        VEC_EACH (root, universe->roots)
            if (*root != alone && *root != bytes)
                add_places_in(universe, *root, pointee, places);
    VEC_PUSH(universe->arena, universe->known, (KnownPlaces){pointee, places});
    return places;
}

bool place_takes(Place place, uint32_t width)
{
    const Cell *cell = place_cell(place);
    if (!cell)
        return false;
    if (cell_holds_links(cell))
        return width == 0;
    if (cell->kind == CELL_BYTES)
        return !cell_is_opaque(cell) && (width > 0 || cell->type->kind != TYPE_ARRAY ||
                                         !is_plain_data(element_of(cell->type)));
    return cell->offset == place.offset &&
           (cell->kind == CELL_POINTER ? width == 0 : width == 8 * cell->size);
}

const Type *place_pointee(const Universe *universe, Place place)
{
    if (!place_takes(place, 0))
        return NULL;
    const Cell *cell = place_cell(place);
    if (cell_holds_links(cell))
        return cell->type->target->target;
    return (cell->kind == CELL_POINTER ? cell->type : universe->program->void_pointer)->target;
}

int64_t place_array_length(Place place, int64_t stride)
{
    const Type *type = place.root;
    if (place_is_in_bytes(place) || place.offset < 0 || place.offset >= type->size)
        return 0;
    if (type->kind == TYPE_ARRAY && type->target->size > 0) {
        if (place.offset == 0 && type->target->size == stride)
            return type->length;
        return place_array_length((Place){type->target, place.offset % type->target->size}, stride);
    }
    VEC_EACH (member, type->members)
        if (place.offset >= member->offset && place.offset < member->offset + member->type->size)
            return place_array_length((Place){member->type, place.offset - member->offset}, stride);
    return 0;
}

bool holders_add(Arena *arena, Holders *holders, Holder added)
{
    if (added.cell.root)
        added.cell = place_rounded(added.cell);
    VEC_EACH (known, *holders) {
        if (known->cell.root == added.cell.root && known->cell.offset == added.cell.offset) {
            bool is_new = added.marks & ~known->marks;
            known->marks |= added.marks;
            return is_new;
        }
    }
    if (added.marks)
        VEC_PUSH(arena, *holders, added);
    return added.marks != 0;
}

static bool is_held_by(const Holder *holder, const Universe *universe, Place place)
{
    Place cell = holder->cell;
    if (cell.root)
        return place.offset >= cell.offset &&
               type_holds_at(place.root, place.offset - cell.offset, cell.root);
    const Type *pointee = place_pointee(universe, place);
    return pointee && pointee->kind != TYPE_STRUCT && pointee->kind != TYPE_POINTER;
}

Provenance holders_marks_at(const Holders *holders, const Universe *universe, Place place)
{
    Provenance marks = 0;
    VEC_EACH (holder, *holders)
        if (is_held_by(holder, universe, place_rounded(place)))
            marks |= holder->marks;
    return marks;
}
