/* Blocks are copied in order, a callee's in the middle of its caller's, which keeps the reverse
 * postorder. Blocks that follow a call that never returns are not copied at all.
 *
 * Code that passes the limits can be proved only if no run comes to the excess. A copy of the full
 * size would take long to show that, so it is made again, lean: after its first few instructions it
 * follows no call of a function that it has followed before. */
#include "abstraction/analysis/flatten.h"

#include <string.h>

#include "abstraction/analysis/flattener.h"
#include "abstraction/analysis/mentions.h"
#include "program/side_effects.h"
#include "program/targets.h"

enum { MAX_INSTRUCTIONS = 50000, MAX_CALLS = 500000, MAX_DEPTH = 64 };
enum { COSTLY_ENDING = 400 }; /* instructions */
enum { LEAN_REPEATS_UP_TO = 500, LEAN_INSTRUCTIONS = 3000 };
const char IS_RECURSIVE[] = "is recursive";
static const char TOO_LARGE[] =
    "which has no contract, in code too large to follow without contracts";

static void copy_body(Flattener *f, Activation *frame, const ValueId *arguments, Returns *returns);

ValueId flat_value(Flattener *f, Instruction instruction)
{
    VEC_PUSH(f->arena, f->flat->values, instruction);
    VEC_PUSH(f->arena, *f->depths, f->least_depth);
    if (instruction.opcode > OP_PHI)
        f->least_depth = MAX_DEPTH;
    return f->flat->values.count - 1;
}

static ValueId emit_in(Flattener *f, BlockId block, Instruction instruction)
{
    ValueId value = flat_value(f, instruction);
    VEC_PUSH(f->arena, f->flat->blocks.items[block].instructions, value);
    return value;
}

ValueId flat_emit(Flattener *f, Instruction instruction)
{
    return emit_in(f, f->current, instruction);
}

Indices flat_operands(Flattener *f, const ValueId *values, size_t count)
{
    Indices list = {0};
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(f->arena, list, values[i]);
    return list;
}

static BlockId add_block(Flattener *f)
{
    VEC_PUSH(f->arena, f->flat->blocks, (Block){0});
    return f->flat->blocks.count - 1;
}

static void add_edge(Flattener *f, BlockId from, BlockId to)
{
    VEC_PUSH(f->arena, f->flat->blocks.items[from].successors, to);
    VEC_PUSH(f->arena, f->flat->blocks.items[to].predecessors, from);
}

void flat_stop(Flattener *f, Location location)
{
    flat_emit(f, (Instruction){.opcode = OP_STOP, .location = location});
    f->current = NO_BLOCK;
}

ValueId flat_refuse(Flattener *f, Location location, const char *construct)
{
    ValueId refusal = flat_emit(
        f, (Instruction){.opcode = OP_UNSUPPORTED, .text = construct, .location = location});
    flat_stop(f, location);
    return refusal;
}

void flat_return(Flattener *f, ValueId result, Returns *returns)
{
    VEC_PUSH(f->arena, returns->results, result);
    VEC_PUSH(f->arena, returns->blocks, f->current);
}

BlockId flat_if_equal(Flattener *f, ValueId a, ValueId b)
{
    ValueId test = flat_emit(f, (Instruction){.opcode = OP_OPERATOR,
                                              .operator= OPERATOR_EQ,
                                              .width = 1,
                                              .operands = flat_operands(f, (ValueId[]){a, b}, 2)});
    flat_emit(f, (Instruction){.opcode = OP_BRANCH, .operands = flat_operands(f, &test, 1)});
    BlockId tester = f->current;
    add_edge(f, tester, f->current = add_block(f));
    return tester;
}

void flat_otherwise(Flattener *f, BlockId tester)
{
    add_edge(f, tester, f->current = add_block(f));
}

static bool flows_into(const Function *function, ValueId value, ValueId into, unsigned fuel)
{
    const Instruction *target = &function->values.items[into];
    if (value == into)
        return true;
    if (fuel > 0 && (target->opcode == OP_PHI || target->opcode == OP_SELECT))
        VEC_EACH (operand, target->operands)
            if (flows_into(function, value, *operand, fuel - 1))
                return true;
    return false;
}

/* The type that the value's own instruction, or else a caller, gives to the memory it returns. */
static const Type *intended_type(const Activation *frame, ValueId value)
{
    const Function *function = frame->function;
    if (function->values.items[value].type || !frame->result_type)
        return function->values.items[value].type;
    VEC_EACH (exit, function->values)
        if (exit->opcode == OP_RETURN && exit->operands.count > 0 &&
            flows_into(function, value, exit->operands.items[0], 4))
            return frame->result_type;
    return NULL;
}

