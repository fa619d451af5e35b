/* Control flow: which blocks a piece has, and what holds where they join. */
#include "abstraction/vc/execution.h"

#include "abstraction/vc/doubt.h"

typedef enum { BLOCK_UNUSED, BLOCK_ON_THE_WAY, BLOCK_IN_PIECE } BlockRole;

typedef struct {
    Execution x;
    const Function *function;
    BlockId start;
    BlockRole *roles;
    Control *exits;
    Bit *conditions;
    const Visit **heads; /* for each loop */
} Walk;

typedef struct {
    uint32_t position; /* among the block's predecessors */
    Control control;
} Way;

typedef VEC(Way) Ways;

void execution_assume(Execution *x, Bit holds)
{
    x->control.is_live = bit_and(x->circuit, x->control.is_live, holds);
}

void execution_add_goal(Execution *x, Goal goal, Bit holds)
{
    goal.fails = bit_and(x->circuit, x->control.is_live, bit_not(holds));
    if (!goal.location.file)
        goal.location = x->location;
    if (goal.fails != BIT_FALSE)
        VEC_PUSH(x->arena, x->vc->goals, goal);
}

bool execution_checks_contract(const Execution *x)
{
    return x->has_goals && !x->task->is_for_callers;
}

void execution_require(Execution *x, Rule rule, Bit holds, const char *what)
{
    bool is_always_asked = rule == RULE_UNSUPPORTED || rule == RULE_ASSIGNS;
    if (is_always_asked ? x->has_goals : execution_checks_contract(x))
        execution_add_goal(x, (Goal){.rule = rule, .subject = what}, holds);
    execution_assume(x, holds);
}

Scope *execution_scope(Execution *x, const Bindings *bindings)
{
    Scope *scope = arena_copy(x->arena, &x->entry, sizeof *scope);
    scope->now = scope->loop_entry = x->control.state;
    VEC_EACH (binding, *bindings) {
        Term value = x->values[binding->value];
        VEC_PUSH(x->arena, scope->locals,
                 (Local){binding->variable, value, value, binding->in_memory});
    }
    return scope;
}

static void assign_roles(Walk *walk)
{
    const Block *blocks = walk->function->blocks.items;
    for (BlockId id = walk->start + 1; id-- > 0;) {
        if (id != walk->start && walk->roles[id] == BLOCK_UNUSED)
            continue;
        VEC_EACH (predecessor, blocks[id].predecessors)
            if (*predecessor < id)
                walk->roles[*predecessor] = BLOCK_ON_THE_WAY;
    }
    walk->roles[walk->start] = BLOCK_IN_PIECE;
    for (BlockId id = walk->start; id < walk->function->blocks.count; id++)
        if (walk->roles[id] == BLOCK_IN_PIECE)
            VEC_EACH (successor, blocks[id].successors)
                if (!body_starts_piece(walk->x.body, *successor))
                    walk->roles[*successor] = BLOCK_IN_PIECE;
}

static Ways find_ways(Walk *walk, BlockId id, BlockRole from, bool backwards)
{
    Circuit *circuit = walk->x.circuit;
    const Indices *predecessors = &walk->function->blocks.items[id].predecessors;
    Ways ways = {0};
    for (uint32_t i = 0; i < predecessors->count; i++) {
        BlockId predecessor = predecessors->items[i];
        const Indices *successors = &walk->function->blocks.items[predecessor].successors;
        if (walk->roles[predecessor] != from || (predecessor >= id) != backwards)
            continue;
        Bit taken = successors->count == 1       ? BIT_TRUE
                    : successors->items[0] == id ? walk->conditions[predecessor]
                                                 : bit_not(walk->conditions[predecessor]);
        Control control = walk->exits[predecessor];
        control.path = bit_and(circuit, control.path, taken);
        control.is_live = bit_and(circuit, control.is_live, taken);
        if (control.is_live != BIT_FALSE)
            VEC_PUSH(walk->x.arena, ways, (Way){i, control});
    }
    return ways;
}

static Term join_values(Walk *walk, const Instruction *phi, const Ways *ways)
{
    Execution *x = &walk->x;
    Term value = {0};
    VEC_EACH (way, *ways) {
        Term here = x->values[phi->operands.items[way->position]];
        value = way == ways->items ? here : term_choose(x->heap, way->control.path, here, value);
    }
    return value;
}

