/* What watchers see. They are shown only replays, in which nothing is left to choose. */
#include "concrete/machine.h"

#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"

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
                        .was_live = is_live_at(seen, 0)};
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

Value machine_result(Machine *machine)
{
    return outward(machine, machine->frames[0].result);
}

typedef struct {
    Machine *machine;
    Value address;
    const Cell *cell;
    const Expr *predicate;
    const Bindings *bindings;
    Value answer;
} Question;

/* What the model does not cover would end the run; for a watcher it only makes the answer 0. */
static void ask(Question *question)
{
    Machine *machine = question->machine;
    jmp_buf exit, *outer = machine->exit;
    Ending ending = machine->ending;
    uint32_t members = machine->members.count;
    machine->exit = &exit;
    if (setjmp(exit) == 0) {
        const Cell *cell = question->cell;
        question->answer =
            cell ? read_memory(machine, question->address, cell->size, cell->kind == CELL_POINTER,
                               machine->now)
                 : number_value(clause_holds(machine, &machine->frames[0], question->bindings,
                                             question->predicate, WANT_EITHER));
    }
    machine->exit = outer;
    machine->ending = ending;
    machine->members.count = members;
}

Value machine_cell(Machine *machine, uint32_t object, const Cell *cell)
{
    Question question = {.machine = machine, .address = {object, cell->offset}, .cell = cell};
    ask(&question);
    return outward(machine, question.answer);
}

bool machine_holds(Machine *machine, const Expr *predicate, const Bindings *bindings)
{
    Question question = {.machine = machine, .predicate = predicate, .bindings = bindings};
    ask(&question);
    return question.answer.number != 0;
}
