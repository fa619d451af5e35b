/* Collecting effects from instructions. */
#include "abstraction/analysis/effects.h"

#include "abstraction/analysis/flatten.h"

bool covers_members(Place place, int64_t size)
{
    const Cell *first = place.root->kind == TYPE_STRUCT ? place_cell(place) : NULL;
    if (!first || first->offset != place.offset || size <= first->size ||
        size > place.root->size - place.offset)
        return false;
    VEC_EACH (cell, place.root->cells)
        if (cell->offset >= place.offset && cell->offset < place.offset + size &&
            (cell->kind == CELL_POINTER || cell_is_opaque(cell)))
            return false;
    return true;
}

/* Code reads several members at once, through the address of the struct or of the first of them.
 * A pointer that may as well lead into an array is taken to stay in that. */
static int64_t touched_size(const Function *function, const Target *target,
                            const Instruction *touch)
{
    if (touch->touch_size != TOUCH_ALL)
        return 1;
    const Instruction *count = &function->values.items[touch_count(touch)];
    if (count->opcode != OP_CONSTANT)
        return 1;
    uint32_t covering = 0;
    VEC_EACH (place, target->places)
        covering += covers_members(*place, count->number);
    bool is_in_struct = covering == target->places.count || touch->array_size > 0 ||
                        (target->pointee && target->pointee->kind == TYPE_STRUCT);
    return covering > 0 && is_in_struct ? count->number : 1;
}

Written instruction_writes(const Function *function, const Target *targets,
                           const Instruction *instruction)
{
    const ValueId *operands = instruction->operands.items;
    if (instruction->opcode == OP_STORE) {
        uint32_t width = function->values.items[operands[1]].width;
        return (Written){operands[0], width ? (width + 7) / 8 : 1};
    }
    if (instruction->opcode == OP_COPY || instruction->opcode == OP_FILL) {
        const Instruction *count = &function->values.items[operands[2]];
        bool is_known =
            count->opcode == OP_CONSTANT && count->number > 0 && count->number < UNBOUNDED_SIZE;
        return (Written){operands[0], is_known ? count->number : COMPUTED_SIZE};
    }
    if (instruction->opcode == OP_TOUCH && instruction->number == 1)
        return (Written){operands[0], touched_size(function, &targets[operands[0]], instruction)};
    return (Written){NO_VALUE, 0};
}

void effects_add_write(Arena *arena, Effects *effects, const Target *address, int64_t size)
{
    const Type *type = address->pointee;
    if (size == COMPUTED_SIZE)
        size = type && type->kind == TYPE_STRUCT && type->cells.count > 0
                   ? VEC_LAST(type->cells).offset + 1
                   : 1;
    VEC_EACH (place, address->places) {
        if (place_is_in_bytes(*place))
            places_add(arena, &effects->writes, place_rounded(*place));
        VEC_EACH (cell, place->root->cells)
            if (cell->offset >= place->offset && cell->offset < place->offset + size)
                places_add(arena, &effects->writes, (Place){place->root, cell->offset});
    }
}

void effects_add_lifetime(Universe *universe, Effects *effects, const Target *targets,
                          const Instruction *instruction)
{
    if (instruction->opcode == OP_ALLOC && !(instruction->number & ON_STACK))
        types_add(universe->arena, &effects->allocates,
                  universe_root_for(universe, universe_allocated(universe, instruction->type)));
    if (instruction->opcode == OP_FREE && !(instruction->number & ON_STACK))
        VEC_EACH (place, targets[instruction->operands.items[0]].places)
            if (place->offset == 0)
                types_add(universe->arena, &effects->frees, place->root);
}

void effects_add_all(Arena *arena, Effects *effects, const Effects *more)
{
    places_add_all(arena, &effects->writes, &more->writes);
    VEC_EACH (type, more->frees)
        types_add(arena, &effects->frees, *type);
    VEC_EACH (type, more->allocates)
        types_add(arena, &effects->allocates, *type);
}
