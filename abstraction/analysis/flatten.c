/* Blocks are copied in order, a callee's in the middle of its caller's, which keeps the reverse
 * postorder. Blocks that follow a call that never returns are not copied at all.
 *
 * Code that passes the limits can be proved only if no run comes to the excess. A copy of the full
 * size would take long to show that, so it is made again, lean: after its first few instructions it
 * follows no call of a function that it has followed before. */
#include "abstraction/analysis/flatten.h"

#include <string.h>

#include "abstraction/analysis/mentions.h"
#include "support/map.h"

enum { MAX_INSTRUCTIONS = 50000, MAX_CALLS = 500000, MAX_DEPTH = 64, MAX_TARGETS = 16 };
enum { LEAN_REPEATS_UP_TO = 500, LEAN_INSTRUCTIONS = 3000 };
enum { IS_EXCESS = 1 }; /* the `number` of an OP_UNSUPPORTED */
#define NO_BLOCK UINT32_MAX

const char UNKNOWN_TARGET[] = "a call through a function pointer whose target is not known";
static const char TOO_LARGE[] =
    "which has no contract, in code too large to follow without contracts";

typedef struct {
    Arena *arena;
    const Program *program;
    Function *flat;
    BlockId current; /* where instructions go; NO_BLOCK where control cannot be */
    uint32_t calls;  /* followed so far; they may leave no instruction */
    bool *followed;  /* for each function, in a lean copy; else NULL */
    Map inlined;     /* the ids of `flat->inlined` */
    Indices *depths;
    uint32_t least_depth; /* of the frames that were current since the last instruction */
} Flattener;

/* One copy of one body. */
typedef struct Frame {
    const struct Frame *caller;
    const Function *function;
    uint32_t depth;
    const Type *result_type; /* what a caller takes the returned void * to point at */
    ValueId *values;
    BlockId *first, *last; /* the pieces that each block begins and ends in */
    Indices stack_objects;
} Frame;

/* The ways in which a call comes back. */
typedef struct {
    Indices blocks, results;
} Returns;

static void copy_body(Flattener *f, Frame *frame, const ValueId *arguments, Returns *returns);

static ValueId add_value(Flattener *f, Instruction instruction)
{
    VEC_PUSH(f->arena, f->flat->values, instruction);
    VEC_PUSH(f->arena, *f->depths, f->least_depth);
    if (instruction.opcode > OP_PHI)
        f->least_depth = MAX_DEPTH;
    return f->flat->values.count - 1;
}

static ValueId emit_in(Flattener *f, BlockId block, Instruction instruction)
{
    ValueId value = add_value(f, instruction);
    VEC_PUSH(f->arena, f->flat->blocks.items[block].instructions, value);
    return value;
}

static ValueId emit(Flattener *f, Instruction instruction)
{
    return emit_in(f, f->current, instruction);
}

static Indices listing(Flattener *f, const ValueId *values, size_t count)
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

