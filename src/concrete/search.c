/* Which runs are made. First all of them, level by level, a level being a bound on the objects at
 * entry and on the turns of loops; then, with what is left of the budget, random ones. */
#include "concrete/search.h"

#include "concrete/choice.h"
#include "concrete/run.h"

enum {
    MAX_LEVEL = 24,
    RUNS_BETWEEN_CLOCKS = 64,
    LONGEST_RUN = 400000,     /* instructions */
    POLISHING_STEPS = 200000, /* spent on a smaller or more natural failure than the one in hand */
    SEED = 1,
};

/* Less is better, field by field. */
typedef struct {
    uint32_t objects, oddness;
    uint64_t instructions;
} Cost;

typedef struct {
    Arena *arena;
    Machine *machine;
    const SearchLimits *limits;
    uint64_t runs;
    bool is_late;
    SearchOutcome outcome;
    Arena *failure_arena;
    Cost cost; /* of the failure */
} Search;

static Search start_search(Arena *arena, Arena *scratch, const Program *program,
                           const Function *function, const SearchLimits *limits)
{
    Machine *machine = new_machine(scratch, program, function, limits);
    return (Search){
        .arena = arena, .machine = machine, .limits = limits, .outcome.clean_up_to = -1};
}

static bool may_go_on(Search *search, uint64_t max_steps)
{
    if (++search->runs % RUNS_BETWEEN_CLOCKS == 0 || search->machine->instructions > 10000)
        search->is_late = deadline_passed(search->limits->deadline);
    return !search->is_late && search->machine->steps < max_steps;
}

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static Bounds bounds_at(const Search *search, uint32_t level)
{
    return (Bounds){(uint32_t)least(level, search->limits->max_objects), level + 2,
                    600 + UINT64_C(60) * (level + 1) * (level + 1)};
}

static void start_level(Search *search, uint32_t level)
{
    Machine *machine = search->machine;
    machine->bounds = bounds_at(search, level);
    machine->chooser.strategy = CHOOSE_IN_TURN;
    machine->chooser.trail.count = 0;
    machine->wanted_more = machine->missed_paths = false;
}

static bool has_next_level(const Search *search, uint32_t level)
{
    const Machine *machine = search->machine;
    if (level < search->limits->max_objects)
        return machine->wanted_more || machine->missed_paths;
    return machine->missed_paths && !machine->wanted_more && level < MAX_LEVEL;
}

static uint32_t one_of(Machine *machine, const uint32_t options[4])
{
    return options[random_below(&machine->chooser.random, 4)];
}

/* Sets up a random run with `fewest` to `most` objects. */
static void shuffle(Search *search, uint32_t fewest, uint32_t most)
{
    Machine *machine = search->machine;
    Chooser *chooser = &machine->chooser;
    fewest = (uint32_t)least(fewest, most);
    chooser->strategy = CHOOSE_AT_RANDOM;
    chooser->varies_numbers = true;
    chooser->temper.objects = fewest + random_below(&chooser->random, most - fewest + 1);
    chooser->temper.grow = one_of(machine, (const uint32_t[]){9, 11, 13, 15});
    chooser->temper.alias = one_of(machine, (const uint32_t[]){0, 0, 1, 4});
    chooser->temper.flip = one_of(machine, (const uint32_t[]){0, 2, 8, 8});
    chooser->temper.fail = one_of(machine, (const uint32_t[]){0, 0, 1, 3});
    machine->bounds = bounds_at(search, most + 2);
    machine->bounds.objects = most;
    machine->bounds.turns = UINT32_MAX;
}

static bool costs_less(Cost a, Cost b)
{
    if (a.objects != b.objects)
        return a.objects < b.objects;
    return a.oddness != b.oddness ? a.oddness < b.oddness : a.instructions < b.instructions;
}

/* A fault counts only if a plain run on the completed input shows it too. */
static void confirm(Search *search)
{
    Machine *machine = search->machine;
    Cost cost = {machine->entry_objects, machine->oddness, machine->instructions};
    if (search->outcome.failure && !costs_less(cost, search->cost))
        return;
    Arena *arena = arena_child(search->arena);
    Input *input = NEW(arena, Input);
    complete_input(machine, false, arena, input);
    Machine *replayer = new_replayer(arena, machine, input);
    replayer->keeps_moments = true;
    replayer->covered = NEW_ARRAY(arena, bool, machine->function->blocks.count);
    if (run_once(replayer) == ENDING_FAULT) {
        Failure *failure = NEW(arena, Failure);
        failure->machine = replayer;
        arena_free(search->failure_arena);
        search->failure_arena = arena;
        search->outcome.failure = failure;
        search->cost = cost;
    } else {
        machine->steps += replayer->steps;
        arena_free(arena);
    }
}

