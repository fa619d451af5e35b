/* A call of a function with a contract: show its `requires`, forget what it may change, and assume
 * its `ensures`. */
#include "abstraction/vc/call.h"

#include "abstraction/encode/array.h"
#include "abstraction/encode/quantifier.h"
#include "abstraction/vc/descent.h"
#include "abstraction/vc/pool.h"

Bit is_one_of(Logic *logic, Ptr p, const Globals *globals, bool only_constants)
{
    Bit is_one = BIT_FALSE;
    VEC_EACH (global, *globals)
        if (!only_constants || (*global)->is_constant)
            is_one = bit_or(logic->circuit, is_one,
                            ptr_same_object(&logic->pointers, p, logic_global(logic, *global)));
    return is_one;
}

Bit is_private(const Call *call, Ptr p)
{
    Bit is_one = BIT_FALSE;
    VEC_EACH (object, call->private_objects)
        is_one = bit_or(call->logic->circuit, is_one,
                        ptr_same_object(&call->logic->pointers, p, *object));
    return is_one;
}

Bit is_argument(const Call *call, Ptr p, Origins arguments)
{
    Bit is_one = BIT_FALSE;
    for (uint32_t i = 0; i < call->site->summary->function->parameters.count; i++)
        if (call->before->parameters[i].width == 0 && (arguments & from_parameter(i)))
            is_one =
                bit_or(call->logic->circuit, is_one,
                       ptr_same_object(&call->logic->pointers, p, call->before->parameters[i].id));
    return is_one;
}

static Bit call_may_write(const Havoc *havoc, Ptr address)
{
    const Call *call = havoc->context;
    Logic *logic = call->logic;
    Bit may = ptr_is_among(&logic->pointers, address, &call->site->effects.writes);
    may = bit_or(logic->circuit, may,
                 is_one_of(logic, address, &call->site->summary->mod_set.written_globals, false));
    may = bit_and(logic->circuit, may,
                  bit_not(is_one_of(logic, address, &logic->body->globals, true)));
    Bit is_own = may == BIT_FALSE ? BIT_FALSE : is_private(call, address);
    if (is_own != BIT_FALSE)
        may =
            bit_and(logic->circuit, may,
                    bit_implies(logic->circuit, is_own, is_argument(call, address, FROM_ANYWHERE)));
    if (!call->region || may == BIT_FALSE)
        return may;
    return bit_and(logic->circuit, may,
                   bit_or(logic->circuit, region_touches(logic, call->region, address),
                          is_argument(call, address, call->site->overrun)));
}

static bool is_in_union_as(const void *pointee, Place place)
{
    return place_is_in_bytes(place) && place_cell(place)->type != pointee &&
           place_cell(place)->type->kind == TYPE_UNION;
}

/* Whether the callee would take two members of one union to be apart. */
static Bit are_rival_members(Execution *x, const Call *call, uint32_t i, uint32_t j)
{
    const Variable *const *parameters = call->site->summary->function->parameters.items;
    const Type *a = parameters[i]->type->target, *b = parameters[j]->type->target;
    Ptr p = call->before->parameters[i].id, q = call->before->parameters[j].id;
    if (a->kind != TYPE_STRUCT || b->kind == TYPE_VOID || type_contains(a, b) ||
        type_contains(b, a))
        return BIT_FALSE;
    Bit is_member = ptr_is_at(x->pointers, p, is_in_union_as, a);
    if (is_member == BIT_FALSE)
        return is_member;
    is_member = bit_and(x->circuit, is_member, heap_is_live(x->heap, x->control.state, p));
    return bit_and(x->circuit, is_member, ptr_cell_is_touched(x->pointers, p, q, 1));
}

static void require_no_punning(Execution *x, const Call *call)
{
    const Function *callee = call->site->summary->function;
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        for (uint32_t j = 0; j < callee->parameters.count; j++)
            if (callee->parameters.items[i]->type->kind == TYPE_POINTER &&
                callee->parameters.items[j]->type->kind == TYPE_POINTER)
                execution_require(x, RULE_UNSUPPORTED, bit_not(are_rival_members(x, call, i, j)),
                                  "a call that is given two members of one union");
    const Instruction *instruction = &x->body->function->values.items[call->id];
    if (calls_allocator(instruction) && instruction->type->kind == TYPE_STRUCT &&
        !call_allocates(x->body->function, instruction))
        execution_require(x, RULE_UNSUPPORTED, BIT_FALSE, TOO_SMALL);
}

