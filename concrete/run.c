/* Starts a run, and turns a finished one into an input that repeats it.
 *
 * A machine keeps its vectors from run to run, so that a run allocates nothing. */
#include "concrete/run.h"

#include <string.h>

#include "concrete/call.h"
#include "concrete/choice.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "concrete/survey.h"
#include "concrete/witness.h"
#include "program/ownership.h"

Machine *new_machine(Arena *arena, const Program *program, const Function *function,
                     const SearchLimits *limits)
{
    Machine *machine = NEW(arena, Machine);
    machine->arena = machine->lasting = arena;
    machine->program = program;
    machine->function = function;
    machine->owned = owned_sets(arena, function->contract);
    machine->survey = survey_function(arena, function, limits);
    machine->alloc_succeeds = limits->alloc_succeeds;
    machine->all_terminate = limits->all_terminate;
    return machine;
}

Machine *new_replayer(Arena *arena, const Machine *model, const Input *input)
{
    Machine *machine = NEW(arena, Machine);
    machine->arena = arena;
    machine->program = model->program;
    machine->function = model->function;
    machine->owned = owned_sets(arena, model->function->contract);
    machine->alloc_succeeds = model->alloc_succeeds;
    machine->all_terminate = model->all_terminate;
    machine->seeks_recurrence = model->seeks_recurrence;
    machine->guesses_opaque = model->guesses_opaque;
    machine->bounds = model->bounds;
    machine->bounds.steps = UINT64_MAX;
    machine->chooser.strategy = CHOOSE_FIRST;
    machine->input = input;
    return machine;
}

static void reset(Machine *machine)
{
    machine->entered = machine->owes_requires = machine->may_allocate = false;
    machine->stray = (Value){0};
    machine->has_punned = false;
    machine->now = 0;
    machine->string_length = 0;
    machine->characters = 0;
    machine->pinning = PINNING_OPEN;
    machine->instructions = 0;
    machine->entry_objects = machine->oddness = machine->next_event = machine->depth = 0;
    rewind_choices(machine);
    machine->objects.count = machine->writes.count = machine->terms.count = 0;
    machine->constraints.count = machine->pending.count = machine->exclusions.count = 0;
    machine->events.count = machine->ranges.count = machine->sites.count = machine->turns.count = 0;
    machine->moments.count = machine->stand_ins.count = machine->stack.count =
        machine->members.count = 0;
    VEC_PUSH(machine->arena, machine->writes, (Write){0});
    machine->gauges.count = machine->gauged.count = 0;
    machine->recurrence = NULL;
    machine->steps += 8;
}

static void load_input(Machine *machine)
{
    const Input *input = machine->input;
    VEC_EACH (object, input->objects) {
        VEC_PUSH(machine->arena, machine->objects, *object);
        machine->entry_objects += object->origin == ORIGIN_ENTRY && is_counted(object->type);
    }
    VEC_EACH (cell, input->cells)
        set_initial(machine, (Value){cell->object, cell->offset}, cell->size,
                    cell->is_pointer ? WRITE_POINTER : WRITE_INT, cell->value);
    VEC_EACH (argument, input->arguments)
        VEC_PUSH(machine->arena, machine->stack, argument->value);
}

/* The system gives main a count of at least one, and a vector that starts with a string. */
static void constrain_main(Machine *machine)
{
    const Function *function = machine->function;
    if (strcmp(function->name, "main") != 0 || function->parameters.count < 2)
        return;
    const Type *vector = function->parameters.items[1]->type;
    if (vector->kind != TYPE_POINTER || vector->target->kind != TYPE_POINTER)
        return;
    Value count = machine->stack.items[0];
    decide_comparison(machine, OPERATOR_SLT, 32, number_value(0), count, WANT_TRUE);
    decide_comparison(machine, OPERATOR_SLT, 32, count, number_value(64), WANT_TRUE);
    for (uint32_t i = 1; i < function->parameters.count; i++) {
        machine->stack.items[i] = new_object(machine, ORIGIN_ENTRY, vector->target);
        set_initial(machine, machine->stack.items[i], vector->size, WRITE_POINTER,
                    new_object(machine, ORIGIN_ENTRY, vector->target->target));
    }
}

static Value open_argument(Machine *machine, const Type *type)
{
    if (type->kind == TYPE_POINTER)
        return new_pending(machine, type->target, 0);
    uint32_t width = type->size > 0 && type->size < 8 ? 8 * (uint32_t)type->size : 64;
    Value input = new_input(machine, width, type, true);
    const ChoiceState *chooser = &machine->chooser;
    if (chooser->strategy == CHOOSE_AT_RANDOM && chooser->temper.fixes_arguments)
        return number_value(witness_of(machine, input));
    return input;
}

