/* A sequence is one long run of a machine, whose outermost frame is made anew for each call. */
#include "concrete/sequence_state.h"

#include <string.h>

#include "concrete/assigns.h"
#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/pointer.h"
#include "concrete/provenance.h"
#include "concrete/run.h"

enum {
    INSTRUCTIONS_OF_A_CALL = 20000,
    FAILING_SIXTEENTHS = 6,
    FLIPPING_SIXTEENTHS = 3,
};

static const Function no_function = {.name = ""};

Sequence *sequence_new(Arena *arena, const Program *program, bool alloc_succeeds)
{
    Sequence *sequence = NEW(arena, Sequence);
    Machine *machine = sequence->machine = new_machine(
        arena, program, &no_function, &(SearchLimits){.alloc_succeeds = alloc_succeeds});
    machine->sequence = sequence;
    machine->bounds =
        (Bounds){.turns = UINT32_MAX, .instructions = INSTRUCTIONS_OF_A_CALL, .steps = UINT64_MAX};
    machine->chooser.strategy = CHOOSE_AT_RANDOM;
    return sequence;
}

void sequence_restart(Sequence *sequence)
{
    sequence->machine->function = &no_function;
    sequence->calls.count = sequence->arguments.count = 0;
    begin_run(sequence->machine);
    sequence->machine->entered = true;
}

uint64_t sequence_steps(const Sequence *sequence)
{
    return sequence->machine->steps;
}

Value sequence_storage(Sequence *sequence, const Type *type, bool is_zeroed)
{
    Value pointer = new_object(sequence->machine, ORIGIN_ENTRY, type);
    object_of(sequence->machine, pointer)->is_zeroed = is_zeroed;
    return pointer;
}

void sequence_preset(Sequence *sequence, Value address, int64_t size, uint64_t number)
{
    set_initial(sequence->machine, address, size, WRITE_INT, number_value(number));
}

Value sequence_string(Sequence *sequence, const char *text)
{
    Value string = sequence_storage(sequence, sequence->machine->program->bytes, true);
    for (int64_t i = 0; text[i]; i++)
        sequence_preset(sequence, value_plus(string, i), 1, (unsigned char)text[i]);
    return string;
}

Value sequence_callback(Sequence *sequence)
{
    return new_object(sequence->machine, ORIGIN_FUNCTION, sequence->machine->program->bytes);
}

Value sequence_global(Sequence *sequence, const Global *global)
{
    return global_address(sequence->machine, global);
}

static void run_body(Sequence *sequence)
{
    Machine *machine = sequence->machine;
    const Contract *contract = machine->function->contract;
    if (contract) {
        VEC_EACH (clause, contract->requires)
            if (!clause_holds(machine, &machine->frames[0], NULL, clause->predicate, WANT_EITHER))
                end_run(machine, ENDING_REJECTED);
        evaluate_assigns(machine);
    }
    sequence->returned_at = execute_body(machine);
}

static CallEnd make_call(Sequence *sequence, const Function *function, const Value *arguments)
{
    Machine *machine = sequence->machine;
    uint32_t first = sequence->arguments.count;
    machine->function = function;
    machine->instructions = machine->stack.count = machine->ranges.count = 0;
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        VEC_PUSH(machine->arena, machine->stack, arguments[i]);
        VEC_PUSH(machine->arena, sequence->arguments, arguments[i]);
    }
    machine->depth = 1;
    machine->frames[0] = (CallFrame){.function = function, .entered = machine->now};
    sequence->returned_at = NULL;

    jmp_buf exit;
    machine->exit = &exit;
    if (setjmp(exit) == 0)
        run_body(sequence);
    machine->exit = NULL;

    CallEnd end = sequence->returned_at             ? CALL_RETURNED
                  : machine->ending == ENDING_FAULT ? CALL_FAULTED
                  : machine->ending == ENDING_CUT   ? CALL_ENDLESS
                                                    : CALL_LOST;
    VEC_PUSH(machine->arena, sequence->calls,
             (PastCall){function, first, resolve(machine, machine->frames[0].result), machine->now,
                        end});
    return end;
}

/* Whether the run has read what the caller left unset, or chosen a pointer that came from outside.
 */
