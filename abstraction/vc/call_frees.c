/* What a callee may free, and that it may do so.
 *
 * A callee takes what it is handed to be the start of an object on the heap. So its caller must
 * show that whatever else it hands over survives the call. */
#include "abstraction/vc/call.h"

static const char ONLY_THE_HEAP[] = "the callee frees no global, local or embedded object";

/* Of a function whose body is not seen it is assumed that it frees only what is on the heap, unless
 * its contract both bounds what it changes and speaks of freeing. */
static bool is_handed_anything(const Call *call)
{
    const Summary *summary = call->site->summary;
    const Contract *contract = summary->function->contract;
    if (contract->has_assigns)
        VEC_EACH (clause, contract->ensures)
            if (expr_has(clause->predicate, KIND(EXPR_FREED)))
                return false;
    return summary->is_assumed;
}

static Bit is_given_to_free(const Call *call, Ptr p)
{
    Origins freed = call->site->summary->escapes->freed;
    Bit is_in_memory = freed & FROM_MEMORY ? bit_not(is_private(call, p)) : BIT_FALSE;
    return is_in_memory == BIT_TRUE
               ? BIT_TRUE
               : bit_or(call->logic->circuit, is_in_memory, is_argument(call, p, freed));
}

/* A global whose address is never taken cannot be handed over. */
Bit call_may_free(const Havoc *havoc, Ptr p)
{
    const Call *call = havoc->context;
    Logic *logic = call->logic;
    Bit is_spared = is_one_of(logic, p, &logic->body->globals, false);
    if (is_handed_anything(call))
        is_spared = bit_or(logic->circuit, is_spared, heap_is_on_stack(&logic->heap, p));
    else
        is_spared = bit_and(logic->circuit, is_spared,
                            bit_not(is_one_of(logic, p, &logic->body->exposed_globals, false)));
    Bit is_covered = is_given_to_free(call, p);
    if (call->region && is_covered != BIT_FALSE)
        is_covered = bit_and(
            logic->circuit, is_covered,
            bit_or(logic->circuit, call->region->is_lost,
                   region_covers_object(logic, call->region, p, !is_handed_anything(call))));
    return bit_and(logic->circuit, is_covered, bit_not(is_spared));
}

/* The pointers or the set that a \freed speaks of, or NULL if that is not known here. */
static const Expr *subject_of(const Exprs *parts, const Expr *freed)
{
    int64_t offset = 0;
    const Expr *base = expr_base(freed->a, &offset);
    if (base->kind == EXPR_BOUND)
        VEC_EACH (part, *parts)
            if ((*part)->kind != EXPR_BOUND && (*part)->variable == base->variable)
                return expr_has((*part)->a, KIND(EXPR_BOUND)) ? NULL : (*part)->a;
    return expr_has(freed->a, KIND(EXPR_BOUND)) ? NULL : freed->a;
}

static Bit has_only_heap_objects(Execution *x, const Call *call, const Expr *subject)
{
    const Set *set = evaluate_set(x->logic, subject, context_of(call->after));
    Bit has_other = BIT_FALSE;
    if (subject->kind == EXPR_PARAM) {
        ValueId argument =
            x->body->function->values.items[call->id].operands.items[subject->number];
        has_other = bit_and(
            x->circuit, heap_is_live(x->heap, call->before->now, set->start),
            is_known_part(x, set->start, &x->body->targets[argument], subject->type->target));
    }
    VEC_EACH (global, x->body->exposed_globals)
        has_other = bit_or(x->circuit, has_other,
                           set_holds(x->logic, set, logic_global(x->logic, *global)));
    for (uint32_t id = 0, count = x->pointers->atoms.count; id < count; id++)
        if (x->pointers->atoms.items[id].kind == ATOM_STACK)
            has_other = bit_or(x->circuit, has_other,
                               set_holds(x->logic, set, ptr_name(x->pointers, id, 0)));
    return bit_not(bit_and(x->circuit, has_other, set->is_readable));
}

static void check_promised_frees(Execution *x, const Call *call)
{
    Exprs parts = {0};
    VEC_EACH (clause, call->site->summary->function->contract->ensures)
        expr_list_parts(x->arena, clause->predicate, &parts);
    VEC_EACH (part, parts) {
        const Expr *subject = (*part)->kind == EXPR_FREED ? subject_of(&parts, *part) : NULL;
        if (subject)
            execution_add_goal(x, (Goal){.rule = RULE_INVALID_FREE, .subject = ONLY_THE_HEAP},
                               has_only_heap_objects(x, call, subject));
    }
}