static Bindings copy_bindings(Flattener *f, const Activation *frame, const Bindings *bindings)
{
    Bindings copy = {0};
    VEC_EACH (binding, *bindings)
        if (binding->value != NO_VALUE && frame->values[binding->value] != NO_VALUE)
            VEC_PUSH(
                f->arena, copy,
                (Binding){binding->variable, frame->values[binding->value], binding->in_memory});
    return copy;
}

/* A callee's annotation that speaks of the callee's entry is left to the callee's own check. */
static bool means_the_same_here(const Activation *frame, const Clause *clause)
{
    return !frame->caller || !expr_has(clause->predicate, KIND(EXPR_OLD) | KIND(EXPR_PARAM) |
                                                              KIND(EXPR_FRESH) | KIND(EXPR_FREED));
}

static bool is_running(const Activation *frame, const Function *function)
{
    return frame && (frame->function == function || is_running(frame->caller, function));
}

bool flat_accepts(const Flattener *f, const Function *callee, const Instruction *call)
{
    if (callee->parameters.count > call->operands.count)
        return false;
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        const Instruction *argument = &f->flat->values.items[call->operands.items[i]];
        if (argument->is_pointer != (callee->parameters.items[i]->type->kind == TYPE_POINTER))
            return false;
    }
    VEC_EACH (value, callee->values) {
        const Instruction *mine = value, *theirs = NULL;
        if (value->opcode == OP_PARAM && value->number < call->operands.count)
            theirs = &f->flat->values.items[call->operands.items[value->number]];
        else if (value->opcode == OP_PARAM)
            return false;
        else if (value->opcode == OP_RETURN && (call->is_pointer || call->width)) {
            if (value->operands.count == 0)
                return false;
            mine = &callee->values.items[value->operands.items[0]];
            theirs = call;
        }
        if (theirs && (mine->is_pointer != theirs->is_pointer || mine->width != theirs->width))
            return false;
    }
    return true;
}

static bool has_room_for(const Flattener *f, const Function *callee)
{
    uint32_t size = f->flat->values.count;
    if (!f->followed)
        return size <= MAX_INSTRUCTIONS && f->calls <= MAX_CALLS;
    return size + f->calls <= (f->followed[callee->id] ? LEAN_REPEATS_UP_TO : LEAN_INSTRUCTIONS);
}

static const char *describe_call(Flattener *f, const Function *callee, const char *obstacle)
{
    return arena_format(f->arena, "a call of '%s' %s", callee->name, obstacle);
}

static const char *obstacle_to_calling(Flattener *f, const Instruction *call)
{
    const Function *callee = call->function;
    if (!flat_accepts(f, callee, call))
        return describe_call(f, callee, "that does not match its definition");
    if (callee->contract && !callee->contract->trusted && strcmp(callee->name, "main") == 0)
        return describe_call(f, callee, "whose contract holds only at the start of the program");
    return NULL;
}

static bool is_followed_by_stop(const PendingCall *pending)
{
    const Function *caller = pending->frame->function;
    return pending->original + 1 < caller->values.count &&
           caller->values.items[pending->original + 1].opcode == OP_STOP;
}

/* What a callee does on its way to the end of the run is nothing to the caller. */
static bool is_costly_ending(const Flattener *f, const PendingCall *pending)
{
    const SideEffects *effects = pending->call.function->side_effects;
    return effects && (!effects->returns || is_followed_by_stop(pending)) &&
           (effects->size > COSTLY_ENDING ||
            is_closed_to_runs(pending->call.function, f->original));
}

/* Why the callee's summary is used in place of its body, or NULL. */
static const char *reason_to_summarise(const Flattener *f, const PendingCall *pending)
{
    const Function *callee = pending->call.function;
    const SideEffects *effects = callee->side_effects;
    if (is_running(pending->frame, callee))
        return IS_RECURSIVE;
    if (!effects)
        return NULL;
    if (effects->has_obstacle)
        VEC_EACH (value, callee->values)
            if (value->opcode == OP_UNSUPPORTED)
                return arena_format(f->arena, "has %s", value->text);
    if (is_bulky(effects))
        return "is too large to follow";
    bool is_aside = is_sideline(callee, f->original, false) &&
                    is_sideline(callee, f->original,
                                value_is_used(pending->frame->function, pending->original));
    return is_aside ? "has nothing to do with the heap" : NULL;
}

