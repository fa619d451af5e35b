/* Which runs are traced. They are found as the search finds its own: all small ones in turn, then
 * random ones. A run is worth keeping if it goes a way that no earlier one went, or is larger. */
#include "concrete/trace.h"

#include "concrete/choice.h"
#include "concrete/explorer.h"
#include "concrete/run.h"
#include "support/table.h"

enum {
    RANDOM_SHARE = 4, /* one in so many steps goes to random runs */
    PATIENCE = 500,   /* times the steps, for as long as no input has been found */
    SEED = 1,
};

typedef VEC(Turn) Turns;

typedef struct {
    Input input;
    Turns turns;
    uint32_t size;
    Bounds bounds;
    bool is_abandoned;
} TracedRun;

typedef struct {
    Arena *arena;
    Explorer explorer;
    Machine *machine;
    bool wants_all;
    Table turns_taken, turns_shown;
    VEC(TracedRun) kept;
    uint32_t largest; /* index in `kept` */
} Tracer;

/* Says whether any was new. */
static bool note_turns(Arena *arena, Table *taken, const Turn *turns, uint32_t count)
{
    uint32_t before = taken->count;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t site = (uintptr_t)turns[i].site;
        table_put(arena, taken, (TableKey){(uint32_t)site, (uint32_t)(site >> 32), turns[i].way},
                  1);
    }
    return taken->count > before;
}

static void try_run(Tracer *tracer)
{
    Machine *machine = tracer->machine;
    Ending ending = run_once(machine);
    if (ending == ENDING_REJECTED || !machine->entered)
        return;
    bool is_new =
        note_turns(tracer->arena, &tracer->turns_taken, machine->turns.items, machine->turns.count);
    bool is_largest = tracer->kept.count == 0 ||
                      machine->entry_objects > tracer->kept.items[tracer->largest].size;
    if (!is_new && !is_largest && !tracer->wants_all && ending != ENDING_FAULT)
        return;
    TracedRun run = {.size = machine->entry_objects,
                     .bounds = machine->bounds,
                     .is_abandoned = ending == ENDING_ABANDONED};
    VEC_EACH (turn, machine->turns)
        VEC_PUSH(tracer->arena, run.turns, *turn);
    if (ending == ENDING_FAULT)
        VEC_PUSH(tracer->arena, run.turns, (Turn){.site = machine});
    complete_input(machine, false, tracer->arena, &run.input);
    tracer->largest = is_largest ? tracer->kept.count : tracer->largest;
    VEC_PUSH(tracer->arena, tracer->kept, run);
}

static bool may_try(Tracer *tracer, uint64_t steps)
{
    return may_go_on(&tracer->explorer, tracer->kept.count > 0 ? steps : steps * PATIENCE);
}

/* Says whether there are no other runs. */
static bool try_in_turn(Tracer *tracer, uint64_t steps)
{
    Machine *machine = tracer->machine;
    for (uint32_t level = 0; level <= tracer->explorer.limits->max_objects; level++) {
        start_level(&tracer->explorer, level);
        do {
            if (!may_try(tracer, steps))
                return false;
            try_run(tracer);
        } while (advance_trail(machine));
        if (!machine->wanted_more && !machine->missed_paths)
            return true;
    }
    return false;
}

static void try_at_random(Tracer *tracer, uint64_t steps)
{
    uint32_t most = tracer->explorer.limits->max_objects;
    tracer->machine->chooser.random.state = SEED;
    tracer->machine->steps = 0;
    while (may_try(tracer, steps)) {
        start_random_run(&tracer->explorer, most / 2, most);
        try_run(tracer);
    }
}

static void find_examples(Tracer *tracer, Trace *trace)
{
    VEC_EACH (turn, trace->machine->turns) {
        bool is_new =
            !is_null(turn->member) && note_turns(tracer->arena, &tracer->turns_shown, turn, 1);
        VEC_EACH (known, trace->examples)
            is_new &= !same_value(*known, turn->member);
        if (is_new)
            VEC_PUSH(tracer->arena, trace->examples, turn->member);
    }
}

static void replay(Tracer *tracer, const TracedRun *run, Traces *traces)
{
    Trace *trace = NEW(tracer->arena, Trace);
    Machine *replayer = new_replayer(tracer->arena, tracer->machine, &run->input);
    *trace = (Trace){.machine = replayer, .size = run->size};
    replayer->bounds.instructions = run->bounds.instructions;
    replayer->trace = trace;
    replayer->notes_turns = true;
    Ending ending = run_once(replayer);
    /* Plain numbers no longer show that a size has wrapped, for which the run was abandoned. */
    bool is_excused =
        ending == ENDING_FAULT && run->is_abandoned && replayer->fault.rule == RULE_OUT_OF_BOUNDS;
    trace->has_faulted = ending == ENDING_FAULT && !is_excused && !replayer->stray.object;
    if (!replayer->entered || ending == ENDING_REJECTED)
        return;
    find_examples(tracer, trace);
    VEC_PUSH(tracer->arena, *traces, trace);
}

/* Later runs are larger, and often go all the ways of some earlier ones. */
static Traces replay_kept(Tracer *tracer)
{
    Traces traces = {0};
    Table taken = {0};
    const TracedRun *largest = &tracer->kept.items[tracer->largest];
    note_turns(tracer->arena, &taken, largest->turns.items, largest->turns.count);
    replay(tracer, largest, &traces);
    for (uint32_t i = tracer->kept.count; i-- > 0;) {
        const TracedRun *run = &tracer->kept.items[i];
        bool is_new = note_turns(tracer->arena, &taken, run->turns.items, run->turns.count);
        if (run != largest && (is_new || tracer->wants_all))
            replay(tracer, run, &traces);
    }
    return traces;
}

Traces trace_runs(Arena *arena, const Program *program, const Function *function,
                  const SearchLimits *limits, bool wants_all)
{
    Tracer tracer = {.arena = arena,
                     .explorer = new_explorer(arena, program, function, limits),
                     .wants_all = wants_all};
    tracer.machine = tracer.explorer.machine;
    tracer.machine->notes_turns = true;
    uint64_t random_steps = limits->max_steps / RANDOM_SHARE;
    if (!try_in_turn(&tracer, limits->max_steps - random_steps))
        try_at_random(&tracer, random_steps);
    return tracer.kept.count > 0 ? replay_kept(&tracer) : (Traces){0};
}