static void open_input(Machine *machine)
{
    new_object(machine, ORIGIN_NONE, machine->program->bytes);
    new_object(machine, ORIGIN_NONE, machine->program->bytes);
    VEC_EACH (global, machine->survey->globals)
        global_address(machine, *global);
    VEC_EACH (parameter, machine->function->parameters)
        VEC_PUSH(machine->arena, machine->stack, open_argument(machine, (*parameter)->type));
    constrain_main(machine);
}

void begin_run(Machine *machine)
{
    reset(machine);
    if (machine->input)
        load_input(machine);
    else
        open_input(machine);
}

static void assume_late(void *machine)
{
    assume_requires(machine);
}

Ending run_once(Machine *machine)
{
    jmp_buf exit;
    machine->exit = &exit;
    machine->ending = ENDING_RETURNED;
    if (setjmp(exit) == 0) {
        begin_run(machine);
        call_outermost(machine);
    }
    if (machine->owes_requires &&
        (machine->ending != ENDING_FAULT || !attempt(machine, assume_late, machine))) {
        machine->ending = ENDING_REJECTED;
        machine->entered = machine->owes_requires = false;
    }
    if (machine->ending == ENDING_ABANDONED && !machine->entered)
        machine->unmodelled = machine->assuming;
    machine->exit = NULL;
    machine->missed_paths |= machine->ending == ENDING_CUT;
    return machine->ending;
}

bool attempt(Machine *machine, void (*action)(void *context), void *context)
{
    jmp_buf exit, *outer = machine->exit;
    Ending ending = machine->ending;
    uint32_t members = machine->members.count;
    volatile bool is_done = false;
    machine->exit = &exit;
    if (setjmp(exit) == 0) {
        action(context);
        is_done = true;
    }
    machine->exit = outer;
    machine->ending = ending;
    machine->members.count = members;
    return is_done;
}

typedef struct {
    Machine *machine;
    Value address;
    const Cell *cell;
    Time time;
    Value *value;
} Peek;

static void read_cell(void *context)
{
    const Peek *peek = context;
    *peek->value = read_memory(peek->machine, peek->address, peek->cell->size,
                               peek->cell->kind == CELL_POINTER, peek->time);
}

bool peek_cell(Machine *machine, uint32_t object, const Cell *cell, Time time, Value *value)
{
    return attempt(machine, read_cell, &(Peek){machine, {object, cell->offset}, cell, time, value});
}

/* Of a large struct only some, each time others. The rest are zero. */
static void fill_cells(Machine *machine, uint32_t id)
{
    enum { USUAL_CELLS = 24 };
    const Object object = machine->objects.items[id];
    if ((object.origin != ORIGIN_ENTRY && object.origin != ORIGIN_GLOBAL) ||
        has_initialiser(machine, &object))
        return;
    VEC_EACH (cell, object.type->cells) {
        Value address = {id, object.start + cell->offset};
        uint32_t cells = object.type->cells.count;
        if (cells > USUAL_CELLS && random_below(&machine->chooser.random, cells) >= USUAL_CELLS)
            continue;
        if (cell->kind != CELL_BYTES && !find_write(machine, address, cell->size, 0))
            read_memory(machine, address, cell->size, cell->kind == CELL_POINTER, 0);
    }
}

/* A heap may also hold objects that nothing leads to. */
static void add_bystander(Machine *machine)
{
    const Object *model =
        &machine->objects.items[random_below(&machine->chooser.random, machine->objects.count)];
    if (model->origin == ORIGIN_ENTRY && is_counted(model->type) &&
        machine->entry_objects < machine->bounds.objects)
        new_object(machine, ORIGIN_ENTRY, model->type);
}

/* What a run took for a list's bare head may as well lie in an element. */
static void embed_some_object(Machine *machine)
{
    Random *random = &machine->chooser.random;
    const Object model = machine->objects.items[random_below(random, machine->objects.count)];
    if (model.origin != ORIGIN_ENTRY)
        return;
    for (uint32_t id = 0; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        if (object->origin != ORIGIN_ENTRY || object->type == model.type ||
            object->type->kind != TYPE_STRUCT)
            continue;
        Offsets offsets = embedded_offsets(machine, model.type, object->type);
        if (offsets.count > 0)
            may_point_at(
                machine,
                (Value){id, object->start - offsets.items[random_below(random, offsets.count)]},
                model.type, WANT_TRUE);
    }
}

