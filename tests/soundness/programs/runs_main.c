/* Prints runs of the interpreter that return, each with its heap before and after, for
 * replay_main.c to repeat on the real machine. That file describes the lines. */
#include <inttypes.h>
#include <stdio.h>

#include "concrete/search.h"
#include "subjects.h"

enum { RUNS = 12, MAX_OBJECTS = 8, MAX_STEPS = 200000 };

typedef struct {
    Arena *arena;
    const Function *function;
    Strings lines; /* of the present run */
} Recorder;

#define RECORD(recorder, ...)                                                                      \
    VEC_PUSH((recorder)->arena, (recorder)->lines, arena_format((recorder)->arena, __VA_ARGS__))

/* The name of the global that the object is, "local", or "heap". */
static const char *home_of(const Function *function, Machine *machine, uint32_t object)
{
    for (ValueId id = 0; id < function->values.count; id++) {
        const Instruction *value = &function->values.items[id];
        if ((value->opcode == OP_LOCAL || (value->opcode == OP_GLOBAL && value->global->name)) &&
            machine_value(machine, id).object == object)
            return value->opcode == OP_LOCAL ? "local" : value->global->name;
    }
    return "heap";
}

static void record_cells(Recorder *recorder, Machine *machine, uint32_t object, const Type *type)
{
    VEC_EACH (cell, type->cells) {
        if (cell->kind == CELL_BYTES)
            continue;
        Value value = machine_cell(machine, object, cell);
        RECORD(recorder, "cell %u %" PRId64 " %" PRId64 " %u %" PRId64, object, cell->offset,
               cell->size, value.object, value.number);
    }
}

static void record_heap(Recorder *recorder, Machine *machine)
{
    for (uint32_t object = 1; object <= machine_object_count(machine); object++) {
        ObjectView view = machine_object(machine, object);
        RECORD(recorder, "object %u %d %" PRId64 " %s", object, view.is_live,
               view.type ? view.type->size : 0, home_of(recorder->function, machine, object));
        if (view.is_live && view.type)
            record_cells(recorder, machine, object, view.type);
    }
}

static void at_entry(void *context, Machine *machine)
{
    Recorder *recorder = context;
    const Function *function = recorder->function;
    recorder->lines.count = 0;
    for (ValueId id = 0; id < function->values.count; id++) {
        if (function->values.items[id].opcode != OP_PARAM)
            continue;
        Value value = machine_value(machine, id);
        RECORD(recorder, "argument %" PRId64 " %u %" PRId64, function->values.items[id].number,
               value.object, value.number);
    }
    record_heap(recorder, machine);
    RECORD(recorder, "call %s", function->name);
}

static void at_return(void *context, Machine *machine)
{
    Recorder *recorder = context;
    Value result = machine_result(machine);
    RECORD(recorder, "result %u %" PRId64, result.object, result.number);
    record_heap(recorder, machine);
    VEC_EACH (line, recorder->lines)
        puts(*line);
    puts("end");
}

static void print_runs(Arena *arena, const Program *program, const Function *function)
{
    Recorder recorder = {.arena = arena, .function = function};
    SearchLimits limits = {
        .max_objects = MAX_OBJECTS, .max_steps = MAX_STEPS, .alloc_succeeds = true};
    Watcher watcher = {.context = &recorder, .at_entry = at_entry, .at_return = at_return};
    sample_runs(arena, program, function, &limits, RUNS, function->id, &watcher);
}

int main(int argc, char **argv)
{
    return examine_subjects(argc, argv, print_runs);
}
