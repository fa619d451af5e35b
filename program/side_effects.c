/* The functions are taken callees first, and again whenever a callee's summary has grown. */
#include "program/side_effects.h"

#include "program/body_effects.h"
#include "program/pointees.h"

/* In instructions, with the callees inlined. */
enum { BULKY = 3000, WORTH_SKIPPING = 400, LOOPS_WORTH_SKIPPING = 2, LARGEST_SIZE = 1 << 30 };

typedef struct {
    SideEffects *effects; /* NULL without a body */
    CallTargets *targets; /* for each value */
    Indices callees;      /* those with a body, by Function.id */
    uint32_t next_callee; /* of the walk that orders the functions */
    bool is_seen, is_ordered;
    uint64_t read_at, grown_at;
} CallNode;

typedef struct {
    Arena *arena, *scratch;
    const Program *program;
    CallNode *nodes;
    Callees address_taken;
    Indices order;
} CallGraph;

/* The file's own variable from which the value is read, or NULL. */
static const Global *private_source(const Function *function, ValueId value)
{
    const Instruction *load = &function->values.items[value];
    const Global *global =
        load->opcode == OP_LOAD ? address_root(function, load->operands.items[0])->global : NULL;
    return global && global->name && !global->symbol && !global->is_constant ? global : NULL;
}

/* A logger's handler: a function in a private variable, which gets a message that the caller has
 * put together, and besides at most numbers and a context from another such variable. */
static const Global *sink_of(const Function *caller, const Instruction *call)
{
    bool has_message = false;
    if (call->is_pointer || call->width > 0)
        return NULL;
    for (uint32_t i = 0; i < call->bindings.count; i++) {
        const Binding *binding = &call->bindings.items[i];
        const Type *target = binding->variable->type->target;
        if (type_is_character(target) && !is_writable(call, i))
            has_message |= makes_local(address_root(caller, binding->value));
        else if (target->kind != TYPE_VOID || !private_source(caller, binding->value))
            return NULL;
    }
    return has_message ? private_source(caller, VEC_LAST(call->operands)) : NULL;
}

static CallTargets targets_of(CallGraph *graph, const Function *caller, const Instruction *call)
{
    CallTargets targets = {0};
    if (call->function || call->callback) {
        callees_add(graph->scratch, &targets.callees,
                    call->function ? call->function : call->callback);
        return targets;
    }
    targets.sink = sink_of(caller, call);
    targets.is_open = !targets.sink && !trace_targets(graph->scratch, caller,
                                                      VEC_LAST(call->operands), &targets.callees);
    if (targets.is_open)
        VEC_EACH (function, graph->address_taken)
            if (may_be_target(*function, caller, call))
                VEC_PUSH(graph->scratch, targets.callees, *function);
    return targets;
}

static void add_edges(CallGraph *graph, const Function *function)
{
    CallNode *node = &graph->nodes[function->id];
    node->targets = NEW_ARRAY(graph->scratch, CallTargets, function->values.count);
    for (ValueId id = 0; id < function->values.count; id++) {
        if (function->values.items[id].opcode != OP_CALL)
            continue;
        node->targets[id] = targets_of(graph, function, &function->values.items[id]);
        VEC_EACH (callee, node->targets[id].callees)
            if ((*callee)->blocks.count > 0)
                VEC_PUSH(graph->scratch, node->callees, (*callee)->id);
    }
}

static void order_from(CallGraph *graph, uint32_t root)
{
    Indices path = {0};
    graph->nodes[root].is_seen = true;
    VEC_PUSH(graph->scratch, path, root);
    while (path.count > 0) {
        CallNode *node = &graph->nodes[VEC_LAST(path)];
        if (node->next_callee == node->callees.count) {
            VEC_PUSH(graph->scratch, graph->order, VEC_POP(path));
            continue;
        }
        uint32_t callee = node->callees.items[node->next_callee++];
        if (!graph->nodes[callee].is_seen)
            VEC_PUSH(graph->scratch, path, callee);
        graph->nodes[callee].is_seen = true;
    }
}

static bool is_stale(const CallGraph *graph, const CallNode *node)
{
    VEC_EACH (callee, node->callees)
        if (graph->nodes[*callee].grown_at >= node->read_at)
            return true;
    return node->read_at == 0;
}

static void find_fixed_point(CallGraph *graph)
{
    uint64_t clock = 0;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        VEC_EACH (id, graph->order) {
            CallNode *node = &graph->nodes[*id];
            if (!is_stale(graph, node))
                continue;
            node->read_at = ++clock;
            if (add_body_effects(graph->arena, graph->program->functions.items[*id], node->targets,
                                 node->effects)) {
                node->grown_at = clock;
                has_grown = true;
            }
        }
    }
}

static uint32_t capped_sum(uint32_t a, uint32_t b)
{
    return a + b < LARGEST_SIZE ? a + b : LARGEST_SIZE;
}

