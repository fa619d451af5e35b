/* The doubts at a call: that it meets the callee's implicit precondition, and that an allocator
 * gives enough. Where the formula has no words for it, the types of the whole body decide. */
#include "abstraction/analysis/allocation.h"
#include "abstraction/vc/call.h"
#include "abstraction/vc/doubt.h"

static bool is_part_of_struct(const void *pointee, Place place)
{
    return place.root != pointee && place.root->kind == TYPE_STRUCT && place.offset == 0 &&
           place.root->size > ((const Type *)pointee)->size;
}

static bool hands_out_interior(const Body *body)
{
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const CallSite *site = body->call_sites[id];
        if ((body->targets[id].is_interior && body->targets[id].is_exposed) ||
            (site && site->summary->escapes->interior_cells.count > 0))
            return true;
    }
    return false;
}

static bool is_past_start(const void *context, Place place)
{
    (void)context;
    return place.offset != 0;
}

static bool ensures_speaks_of(Arena *arena, const Contract *contract, uint32_t position)
{
    Exprs parts = {0};
    VEC_EACH (clause, contract->ensures)
        expr_list_parts(arena, clause->predicate, &parts);
    VEC_EACH (part, parts)
        if ((*part)->kind == EXPR_PARAM && (*part)->number == position)
            return true;
    return false;
}

/* Whether a callee that frees the argument would free more than it thinks, or what is not on the
 * heap. The goals see to the second only if its body is here or its `ensures` tells. */
static Bit is_no_whole_object(Execution *x, const Instruction *call, uint32_t position)
{
    const Function *callee = call->function;
    const Type *pointee = callee->parameters.items[position]->type->target;
    Ptr p = operand(x, call, position).id;
    Bit is_not = pointee->kind == TYPE_STRUCT
                     ? ptr_is_at(x->pointers, p, is_part_of_struct, pointee)
                     : BIT_FALSE;
    if (callee->blocks.count == 0 && !callee->contract->trusted && pointee->kind == TYPE_STRUCT &&
        !ensures_speaks_of(x->arena, callee->contract, position)) {
        Bit ways[] = {is_not, heap_is_on_stack(x->heap, p),
                      is_one_of(x->logic, p, &x->body->exposed_globals, false),
                      ptr_is_at(x->pointers, p, is_past_start, NULL)};
        is_not = bit_any(x->circuit, ways, COUNT_OF(ways));
    }
    return bit_and(x->circuit, is_not, bit_not(ptr_is_null(x->pointers, p)));
}

static bool hands_out_union(const Body *body)
{
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Target *target = &body->targets[id];
        bool is_in_union = target->is_exposed && target->places.count > 0;
        VEC_EACH (place, target->places)
            is_in_union &=
                place_is_in_bytes(*place) && place_cell(*place)->type->kind == TYPE_UNION;
        if (is_in_union)
            return true;
    }
    return false;
}

static bool casts_from_void(Arena *arena, const Contract *contract)
{
    Exprs parts = {0};
    contract_list_parts(arena, contract, &parts);
    VEC_EACH (part, parts)
        if ((*part)->kind == EXPR_OFFSET && (*part)->a->type->target->kind == TYPE_VOID)
            return true;
    return false;
}

/* A callee takes what it frees to be a whole object, plain data to lie in no struct, and objects of
 * two types to be apart. */
void note_doubts_of_call(Execution *x, ValueId id)
{
    const Instruction *call = &x->body->function->values.items[id];
    const CallSite *site = x->body->call_sites[id];
    bool frees = site->effects.frees.count > 0;
    if (call_allocates(x->body->function, call))
        doubt(x, DOUBT_ALLOCATOR, BIT_FALSE);
    if (site->overrun || (frees && hands_out_interior(x->body)) ||
        (casts_from_void(x->arena, call->function->contract) && hands_out_union(x->body)))
        doubt(x, DOUBT_OVERLAP, BIT_FALSE);

    for (uint32_t i = 0; frees && i < call->function->parameters.count; i++)
        if (call->function->parameters.items[i]->type->kind == TYPE_POINTER &&
            (site->summary->escapes->freed & from_parameter(i)))
            doubt(x, DOUBT_OVERLAP, bit_not(is_no_whole_object(x, call, i)));
}