static void settle_all(Machine *machine, bool at_random)
{
    ChoiceState *chooser = &machine->chooser;
    ChoiceMode strategy = chooser->strategy;
    uint32_t bound = machine->bounds.objects;
    bool wanted_more = machine->wanted_more;
    chooser->strategy = at_random ? CHOOSE_AT_RANDOM : CHOOSE_FIRST;
    chooser->temper = (Temper){.objects = machine->entry_objects + 1, .grow = 6, .alias = 12};
    machine->may_allocate = false;
    if (at_random) {
        add_bystander(machine);
        embed_some_object(machine);
    } else {
        machine->bounds.objects = UINT32_MAX;
    }
    uint32_t filled = 0, settled = 0;
    while (filled < machine->objects.count || settled < machine->pending.count) {
        if (settled < machine->pending.count)
            settle(machine, (Value){PENDING, settled++}, NULL);
        else if (at_random)
            fill_cells(machine, filled++);
        else
            filled++;
    }
    chooser->strategy = strategy;
    machine->bounds.objects = bound;
    machine->wanted_more = wanted_more;
}

static Value fixed_value(const Machine *machine, Value value)
{
    if (value.object == TERM)
        return number_value(witness_of(machine, value));
    value = resolve(machine, value);
    return value_plus(value, -object_of(machine, value)->start);
}

static InputCell fixed_cell(const Machine *machine, Value value, bool is_pointer)
{
    bool matters = value.object != TERM || machine->terms.items[value.number].matters;
    return (InputCell){
        .is_pointer = is_pointer, .matters = matters, .value = fixed_value(machine, value)};
}

/* The tail of a long string. */
static void fix_filling(const Write *write, uint32_t id, int64_t start, Arena *arena, Input *input)
{
    for (int64_t done = 0, size; done < write->size; done += size) {
        size = write->size - done < 8 ? 1 : 8;
        uint64_t bytes =
            truncate_to(8 * (uint32_t)size, (uint64_t)write->value.number * (UINT64_MAX / 255));
        VEC_PUSH(arena, input->cells,
                 (InputCell){id, write->offset - start + done, size, .matters = true,
                             .value = number_value(bytes)});
    }
}

static void fix_object(const Machine *machine, uint32_t id, Arena *arena, Input *input)
{
    const Object *object = &machine->objects.items[id];
    VEC_PUSH(arena, input->objects,
             (Object){.type = object->type,
                      .origin = object->origin,
                      .born = object->born ? NEVER : 0,
                      .died = object->died ? NEVER : 0,
                      .escaped = object->escaped,
                      .size = fixed_value(machine, object->size),
                      .global = object->global,
                      .function = object->function,
                      .made_by = object->made_by,
                      .is_zeroed = object->is_zeroed,
                      .is_sized = object->is_sized,
                      .is_aliased = object->is_aliased});
    if (has_initialiser(machine, object))
        return;
    for (uint32_t i = object->initial; i; i = machine->writes.items[i].previous) {
        const Write *write = &machine->writes.items[i];
        if (write->kind == WRITE_FILL) {
            fix_filling(write, id, object->start, arena, input);
            continue;
        }
        InputCell cell = fixed_cell(machine, write->value, write->kind == WRITE_POINTER);
        cell.object = id;
        cell.offset = write->offset - object->start;
        cell.size = write->size;
        VEC_PUSH(arena, input->cells, cell);
    }
}

void complete_input(Machine *machine, bool at_random, Arena *arena, Input *input)
{
    if (!at_random)
        simplify_witness(machine);
    settle_all(machine, at_random);
    input->objects.count = input->cells.count = input->arguments.count = input->events.count = 0;
    for (uint32_t id = 0; id < machine->objects.count; id++)
        fix_object(machine, id, arena, input);
    for (uint32_t i = 0; i < machine->function->parameters.count; i++) {
        bool is_pointer = machine->function->parameters.items[i]->type->kind == TYPE_POINTER;
        VEC_PUSH(arena, input->arguments, fixed_cell(machine, machine->stack.items[i], is_pointer));
    }
    VEC_EACH (event, machine->events) {
        InputCell given = fixed_cell(machine, event->value, false);
        VEC_PUSH(arena, input->events,
                 (RunEvent){event->kind, event->site, given.value,
                            fixed_value(machine, event->address), event->cell, given.matters});
    }
}
