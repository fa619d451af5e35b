/* The doubts at a call: that it meets the callee's implicit precondition, and that an allocator
 * gives enough. Where the formula has no words for it, the types of the whole body decide. */
#include "abstraction/analysis/allocation.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/call.h"
#include "abstraction/vc/doubt.h"
#include "abstraction/vc/extent.h"
#include "program/ownership.h"

static bool is_part_of_struct(const void *pointee, Place place)
{
    return place.root != pointee && place.root->kind == TYPE_STRUCT && place.offset == 0 &&
           place.root->size > ((const Type *)pointee)->size;
}

/* The marks that the function or its callees let into memory or into other hands. The analysis
 * does not follow all that a callee may do with those. */
static Provenance marks_at_large(Execution *x)
{
    const Body *body = x->body;
    Provenance own = 0, theirs = 0;
    bool moves_pointers = false;
    if (x->marks_at_large)
        return x->marks_at_large & TRACKED_MARKS;
    VEC_EACH (holder, body->universe.holders)
        own |= holder->marks;
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const EscapeSummary *callee =
            body->call_sites[id] ? body->call_sites[id]->summary->escapes : NULL;
        if (!callee)
            continue;
        theirs |= callee->escaping_marks;
        moves_pointers |=
            (callee->stored | callee->returned | callee->freed | callee->written) & FROM_MEMORY;
    }
    x->marks_at_large = IS_SECOND_HAND | theirs | (moves_pointers ? own : 0);
    return x->marks_at_large & TRACKED_MARKS;
}

static bool may_lie_in_constant(const Execution *x, const Places *places)
{
    VEC_EACH (place, *places) {
        if (place->root == x->body->program->bytes)
            return true;
        VEC_EACH (global, x->body->exposed_globals)
            if ((*global)->is_constant && (*global)->type == place->root)
                return true;
    }
    return false;
}

Bit may_hide_mark(Execution *x, Ptr p, Provenance mark)
{
    Bit may = BIT_FALSE;
    EACH_CASE (c, x->pointers, p) {
        const Atom *atom = case_atom(x->pointers, c);
        if ((atom->provenance & IS_SECOND_HAND) &&
            (mark == MAY_BE_INTERIOR ? atom->is_loose : may_lie_in_constant(x, atom->places)) &&
            (marks_at_large(x) & mark))
            may = bit_or(x->circuit, may, c->guard);
    }
    return may == BIT_FALSE ? may : bit_and(x->circuit, may, bit_not(ptr_is_null(x->pointers, p)));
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

static bool is_fresh_block(const Function *callee, ValueId id, unsigned fuel)
{
    const Instruction *value = &callee->values.items[id];
    if (value->opcode == OP_ALLOC)
        return callee->values.items[value->operands.items[0]].opcode == OP_PARAM;
    if (value->opcode != OP_PHI || fuel == 0)
        return value->opcode == OP_CONSTANT;
    VEC_EACH (operand, value->operands)
        if (!is_fresh_block(callee, *operand, fuel - 1))
            return false;
    return true;
}

/* Whether the callee has one parameter, and returns only blocks of that many bytes. */
static bool gives_what_is_asked(const Function *callee)
{
    enum { MAX_PHIS = 4 };
    VEC_EACH (exit, callee->values)
        if (exit->opcode == OP_RETURN && !is_fresh_block(callee, exit->operands.items[0], MAX_PHIS))
            return false;
    return callee->blocks.count > 0 && callee->parameters.count == 1;
}

static void doubt_allocator(Execution *x, ValueId id)
{
    const Instruction *call = &x->body->function->values.items[id];
    if (!gives_what_is_asked(call->function) || operand(x, call, 0).width == 0) {
        doubt(x, DOUBT_ALLOCATOR, call_allocates(x->body->function, call) ? BIT_FALSE : BIT_TRUE);
        return;
    }
    Atom *block = &x->pointers->atoms.items[ptr_cases(x->pointers, x->values[id].id).items[0].atom];
    block->has_size = true;
    block->size = as_byte_count(x, operand(x, call, 0));
    Int room = offset_constant(x->pointers, block->room);
    doubt(x, DOUBT_SIZE, int_compare_later(&x->logic->integers, OPERATOR_ULE, room, block->size));
}

/* A callee takes what it writes to be writable. */
static void doubt_constants(Execution *x, const Instruction *call, const CallSite *site)
{
    Origins written = site->summary->escapes->written;
    if ((written & FROM_MEMORY) && may_lie_in_constant(x, &site->effects.writes) &&
        (marks_at_large(x) & MAY_BE_READ_ONLY))
        doubt(x, DOUBT_READ_ONLY, BIT_FALSE);
    for (uint32_t i = 0; i < call->function->parameters.count; i++)
        if (operand(x, call, i).width == 0 && (written & from_parameter(i)))
            doubt(x, DOUBT_READ_ONLY, bit_not(may_be_constant(x, operand(x, call, i).id)));
}

/* A callee takes what it frees to be a whole object. */
static void doubt_frees(Execution *x, const Instruction *call, const CallSite *site)
{
    Origins freed = site->summary->escapes->freed;
    VEC_EACH (root, site->effects.frees)
        if (types_have(&x->body->universe.indexed, *root) &&
            !(speaks_of_ownership(call->function->contract) &&
              types_have(&site->summary->mod_set.indexed, *root)))
            doubt(x, DOUBT_OVERLAP, BIT_FALSE);
    if ((freed & FROM_MEMORY) && (marks_at_large(x) & MAY_BE_INTERIOR))
        doubt(x, DOUBT_OVERLAP, BIT_FALSE);
    for (uint32_t i = 0; i < call->function->parameters.count; i++) {
        if (call->function->parameters.items[i]->type->kind != TYPE_POINTER)
            continue;
        Ptr p = operand(x, call, i).id;
        Bit is_moved = bit_or(x->circuit, ptr_has_mark(x->pointers, p, MAY_BE_INTERIOR),
                              may_hide_mark(x, p, MAY_BE_INTERIOR));
        doubt(x, DOUBT_OVERLAP, bit_not(is_moved));
        if (freed & from_parameter(i))
            doubt(x, DOUBT_OVERLAP,
                  bit_not(bit_or(x->circuit, is_no_whole_object(x, call, i),
                                 heap_is_unnamed_static(x->heap, p))));
    }
}

/* A callee also takes plain data to lie in no struct, and objects of two types to be apart. */
void note_doubts_of_call(Execution *x, ValueId id)
{
    const Instruction *call = &x->body->function->values.items[id];
    const CallSite *site = x->body->call_sites[id];
    const Type *result = call->function->result;
    if (result == x->body->program->void_pointer && call->is_pointer)
        doubt_allocator(x, id);
    if (site->overrun ||
        (casts_from_void(x->arena, call->function->contract) && hands_out_union(x->body)))
        doubt(x, DOUBT_OVERLAP, BIT_FALSE);
    if (call->is_pointer)
        doubt_cast(x, id, result);
    for (uint32_t i = 0; i < call->function->parameters.count; i++)
        if (operand(x, call, i).width == 0)
            doubt_room(x, operand(x, call, i).id, call->function->parameters.items[i]->type);
    doubt_constants(x, call, site);
    if (site->effects.frees.count > 0)
        doubt_frees(x, call, site);
}
