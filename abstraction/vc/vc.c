/* Making the verification condition of one piece, by executing its blocks symbolically in their
 * order. Where ways join, values and heaps become choices between those of the ways, so branches
 * in a row cost their sum and not their product. */
#include "abstraction/vc/execution.h"

#include "abstraction/analysis/pieces.h"
#include "abstraction/vc/doubt.h"
#include "solver/tuning.h"

typedef struct {
    Execution x;
    const Function *function;
    BlockId start;
    const BlockRole *roles;
    Control at_entry, *exits;
    Bit *conditions;
    const Scope **entered; /* for each loop on the way: the scope in which it was entered */
} PieceWalk;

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

static Ways find_ways(PieceWalk *walk, BlockId id, BlockRole from, bool backwards)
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

static Term join_values(PieceWalk *walk, const Instruction *phi, const Ways *ways)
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
static bool join(PieceWalk *walk, BlockId id, Ways ways)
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
    return indices_have(&body->loops.loops.items[loop].forgotten, id);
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

/* Where a cut point's facts say "when the loop was entered", they mean the loop around it, or else
 * the function. */
static const Scope *origin_of_cut(const PieceWalk *walk, const Loop *cut)
{
    assert(cut->parent == NO_LOOP || walk->entered[cut->parent]);
    return cut->parent == NO_LOOP ? &walk->x.entry : walk->entered[cut->parent];
}

/* Leaps from the entry, or from where the loop around the cut point was entered. */
static bool leap_to_cut(PieceWalk *walk, uint32_t index)
{
    Execution *x = &walk->x;
    const Loop *loops = x->body->loops.loops.items, *cut = &loops[index];
    x->control = cut->parent == NO_LOOP ? walk->at_entry : walk->exits[loops[cut->parent].head];
    x->vc->route.joined[cut->head] = x->control.state;
    if (x->control.is_live == BIT_FALSE)
        return false;
    VEC_EACH (local, cut->locals)
        take_step(x, *local);
    forget_loop(x, index);
    VEC_EACH (value, cut->forgotten)
        x->vc->route.steps[*value].has_value = true;
    VEC_EACH (offset, cut->offsets)
        take_step(x, *offset);
    assume_at_head(x, index, origin_of_cut(walk, cut));
    return true;
}

/* Brings control to the block's first instruction. Says whether it gets there. */
static bool reach_block(PieceWalk *walk, BlockId id)
{
    Execution *x = &walk->x;
    uint32_t loop = x->body->loops.loop_at[id];
    BlockRole from =
        id == walk->start || walk->roles[id] == BLOCK_ENTERED ? BLOCK_ON_THE_WAY : walk->roles[id];
    if (loop != NO_LOOP && x->body->loops.loops.items[loop].is_cut_point)
        return leap_to_cut(walk, loop);
    if (id > 0 && !join(walk, id, find_ways(walk, id, from, false)))
        return false;
    x->vc->route.joined[id] = x->control.state;
    if (loop == NO_LOOP)
        return true;
    walk->entered[loop] = execution_scope(x, &x->task->loops[loop].bindings);
    if (walk->roles[id] == BLOCK_ENTERED) {
        walk->exits[id] = x->control;
        return false;
    }
    forget_loop(x, loop);
    assume_at_head(x, loop, walk->entered[loop]);
    return true;
}