static bool has_invented_input(const Machine *machine, uint32_t first_write)
{
    VEC_EACH (pending, machine->pending)
        if (pending->is_settled && !pending->is_garbage)
            return true;
    VEC_EACH (object, machine->objects)
        if (object->origin == ORIGIN_ENTRY && object->initial >= first_write)
            return true;
    return false;
}

/* Says at which depth the pointer at fault came about. */
static uint32_t trace_pointer(Machine *machine, CallOutcome *outcome)
{
    const Instruction *site = outcome->site;
    if (site->opcode != OP_LOAD && site->opcode != OP_STORE)
        return machine->depth;
    outcome->stores_pointer =
        site->opcode == OP_STORE && operand_source(machine, site, 1)->is_pointer;
    if (outcome->stores_pointer)
        outcome->stored = resolve(machine, operand_value(machine, site, 1));

    Register root = pointer_root(machine, site->operands.items[0], 1);
    const Instruction *source = register_source(machine, root);
    outcome->is_handed = source->opcode == OP_PARAM || source->opcode == OP_CALL;
    if (source->opcode == OP_LOAD)
        outcome->loaded_from = resolve(
            machine, register_value(machine, (Register){root.depth, source->operands.items[0]}));
    return root.depth;
}

static void describe_fault(Machine *machine, CallOutcome *outcome)
{
    const Fault *fault = &machine->fault;
    outcome->rule = fault->rule;
    outcome->site = fault->instruction;
    outcome->address = fault->address;

    uint32_t depth = machine->depth;
    if (fault->rule == RULE_NULL_DEREF)
        depth = trace_pointer(machine, outcome);
    if (fault->rule == RULE_USE_AFTER_FREE || fault->rule == RULE_DOUBLE_FREE) {
        Time died = object_of(machine, fault->address)->died;
        while (depth > 1 && machine->frames[depth - 1].entered >= died)
            depth--;
    }
    /* A function in a header is taken to do as it was told. */
    while (depth > 1 &&
           strcmp(machine->frames[depth - 1].function->location.file,
                  machine->function->location.file) != 0 &&
           machine->frames[depth - 1].function->is_static)
        depth--;
    outcome->culprit = machine->frames[depth - 1].function;
}

CallOutcome sequence_call(Sequence *sequence, SequenceCall call)
{
    Machine *machine = sequence->machine;
    uint32_t first_write = machine->writes.count, first_event = machine->events.count;
    machine->chooser.random.state = call.seed;
    machine->chooser.temper = (Temper){.flip = FLIPPING_SIXTEENTHS,
                                       .fail = call.may_fail_allocations ? FAILING_SIXTEENTHS : 0};
    CallOutcome outcome = {.entered = machine->now};
    outcome.end = make_call(sequence, call.function, call.arguments);
    outcome.result = VEC_LAST(sequence->calls).result;
    if (has_invented_input(machine, first_write) || outcome.result.object == PENDING)
        outcome.end = CALL_LOST;
    for (uint32_t i = first_event; i < machine->events.count; i++)
        outcome.has_failed_allocation |= machine->events.items[i].kind == EVENT_OBJECT &&
                                         is_null(machine->events.items[i].value);
    if (outcome.end == CALL_FAULTED)
        describe_fault(machine, &outcome);
    return outcome;
}

uint32_t sequence_object_count(const Sequence *sequence)
{
    return sequence->machine->objects.count;
}

SequenceObject sequence_object(const Sequence *sequence, uint32_t id)
{
    static const ObjectHolding holdings[ORIGIN_GARBAGE + 1] = {[ORIGIN_ENTRY] = HELD_BY_CALLER,
                                                               [ORIGIN_GLOBAL] = HELD_IN_GLOBAL,
                                                               [ORIGIN_STACK] = HELD_ON_STACK,
                                                               [ORIGIN_HEAP] = HELD_ON_HEAP};
    const Machine *machine = sequence->machine;
    const Object *object = &machine->objects.items[id];
    bool is_pooled = object->origin == ORIGIN_HEAP &&
                     (object->made_by->opcode != OP_ALLOC || (object->made_by->number & IN_POOL));
    return (SequenceObject){object->type,
                            object->global,
                            holdings[object->origin],
                            object->born,
                            object->died,
                            is_live_at(object, machine->now),
                            object->is_exposed || is_pooled};
}

