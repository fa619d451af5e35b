/* A loop's head or a cut point in a formula: arriving there with the invariants true, and passing
 * in one step all the code that may have run before. */
#include "abstraction/encode/quantifier.h"
#include "abstraction/vc/descent.h"
#include "abstraction/vc/execution.h"

/* A phi that is container_of of a pointer has that pointer as its atom. */
static int64_t shift_of(const Body *body, const Instruction *phi)
{
    if (phi->opcode != OP_PHI)
        return 0;
    VEC_EACH (operand, phi->operands) {
        int64_t offset = 0;
        value_base(body->function, body->targets, *operand, &offset);
        if (offset < 0)
            return offset;
    }
    return 0;
}

static const Places *places_of_atom(Execution *x, ValueId phi, int64_t shift)
{
    Places *places = NEW(x->arena, Places);
    VEC_EACH (place, x->body->targets[phi].places)
        VEC_PUSH(x->arena, *places, (Place){place->root, place->offset - shift});
    if (places->count == 0)
        VEC_PUSH(x->arena, *places, (Place){x->body->program->bytes, 0});
    return places;
}

static Bit observe_node(Logic *logic, const Property *property, Ptr node, Side side)
{
    const LoopFacts *facts = property->data;
    const Scope *scope = property->context.scope;
    (void)side;
    heap_is_live(&logic->heap, scope->now, node);
    heap_is_live(&logic->heap, scope->loop_entry, node);
    heap_is_live(&logic->heap, scope->old, node);
    VEC_EACH (link, facts->links) {
        if (ptr_fits(&logic->pointers, node, (*link)->node) == BIT_FALSE)
            continue;
        view_add_name(&logic->graphs, graphs_view(&logic->graphs, *link, scope->now), node);
        view_add_name(&logic->graphs, graphs_view(&logic->graphs, *link, scope->loop_entry), node);
        view_add_name(&logic->graphs, graphs_view(&logic->graphs, *link, scope->old), node);
    }
    return BIT_TRUE;
}

static void observe(Execution *x, const LoopFacts *facts, const Scope *scope)
{
    Property property = {.at = observe_node, .context = context_of(scope), .data = facts};
    VEC_EACH (term, facts->observed) {
        Term value = encode_scalar(x->logic, *term, context_of(scope)).term;
        if (value.width == 0)
            observe_node(x->logic, &property, value.id, SIDE_ASSUME);
    }
    VEC_EACH (link, facts->links) {
        view_add_name(&x->logic->graphs, graphs_view(&x->logic->graphs, *link, scope->now),
                      NULL_PTR);
        view_add_name(&x->logic->graphs, graphs_view(&x->logic->graphs, *link, scope->loop_entry),
                      NULL_PTR);
    }
    VEC_EACH (type, facts->node_types) {
        for_all(x->logic, NULL, *type, property, SIDE_ASSUME);
        x->pointers->depth = 1;
        ptr_mention(x->pointers, goal_skolem(x->logic, *type));
        x->pointers->depth = 0;
    }
}

static HeadVisit *visit_here(Execution *x, uint32_t loop, const Scope *entered)
{
    bool is_cut_point = x->body->loops.loops.items[loop].is_cut_point;
    HeadVisit *visit = NEW(x->arena, HeadVisit);
    *visit =
        (HeadVisit){loop, x->control.is_live, *execution_scope(x, &x->task->loops[loop].bindings),
                    !entered || is_cut_point};
    if (entered) {
        visit->scope.loop_entry = entered->now;
        for (uint32_t i = 0; i < entered->locals.count && !is_cut_point; i++)
            visit->scope.locals.items[i].at_loop_entry = entered->locals.items[i].at_loop_entry;
    }
    observe(x, &x->task->loops[loop], &visit->scope);
    return visit;
}

void arrive_at_head(Execution *x, uint32_t index, const Scope *entered)
{
    const Loop *loop = &x->body->loops.loops.items[index];
    x->location = loop->source->location;
    VEC_EACH (value, loop->forgotten) {
        const Instruction *phi = &x->body->function->values.items[*value];
        if (!phi->is_pointer)
            continue;
        int64_t shift = shift_of(x->body, phi);
        Ptr atom = ptr_move(x->pointers, x->values[*value].id, -shift);
        execution_require(
            x, RULE_UNSUPPORTED,
            ptr_is_representable(x->pointers, atom, places_of_atom(x, *value, shift)),
            "a pointer that a loop moves through an array of structs, or away from NULL");
    }
    const HeadVisit *visit = visit_here(x, index, entered);
    VEC_PUSH(x->arena, x->vc->arrivals, visit);
    if (x->task->ranking && !visit->is_entering)
        check_descent_of_loop(x, visit);
    VEC_EACH (clause, loop->source->invariants)
        execution_add_goal(x,
                           (Goal){.rule = RULE_INVARIANT,
                                  .location = clause->location,
                                  .subject = clause->text,
                                  .before = entered ? "the loop keeps '" : "'",
                                  .after = entered ? "'" : "' holds when the loop is entered"},
                           clause_proved(x->logic, clause->predicate, &visit->scope));
}

static void forget_heap(Execution *x, const LoopEffects *effects)
{
    Havoc *havoc = NEW(x->arena, Havoc);
    *havoc = (Havoc){.effects = &effects->effects, .is_loop = true};
    x->control.state = heap_havoc(x->heap, x->control.state, havoc);
    VEC_EACH (write, effects->fixed) {
        Ptr base =
            write->global ? logic_global(x->logic, write->global) : x->values[write->base].id;
        x->control.state =
            heap_havoc_cell(x->heap, x->control.state, ptr_move(x->pointers, base, write->offset),
                            write->width, UNBOUNDED_SIZE);
    }
}

static Term forget_value(Execution *x, ValueId id)
{
    const Instruction *phi = &x->body->function->values.items[id];
    const Target *target = &x->body->targets[id];
    if (!phi->is_pointer)
        return execution_unknown(x, phi);
    int64_t shift = shift_of(x->body, phi);
    Ptr atom = execution_unknown_pointer(x, places_of_atom(x, id, shift), target);

    return (Term){ptr_move(x->pointers, atom, shift), 0};
}

void forget_loop(Execution *x, uint32_t index)
{
    forget_heap(x, &x->body->loop_effects[index]);
    VEC_EACH (value, x->body->loops.loops.items[index].forgotten)
        x->values[*value] = forget_value(x, *value);
}

void assume_at_head(Execution *x, uint32_t index, const Scope *entered)
{
    HeadVisit *visit = visit_here(x, index, entered);
    VEC_EACH (clause, x->body->loops.loops.items[index].source->invariants)
        execution_assume(x, clause_assumed(x->logic, clause->predicate, &visit->scope));
    VEC_PUSH(x->arena, x->vc->heads, visit);
}
