/* Nearly all functions have no pool, and then each of these is a look at an empty list. */
#include "abstraction/vc/pool.h"

/* The new object of an OP_ALLOC that the formula has passed, or NO_PTR. */
static Ptr object_of(Execution *x, ValueId id)
{
    const Instruction *value = &x->body->function->values.items[id];
    if (value->opcode == OP_ALLOC && !makes_local(value))
        EACH_CASE (c, x->pointers, x->values[id].id)
            if (case_atom(x->pointers, c)->kind == ATOM_ALLOCATED)
                return ptr_name(x->pointers, c->atom, 0);
    return NO_PTR;
}

static Bit is_named_allocation(Execution *x, Ptr p, bool in_pool)
{
    Bit is_one = BIT_FALSE;
    for (ValueId id = 0; id < x->body->function->values.count; id++) {
        Ptr object = object_of(x, id);
        if (object != NO_PTR &&
            ((x->body->function->values.items[id].number & IN_POOL) != 0) == in_pool)
            is_one = bit_or(x->circuit, is_one, ptr_same_object(x->pointers, p, object));
    }
    return is_one;
}

Bit is_surely_in_pool(Execution *x, Ptr p)
{
    if (x->body->pools.pooled.count == 0)
        return BIT_FALSE;
    return bit_or(x->circuit, ptr_has_root(x->pointers, p, &x->body->pools.only_pooled),
                  is_named_allocation(x, p, true));
}

Bit may_be_in_pool(Execution *x, Ptr p)
{
    if (x->body->pools.pooled.count == 0)
        return BIT_FALSE;
    Bit conditions[] = {
        ptr_has_root(x->pointers, p, &x->body->pools.pooled), bit_not(ptr_is_null(x->pointers, p)),
        bit_not(heap_is_live(x->heap, x->entry.old, p)), bit_not(is_named_allocation(x, p, false))};
    return bit_all(x->circuit, conditions, COUNT_OF(conditions));
}

static void spare_others(Execution *x, const Call *call)
{
    for (ValueId id = 0; id < call->id; id++) {
        const Instruction *value = &x->body->function->values.items[id];
        Ptr object = object_of(x, id);
        if (object == NO_PTR)
            continue;
        Bit is_in_it = value->number & IN_POOL ? ptr_equal(x->pointers, operand(x, value, 1).id,
                                                           call->before->parameters[0].id)
                                               : BIT_FALSE;
        execution_assume(x, bit_or(x->circuit, is_in_it, survives(x, call, object)));
    }
}

void account_for_pools(Execution *x, const Call *call)
{
    const Summary *summary = call->site->summary;
    if (summary->function->role == ROLE_RELEASE) {
        spare_others(x, call);
        return;
    }
    if (summary->function->role == ROLE_UNSEEN ||
        (summary->mod_set.effects.frees.count == 0 && !summary->mod_set.does_anything) ||
        !execution_checks_contract(x))
        return;
    x->pointers->depth = 1;
    VEC_EACH (root, x->body->pools.pooled) {
        if (!types_have(&call->effects.frees, *root))
            continue;
        Ptr object = goal_skolem(x->logic, *root);
        execution_add_goal(
            x,
            (Goal){.rule = RULE_INVALID_FREE,
                   .subject = "the callee frees nothing that belongs to a pool"},
            bit_implies(x->circuit, may_be_in_pool(x, object), survives(x, call, object)));
    }
    x->pointers->depth = 0;
}