static Call *describe(Execution *x, ValueId id)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    const Function *callee = instruction->function;
    Call *call = NEW(x->arena, Call);
    Term *arguments = NEW_ARRAY(x->arena, Term, callee->parameters.count);
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        arguments[i] = x->values[instruction->operands.items[i]];
        execution_require_proper(x, arguments[i], callee->parameters.items[i]->type);
    }
    *call = (Call){.logic = x->logic,
                   .id = id,
                   .site = x->body->call_sites[id],
                   .before = NEW(x->arena, Scope)};
    *call->before =
        (Scope){.now = x->control.state, .old = x->control.state, .parameters = arguments};
    VEC_EACH (object, x->body->private_objects)
        VEC_PUSH(x->arena, call->private_objects, x->values[*object].id);
    if (call->site->frame)
        call->region = region_new(x->logic, call->site->frame, call->before);
    effects_add_all(x->arena, &call->effects, &call->site->effects);
    VEC_EACH (global, call->site->summary->mod_set.written_globals)
        VEC_EACH (cell, (*global)->type->cells)
            places_add(
                x->arena, &call->effects.writes,
                (Place){universe_root_for(&x->body->universe, (*global)->type), cell->offset});
    call->havoc = (Havoc){.effects = &call->effects,
                          .is_framed = call->region && !x->task->ignores_frames_of_links,
                          .may_write = call_may_write,
                          .may_free = call_may_free,
                          .context = call};
    call->havoc.lists_all =
        call->region && region_list(x->logic, call->region, &call->havoc.listed);
    return call;
}

static void check_requires(Execution *x, const Call *call, const Function *callee)
{
    const char *after = arena_format(x->arena, "', which '%s' requires", callee->name);
    VEC_EACH (clause, callee->contract->requires)
        execution_add_goal(x,
                           (Goal){.rule = clause->source ? RULE_TYPE_INVARIANT : RULE_REQUIRES,
                                  .before = "the call meets '",
                                  .after = after,
                                  .subject = clause->text},
                           clause_proved(x->logic, clause->predicate, call->before));
}

/* An array of which the callee assigns only some elements is left to `elements_stay_within_frame`.
 */
static Bit cell_stays_within_frame(Execution *x, const Call *call, Ptr address, const Cell *cell)
{
    Bit is_written = heap_may_write(x->heap, x->control.state, address);
    if (is_written == BIT_FALSE)
        return BIT_TRUE;
    if (cell->kind == CELL_BYTES && call->region)
        is_written = bit_and(x->circuit, is_written,
                             region_covers(x->logic, call->region, address, UNBOUNDED_SIZE));
    return bit_implies(x->circuit, is_written, may_assign(x, address, UNBOUNDED_SIZE));
}

static Bit elements_stay_within_frame(Execution *x, const Region *region)
{
    Bit stay = BIT_TRUE;
    for (uint32_t i = 0; region && i < region->frame->items.count; i++) {
        const Assignable *item = &region->frame->items.items[i];
        const Set *set = region->sets[i];
        if (set->kind == EXPR_INDEX && (type_is_number(item->base->type->target) ||
                                        ptr_is_among_links(x->pointers, set->start) != BIT_FALSE)) {
            Int count = exact_difference(x->pointers, ptr_position(x->pointers, set->end),
                                         ptr_position(x->pointers, set->start));
            count = exact_sum(x->pointers, count, exact_constant(x->pointers, item->size));
            stay = bit_and(x->circuit, stay,
                           count == NO_INT ? BIT_TRUE : may_assign_bytes(x, set->start, count));
        }
        if (set->kind != EXPR_SINGLETON || !item->base->type || item_names_array(item))
            continue;
        Ptr start = ptr_move(x->pointers, set->start, item->offset);
        Bit is_element = bit_and(x->circuit, set->is_readable, ptr_is_in_bytes(x->pointers, start));
        if (is_element != BIT_FALSE)
            stay = bit_and(x->circuit, stay,
                           bit_implies(x->circuit, is_element, may_assign(x, start, item->size)));
    }
    return stay;
}

static Bit stays_within_frame(Execution *x, const Call *call, const Type *root)
{
    Circuit *circuit = x->circuit;
    State after = x->control.state;
    Ptr object = goal_skolem(x->logic, root);
    Bit stays = BIT_TRUE, dies = heap_may_free(x->heap, after, object);
    if (dies != BIT_FALSE)
        stays = bit_implies(circuit,
                            bit_and(circuit, dies, bit_not(heap_is_live(x->heap, after, object))),
                            may_release(x, object));
    VEC_EACH (cell, root->cells)
        stays = bit_and(
            circuit, stays,
            cell_stays_within_frame(x, call, ptr_move(x->pointers, object, cell->offset), cell));
    return bit_implies(circuit, heap_is_live(x->heap, call->before->now, object), stays);
}

static void check_assigns(Execution *x, const Call *call, const Function *callee)
{
    Types roots = {0};
    VEC_EACH (place, call->effects.writes)
        types_add(x->arena, &roots, place->root);
    VEC_EACH (root, call->effects.frees)
        types_add(x->arena, &roots, *root);
    Goal goal = {.rule = RULE_ASSIGNS,
                 .before = "what '",
                 .after = "' changes is within what the function assigns",
                 .subject = callee->name};
    if (call->region)
        execution_add_goal(x, goal, bit_not(call->region->is_lost));
    execution_add_goal(x, goal, elements_stay_within_frame(x, call->region));
    x->pointers->depth = 1;
    VEC_EACH (root, roots)
        execution_add_goal(x, goal, stays_within_frame(x, call, *root));
    x->pointers->depth = 0;
}

