/* Which runs watchers are shown: the smallest, then random ones, and last some that were sought out
 * for entering a block that no other did. Each is found lazily, completed, and then replayed. */
#include "concrete/choice.h"
#include "concrete/explorer.h"
#include "concrete/guide.h"
#include "concrete/run.h"

enum {
    SOUGHT_SHARE = 6,      /* of all runs, one in so many is held back for rare blocks */
    SEEKING_STEPS = 60000, /* since the last rare block was found */
    SHOWINGS = 3,          /* of a rare block */
};

typedef struct {
    Explorer explorer;
    Machine *machine, *replayer;
    Input input;
    uint32_t shown;
    uint32_t *showings; /* for each block, how many of the runs shown entered it */
} Sampler;

static void show_run(Sampler *sampler)
{
    Machine *machine = sampler->machine, *replayer = sampler->replayer;
    for (BlockId block = 0; block < machine->function->blocks.count; block++)
        sampler->showings[block] += machine->covered[block];
    complete_input(machine, true, machine->arena, &sampler->input);
    replayer->bounds.instructions = machine->bounds.instructions;
    Ending ending = run_once(replayer);
    if (replayer->entered && replayer->watcher->at_end)
        replayer->watcher->at_end(replayer->watcher->context,
                                  ending == ENDING_RETURNED ? RUN_FINISHED
                                  : ending == ENDING_FAULT  ? RUN_FAULTED
                                  : ending == ENDING_CUT    ? RUN_CUT
                                                            : RUN_UNFINISHED);
    sampler->shown += replayer->entered;
}

static bool makes_sample(Machine *machine)
{
    for (BlockId block = 0; block < machine->function->blocks.count; block++)
        machine->covered[block] = false;
    return run_once(machine) != ENDING_REJECTED && machine->entered;
}

static void sample_in_turn(Sampler *sampler, uint32_t runs)
{
    Explorer *explorer = &sampler->explorer;
    Machine *machine = sampler->machine;
    for (uint32_t level = 0; level <= explorer->limits->max_objects; level++) {
        start_level(explorer, level);
        do {
            if (sampler->shown >= runs || !may_go_on(explorer, explorer->limits->max_steps / 2))
                return;
            if (makes_sample(machine) && machine->entry_objects == level) {
                machine->bounds.objects = explorer->limits->max_objects;
                show_run(sampler);
                machine->bounds.objects = level;
            }
        } while (advance_trail(machine));
        if (!machine->wanted_more)
            return;
    }
}

/* Under a demanding `requires` few random runs get in, but many variations of those do. */
static void sample_at_random(Sampler *sampler, Guide *guide, uint32_t runs)
{
    enum { PATIENCE = 4 };
    Explorer *explorer = &sampler->explorer;
    uint32_t rejected = 0;
    while (sampler->shown < runs && may_go_on(explorer, explorer->limits->max_steps)) {
        start_random_run(explorer, 1, explorer->limits->max_objects);
        if (rejected >= PATIENCE && rejected % 2 == 0)
            vary_kept_run(guide);
        bool is_sample = makes_sample(sampler->machine);
        review_run(guide, false);
        if (is_sample)
            show_run(sampler);
        rejected = is_sample ? 0 : rejected + 1;
    }
}

/* Of all blocks, or of those that `entered` marks. One that ends the run hides no loop's state. */
static bool has_rare_block(const Sampler *sampler, const bool *entered)
{
    const Function *function = sampler->machine->function;
    for (BlockId block = 0; block < function->blocks.count; block++)
        if (sampler->showings[block] < SHOWINGS && (!entered || entered[block]) &&
            function->blocks.items[block].successors.count > 0)
            return true;
    return false;
}

static void seek_rare_blocks(Sampler *sampler, Guide *guide, uint32_t runs)
{
    Explorer *explorer = &sampler->explorer;
    Machine *machine = sampler->machine;
    uint64_t since = machine->steps;
    while (sampler->shown < runs && has_rare_block(sampler, NULL) &&
           may_go_on(explorer, least(since + SEEKING_STEPS, explorer->limits->max_steps))) {
        start_random_run(explorer, 1, explorer->limits->max_objects);
        if (random_below(&machine->chooser.random, 4) > 0)
            vary_kept_run(guide);
        bool is_rare = makes_sample(machine) && has_rare_block(sampler, machine->covered);
        review_run(guide, is_rare);
        if (is_rare) {
            show_run(sampler);
            since = machine->steps;
        }
    }
}

uint32_t sample_runs(Arena *arena, const Program *program, const Function *function,
                     const SearchLimits *limits, uint32_t runs, uint64_t seed,
                     const Watcher *watcher)
{
    Arena *scratch = arena_child(arena);
    Sampler sampler = {.explorer = new_explorer(scratch, program, function, limits),
                       .showings = NEW_ARRAY(scratch, uint32_t, function->blocks.count)};
    Machine *machine = sampler.machine = sampler.explorer.machine;
    machine->guesses_opaque = machine->chooser.varies_numbers = true;
    machine->chooser.random.state = seed;
    machine->covered = NEW_ARRAY(scratch, bool, function->blocks.count);
    sampler.replayer = new_replayer(scratch, machine, &sampler.input);
    sampler.replayer->watcher = watcher;
    sampler.replayer->covered = limits->covered;
    sample_in_turn(&sampler, (runs + 1) / 2);
    Guide *guide = new_guide(machine, limits->max_objects);
    sample_at_random(&sampler, guide, runs - runs / SOUGHT_SHARE);
    seek_rare_blocks(&sampler, guide, runs);
    sample_at_random(&sampler, guide, runs);
    arena_free(scratch);
    return sampler.shown;
}
