/* What other folders see of the interpreter. They are shown only replays, in which nothing is left
 * to choose. */
#include "concrete/machine.h"

#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/run.h"

uint32_t machine_object_count(const Machine *machine)
{
    return machine->objects.count - 1;
}

ObjectView machine_object(const Machine *machine, uint32_t object)
{
    const Object *seen = &machine->objects.items[object];
    return (ObjectView){.type = seen->type,
                        .is_live = is_live_at(seen, machine->now),
                        .is_fresh = seen->origin == ORIGIN_HEAP && seen->born <= machine->now,
                        .was_live = is_live_at(seen, 0),
                        .is_garbage = seen->origin == ORIGIN_GARBAGE};
}

static Value outward(const Machine *machine, Value value)
{
    if (value.object == TERM || value.object == POISON)
        return number_value(witness_of(machine, value));
    return value;
}

Value machine_value(Machine *machine, ValueId value)
{
    return outward(machine, frame_value(machine, &machine->frames[0], value));
}

Value machine_evaluate(Machine *machine, const Expr *name)
{
    Evaluator evaluator = evaluator_for(machine, &machine->frames[0], NULL);
    return outward(machine, evaluate_scalar(&evaluator, name));
}

Value machine_result(Machine *machine)
{
    return outward(machine, machine->frames[0].result);
}

typedef struct {
    Machine *machine;
    const Expr *predicate;
    const Bindings *bindings;
    bool holds;
} PredicateQuery;

Value machine_cell(Machine *machine, uint32_t object, const Cell *cell)
{
    Value value = number_value(0);
    peek_cell(machine, object, cell, machine->now, &value);
    return outward(machine, value);
}

bool machine_cell_is_unset(Machine *machine, uint32_t object, const Cell *cell)
{
    const Object *seen = &machine->objects.items[object];
    if (seen->origin != ORIGIN_HEAP || seen->is_zeroed)
        return false;
    const Write *write =
        find_write(machine, (Value){object, cell->offset}, cell->size, machine->now);
    return !write || write->time == 0;
}

static void answer(void *context)
{
    PredicateQuery *question = context;
    Machine *machine = question->machine;
    question->holds = clause_holds(machine, &machine->frames[0], question->bindings,
                                   question->predicate, WANT_EITHER);
}

bool machine_holds(Machine *machine, const Expr *predicate, const Bindings *bindings)
{
    PredicateQuery question = {machine, predicate, bindings, false};
    return attempt(machine, answer, &question) && question.holds;
}

const FailedRun *failure_run(Arena *arena, const Failure *failure)
{
    const Machine *machine = failure->machine;
    FailedRun run = {machine->program, machine->function,
                     machine->input,   machine->objects,
                     machine->writes,  machine->stand_ins,
                     machine->frames,  machine->depth,
                     machine->fault,   .sequence = machine->sequence};
    return arena_copy(arena, &run, sizeof run);
}