static void insert_pointer(Arena *arena, HeldPointers *pointers, uint32_t first,
                           HeldPointer pointer)
{
    uint32_t place = pointers->count;
    VEC_PUSH(arena, *pointers, pointer);
    for (; place > first && pointers->items[place - 1].offset > pointer.offset; place--)
        pointers->items[place] = pointers->items[place - 1];
    pointers->items[place] = pointer;
}

void sequence_pointers(Sequence *sequence, uint32_t object, Arena *arena, HeldPointers *pointers)
{
    Machine *machine = sequence->machine;
    uint32_t first = pointers->count;
    uint32_t chains[] = {machine->objects.items[object].writes,
                         machine->objects.items[object].initial};
    for (size_t chain = 0; chain < COUNT_OF(chains); chain++) {
        for (uint32_t i = chains[chain]; i; i = machine->writes.items[i].previous) {
            const Write *write = &machine->writes.items[i];
            machine->steps++;
            if (write->kind != WRITE_POINTER)
                continue;
            Value target = resolve(machine, write->value);
            if (target.object > POISON && target.object < PENDING &&
                find_write(machine, (Value){object, write->offset}, write->size, machine->now) ==
                    write)
                insert_pointer(arena, pointers, first, (HeldPointer){write->offset, target});
        }
    }
}

bool sequence_peek(Sequence *sequence, Value address, const Cell *cell, Value *value)
{
    Machine *machine = sequence->machine;
    const Object *object = object_of(machine, address);
    bool is_pointer = cell->kind == CELL_POINTER;
    machine->steps++;
    if (!is_live_at(object, machine->now) || room_at(machine, address) < cell->size)
        return false;
    const Write *write = find_write(machine, address, cell->size, machine->now);
    if (write && write->kind == (is_pointer ? WRITE_POINTER : WRITE_INT) &&
        write->offset == address.number && write->size == cell->size) {
        *value = resolve(machine, write->value);
    } else {
        bool is_set = write ? write->kind == WRITE_FILL || write->kind == WRITE_COPY
                            : object->is_zeroed || has_initialiser(machine, object);
        Cell placed = *cell;
        placed.offset = address.number;
        if (!is_set || !peek_cell(machine, address.object, &placed, machine->now, value))
            return false;
    }
    return value->object < PENDING;
}

bool sequence_has_written(Sequence *sequence, Value address)
{
    const Write *write = find_write(sequence->machine, address, 1, sequence->machine->now);
    return write && write->time > 0;
}

typedef struct {
    Arena *arena;
    Machine *machine;
    Input *input;
} Completion;

static void complete(void *context)
{
    const Completion *completion = context;
    complete_input(completion->machine, false, completion->arena, completion->input);
}

bool complete_sequence(Arena *arena, Sequence *sequence, Input *input)
{
    sequence->machine->function = &no_function;
    return attempt(sequence->machine, complete, &(Completion){arena, sequence->machine, input});
}

static const Value *arguments_of(const Sequence *sequence, uint32_t call)
{
    const Value *all = sequence->arguments.items;
    return all ? all + sequence->calls.items[call].first_argument : NULL;
}

Sequence *replay_sequence(Arena *arena, const Sequence *sequence, const Input *input, uint32_t last)
{
    Input *own = arena_copy(arena, input, sizeof *input);
    Sequence *replay = NEW(arena, Sequence);
    Machine *machine = replay->machine = new_replayer(arena, sequence->machine, own);
    machine->sequence = replay;
    sequence_restart(replay);
    for (uint32_t i = 0; i <= last; i++) {
        const PastCall *call = &sequence->calls.items[i];
        machine->keeps_moments = i == last;
        if (make_call(replay, call->function, arguments_of(sequence, i)) != call->end)
            return NULL;
    }
    const Function *function = machine->function;
    const Value *arguments = arguments_of(sequence, last);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        VEC_PUSH(
            arena, own->arguments,
            (InputCell){.is_pointer = function->parameters.items[i]->type->kind == TYPE_POINTER,
                        .matters = true,
                        .value = arguments[i]});
    return replay;
}
