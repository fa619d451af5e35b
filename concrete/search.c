/* Which runs are made to find a fault. First all of them, level by level; then, with what is left
 * of the budget, random ones. */
#include "concrete/search.h"

#include "concrete/call.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/explorer.h"
#include "concrete/guide.h"
#include "concrete/recurrence.h"
#include "concrete/run.h"
#include "concrete/shrink.h"

enum {
    MAX_LEVEL = 24,
    LONGEST_RUN = 400000,     /* instructions */
    POLISHING_STEPS = 600000, /* spent on a smaller or more natural failure than a random one */
    TIDYING_STEPS = 20000,    /* spent on a more natural failure than one of the least size */
    SEED = 1,
};

/* Less is better, field by field. */
typedef struct {
    uint32_t objects, oddness;
    uint64_t instructions;
} Cost;

typedef struct {
    Arena *arena;
    Explorer explorer;
    Machine *machine;
    const SearchLimits *limits;
    uint64_t budget;    /* a first failure cuts it down */
    bool has_long_runs; /* some run was cut */
    uint32_t suspects;  /* runs that were cut for their length or depth */
    SearchOutcome outcome;
    Arena *failure_arena;
    Cost cost; /* of the failure */
} FaultSearch;

static bool costs_less(Cost a, Cost b)
{
    if (a.objects != b.objects)
        return a.objects < b.objects;
    return a.oddness != b.oddness ? a.oddness < b.oddness : a.instructions < b.instructions;
}

/* A fault counts only if a plain run on the completed input shows it too. Says whether it is the
 * best failure so far. */
static bool confirm(FaultSearch *search)
{
    Machine *machine = search->machine;
    Cost cost = {machine->entry_objects, machine->oddness, machine->instructions};
    if (search->outcome.failure && !costs_less(cost, search->cost))
        return false;
    Arena *arena = arena_child(search->arena);
    Input *input = NEW(arena, Input);
    complete_input(machine, false, arena, input);
    if (machine->chooser.strategy == CHOOSE_AT_RANDOM &&
        cost.objects <= search->limits->max_objects)
        shrink_input(arena, machine, input);
    Machine *replayer = new_replayer(arena, machine, input);
    replayer->keeps_moments = true;
    replayer->covered = NEW_ARRAY(arena, bool, machine->function->blocks.count);
    /* Completing an input may add objects. Taking it then would let the search go round for ever.
     */
    if (run_once(replayer) != ENDING_FAULT ||
        (replayer->seeks_recurrence && replayer->fault.rule != RULE_TERMINATION) ||
        (search->outcome.failure && replayer->entry_objects > search->cost.objects)) {
        machine->steps += replayer->steps;
        arena_free(arena);
        return false;
    }
    arena_free(search->failure_arena);
    search->failure_arena = arena;
    search->outcome.failure =
        arena_copy(arena, &(Failure){replayer, cost.oddness > 0}, sizeof(Failure));
    search->cost = cost;
    search->cost.objects = replayer->entry_objects;
    return true;
}

static uint64_t steps_to_polish(const FaultSearch *search)
{
    const Machine *machine = search->machine;
    if (machine->chooser.strategy == CHOOSE_AT_RANDOM)
        return POLISHING_STEPS;
    return search->cost.oddness == 0 ? 0 : machine->steps + TIDYING_STEPS;
}

/* Of a run that was cut. A loop that integers of the input keep going is not suspect. */
static void note_if_endless(FaultSearch *search)
{
    enum { SUSPECT_INSTRUCTIONS = 50000, FEW_CONSTRAINTS = 100 };
    Machine *machine = search->machine;
    if ((machine->instructions < SUSPECT_INSTRUCTIONS && machine->depth < MAX_CALL_DEPTH) ||
        machine->constraints.count > FEW_CONSTRAINTS || machine->chooser.temper.fixes_arguments ||
        machine->entry_objects > search->limits->max_objects || search->outcome.endless.line)
        return;
    const CallFrame *frame = top_frame(machine);
    const Block *block = &frame->function->blocks.items[frame->block];
    search->outcome.endless =
        users_location(machine, &frame->function->values.items[VEC_LAST(block->instructions)]);
}

/* To replay a run costs as much as to make it, so ever fewer are. One that has kept testing new
 * integers has hardly come back to a state, and its input is slow to complete. */
static bool is_worth_replaying(FaultSearch *search, bool is_claimed)
{
    enum {
        FIRST_CLAIMED = 32,
        THEN_ONE_IN = 4,
        FIRST_UNCLAIMED = 4,
        MAX_CONSTRAINTS = 400,
        MAX_TERMS = 4000
    };
    const Machine *machine = search->machine;
    if (machine->instructions <= machine->bounds.instructions && machine->depth < MAX_CALL_DEPTH)
        return false;
    if (machine->constraints.count > MAX_CONSTRAINTS || machine->terms.count > MAX_TERMS)
        return false;
    uint32_t count = ++search->suspects;
    if (is_claimed)
        return count <= FIRST_CLAIMED || count % THEN_ONE_IN == 0;
    return !search->outcome.hang && (count <= FIRST_UNCLAIMED || (count & (count - 1)) == 0);
}

