/* `free`, and what may be freed.
 *
 * A contract cannot say that an object is on the heap, so one that exists at entry is taken to be
 * unless the function has reason to know better: it uses the global's address, or it holds the
 * struct around the object. Whoever hands over anything else is at fault, and is checked for it. */
#include "abstraction/analysis/cast.h"
#include "abstraction/analysis/flatten.h"
#include "abstraction/encode/offset.h"
#include "abstraction/vc/arrays.h"
#include "abstraction/vc/call.h"
#include "abstraction/vc/pool.h"

static bool is_container_in_contract(const Body *body, const Type *root)
{
    VEC_EACH (part, body->contract_parts)
        if ((*part)->kind == EXPR_OFFSET &&
            ((*part)->number < 0 || move_of(*part) == MOVE_OUTWARD) &&
            (*part)->type->target == root)
            return true;
    return false;
}

/* Whether the code goes from such a member to its container, or takes the address of such a member
 * in a loop, where the container's own name is soon forgotten. */
static bool is_member_in_code(const Body *body, Place place)
{
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        if (value->opcode != OP_OFFSET)
            continue;
        if (value->number < 0 && value->type == place.root)
            return true;
        VEC_EACH (loop, body->loops.loops)
            if (loop_defines(&body->loops, loop, value->operands.items[0]) &&
                body->targets[id].is_exposed && places_have(&body->targets[id].places, place))
                return true;
    }
    return false;
}

bool is_suspected_container(const Body *body, const Type *root)
{
    VEC_EACH (cell, root->cells)
        if (cell->offset > 0 && is_member_in_code(body, (Place){root, cell->offset}))
            return true;
    return is_container_in_contract(body, root) || types_have(&body->allocates, root);
}

typedef struct {
    const Body *body;
    const Type *pointee;
} Freed;

static bool is_unsuspected_member(const void *context, Place place)
{
    const Freed *freed = context;
    return place.offset > 0 && place_fits(place, freed->pointee) &&
           !is_container_in_contract(freed->body, place.root) &&
           !is_member_in_code(freed->body, place);
}

/* Whether p lies inside a larger struct to which there is a pointer. */
static Bit has_known_container(Execution *x, Ptr p, const Type *pointee)
{
    Bit is_known = BIT_FALSE;
    for (uint32_t id = 0; id < x->pointers->atoms.count; id++) {
        const Type *type = x->pointers->atoms.items[id].pointee;
        if (!type || type->kind != TYPE_STRUCT ||
            (type->size <= pointee->size && pointee->kind == TYPE_STRUCT) ||
            logic_is_skolem(x->logic, id))
            continue;
        Ptr container = ptr_name(x->pointers, id, 0);
        is_known = bit_or(x->circuit, is_known,
                          bit_and(x->circuit, ptr_is_within(x->pointers, p, container, type),
                                  bit_not(ptr_equal(x->pointers, p, container))));
    }
    return is_known;
}

/* Whether p is embedded in a struct of which the function has no reason to think. */
static Bit is_hidden_member(Execution *x, Ptr p, const Target *target, const Type *pointee)
{
    Freed freed = {x->body, pointee ? pointee : x->body->program->void_pointer->target};
    bool can_stand_alone = false;
    VEC_EACH (place, target->places)
        can_stand_alone |= place->offset == 0;
    Bit is_hidden =
        can_stand_alone ? ptr_is_at(x->pointers, p, is_unsuspected_member, &freed) : BIT_FALSE;
    if (is_hidden == BIT_FALSE)
        return is_hidden;
    return bit_and(x->circuit, is_hidden, bit_not(has_known_container(x, p, freed.pointee)));
}

Bit is_known_part(Execution *x, Ptr p, const Target *target, const Type *pointee)
{
    Bit is_part = bit_not(ptr_is_start(x->pointers, ptr_followed(x->pointers, p)));
    if (is_part == BIT_FALSE)
        return is_part;
    Bit is_hidden = bit_and(x->circuit, is_hidden_member(x, p, target, pointee),
                            bit_not(ptr_has_mark(x->pointers, p, MAY_BE_INTERIOR)));
    return bit_and(x->circuit, is_part,
                   bit_not(bit_and(x->circuit, is_hidden, heap_is_live(x->heap, x->entry.old, p))));
}

static void assume_freeable(Execution *x, Ptr p, const Target *target)
{
    Circuit *circuit = x->circuit;
    Bit is_hidden = is_hidden_member(x, p, target, target->pointee);
    is_hidden = bit_or(circuit, is_hidden, is_one_of(x->logic, p, &x->body->globals, false));
    is_hidden = bit_and(circuit, is_hidden,
                        bit_not(is_one_of(x->logic, p, &x->body->exposed_globals, false)));
    if (is_hidden != BIT_FALSE)
        execution_assume(
            x, bit_not(bit_and(circuit, is_hidden, heap_is_live(x->heap, x->entry.old, p))));
}

static void require_freeable(Execution *x, Ptr p, const Target *target)
{
    Circuit *circuit = x->circuit;
    Bit is_null = ptr_is_null(x->pointers, p), is_live = heap_is_live(x->heap, x->control.state, p);
    assume_freeable(x, p, target);
    assume_first_element(x, p);
    Bit was_live = heap_is_live(x->heap, x->entry.old, p);
    execution_require(x, RULE_DOUBLE_FREE, bit_implies(circuit, was_live, is_live),
                      "the object has not been freed already");
    Bit conditions[4] = {is_live, ptr_is_start(x->pointers, p)};
    conditions[2] =
        bit_not(bit_or(circuit, heap_is_on_stack(x->heap, p), heap_is_unnamed_static(x->heap, p)));
    conditions[3] = bit_not(is_one_of(x->logic, p, &x->body->globals, false));
    execution_require(x, RULE_INVALID_FREE,
                      bit_or(circuit, is_null, bit_all(circuit, conditions, 4)),
                      "the pointer is NULL or the start of a live object on the heap");
    execution_require(x, RULE_INVALID_FREE, bit_not(may_be_in_pool(x, p)),
                      "the object belongs to no pool");
    if (x->region && x->has_goals)
        execution_require(x, RULE_ASSIGNS, may_release(x, p),
                          "the freed object is within what the function assigns");
}

void execute_free(Execution *x, const Instruction *release)
{
    Ptr p = x->values[release->operands.items[0]].id;
    if (!(release->number & ON_STACK))
        require_freeable(x, p, &x->body->targets[release->operands.items[0]]);
    x->control.state = heap_free(x->heap, x->control.state, p);
    forget_paths_through(x, p);
}