/* Sets the control and the block's phis. Says whether there is a way at all. */
static bool join(Walk *walk, BlockId id, Ways ways)
{
    Execution *x = &walk->x;
    const Indices *instructions = &walk->function->blocks.items[id].instructions;
    x->control = ways.count ? ways.items[0].control : (Control){BIT_FALSE, BIT_FALSE, FIRST_STATE};
    for (uint32_t i = 1; i < ways.count; i++) {
        Control other = ways.items[i].control;
        x->control.state = heap_join(x->heap, other.path, other.state, x->control.state);
        x->control.path = bit_or(x->circuit, x->control.path, other.path);
        x->control.is_live = bit_or(x->circuit, x->control.is_live, other.is_live);
    }
    VEC(Term) joined = {0};
    VEC_EACH (value, *instructions)
        if (ways.count > 0 && walk->function->values.items[*value].opcode == OP_PHI)
            VEC_PUSH(x->arena, joined,
                     join_values(walk, &walk->function->values.items[*value], &ways));
    for (uint32_t i = 0; i < joined.count; i++)
        x->values[instructions->items[i]] = joined.items[i];
    return ways.count > 0;
}

static Progress progress_since(const Execution *x, State first_event)
{
    return (Progress){x->control.is_live, x->control.state, first_event, x->heap->events.count,
                      false};
}

/* A loop's head gives no value to a phi that nothing uses. */
static bool has_value(const Body *body, ValueId id)
{
    const Instruction *value = &body->function->values.items[id];
    uint32_t loop = body->loops.loop_at[body->loops.block_of[id]];
    if (value->opcode != OP_PHI || loop == NO_LOOP)
        return value->is_pointer || value->width > 0;
    VEC_EACH (live, body->loops.loops.items[loop].live)
        if (*live == id)
            return true;
    return false;
}

static void take_step(Execution *x, ValueId id)
{
    State first_event = x->heap->events.count;
    x->first_new_atom = x->pointers->atoms.count;
    x->was_live = x->control.is_live;
    execute_instruction(x, id);
    if (x->task->gives_verdict && x->control.is_live != BIT_FALSE)
        note_doubts(x, id);
    x->vc->route.steps[id] = progress_since(x, first_event);
    x->vc->route.steps[id].has_value = has_value(x->body, id);
}

static void run_block(Walk *walk, BlockId id)
{
    Execution *x = &walk->x;
    const Block *block = &walk->function->blocks.items[id];
    BlockRole from = id == walk->start ? BLOCK_ON_THE_WAY : walk->roles[id];
    x->has_goals = false;
    if (id > 0 && !join(walk, id, find_ways(walk, id, from, false)))
        return;
    uint32_t loop = x->body->loops.loop_at[id];
    State first_event = x->heap->events.count;
    x->vc->route.joined[id] = x->control.state;
    if (loop != NO_LOOP)
        walk->heads[loop] = pass_loop(x, loop);
    x->vc->route.starts[id] = progress_since(x, first_event);
    if (id == walk->start) {
        circuit_assert(x->circuit, x->control.is_live);
        if (x->control.is_live != BIT_FALSE)
            x->control.path = x->control.is_live = BIT_TRUE;
    }
    x->has_goals = walk->roles[id] == BLOCK_IN_PIECE;
    VEC_EACH (value, block->instructions) {
        const Instruction *instruction = &walk->function->values.items[*value];
        if (x->control.is_live == BIT_FALSE)
            return;
        if (instruction->opcode == OP_BRANCH)
            walk->conditions[id] =
                int_nonzero(&x->logic->integers, x->values[instruction->operands.items[0]].id);
        take_step(x, *value);
    }
    walk->exits[id] = x->control;
}

/* Arrivals overwrite a head's phis, which a later arrival may need as they were. */
static void arrive(Walk *walk, uint32_t loop, bool backwards)
{
    Execution *x = &walk->x;
    BlockId head = x->body->loops.loops.items[loop].head;
    Ways ways = find_ways(walk, head, BLOCK_IN_PIECE, backwards);
    if (ways.count == 0)
        return;
    Term *values = x->values;
    x->values = arena_copy(x->arena, values, walk->function->values.count * sizeof *values);
    x->has_goals = true;
    join(walk, head, ways);
    arrive_at_head(x, loop, backwards ? walk->heads[loop] : NULL);
    x->values = values;
}