/* Of a run that was cut. Says whether it never ends, and so is the best failure so far. */
static bool confirm_endless(FaultSearch *search)
{
    Machine *machine = search->machine;
    bool is_claimed = claims_termination(machine, machine->function);
    if (!is_worth_replaying(search, is_claimed))
        return false;
    FaultSearch aside = *search;
    uint64_t steps = machine->steps;
    aside.outcome.failure = NULL;
    aside.failure_arena = NULL;
    machine->seeks_recurrence = true;
    bool is_endless = confirm(is_claimed ? search : &aside);
    machine->seeks_recurrence = false;
    if (!is_claimed) {
        search->outcome.hang = aside.outcome.failure;
        machine->steps = steps;
    }
    return is_endless && is_claimed;
}

/* Says whether the run gave a better failure. */
static bool try_once(FaultSearch *search)
{
    Machine *machine = search->machine;
    Ending ending = run_once(machine);
    search->outcome.found_input |= machine->entered;
    search->has_long_runs |= ending == ENDING_CUT;
    if (ending == ENDING_CUT && machine->entered && top_frame(machine)->function->blocks.count > 0)
        note_if_endless(search);
    bool was_clean = !search->outcome.failure;
    uint32_t objects = search->cost.objects;
    if (ending == ENDING_FAULT
            ? !confirm(search)
            : ending != ENDING_CUT || !machine->entered || !confirm_endless(search))
        return false;
    if (was_clean || search->cost.objects < objects)
        search->budget = machine->steps + least(steps_to_polish(search), search->limits->max_steps);
    return true;
}

static bool has_next_level(const FaultSearch *search, uint32_t level)
{
    const Machine *machine = search->machine;
    if (level < search->limits->max_objects)
        return machine->wanted_more || machine->missed_paths;
    return machine->missed_paths && !machine->wanted_more && level < MAX_LEVEL;
}

/* Of the next level. The steps of one that cannot be finished are better spent on random runs. */
static bool seems_affordable(const FaultSearch *search, uint64_t cost, uint64_t earlier_cost)
{
    enum { LEAST_TELLING_COST = 500 };
    return earlier_cost < LEAST_TELLING_COST ||
           (double)cost * (double)cost / (double)earlier_cost <= (double)search->budget;
}

/* Returns whether nothing is left to try. */
static bool search_in_turn(FaultSearch *search)
{
    Machine *machine = search->machine;
    search->budget = search->limits->max_steps / 2;
    for (uint64_t level = 0, earlier_cost = 0;; level++) {
        uint64_t start = machine->steps;
        start_level(&search->explorer, (uint32_t)level);
        do {
            if (!may_go_on(&search->explorer, search->budget))
                return search->outcome.failure != NULL;
            try_once(search);
        } while (advance_trail(machine));
        if (search->outcome.failure)
            return true;
        search->outcome.wanted_more = machine->wanted_more;
        bool is_exhausted = !machine->wanted_more && !machine->missed_paths;
        search->outcome.clean_up_to =
            (int32_t)(is_exhausted ? search->limits->max_objects : machine->bounds.objects);
        if (!has_next_level(search, (uint32_t)level))
            return !machine->missed_paths;
        uint64_t cost = machine->steps - start;
        if (!seems_affordable(search, cost, earlier_cost))
            return false;
        earlier_cost = cost;
    }
}

/* Those that pay only for some functions. */
static void pick_tactics(FaultSearch *search)
{
    Machine *machine = search->machine;
    Temper *temper = &machine->chooser.temper;
    uint32_t tactic = random_below(&machine->chooser.random, 8);
    temper->fixes_arguments = tactic == 0 && search->has_long_runs;
    /* Such a run may enter blocks that the `requires` then rules out. */
    temper->defers_requires =
        tactic >= 5 && machine->survey->has_branching_shape && !machine->covered;
    if (temper->defers_requires)
        temper->alias = 0;
}