/* A callee that is not yet measured closes a cycle of calls. */
static void measure_call(CallGraph *graph, SideEffects *effects, const Instruction *call)
{
    const Function *callee = call->function;
    if (!callee || callee->contract || !callee->side_effects)
        return;
    const SideEffects *inner = callee->side_effects;
    if (!graph->nodes[callee->id].is_ordered) {
        effects->is_unfollowable = true;
        return;
    }
    bool is_void = !call->is_pointer && call->width == 0;
    effects->is_unfollowable |= inner->is_unfollowable;
    effects->is_a_check |= inner->is_a_check && is_void && inner->weight <= WORTH_SKIPPING;
    effects->size = capped_sum(effects->size, inner->size);
    effects->loops = capped_sum(effects->loops, inner->loops);
    if (inner->returns && !is_bulky(inner) && !is_sideline(callee, callee, !is_void))
        effects->weight = capped_sum(effects->weight, inner->weight);
}

static void measure(CallGraph *graph, const Function *function)
{
    SideEffects *effects = graph->nodes[function->id].effects;
    effects->size = effects->weight = capped_sum(0, function->values.count);
    VEC_EACH (block, function->blocks)
        effects->loops += block->loop != NULL;
    VEC_EACH (value, function->values) {
        effects->is_unfollowable |= value->opcode == OP_UNSUPPORTED;
        effects->has_obstacle |= value->opcode == OP_UNSUPPORTED && value->number == OBSTACLE_VALUE;
        if (value->opcode == OP_CALL)
            measure_call(graph, effects, value);
    }
    graph->nodes[function->id].is_ordered = true;
}

void program_summarise(Arena *arena, const Program *program)
{
    CallGraph graph = {.arena = arena, .scratch = arena_child(arena), .program = program};
    graph.nodes = NEW_ARRAY(graph.scratch, CallNode, program->functions.count);
    mark_hooks(graph.scratch, program);
    VEC_EACH (each, program->functions) {
        Function *function = (Function *)*each;
        assert(function->id == each - program->functions.items);
        if (function->blocks.count > 0)
            function->side_effects = graph.nodes[function->id].effects = NEW(arena, SideEffects);
        if (function->is_address_taken)
            VEC_PUSH(graph.scratch, graph.address_taken, function);
    }
    VEC_EACH (function, program->functions)
        add_edges(&graph, *function);
    for (uint32_t id = 0; id < program->functions.count; id++)
        if (graph.nodes[id].effects && !graph.nodes[id].is_seen)
            order_from(&graph, id);
    find_fixed_point(&graph);
    VEC_EACH (id, graph.order)
        measure(&graph, program->functions.items[*id]);
    arena_free(graph.scratch);
}

bool spares_heap(const SideEffects *effects)
{
    return !effects->does_anything && !effects->written && !effects->freed;
}

bool is_bulky(const SideEffects *effects)
{
    return effects->weight > BULKY;
}

static bool takes_only_plain_data(const Function *function)
{
    VEC_EACH (parameter, function->parameters)
        if ((*parameter)->type->kind == TYPE_POINTER &&
            !type_is_character((*parameter)->type->target))
            return false;
    return true;
}

static bool has_private_state(const Function *callee, const Function *checked)
{
    return callee->side_effects->follows_globals && callee->unit != checked->unit;
}

bool is_sideline(const Function *callee, const Function *checked, bool is_result_used)
{
    const SideEffects *effects = callee->side_effects;
    if (!effects || callee->contract || !spares_heap(effects) || effects->is_a_check ||
        (effects->returned && is_result_used) || !takes_only_plain_data(callee))
        return false;
    if (is_result_used || !effects->returns)
        return effects->has_obstacle;
    return effects->size > BULKY || effects->has_obstacle ||
           (!effects->read &&
            (effects->size > WORTH_SKIPPING || effects->loops >= LOOPS_WORTH_SKIPPING ||
             effects->is_unfollowable || has_private_state(callee, checked)));
}

bool is_closed_to_runs(const Function *callee, const Function *checked)
{
    const SideEffects *effects = callee->side_effects;
    return effects->has_obstacle || (effects->is_unfollowable && effects->size > WORTH_SKIPPING) ||
           has_private_state(callee, checked);
}

bool minds_own_business(const Function *callee, const Function *checked)
{
    return callee->side_effects && callee->result->kind == TYPE_VOID &&
           has_private_state(callee, checked) && takes_only_plain_data(callee);
}

static bool binds(const Bindings *bindings, ValueId value)
{
    VEC_EACH (binding, *bindings)
        if (binding->value == value)
            return true;
    return false;
}

bool value_is_used(const Function *function, ValueId value)
{
    const Instruction *made = &function->values.items[value];
    if (!made->is_pointer && made->width == 0)
        return false;
    VEC_EACH (user, function->values) {
        VEC_EACH (operand, user->operands)
            if (*operand == value)
                return true;
        if (binds(&user->bindings, value))
            return true;
    }
    VEC_EACH (block, function->blocks)
        if (block->loop && binds(&block->loop->bindings, value))
            return true;
    return false;
}