static void note_inlined(Flattener *f, const Function *callee)
{
    if (map_get(&f->inlined, &callee->id, sizeof callee->id) != MAP_ABSENT)
        return;
    map_put(f->arena, &f->inlined, &callee->id, sizeof callee->id, 0);
    VEC_PUSH(f->arena, f->flat->inlined, callee);
}

static void inline_call(Flattener *f, const PendingCall *pending, Returns *returns)
{
    const Instruction *call = &pending->call;
    f->calls++;
    note_inlined(f, call->function);
    if (f->followed)
        f->followed[call->function->id] = true;
    Activation callee = {.caller = pending->frame,
                         .function = call->function,
                         .call = call,
                         .depth = pending->frame->depth + 1,
                         .result_type = call->type};
    copy_body(f, &callee, call->operands.items, returns);
}

/* The whole copy only finds out that it is too large. A summary that allows anything would only
 * hide why the proof fails. */
static void call_in_excess(Flattener *f, const Instruction *call, Returns *returns)
{
    const SideEffects *effects = call->function->side_effects;
    if (f->followed && effects && !effects->does_anything) {
        flat_return(f, bypass_body(f, *call, "is too large to follow"), returns);
        return;
    }
    ValueId refusal = flat_refuse(f, call->location, describe_call(f, call->function, TOO_LARGE));
    f->flat->values.items[refusal].number = OBSTACLE_EXCESS;
}

void call_directly(Flattener *f, PendingCall pending, Returns *returns)
{
    Instruction call = pending.call;
    const char *obstacle = obstacle_to_calling(f, &call), *reason;
    if (obstacle) {
        flat_refuse(f, call.location, obstacle);
    } else if (starts_thread(&call)) {
        flat_return(f, bypass_thread(f, call), returns);
    } else if (call.function->contract) {
        call.bindings = (Bindings){0};
        flat_return(f, flat_emit(f, call), returns);
    } else if (call.function->blocks.count == 0) {
        flat_return(f, bypass_unseen(f, call), returns);
    } else if (is_costly_ending(f, &pending)) {
        bypass_ending(f, call);
    } else if ((reason = reason_to_summarise(f, &pending))) {
        flat_return(f, bypass_body(f, call, reason), returns);
    } else if (pending.frame->depth >= MAX_DEPTH || !has_room_for(f, call.function)) {
        call_in_excess(f, &call, returns);
    } else {
        inline_call(f, &pending, returns);
    }
}

static ValueId copy_call(Flattener *f, const Activation *frame, ValueId original, Instruction call)
{
    Returns returns = {0};
    (call.function ? call_directly : call_indirectly)(f, (PendingCall){frame, original, call},
                                                      &returns);
    if (returns.blocks.count == 0) {
        f->current = NO_BLOCK;
        return NO_VALUE;
    }
    if (returns.blocks.count == 1 && returns.blocks.items[0] == f->flat->blocks.count - 1) {
        f->current = returns.blocks.items[0];
        return returns.results.items[0];
    }
    f->current = add_block(f);
    VEC_EACH (block, returns.blocks) {
        emit_in(f, *block, (Instruction){.opcode = OP_JUMP, .location = call.location});
        add_edge(f, *block, f->current);
    }
    if (!call.is_pointer && !call.width)
        return NO_VALUE;
    call.opcode = OP_PHI;
    call.operands = returns.results;
    call.bindings = (Bindings){0};
    return flat_emit(f, call);
}

static void copy_return(Flattener *f, const Activation *frame, ValueId result, Location location,
                        Returns *returns)
{
    VEC_EACH (object, frame->stack_objects)
        flat_emit(f, (Instruction){.opcode = OP_FREE,
                                   .number = ON_STACK,
                                   .operands = flat_operands(f, object, 1),
                                   .location = location});
    flat_return(f, result, returns);
}

/* In a callee, what is merely not understood may do anything and then return. */
static void copy_obstacle(Flattener *f, const Activation *frame, const Instruction *obstacle,
                          Returns *returns)
{
    if (!frame->caller || obstacle->number != OBSTACLE_CODE) {
        flat_refuse(f, obstacle->location, obstacle->text);
        return;
    }
    copy_return(f, frame, bypass_rest(f, *frame->call, obstacle), obstacle->location, returns);
    f->current = NO_BLOCK;
}

