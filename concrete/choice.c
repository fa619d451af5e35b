/* The trail of choices, and the events that a replay takes in their place. */
#include "concrete/choice.h"

#include "concrete/witness.h"

void rewind_choices(Machine *machine)
{
    ChoiceState *chooser = &machine->chooser;
    chooser->position = chooser->tapes[0].position = chooser->tapes[1].position = 0;
    if (!chooser->follows_tapes)
        chooser->tapes[0].draws.count = chooser->tapes[1].draws.count = 0;
}

uint32_t draw_below(Machine *machine, uint32_t bound)
{
    Tape *tape = &machine->chooser.tapes[machine->entered];
    if (tape->position == tape->draws.count)
        VEC_PUSH(machine->arena, tape->draws, (uint32_t)random_next(&machine->chooser.random));
    return (uint32_t)(((uint64_t)tape->draws.items[tape->position++] * bound) >> 32);
}

static uint32_t follow_trail(Machine *machine, uint32_t count, uint32_t constraint)
{
    ChoiceState *chooser = &machine->chooser;
    if (chooser->position == chooser->trail.count)
        VEC_PUSH(machine->arena, chooser->trail, (TrailEntry){0, count, constraint});
    return chooser->trail.items[chooser->position++].taken;
}

uint32_t choose_among(Machine *machine, uint32_t count)
{
    if (count == 0)
        end_run(machine, ENDING_REJECTED);
    if (count == 1 || machine->chooser.strategy == CHOOSE_FIRST)
        return 0;
    if (machine->chooser.strategy == CHOOSE_AT_RANDOM)
        return draw_below(machine, count);
    return follow_trail(machine, count, NO_VALUE);
}

bool by_chance(Machine *machine, uint32_t sixteenths)
{
    enum { GRAIN = 1 << 16 };
    return draw_below(machine, 16 * GRAIN) <= sixteenths * GRAIN;
}

bool choose_rarely(Machine *machine, uint32_t sixteenths)
{
    if (machine->chooser.strategy == CHOOSE_AT_RANDOM)
        return by_chance(machine, sixteenths);
    return choose_among(machine, 2) == 1;
}

void choose_constraint(Machine *machine)
{
    follow_trail(machine, 2, machine->constraints.count - 1);
}

void close_choice(Machine *machine)
{
    TrailEntry *choice = &VEC_LAST(machine->chooser.trail);
    choice->taken = choice->count - 1;
}

bool is_retracing(const Machine *machine)
{
    const ChoiceState *chooser = &machine->chooser;
    return chooser->strategy == CHOOSE_IN_TURN && chooser->position < chooser->trail.count;
}

/* The other outcome of a test is tried only if integers are found that give it. The next run then
 * takes it just by following the witness. */
static bool turn_round(Machine *machine, uint32_t constraint)
{
    machine->constraints.count = constraint + 1;
    VEC_LAST(machine->constraints).truth ^= true;
    return repair_witness(machine);
}

bool advance_trail(Machine *machine)
{
    ChoiceState *chooser = &machine->chooser;
    for (; chooser->trail.count > 0; chooser->trail.count--) {
        TrailEntry *choice = &VEC_LAST(chooser->trail);
        if (++choice->taken < choice->count &&
            (choice->constraint == NO_VALUE || turn_round(machine, choice->constraint)))
            return true;
    }
    return false;
}

void count_turn(Machine *machine, const Instruction *site)
{
    VEC_EACH (entry, machine->sites) {
        if (entry->site != site)
            continue;
        if (++entry->count > machine->bounds.turns)
            end_run(machine, ENDING_CUT);
        return;
    }
    VEC_PUSH(machine->arena, machine->sites, (SiteCount){site, 1});
}

void record_event(Machine *machine, RunEvent event)
{
    VEC_PUSH(machine->arena, machine->events, event);
}

RunEvent replay_event(Machine *machine, const Instruction *site)
{
    const Input *input = machine->input;
    if (machine->next_event == input->events.count ||
        input->events.items[machine->next_event].site != site)
        end_run(machine, ENDING_ABANDONED);
    return input->events.items[machine->next_event++];
}
