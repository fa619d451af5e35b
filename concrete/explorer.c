/* Sets the bounds of each run of a search, and keeps its budget.
 *
 * The clock is read once in so many steps, since reading it costs as much as a short run. */
#include "concrete/explorer.h"

#include "concrete/run.h"

enum { STEPS_BETWEEN_CLOCKS = 20000, STEPS_OF_CONTRACTS = 1000000 /* in one run */ };

static uint32_t length_of(const Function *function)
{
    enum { ORDINARY_PARTS = 4, MOST_ORDINARY_PARTS = 12 };
    uint32_t parts = 0;
    VEC_EACH (value, function->values)
        parts += value->opcode == OP_CALL;
    VEC_EACH (block, function->blocks)
        parts += block->loop != NULL;
    return parts > MOST_ORDINARY_PARTS ? parts / ORDINARY_PARTS : 1;
}

Explorer new_explorer(Arena *arena, const Program *program, const Function *function,
                      const SearchLimits *limits)
{
    return (Explorer){.machine = new_machine(arena, program, function, limits),
                      .limits = limits,
                      .length = length_of(function)};
}

bool may_go_on(Explorer *explorer, uint64_t max_steps)
{
    Machine *machine = explorer->machine;
    if (machine->steps >= explorer->steps_at_clock + STEPS_BETWEEN_CLOCKS) {
        explorer->steps_at_clock = machine->steps;
        explorer->is_late = deadline_passed(explorer->limits->deadline);
    }
    machine->bounds.steps = machine->steps + STEPS_OF_CONTRACTS;
    return !explorer->is_late && machine->steps < max_steps;
}

/* Enough for a few rounds of a few loops, and in a long function for some of each part. */
static uint64_t instructions_at(const Explorer *explorer, uint32_t level)
{
    uint64_t for_loops = (600 + UINT64_C(60) * (level + 1) * (level + 1)) * explorer->length;
    uint64_t for_length = (uint64_t)explorer->machine->function->values.count * (level + 2);
    return for_loops > for_length ? for_loops : for_length;
}

void start_level(Explorer *explorer, uint32_t level)
{
    Machine *machine = explorer->machine;
    machine->bounds.objects = (uint32_t)least(level, explorer->limits->max_objects);
    machine->bounds.turns = level + 2;
    machine->bounds.instructions = instructions_at(explorer, level);
    machine->chooser.strategy = CHOOSE_IN_TURN;
    machine->chooser.trail.count = 0;
    machine->wanted_more = machine->missed_paths = false;
}

static uint32_t one_of(ChoiceState *chooser, const uint32_t options[4])
{
    return options[random_below(&chooser->random, 4)];
}

void start_random_run(Explorer *explorer, uint32_t fewest, uint32_t most)
{
    Machine *machine = explorer->machine;
    ChoiceState *chooser = &machine->chooser;
    fewest = (uint32_t)least(fewest, most);
    chooser->strategy = CHOOSE_AT_RANDOM;
    chooser->varies_numbers = true;
    chooser->follows_tapes = false;
    chooser->temper =
        (Temper){.objects = fewest + random_below(&chooser->random, most - fewest + 1)};
    chooser->temper.grow = one_of(chooser, (const uint32_t[]){9, 11, 13, 15});
    chooser->temper.alias = one_of(chooser, (const uint32_t[]){0, 0, 1, 4});
    chooser->temper.flip = one_of(chooser, (const uint32_t[]){0, 2, 8, 8});
    chooser->temper.fail = one_of(chooser, (const uint32_t[]){0, 0, 1, 3});
    machine->bounds.objects = most;
    machine->bounds.turns = UINT32_MAX;
    machine->bounds.instructions = instructions_at(explorer, most + 2);
}