static void copy_instruction(Flattener *f, Activation *frame, ValueId value, Returns *returns)
{
    Instruction copy = frame->function->values.items[value];
    f->least_depth = frame->depth < f->least_depth ? frame->depth : f->least_depth;
    copy.operands =
        flat_operands(f, copy.operands.items, copy.opcode == OP_PHI ? 0 : copy.operands.count);
    VEC_EACH (operand, copy.operands)
        *operand = frame->values[*operand];
    copy.bindings = copy_bindings(f, frame, &copy.bindings);
    /* The body that a model gives a library function lies wholly at its declaration. */
    if (frame->call && !frame->function->start.line &&
        copy.location.line == frame->function->location.line &&
        copy.location.column == frame->function->location.column)
        copy.location = frame->call->location;
    if (copy.opcode == OP_ALLOC || copy.opcode == OP_CALL)
        copy.type = intended_type(frame, value);
    if (copy.opcode == OP_ALLOC && !copy.type)
        copy.type = f->program->bytes;

    if (copy.opcode == OP_CALL) {
        ValueId result = frame->values[value] = copy_call(f, frame, value, copy);
        if (result != NO_VALUE && copy.variable &&
            f->flat->values.items[result].opcode != OP_CONSTANT)
            f->flat->values.items[result].variable = copy.variable;
    } else if (copy.opcode == OP_RETURN && frame->caller) {
        copy_return(f, frame, copy.operands.count ? copy.operands.items[0] : NO_VALUE,
                    copy.location, returns);
    } else if (copy.opcode == OP_UNSUPPORTED) {
        copy_obstacle(f, frame, &copy, returns);
    } else if (copy.opcode == OP_FREE && (copy.number & IN_POOL)) {
        bypass_release(f, &copy);
    } else if (!copy.clause || means_the_same_here(frame, copy.clause)) {
        ValueId entry = fold_table_load(f, &copy);
        frame->values[value] = entry != NO_VALUE ? entry : flat_emit(f, copy);
    }
}

static ValueId allocate_stack_object(Flattener *f, Activation *frame, Instruction local)
{
    ValueId size = flat_value(f, (Instruction){.opcode = OP_CONSTANT,
                                               .width = 8 * (uint32_t)f->program->pointer_size,
                                               .number = local.type->size});
    local.opcode = OP_ALLOC;
    local.number = ALLOC_NEVER_FAILS | ON_STACK;
    local.operands = flat_operands(f, &size, 1);
    VEC_PUSH(f->arena, frame->stack_objects, flat_emit(f, local));
    return VEC_LAST(frame->stack_objects);
}

static void copy_values_outside_blocks(Flattener *f, Activation *frame, const ValueId *arguments)
{
    for (ValueId id = 0; id < frame->function->values.count; id++) {
        const Instruction *value = &frame->function->values.items[id];
        if (value->opcode > OP_LOCAL)
            frame->values[id] = NO_VALUE;
        else if (frame->caller && value->opcode == OP_PARAM)
            frame->values[id] = arguments[value->number];
        else if (frame->caller && value->opcode == OP_LOCAL)
            frame->values[id] = allocate_stack_object(f, frame, *value);
        else
            frame->values[id] = flat_value(f, *value);
    }
}

static bool is_reached(const Activation *frame, BlockId block)
{
    VEC_EACH (predecessor, frame->function->blocks.items[block].predecessors)
        if (*predecessor < block && frame->last[*predecessor] != NO_BLOCK)
            return true;
    return false;
}

static const LoopHead *copy_loop_head(Flattener *f, const Activation *frame, const LoopHead *head)
{
    LoopHead *copy = NEW(f->arena, LoopHead);
    copy->location = head->location;
    copy->bindings = copy_bindings(f, frame, &head->bindings);
    if (head->variant && means_the_same_here(frame, head->variant))
        copy->variant = head->variant;
    VEC_EACH (invariant, head->invariants)
        if (means_the_same_here(frame, invariant))
            VEC_PUSH(f->arena, copy->invariants, *invariant);
    return copy;
}