/* Once something fails, only inputs that are no larger are drawn: that is the shrinking. */
static void search_at_random(FaultSearch *search)
{
    Machine *machine = search->machine;
    Random *random = &machine->chooser.random;
    Guide *guide = new_guide(machine, search->limits->max_objects);
    uint64_t long_steps = 0, start = machine->steps;
    search->budget = search->limits->max_steps;
    random->state = SEED;
    while (may_go_on(&search->explorer, search->budget)) {
        uint32_t most = search->limits->max_objects;
        if (search->outcome.failure)
            most = search->cost.objects - (search->cost.objects > 0 && random_below(random, 2));
        start_random_run(&search->explorer, (uint32_t)(search->outcome.clean_up_to + 1), most);
        if (random_below(random, 4) > 0)
            vary_kept_run(guide);
        else
            pick_tactics(search);
        /* Some runs may go on for long, but endless ones must not use up the budget. */
        uint64_t before = machine->steps;
        bool is_long = long_steps <= (before - start) / 3;
        if (is_long)
            machine->bounds.instructions += least((search->budget - before) / 4, LONGEST_RUN);
        review_run(guide, try_once(search));
        long_steps += is_long ? machine->steps - before : 0;
    }
}

/* Says whether it fails. */
static bool try_chain(FaultSearch *search, int64_t length)
{
    if (length <= search->limits->max_objects || length > search->limits->max_chain ||
        !may_go_on(&search->explorer, UINT64_MAX))
        return false;
    start_random_run(&search->explorer, (uint32_t)length, (uint32_t)length);
    search->machine->chooser.temper = (Temper){.objects = (uint32_t)length, .grow = ALWAYS};
    search->machine->bounds.instructions = LONGEST_RUN;
    return try_once(search);
}

/* Limits of 32 or 100 nodes, and counters of one byte, are beyond any search of all heaps. The
 * lengths that the code mentions are tried, and one that fails is shortened by halving. */
static void search_chains(FaultSearch *search)
{
    const Survey *survey = search->machine->survey;
    VEC_EACH (number, survey->numbers)
        if (try_chain(search, *number))
            break;
    if (!search->outcome.failure && !try_chain(search, search->limits->max_chain))
        return;
    for (int64_t step = search->cost.objects / 2; step > 0;)
        if (!try_chain(search, search->cost.objects - step))
            step /= 2;
}

/* A loop overflows an array only on a string, a count or a list that is about as long. */
static void search_long_inputs(FaultSearch *search)
{
    enum {
        RUNS = 6,
        LEAST_STEPS = 50000,
        SHORT_ARRAY = 4,
        INSTRUCTIONS_EACH = 100,
        LONGEST_LIST = 300
    };
    Machine *machine = search->machine;
    uint32_t length = (uint32_t)machine->survey->longest_array;
    if (length <= SHORT_ARRAY || !machine->survey->has_loop ||
        search->limits->max_steps < LEAST_STEPS)
        return;
    uint64_t start = machine->steps;
    machine->chooser.random.state = SEED;
    for (uint32_t run = 0; run < RUNS && !search->outcome.failure &&
                           may_go_on(&search->explorer, start + search->limits->max_steps);
         run++) {
        uint32_t stretch = length + 1 - run % 2;
        bool is_chain = run >= RUNS - 2 && search->outcome.wanted_more && length <= LONGEST_LIST;
        uint32_t objects = is_chain ? stretch : search->limits->max_objects;
        start_random_run(&search->explorer, objects, objects);
        machine->chooser.temper = (Temper){.objects = is_chain ? objects : 2,
                                           .grow = is_chain ? ALWAYS : ALWAYS - 1,
                                           .stretch = stretch};
        machine->bounds.instructions = (uint64_t)INSTRUCTIONS_EACH * stretch;
        try_once(search);
    }
    /* The random runs keep their own share. */
    machine->steps = start;
}

SearchOutcome search_failure(Arena *arena, const Program *program, const Function *function,
                             const SearchLimits *limits)
{
    Arena *scratch = arena_child(arena);
    FaultSearch search = {.arena = arena,
                          .explorer = new_explorer(scratch, program, function, limits),
                          .limits = limits,
                          .outcome.clean_up_to = -1};
    search.machine = search.explorer.machine;
    search.machine->covered = limits->covered;
    search.machine->lasting = arena;
    bool is_done = search_in_turn(&search);
    if (!is_done || search.outcome.wanted_more)
        search_long_inputs(&search);
    if (!is_done && !search.outcome.failure)
        search_at_random(&search);
    if (!search.outcome.failure && search.outcome.wanted_more)
        search_chains(&search);
    search.outcome.callee_failed = search.machine->callee_failed;
    search.outcome.unmodelled = search.machine->unmodelled;
    arena_free(scratch);
    return search.outcome;
}

bool failure_breaks_assumption(const Failure *failure, AssumptionKind kind)
{
    const Machine *machine = failure->machine;
    Rule rule = machine->fault.rule;
    if (kind == ASSUMPTION_BOUNDS)
        return rule == RULE_OUT_OF_BOUNDS || rule == RULE_DIVISION_BY_ZERO || machine->has_punned ||
               machine->stray.object != 0;
    bool is_overlap = rule == RULE_REQUIRES && !machine->fault.clause;
    return kind == ASSUMPTION_OVERLAP && (is_overlap || breaks_implicit_precondition(machine));
}