static ValueId refuse(Flattener *f, Location location, const char *construct)
{
    ValueId refusal =
        emit(f, (Instruction){.opcode = OP_UNSUPPORTED, .text = construct, .location = location});
    emit(f, (Instruction){.opcode = OP_STOP, .location = location});
    f->current = NO_BLOCK;
    return refusal;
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
static const Type *intended_type(const Frame *frame, ValueId value)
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

static Bindings copy_bindings(Flattener *f, const Frame *frame, const Bindings *bindings)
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
static bool means_the_same_here(const Frame *frame, const Clause *clause)
{
    return !frame->caller || !expr_has(clause->predicate, KIND(EXPR_OLD) | KIND(EXPR_PARAM) |
                                                              KIND(EXPR_FRESH) | KIND(EXPR_FREED));
}

static bool is_running(const Frame *frame, const Function *function)
{
    return frame && (frame->function == function || is_running(frame->caller, function));
}

static bool accepts(const Flattener *f, const Function *callee, const Instruction *call)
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

static const char *obstacle_to_calling(Flattener *f, const Frame *frame, const Instruction *call)
{
    const Function *callee = call->function;
    const char *format = NULL;
    if (!accepts(f, callee, call))
        format = "that does not match its definition";
    else if (callee->contract && !callee->contract->trusted && strcmp(callee->name, "main") == 0)
        format = "whose contract holds only at the start of the program";
    else if (callee->contract)
        return NULL;
    else if (callee->blocks.count == 0)
        format = "which has neither a body nor a contract";
    else if (is_running(frame, callee))
        format = "which is recursive and has no contract";
    else if (frame->depth >= MAX_DEPTH)
        format = TOO_LARGE;
    return format ? describe_call(f, callee, format) : NULL;
}

static void note_inlined(Flattener *f, const Function *callee)
{
    if (map_get(&f->inlined, &callee->id, sizeof callee->id) != MAP_ABSENT)
        return;
    map_put(f->arena, &f->inlined, &callee->id, sizeof callee->id, 0);
    VEC_PUSH(f->arena, f->flat->inlined, callee);
}

static void call_directly(Flattener *f, const Frame *frame, Instruction call, Returns *returns)
{
    const char *obstacle = obstacle_to_calling(f, frame, &call);
    if (obstacle) {
        refuse(f, call.location, obstacle);
    } else if (call.function->contract) {
        VEC_PUSH(f->arena, returns->results, emit(f, call));
        VEC_PUSH(f->arena, returns->blocks, f->current);
    } else if (!has_room_for(f, call.function)) {
        ValueId refusal = refuse(f, call.location, describe_call(f, call.function, TOO_LARGE));
        f->flat->values.items[refusal].number = IS_EXCESS;
    } else {
        f->calls++;
        note_inlined(f, call.function);
        if (f->followed)
            f->followed[call.function->id] = true;
        Frame callee = {.caller = frame,
                        .function = call.function,
                        .depth = frame->depth + 1,
                        .result_type = call.type};
        copy_body(f, &callee, call.operands.items, returns);
    }
}

/* Tests the pointer against each function that it could be. */
static void call_indirectly(Flattener *f, const Frame *frame, Instruction call, Returns *returns)
{
    ValueId pointer = VEC_POP(call.operands);
    if (f->flat->values.items[pointer].opcode == OP_FUNCTION) {
        call.function = f->flat->values.items[pointer].function;
        call_directly(f, frame, call, returns);
        return;
    }
    uint32_t targets = 0;
    VEC_EACH (target, f->program->functions) {
        call.function = *target;
        if (!call.function->is_address_taken || !accepts(f, call.function, &call) ||
            ++targets > MAX_TARGETS)
            continue;
        ValueId compared[] = {pointer, add_value(f, (Instruction){.opcode = OP_FUNCTION,
                                                                  .is_pointer = true,
                                                                  .function = call.function})};
        ValueId test = emit(f, (Instruction){.opcode = OP_OPERATOR,
                                             .operator= OPERATOR_EQ,
                                             .width = 1,
                                             .operands = listing(f, compared, 2)});
        emit(f, (Instruction){.opcode = OP_BRANCH, .operands = listing(f, &test, 1)});
        BlockId tester = f->current;
        add_edge(f, tester, f->current = add_block(f));
        call_directly(f, frame, call, returns);
        add_edge(f, tester, f->current = add_block(f));
    }
    refuse(f, call.location, UNKNOWN_TARGET);
}

static ValueId copy_call(Flattener *f, const Frame *frame, Instruction call)
{
    Returns returns = {0};
    (call.function ? call_directly : call_indirectly)(f, frame, call, &returns);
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
    return emit(f, call);
}

static void copy_return(Flattener *f, const Frame *frame, const Instruction *exit, Returns *returns)
{
    VEC_EACH (object, frame->stack_objects)
        emit(f, (Instruction){.opcode = OP_FREE,
                              .number = ON_STACK,
                              .operands = listing(f, object, 1),
                              .location = exit->location});
    VEC_PUSH(f->arena, returns->blocks, f->current);
    VEC_PUSH(f->arena, returns->results, exit->operands.count ? exit->operands.items[0] : NO_VALUE);
}

static void copy_instruction(Flattener *f, Frame *frame, ValueId value, Returns *returns)
{
    Instruction copy = frame->function->values.items[value];
    f->least_depth = frame->depth < f->least_depth ? frame->depth : f->least_depth;
    copy.operands =
        listing(f, copy.operands.items, copy.opcode == OP_PHI ? 0 : copy.operands.count);
    VEC_EACH (operand, copy.operands)
        *operand = frame->values[*operand];
    copy.bindings = copy_bindings(f, frame, &copy.bindings);
    if (copy.opcode == OP_ALLOC || copy.opcode == OP_CALL)
        copy.type = intended_type(frame, value);
    if (copy.opcode == OP_ALLOC && !copy.type)
        copy.type = f->program->bytes;

    if (copy.opcode == OP_CALL) {
        ValueId result = frame->values[value] = copy_call(f, frame, copy);
        if (result != NO_VALUE && copy.variable &&
            f->flat->values.items[result].opcode != OP_CONSTANT)
            f->flat->values.items[result].variable = copy.variable;
    } else if (copy.opcode == OP_RETURN && frame->caller) {
        copy_return(f, frame, &copy, returns);
    } else if (!copy.clause || means_the_same_here(frame, copy.clause)) {
        frame->values[value] = emit(f, copy);
    }
}

static ValueId allocate_stack_object(Flattener *f, Frame *frame, Instruction local)
{
    ValueId size = add_value(f, (Instruction){.opcode = OP_CONSTANT,
                                              .width = 8 * (uint32_t)f->program->pointer_size,
                                              .number = local.type->size});
    local.opcode = OP_ALLOC;
    local.number = ALLOC_NEVER_FAILS | ON_STACK;
    local.operands = listing(f, &size, 1);
    VEC_PUSH(f->arena, frame->stack_objects, emit(f, local));
    return VEC_LAST(frame->stack_objects);
}

static void copy_values_outside_blocks(Flattener *f, Frame *frame, const ValueId *arguments)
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
            frame->values[id] = add_value(f, *value);
    }
}