/* Gives a copied block its edges, and its phis their operands. */
static void connect_block(Flattener *f, const Activation *frame, BlockId id)
{
    const Block *block = &frame->function->blocks.items[id];
    Block *head = &f->flat->blocks.items[frame->first[id]];
    for (uint32_t i = 0; i < block->predecessors.count; i++) {
        BlockId predecessor = block->predecessors.items[i];
        if (frame->last[predecessor] == NO_BLOCK)
            continue;
        VEC_PUSH(f->arena, head->predecessors, frame->last[predecessor]);
        if (predecessor >= id && !head->loop)
            head->loop = copy_loop_head(f, frame, block->loop);
        VEC_EACH (value, block->instructions) {
            const Instruction *phi = &frame->function->values.items[*value];
            if (phi->opcode == OP_PHI)
                VEC_PUSH(f->arena, f->flat->values.items[frame->values[*value]].operands,
                         frame->values[phi->operands.items[i]]);
        }
    }
    if (frame->last[id] != NO_BLOCK)
        VEC_EACH (successor, block->successors)
            VEC_PUSH(f->arena, f->flat->blocks.items[frame->last[id]].successors,
                     frame->first[*successor]);
}

/* A jump into the middle of a loop may lead to a block that nothing earlier reaches. */
static bool leads_to_skipped_block(const Activation *frame, BlockId id)
{
    VEC_EACH (successor, frame->function->blocks.items[id].successors)
        if (*successor < id && frame->first[*successor] == NO_BLOCK)
            return true;
    return false;
}

static void copy_body(Flattener *f, Activation *frame, const ValueId *arguments, Returns *returns)
{
    const Function *function = frame->function;
    frame->values = NEW_ARRAY(f->arena, ValueId, function->values.count);
    frame->first = NEW_ARRAY(f->arena, BlockId, function->blocks.count);
    frame->last = NEW_ARRAY(f->arena, BlockId, function->blocks.count);
    copy_values_outside_blocks(f, frame, arguments);
    for (BlockId id = 0; id < function->blocks.count; id++) {
        if (id > 0)
            f->current = is_reached(frame, id) ? add_block(f) : NO_BLOCK;
        frame->first[id] = f->current;
        VEC_EACH (value, function->blocks.items[id].instructions) {
            const Instruction *instruction = &function->values.items[*value];
            if (f->current != NO_BLOCK && instruction->opcode >= OP_JUMP &&
                leads_to_skipped_block(frame, id))
                flat_refuse(f, instruction->location, "a jump into the middle of a loop");
            if (f->current != NO_BLOCK)
                copy_instruction(f, frame, *value, returns);
        }
        frame->last[id] = f->current;
    }
    for (BlockId id = 0; id < function->blocks.count; id++)
        if (frame->first[id] != NO_BLOCK)
            connect_block(f, frame, id);
}

static const Function *copy_function(Arena *arena, const Program *program, const Function *function,
                                     bool *followed, Indices *depths)
{
    *depths = (Indices){0};
    Flattened *flattened = NEW(arena, Flattened);
    Function *flat = &flattened->function;
    *flat = (Function){.name = function->name,
                       .id = function->id,
                       .location = function->location,
                       .result = function->result,
                       .parameters = function->parameters,
                       .contract = function->contract,
                       .is_static = function->is_static,
                       .is_checked = function->is_checked};
    Flattener f = {.arena = arena,
                   .program = program,
                   .original = function,
                   .flat = flat,
                   .bypasses = &flattened->bypasses,
                   .followed = followed,
                   .depths = depths};
    add_block(&f);
    copy_body(&f, &(Activation){.function = function}, NULL, NULL);
    return flat;
}

static bool is_excess(const Instruction *value)
{
    return value->opcode == OP_UNSUPPORTED && value->number == OBSTACLE_EXCESS;
}

const Instruction *find_excess(const Function *flat)
{
    VEC_EACH (value, flat->values)
        if (is_excess(value))
            return value;
    return NULL;
}

const Function *flatten_with_depths(Arena *arena, const Program *program, const Function *function,
                                    Indices *depths)
{
    Arena *whole = arena_child(arena);
    const Function *flat = copy_function(whole, program, function, NULL, depths);
    const Instruction *excess = find_excess(flat);
    if (!excess)
        return flat;
    Location location = excess->location;
    const char *text = arena_strdup(arena, excess->text);
    arena_free(whole);
    flat = copy_function(arena, program, function, NEW_ARRAY(arena, bool, program->functions.count),
                         depths);
    /* The call to blame is the one that passed the limits. */
    VEC_EACH (value, flat->values) {
        if (is_excess(value)) {
            value->location = location;
            value->text = text;
        }
    }
    return flat;
}

const Function *flatten(Arena *arena, const Program *program, const Function *function)
{
    return flatten_with_depths(arena, program, function, &(Indices){0});
}

const Bypasses *bypasses_of(const Function *flat)
{
    return &((const Flattened *)flat)->bypasses;
}