static void enter(Execution *x, Arena *arena, const Task *task)
{
    const Function *function = task->body->function;
    Vc *vc = NEW(arena, Vc);
    Logic *logic = &vc->logic;
    logic_init(logic, arena, task->body, task->effort);
    *x = (Execution){.arena = arena,
                     .circuit = logic->circuit,
                     .task = task,
                     .body = task->body,
                     .vc = vc,
                     .logic = logic,
                     .heap = &logic->heap,
                     .pointers = &logic->pointers,
                     .values = NEW_ARRAY(arena, Term, function->values.count),
                     .control = {BIT_TRUE, BIT_TRUE, FIRST_STATE},
                     .location = function->location};
    Term *parameters = NEW_ARRAY(arena, Term, function->parameters.count);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Type *type = function->parameters.items[i]->type;
        uint32_t width = type->is_bool                      ? 1
                         : type->size > 0 && type->size < 8 ? 8 * (uint32_t)type->size
                                                            : 64;
        parameters[i] = type->kind == TYPE_POINTER
                            ? (Term){ptr_unknown_to(x->pointers, type->target, 0), 0}
                            : (Term){int_unknown(&logic->integers, width), width};
    }
    vc->fails = BIT_TRUE;
    logic->heap.keeps_observations = task->gives_verdict;
    store_initial_values(x);
    vc->route = (Route){.parameters = parameters,
                        .values = x->values,
                        .at_entry = progress_since(x, FIRST_STATE),
                        .joined = NEW_ARRAY(arena, State, function->blocks.count),
                        .starts = NEW_ARRAY(arena, Progress, function->blocks.count),
                        .steps = NEW_ARRAY(arena, Progress, function->values.count)};
    x->entry = (Scope){.now = x->control.state, .old = x->control.state, .parameters = parameters};
    const Scope *scope = arena_copy(arena, &x->entry, sizeof *scope);
    if (task->body->hidden_node)
        execution_add_goal(x,
                           (Goal){.rule = RULE_UNSUPPORTED,
                                  .before = "the links of a '",
                                  .subject = task->body->hidden_node->name,
                                  .after = "' that may lie in a union or a long array"},
                           BIT_FALSE);
    else if (function->contract)
        VEC_EACH (clause, function->contract->requires)
            circuit_assert(x->circuit, clause_assumed(logic, clause->predicate, scope));
    if (task->frame)
        x->region = region_new(logic, task->frame, scope);
}

Vc *vc_of_requires(Arena *arena, const Task *task, Deadline deadline)
{
    Execution x;
    enter(&x, arena, task);
    x.vc->is_complete = logic_close(x.logic, deadline);
    return x.vc;
}

Vc *vc_begin(Arena *arena, const Task *task, uint32_t piece, Deadline deadline)
{
    const Loops *loops = &task->body->loops;
    const Function *function = task->body->function;
    Walk *walk = NEW(arena, Walk);
    *walk = (Walk){.function = function,
                   .start = task->body->piece_starts.items[piece],
                   .roles = NEW_ARRAY(arena, BlockRole, function->blocks.count),
                   .exits = NEW_ARRAY(arena, Control, function->blocks.count),
                   .conditions = NEW_ARRAY(arena, Bit, function->blocks.count),
                   .heads = NEW_ARRAY(arena, const Visit *, loops->loops.count)};
    Execution *x = &walk->x;
    enter(x, arena, task);
    if (task->body->hidden_node) {
        x->vc->is_complete = true;
        return x->vc;
    }
    assign_roles(walk);
    for (ValueId id = 0; id < function->values.count; id++)
        if (function->values.items[id].opcode <= OP_LOCAL)
            take_step(x, id);
    for (BlockId id = 0; id < function->blocks.count; id++) {
        if (deadline_passed(deadline))
            return x->vc;
        if (walk->roles[id] != BLOCK_UNUSED)
            run_block(walk, id);
    }
    for (uint32_t loop = 0; loop < loops->loops.count; loop++) {
        arrive(walk, loop, false);
        arrive(walk, loop, true);
    }
    x->vc->is_complete = true;
    return x->vc;
}