static void run_block(PieceWalk *walk, BlockId id)
{
    Execution *x = &walk->x;
    const Block *block = &walk->function->blocks.items[id];
    State first_event = x->heap->events.count;
    x->has_goals = false;
    if (!reach_block(walk, id))
        return;
    State joined = x->vc->route.joined[id];
    x->vc->route.starts[id] = progress_since(x, joined >= first_event ? joined + 1 : first_event);
    if (id == walk->start) {
        circuit_assert_as(x->circuit, x->control.is_live, "control gets to the start of this part",
                          x->location.line);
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
static void arrive(PieceWalk *walk, uint32_t loop, bool backwards)
{
    Execution *x = &walk->x;
    const Loop *target = &x->body->loops.loops.items[loop];
    BlockId head = target->head;
    Ways ways = find_ways(walk, head, BLOCK_IN_PIECE, backwards);
    if (ways.count == 0)
        return;
    Term *values = x->values;
    x->values = arena_copy(x->arena, values, walk->function->values.count * sizeof *values);
    x->has_goals = true;
    join(walk, head, ways);
    assert(!backwards || walk->entered[loop]);
    arrive_at_head(x, loop,
                   target->is_cut_point ? origin_of_cut(walk, target)
                   : backwards          ? walk->entered[loop]
                                        : NULL);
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
            circuit_assert_as(x->circuit, clause_assumed(logic, clause->predicate, scope),
                              "requires", clause->location.line);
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

static void mark_bound(const Bindings *bindings, bool *is_used)
{
    VEC_EACH (binding, *bindings)
        is_used[binding->value] = true;
}

static void mark_operands(const Function *function, const Indices *users, bool *is_used)
{
    VEC_EACH (id, *users) {
        VEC_EACH (operand, function->values.items[*id].operands)
            is_used[*operand] = true;
        mark_bound(&function->values.items[*id].bindings, is_used);
    }
}

/* Marks what the block uses, and what the phis and the head do that it may go on to. */
static void mark_used(const PieceWalk *walk, BlockId id, bool *is_used)
{
    const Execution *x = &walk->x;
    const Block *blocks = walk->function->blocks.items;
    uint32_t loop = x->body->loops.loop_at[id];
    mark_operands(walk->function, &blocks[id].instructions, is_used);
    if (loop != NO_LOOP) {
        mark_bound(&x->task->loops[loop].bindings, is_used);
        mark_operands(walk->function, &x->body->loops.loops.items[loop].locals, is_used);
        mark_operands(walk->function, &x->body->loops.loops.items[loop].offsets, is_used);
    }
}

/* Gives values to the parameters, the variables' addresses and the constants. A piece of a long
 * function leaves out the numbers and the uninitialised values of the other pieces. */
static void take_first_steps(PieceWalk *walk)
{
    Execution *x = &walk->x;
    const Function *function = walk->function;
    bool *is_used = NEW_ARRAY(x->arena, bool, function->values.count);
    for (BlockId id = 0; id < function->blocks.count && x->body->loops.has_cut_points; id++) {
        if (walk->roles[id] == BLOCK_UNUSED)
            continue;
        mark_used(walk, id, is_used);
        VEC_EACH (next, function->blocks.items[id].successors)
            if (function->blocks.items[*next].loop)
                mark_used(walk, *next, is_used);
    }
    for (ValueId id = 0; id < function->values.count; id++) {
        const Instruction *value = &function->values.items[id];
        bool may_be_idle = value->opcode == OP_UNINITIALISED ||
                           (value->opcode == OP_CONSTANT && !value->is_pointer);
        if (x->body->loops.has_cut_points && may_be_idle && !is_used[id])
            x->vc->route.steps[id] = progress_since(x, x->heap->events.count);
        else if (value->opcode <= OP_LOCAL)
            take_step(x, id);
    }
}

Vc *vc_begin(Arena *arena, const Task *task, uint32_t piece, Deadline deadline)
{
    const Loops *loops = &task->body->loops;
    const Function *function = task->body->function;
    PieceWalk *walk = NEW(arena, PieceWalk);
    *walk = (PieceWalk){.function = function,
                        .start = task->body->piece_starts.items[piece],
                        .roles = find_block_roles(arena, task->body, piece),
                        .exits = NEW_ARRAY(arena, Control, function->blocks.count),
                        .conditions = NEW_ARRAY(arena, Bit, function->blocks.count),
                        .entered = NEW_ARRAY(arena, const Scope *, loops->loops.count)};
    Execution *x = &walk->x;
    enter(x, arena, task);
    if (task->body->hidden_node) {
        x->vc->is_complete = true;
        return x->vc;
    }
    take_first_steps(walk);
    walk->at_entry = x->control;
    for (BlockId id = 0, count = 0; id < function->blocks.count; id++) {
        if (walk->roles[id] == BLOCK_UNUSED)
            continue;
        if (count++ % TUNE_BLOCKS_PER_LOOK == 0 && deadline_passed(deadline))
            return x->vc;
        run_block(walk, id);
    }
    for (uint32_t loop = 0; loop < loops->loops.count; loop++) {
        arrive(walk, loop, false);
        arrive(walk, loop, true);
    }
    x->vc->is_complete = true;
    return x->vc;
}