/* Whether the callee, which may free a struct that this type embeds, would free a mere part. */
static bool embeds_freed(Execution *x, const Call *call, const Type *type)
{
    VEC_EACH (freed, call->site->summary->mod_set.effects.frees) {
        Offsets offsets = {0};
        if ((*freed)->kind == TYPE_STRUCT)
            type_offsets_of(x->arena, type, *freed, &offsets);
        if (offsets.count > 0 && VEC_LAST(offsets) > 0)
            return true;
    }
    return false;
}

Bit survives(Execution *x, const Call *call, Ptr p)
{
    if (heap_may_free(x->heap, x->control.state, p) == BIT_FALSE)
        return BIT_TRUE;
    Bit was_live = heap_is_live(x->heap, call->before->now, p);
    return bit_implies(x->circuit, was_live, heap_is_live(x->heap, x->control.state, p));
}

static Bit named_objects_survive(Execution *x, const Call *call)
{
    Bit survive = BIT_TRUE;
    for (uint32_t id = 0, count = x->pointers->atoms.count; id < count; id++) {
        Atom atom = x->pointers->atoms.items[id];
        if (atom.kind == ATOM_STATIC || atom.kind == ATOM_STACK ||
            (atom.pointee && atom.epoch < x->heap->epoch && embeds_freed(x, call, atom.pointee)))
            survive = bit_and(x->circuit, survive, survives(x, call, ptr_name(x->pointers, id, 0)));
    }
    return survive;
}

/* A container need have no name: the `requires` may say that all members of a list have one. */
static void check_unnamed_containers(Execution *x, const Call *call)
{
    x->pointers->depth = 1;
    VEC_EACH (root, call->effects.frees) {
        if (!embeds_freed(x, call, *root) || !is_suspected_container(x->body, *root))
            continue;
        Ptr container = goal_skolem(x->logic, *root);
        ptr_mention(x->pointers, container);
        VEC_EACH (cell, (*root)->cells)
            ptr_mention(x->pointers, ptr_move(x->pointers, container, cell->offset));
        execution_add_goal(x, (Goal){.rule = RULE_INVALID_FREE, .subject = ONLY_THE_HEAP},
                           survives(x, call, container));
    }
    x->pointers->depth = 0;
}

/* Whether the callee may free such a pointer as it is, and not the struct around it. */
static bool frees_pointers_to(const Execution *x, const Call *call, const Type *pointee)
{
    const ModSet *mod_set = &call->site->summary->mod_set;
    if (!pointee)
        return false;
    return types_have(&mod_set->effects.frees, universe_root_for(&x->body->universe, pointee)) ||
           (mod_set->frees_untyped && pointee->kind != TYPE_STRUCT);
}

/* The formula never lets a struct die of a callee's freeing its array, and an `ensures` that says
 * so would be false. So that case is ruled out beforehand. */
static Bit is_no_array_in_struct(Execution *x, const Call *call, Ptr p)
{
    return bit_or(x->circuit, ptr_has_root(x->pointers, p, &call->effects.frees),
                  bit_not(heap_is_live(x->heap, call->before->now, p)));
}

/* Whether the formula has leapt over the value to a cut point, and it may point amid an object. */
static bool is_forgotten_part(const Execution *x, ValueId id)
{
    const Loops *loops = &x->body->loops;
    bool is_forgotten = false, may_be_part = may_be_interior(&x->body->targets[id]);
    VEC_EACH (head, x->vc->heads) {
        const Loop *loop = &loops->loops.items[(*head)->loop];
        is_forgotten |= loop->is_cut_point && loop_defines(loops, loop, id);
    }
    VEC_EACH (place, x->body->targets[id].places)
        may_be_part |= place->offset != 0;
    return is_forgotten && may_be_part && !x->vc->route.steps[id].has_value;
}

typedef Bit FreeTest(Execution *x, const Call *call, Ptr p);

static Bit test_part(Execution *x, const Call *call, FreeTest *test, ValueId handed,
                     const Type *pointee)
{
    Ptr p = x->values[handed].id;
    if (frees_pointers_to(x, call, pointee) && is_forgotten_part(x, handed))
        return BIT_FALSE;
    Bit is_part = frees_pointers_to(x, call, pointee) && p != NULL_PTR
                      ? is_known_part(x, p, &x->body->targets[handed], pointee)
                      : BIT_FALSE;
    return is_part == BIT_FALSE ? BIT_TRUE : bit_implies(x->circuit, is_part, test(x, call, p));
}

