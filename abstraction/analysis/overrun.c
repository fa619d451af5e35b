/* A pointer to a struct and one to its first field look the same, so the callee's habits decide. */
#include "abstraction/analysis/overrun.h"

static int64_t largest_constant(const Body *body, const Instruction *call)
{
    int64_t largest = 0;
    VEC_EACH (operand, call->operands) {
        const Instruction *argument = &body->function->values.items[*operand];
        if (argument->opcode == OP_CONSTANT && argument->width >= 32 && argument->number > largest)
            largest = argument->number;
    }
    return largest;
}

/* Whether the `assigns` casts the void * to some plain type, as in `*(char *)p`. */
static bool assigns_as_plain_data(const Contract *contract, uint32_t position)
{
    VEC_EACH (item, contract->assigns) {
        int64_t offset = 0;
        const Expr *base = item->base->sort == SORT_POINTER ? expr_base(item->base, &offset) : NULL;
        if (base && base->kind == EXPR_PARAM && base->number == position &&
            item->base->type->target->kind != TYPE_STRUCT)
            return true;
    }
    return false;
}

/* An array at the start of a struct is told from the struct only by a size that is passed with it.
 */
static bool may_overrun(const Body *body, const Instruction *call, const ModSet *mod_set,
                        uint32_t position, Place place)
{
    const Type *pointee = call->function->parameters.items[position]->type->target;
    const Cell *cell = place_cell(place);
    if (!cell || place.root->kind != TYPE_STRUCT)
        return false;
    if (pointee->kind == TYPE_VOID)
        return assigns_as_plain_data(call->function->contract, position);
    bool is_char = pointee->kind == TYPE_INT && pointee->size == 1;
    if (!place_starts_struct(place) || !(is_char ? mod_set_writes_bytes(mod_set, body->program)
                                                 : types_have(&mod_set->stepped_over, pointee)))
        return false;
    return cell->kind != CELL_BYTES || (is_char && largest_constant(body, call) > cell->size);
}

void add_overruns(const Body *body, const Instruction *call, CallSite *site)
{
    for (uint32_t i = 0; i < call->function->parameters.count; i++) {
        const Type *type = call->function->parameters.items[i]->type;
        const Places *places = &body->targets[call->operands.items[i]].places;
        bool is_plain_here = places_have(places, (Place){body->program->bytes, 0});
        if (type->kind != TYPE_POINTER || (is_plain_here && type->target->kind != TYPE_VOID))
            continue;
        VEC_EACH (place, *places) {
            if (!may_overrun(body, call, &site->summary->mod_set, i, *place))
                continue;
            site->overrun |= from_parameter(i);
            VEC_EACH (cell, place->root->cells)
                places_add(body->universe.arena, &site->effects.writes,
                           (Place){place->root, cell->offset});
        }
    }
}
