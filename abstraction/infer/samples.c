/* Gathering examples: the states that runs on small heaps are in when they come to a loop's head.
 */
#include <string.h>

#include "abstraction/infer/examples.h"
#include "abstraction/infer/run_state.h"

/* So many visits of a head count in each run. In a long function the lists are longer than that, so
 * one in a few of the later visits counts too. */
enum { FIRST_VISITS = 24, LATER_VISITS = 200, LATER_SHARE = 4 };

/* In objects. A short function has enough runs with small heaps, so the others are left out. A long
 * one may have none, and there a large heap is shown in part. */
enum { LARGE_IN_SHORT_FUNCTION = 40, LARGE_IN_LONG_FUNCTION = 16 };

typedef struct {
    Recorder recorder;
    Examples *const *examples;
    bool *is_origin;                 /* for each loop: it lies around a cut point that is watched */
    const HeapSnapshot **at_entries; /* for each loop */
    uint32_t *visits;                /* of each loop, in this run */
    bool has_faulted;
} ExampleGatherer;

static void at_entry(void *context, Machine *machine)
{
    ExampleGatherer *gatherer = context;
    recorder_start_run(&gatherer->recorder, machine);
    memset(gatherer->visits, 0,
           gatherer->recorder.body->loops.loops.count * sizeof *gatherer->visits);
}

/* A cut point's variables have no earlier values, as vc/head.c has it. */
static const HeapSnapshot *origin_of(ExampleGatherer *gatherer, uint32_t index,
                                     const HeapSnapshot *now)
{
    const Loop *loop = &gatherer->recorder.body->loops.loops.items[index];
    if (!loop->is_cut_point)
        return gatherer->at_entries[index];
    HeapSnapshot origin =
        *(loop->parent == NO_LOOP ? gatherer->recorder.old : gatherer->at_entries[loop->parent]);
    origin.locals = now->locals;
    return arena_copy(gatherer->recorder.run_arena, &origin, sizeof origin);
}

static void add_example(ExampleGatherer *gatherer, Machine *machine, uint32_t loop,
                        const HeapSnapshot *now, uint32_t large)
{
    Examples *examples = gatherer->examples[loop];
    const Vocabulary *vocabulary = examples->vocabulary;
    HeadState *state = run_state(&gatherer->recorder, machine, &vocabulary->facts, now,
                                 origin_of(gatherer, loop, now), large);
    Valuation valuation = valuation_of(examples->evaluator, gatherer->recorder.run_arena, state);
    examples_add(examples, &valuation);
    for (uint32_t i = 0; i < vocabulary->seeds.count; i++)
        if (!examples->seed_fails[i])
            examples->seed_fails[i] =
                !machine_holds(machine, vocabulary->seeds.items[i], &vocabulary->facts.bindings);
}

static bool takes_visit(ExampleGatherer *gatherer, const Machine *machine, uint32_t visit)
{
    if (!gatherer->recorder.body->loops.has_cut_points)
        return visit <= FIRST_VISITS && machine_object_count(machine) <= LARGE_IN_SHORT_FUNCTION;
    return visit <= FIRST_VISITS ||
           (visit <= LATER_VISITS && random_below(&gatherer->recorder.random, LATER_SHARE) == 0);
}

static void at_loop_head(void *context, Machine *machine, BlockId head, bool entering)
{
    ExampleGatherer *gatherer = context;
    const Loops *loops = &gatherer->recorder.body->loops;
    uint32_t loop = loops->loop_at[head];
    const Examples *examples = gatherer->examples[loop];
    bool is_example = examples && takes_visit(gatherer, machine, ++gatherer->visits[loop]);
    if (!is_example && !(entering && gatherer->is_origin[loop]))
        return;
    const HeapSnapshot *now =
        take_snapshot(&gatherer->recorder, machine,
                      examples ? &examples->vocabulary->facts.bindings : &(Bindings){0});
    if (entering)
        gatherer->at_entries[loop] = now;
    if (is_example)
        add_example(gatherer, machine, loop, now,
                    loops->has_cut_points ? LARGE_IN_LONG_FUNCTION : UINT32_MAX);
}

static void at_end(void *context, RunEnd end)
{
    ExampleGatherer *gatherer = context;
    gatherer->has_faulted |= end == RUN_FAULTED;
}

static void prepare_for(ExampleGatherer *gatherer, const Loop *loop, const Vocabulary *vocabulary)
{
    VEC_EACH (type, vocabulary->facts.node_types)
        types_add(gatherer->recorder.arena, &gatherer->recorder.node_types, *type);
    gatherer->recorder.used = vocabulary->used;
    if (loop->is_cut_point && loop->parent != NO_LOOP)
        gatherer->is_origin[loop->parent] = true;
}

bool gather_samples(Arena *arena, const Body *body, const SearchLimits *limits, uint32_t runs,
                    Examples *const *examples)
{
    Arena *scratch = arena_child(arena);
    uint32_t count = body->loops.loops.count;
    ExampleGatherer gatherer = {.recorder = {.arena = scratch, .body = body, .random = {runs}},
                                .examples = examples,
                                .is_origin = NEW_ARRAY(scratch, bool, count),
                                .at_entries = NEW_ARRAY(scratch, const HeapSnapshot *, count),
                                .visits = NEW_ARRAY(scratch, uint32_t, count)};
    for (uint32_t loop = 0; loop < count; loop++)
        if (examples[loop])
            prepare_for(&gatherer, &body->loops.loops.items[loop], examples[loop]->vocabulary);
    sample_runs(scratch, body->program, body->function, limits, runs, runs,
                &(Watcher){&gatherer, at_entry, at_loop_head, .at_end = at_end});
    arena_free(scratch);
    return gatherer.has_faulted;
}