static Bit test_store(Execution *x, const Call *call, FreeTest *test, const Instruction *store)
{
    Bit passes = BIT_TRUE;
    Types seen = {0};
    if (x->values[store->operands.items[1]].width > 0)
        return passes;
    VEC_EACH (place, x->body->targets[store->operands.items[0]].places) {
        const Type *pointee = place_pointee(&x->body->universe, *place);
        if (pointee && types_add(x->arena, &seen, pointee))
            passes = bit_and(x->circuit, passes,
                             test_part(x, call, test, store->operands.items[1], pointee));
    }
    return passes;
}

static Bit test_arguments(Execution *x, const Call *call, FreeTest *test, ValueId of, Origins which)
{
    const Instruction *instruction = &x->body->function->values.items[of];
    Bit passes = BIT_TRUE;
    for (uint32_t i = 0; i < instruction->function->parameters.count; i++) {
        const Type *type = instruction->function->parameters.items[i]->type;
        if (type->kind == TYPE_POINTER && (which & from_parameter(i)))
            passes =
                bit_and(x->circuit, passes,
                        test_part(x, call, test, instruction->operands.items[i], type->target));
    }
    return passes;
}

/* Of the pointers that the function or an earlier callee has stored. */
static Bit test_stored_parts(Execution *x, const Call *call, FreeTest *test)
{
    Bit passes = BIT_TRUE;
    for (ValueId id = 0; id < call->id; id++) {
        const Instruction *value = &x->body->function->values.items[id];
        const CallSite *site = x->body->call_sites[id];
        if (value->opcode == OP_STORE)
            passes = bit_and(x->circuit, passes, test_store(x, call, test, value));
        if (site && !site->summary->is_assumed)
            passes = bit_and(x->circuit, passes,
                             test_arguments(x, call, test, id, site->summary->escapes->stored));
    }
    return passes;
}

/* Of the members whose addresses the function's own `requires` says are in memory. */
static Bit test_required_parts(Execution *x, const Call *call, FreeTest *test)
{
    const Contract *contract = x->body->function->contract;
    Exprs parts = {0};
    Bit passes = BIT_TRUE;
    if (contract)
        VEC_EACH (clause, contract->requires)
            expr_list_parts(x->arena, clause->predicate, &parts);
    VEC_EACH (part, parts) {
        if ((*part)->kind != EXPR_OPERATOR ||
            (*part)->operator!= OPERATOR_EQ ||(*part)->a->sort != SORT_POINTER)
            continue;
        bool is_left = (*part)->a->kind == EXPR_LOAD;
        const Expr *cell = is_left ? (*part)->a : (*part)->b,
                   *member = is_left ? (*part)->b : (*part)->a;
        if (cell->kind == EXPR_LOAD && member->kind == EXPR_OFFSET && member->number > 0 &&
            !expr_has(member, KIND(EXPR_BOUND)) && frees_pointers_to(x, call, cell->type->target))
            passes = bit_and(
                x->circuit, passes,
                test(x, call, encode_scalar(x->logic, member, context_of(&x->entry)).term.id));
    }
    return passes;
}

static Bit test_handed_parts(Execution *x, const Call *call, FreeTest *test)
{
    Origins freed = call->site->summary->escapes->freed;
    Bit passes = test_arguments(x, call, test, call->id, freed);
    if (freed & FROM_MEMORY) {
        passes = bit_and(x->circuit, passes, test_stored_parts(x, call, test));
        passes = bit_and(x->circuit, passes, test_required_parts(x, call, test));
    }
    return passes;
}

void check_handed_over(Execution *x, const Call *call)
{
    if (!is_handed_anything(call))
        execution_require(x, RULE_INVALID_FREE, test_handed_parts(x, call, is_no_array_in_struct),
                          ONLY_THE_HEAP);
    else if (execution_checks_contract(x))
        check_promised_frees(x, call);
}

void check_survivors(Execution *x, const Call *call)
{
    if (is_handed_anything(call))
        return;
    if (execution_checks_contract(x))
        check_unnamed_containers(x, call);
    Bit survive = named_objects_survive(x, call);
    survive = bit_and(x->circuit, survive, neighbours_survive(x, call));
    execution_require(x, RULE_INVALID_FREE,
                      bit_and(x->circuit, survive, test_handed_parts(x, call, survives)),
                      ONLY_THE_HEAP);
}
