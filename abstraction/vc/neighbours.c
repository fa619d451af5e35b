/* A struct at the start of a larger one may be freed, but the callee would not know that the rest
 * goes with it. Its implicit precondition is that nothing else that it uses lies there. It can use
 * only its arguments and what its `requires` speaks of, so those are checked. */
#include "abstraction/vc/call.h"

#include "program/expr.h"

/* Whether p lies in an object that the callee does not know, beside a struct that it may free. */
static Bit is_beside_freed(Execution *x, const Call *call, Ptr p)
{
    const Types *known = &call->site->summary->mod_set.effects.frees;
    Bit is_beside = BIT_FALSE;
    VEC_EACH (freed, *known) {
        Ptrs starts = {0};
        if ((*freed)->kind == TYPE_STRUCT)
            ptr_list_enclosing(x->pointers, p, *freed, true, &starts);
        VEC_EACH (start, starts)
            is_beside = bit_or(x->circuit, is_beside,
                               bit_and(x->circuit, ptr_fits(x->pointers, *start, *freed),
                                       bit_not(ptr_is_within(x->pointers, p, *start, *freed))));
    }
    return bit_and(x->circuit, is_beside, bit_not(ptr_has_root(x->pointers, p, known)));
}

static Bit survives_if_beside(Execution *x, const Call *call, Ptr p)
{
    Bit is_beside = is_beside_freed(x, call, p);
    return is_beside == BIT_FALSE ? BIT_TRUE
                                  : bit_implies(x->circuit, is_beside, survives(x, call, p));
}

/* The pointer or the set whose objects this part of a clause makes usable, or NULL. */
static const Expr *objects_of(Arena *arena, const Expr *part)
{
    int64_t offset = 0;
    const Expr *objects = part->link ? expr_shape(arena, EXPR_NODES, part->a, NULL, part->link)
                          : part->kind == EXPR_VALID ? part->a
                          : part->kind == EXPR_LOAD  ? expr_base(part->a, &offset)
                                                     : NULL;
    bool is_typed = objects && objects->type && objects->type->target->kind != TYPE_VOID;
    return is_typed && !expr_has(objects, KIND(EXPR_BOUND)) ? objects : NULL;
}

/* Of the other members in the object of an argument that the callee may free. */
static Bit members_survive(Execution *x, const Call *call, Ptr argument, const Expr *objects)
{
    Ptrs members = {0};
    Bit survive = BIT_TRUE;
    ptr_list_enclosing(x->pointers, argument, objects->type->target, true, &members);
    VEC_EACH (member, members) {
        Bit survives_here = survives_if_beside(x, call, *member);
        if (survives_here == BIT_TRUE)
            continue;
        const Set *set = evaluate_set(x->logic, objects, context_of(call->before));
        Bit is_used = bit_and(x->circuit, set->is_readable, set_holds(x->logic, set, *member));
        survive = bit_and(x->circuit, survive, bit_implies(x->circuit, is_used, survives_here));
    }
    return survive;
}

Bit neighbours_survive(Execution *x, const Call *call)
{
    const Function *callee = call->site->summary->function;
    Exprs parts = {0};
    Bit survive = BIT_TRUE;
    VEC_EACH (clause, callee->contract->requires)
        expr_list_parts(x->arena, clause->predicate, &parts);
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        Term argument = call->before->parameters[i];
        if (argument.width > 0)
            continue;
        if (callee->parameters.items[i]->type->target->kind != TYPE_VOID)
            survive = bit_and(x->circuit, survive, survives_if_beside(x, call, argument.id));
        if (!(call->site->summary->escapes->freed & from_parameter(i)))
            continue;
        VEC_EACH (part, parts) {
            const Expr *objects = objects_of(x->arena, *part);
            if (objects)
                survive =
                    bit_and(x->circuit, survive, members_survive(x, call, argument.id, objects));
        }
    }
    return survive;
}