static bool is_reached(const Frame *frame, BlockId block)
{
    VEC_EACH (predecessor, frame->function->blocks.items[block].predecessors)
        if (*predecessor < block && frame->last[*predecessor] != NO_BLOCK)
            return true;
    return false;
}

static const LoopHead *copy_loop_head(Flattener *f, const Frame *frame, const LoopHead *head)
{
    LoopHead *copy = NEW(f->arena, LoopHead);
    copy->location = head->location;
    copy->bindings = copy_bindings(f, frame, &head->bindings);
    VEC_EACH (invariant, head->invariants)
        if (means_the_same_here(frame, invariant))
            VEC_PUSH(f->arena, copy->invariants, *invariant);
    return copy;
}

/* Gives a copied block its edges, and its phis their operands. */
static void connect_block(Flattener *f, const Frame *frame, BlockId id)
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
static bool leads_to_skipped_block(const Frame *frame, BlockId id)
{
    VEC_EACH (successor, frame->function->blocks.items[id].successors)
        if (*successor < id && frame->first[*successor] == NO_BLOCK)
            return true;
    return false;
}

static void copy_body(Flattener *f, Frame *frame, const ValueId *arguments, Returns *returns)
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
                refuse(f, instruction->location, "a jump into the middle of a loop");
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
    Function *flat = NEW(arena, Function);
    *flat = (Function){.name = function->name,
                       .id = function->id,
                       .location = function->location,
                       .result = function->result,
                       .parameters = function->parameters,
                       .contract = function->contract,
                       .is_static = function->is_static,
                       .is_checked = function->is_checked};
    Flattener f = {
        .arena = arena, .program = program, .flat = flat, .followed = followed, .depths = depths};
    add_block(&f);
    copy_body(&f, &(Frame){.function = function}, NULL, NULL);
    return flat;
}

static bool is_excess(const Instruction *value)
{
    return value->opcode == OP_UNSUPPORTED && value->number == IS_EXCESS;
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