Bit is_kept(Logic *logic, const AllocationPost *post, Ptr object, Side side, const Scope *scope)
{
    Context context = context_binding(logic, context_of(scope), post->object,
                                      ptr_settled(&logic->pointers, object));
    Bit kept = BIT_FALSE;
    VEC_EACH (way, post->ways)
        kept = bit_or(logic->circuit, kept, claim(logic, *way, true, side, context));
    return kept;
}

static Bit new_object_is_kept(Logic *logic, const Property *property, Ptr object, Side side)
{
    const AllocationPost *post = property->data;
    const Scope *scope = property->context.scope;
    Types root = {0};
    types_add(logic->arena, &root, post->root);
    Bit is_new = bit_and(logic->circuit, heap_was_born(&logic->heap, scope->now, object),
                         ptr_has_root(&logic->pointers, object, &root));
    bool needs_witness = false;
    VEC_EACH (way, post->ways)
        needs_witness |= (*way)->kind == EXPR_EXISTS;
    if (is_new == BIT_FALSE ||
        (needs_witness &&
         !logic_is_skolem(logic, ptr_cases(&logic->pointers, object).items[0].atom)))
        return BIT_TRUE;
    is_new = bit_and(logic->circuit, is_new, heap_is_live(&logic->heap, scope->now, object));
    uint32_t depth = logic->pointers.depth;
    logic->pointers.depth = needs_witness ? 1 : depth;
    Bit kept = is_kept(logic, post, object, side, scope);
    logic->pointers.depth = depth;
    return bit_implies(logic->circuit, is_new, kept);
}

/* The check for leaks will want to look into the cells that a new object may hang off. */
static void note_holders(Execution *x, const AllocationPost *post, const Scope *scope)
{
    VEC_EACH (way, post->ways) {
        if ((*way)->kind == EXPR_OPERATOR && (*way)->a->kind == EXPR_LOAD)
            ptrs_add(x->arena, &x->holders,
                     encode_scalar(x->logic, (*way)->a->a, context_of(scope)).term.id);
    }
}

static void assume_post(Execution *x, const AllocationPost *post, const Scope *scope)
{
    Property property = {.at = new_object_is_kept, .context = context_of(scope), .data = post};
    execution_assume(x, for_all(x->logic, NULL, post->root, property, SIDE_ASSUME));
    note_holders(x, post, scope);
}

/* A clause about the arguments alone, such as `ensures false`, says when the callee returns at all.
 */
static bool is_about_arguments(const Expr *expr)
{
    if (!expr)
        return true;
    bool is_plain = expr->kind == EXPR_CONSTANT || expr->kind == EXPR_PARAM ||
                    expr->kind == EXPR_OPERATOR ||
                    (expr->kind >= EXPR_NOT && expr->kind <= EXPR_CHOICE);
    return is_plain && is_about_arguments(expr->a) && is_about_arguments(expr->b) &&
           is_about_arguments(expr->c);
}

static void assume_ensures(Execution *x, const Call *call, const Function *callee,
                           bool about_arguments)
{
    VEC_EACH (clause, callee->contract->ensures)
        if (is_about_arguments(clause->predicate) == about_arguments)
            execution_assume(x, clause_assumed(x->logic, clause->predicate, call->after));
}

static void assume_outcome(Execution *x, const Call *call, const Instruction *instruction)
{
    const AllocationPosts *posts = call->site->summary->posts;
    const Type *allocated = call_allocates(x->body->function, instruction);
    assume_ensures(x, call, instruction->function, false);
    if (!posts)
        return;
    VEC_EACH (post, *posts)
        assume_post(x, post, call->after);
    if (allocated) {
        AllocationPost *post = arena_copy(x->arena, posts->items, sizeof *post);
        post->root = allocated;
        assume_post(x, post, call->after);
    }
}

Term execute_invocation(Execution *x, ValueId id)
{
    const Instruction *instruction = &x->body->function->values.items[id];
    Call *call = describe(x, id);
    bool changes = call->effects.writes.count + call->effects.frees.count > 0;
    require_no_punning(x, call);
    if (x->task->ranking && x->has_goals)
        check_descent_of_call(x, instruction->function, call->before->parameters);
    if (execution_checks_contract(x))
        check_requires(x, call, instruction->function);
    if (changes || call->effects.allocates.count > 0)
        x->control.state = heap_havoc(x->heap, x->control.state, &call->havoc);
    call->after = arena_copy(x->arena, call->before, sizeof *call->after);
    call->after->now = x->control.state;
    call->after->result = execution_unknown(x, instruction);
    if (call->site->summary->escapes->freed)
        check_handed_over(x, call);
    assume_ensures(x, call, instruction->function, true);
    Bit is_reached = x->control.is_live;
    assume_outcome(x, call, instruction);
    if (x->has_goals && x->control.is_live != is_reached)
        VEC_PUSH(x->arena, x->vc->vacuity_checks,
                 (VacuityCheck){instruction, is_reached, x->control.is_live});
    if (changes && x->region && x->has_goals)
        check_assigns(x, call, instruction->function);
    if (call->effects.frees.count > 0) {
        check_survivors(x, call);
        account_for_pools(x, call);
    }
    return call->after->result;
}