/* Returns the budget, which a first failure cuts down. */
static uint64_t try_once(Search *search, uint64_t budget)
{
    Machine *machine = search->machine;
    Ending ending = run_once(machine);
    search->outcome.found_input |= machine->entered;
    if (ending != ENDING_FAULT)
        return budget;
    bool had_failure = search->outcome.failure != NULL;
    confirm(search);
    if (had_failure || !search->outcome.failure)
        return budget;
    bool is_in_turn = machine->chooser.strategy == CHOOSE_IN_TURN;
    if (is_in_turn && search->cost.oddness == 0)
        return 0;
    return least(budget, machine->steps + (is_in_turn ? machine->steps + POLISHING_STEPS / 10
                                                      : 4 * machine->steps + POLISHING_STEPS));
}

/* Returns whether nothing is left to try. */
static bool search_in_turn(Search *search, uint64_t budget)
{
    Machine *machine = search->machine;
    for (uint32_t level = 0;; level++) {
        start_level(search, level);
        do {
            if (!may_go_on(search, budget))
                return false;
            budget = try_once(search, budget);
        } while (advance_trail(machine));
        if (search->outcome.failure)
            return true;
        bool is_exhausted = !machine->wanted_more && !machine->missed_paths;
        search->outcome.clean_up_to =
            (int32_t)(is_exhausted ? search->limits->max_objects : machine->bounds.objects);
        if (!has_next_level(search, level))
            return !machine->missed_paths;
    }
}

/* Once something fails, only inputs that are no larger are drawn: that is the shrinking. */
static void search_at_random(Search *search)
{
    Machine *machine = search->machine;
    uint64_t budget = search->limits->max_steps, long_steps = 0, start = machine->steps;
    machine->chooser.random.state = SEED;
    while (may_go_on(search, budget)) {
        uint32_t most =
            search->outcome.failure ? search->cost.objects : search->limits->max_objects;
        shuffle(search, (uint32_t)(search->outcome.clean_up_to + 1), most);
        /* Some runs may go on for long, but endless ones must not use up the budget. */
        uint64_t before = machine->steps;
        bool is_long = long_steps <= (before - start) / 3;
        if (is_long)
            machine->bounds.instructions += least((budget - before) / 4, LONGEST_RUN);
        budget = try_once(search, budget);
        long_steps += is_long ? machine->steps - before : 0;
    }
}

SearchOutcome search_failure(Arena *arena, const Program *program, const Function *function,
                             const SearchLimits *limits)
{
    Arena *scratch = arena_child(arena);
    Search search = start_search(arena, scratch, program, function, limits);
    search.machine->covered = limits->covered;
    if (!search_in_turn(&search, limits->max_steps / 3 * 2) && !search.outcome.failure)
        search_at_random(&search);
    arena_free(scratch);
    return search.outcome;
}

typedef struct {
    Search search;
    Machine *replayer;
    Input input;
    uint32_t shown;
} Sampler;

static void show_run(Sampler *sampler)
{
    Machine *machine = sampler->search.machine;
    complete_input(machine, true, machine->arena, &sampler->input);
    sampler->replayer->bounds = machine->bounds;
    Ending ending = run_once(sampler->replayer);
    const Watcher *watcher = sampler->replayer->watcher;
    if (sampler->replayer->entered && watcher->at_end)
        watcher->at_end(watcher->context, ending == ENDING_RETURNED ? RUN_FINISHED
                                          : ending == ENDING_FAULT  ? RUN_FAULTED
                                                                    : RUN_UNFINISHED);
    sampler->shown += sampler->replayer->entered;
}

static bool makes_sample(Machine *machine)
{
    return run_once(machine) != ENDING_REJECTED && machine->entered;
}

static void sample_in_turn(Sampler *sampler, uint32_t runs, uint64_t budget)
{
    Search *search = &sampler->search;
    Machine *machine = search->machine;
    for (uint32_t level = 0; level <= search->limits->max_objects; level++) {
        start_level(search, level);
        do {
            if (sampler->shown >= runs || !may_go_on(search, budget))
                return;
            if (makes_sample(machine) && machine->entry_objects == level) {
                machine->bounds.objects = search->limits->max_objects;
                show_run(sampler);
                machine->bounds.objects = level;
            }
        } while (advance_trail(machine));
        if (!machine->wanted_more)
            return;
    }
}

uint32_t sample_runs(Arena *arena, const Program *program, const Function *function,
                     const SearchLimits *limits, uint32_t runs, uint64_t seed,
                     const Watcher *watcher)
{
    Arena *scratch = arena_child(arena);
    Sampler sampler = {.search = start_search(arena, scratch, program, function, limits)};
    Machine *machine = sampler.search.machine;
    machine->guesses_opaque = machine->chooser.varies_numbers = true;
    machine->chooser.random.state = seed;
    sampler.replayer = new_replayer(scratch, machine, &sampler.input);
    sampler.replayer->watcher = watcher;
    sampler.replayer->covered = limits->covered;
    sample_in_turn(&sampler, (runs + 1) / 2, limits->max_steps / 2);
    while (sampler.shown < runs && may_go_on(&sampler.search, limits->max_steps)) {
        shuffle(&sampler.search, 1, limits->max_objects);
        if (makes_sample(machine))
            show_run(&sampler);
    }
    arena_free(scratch);
    return sampler.shown;
}
