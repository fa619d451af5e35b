/* Choosing the heads at which runs are watched, and copying what they show into the pools. */
#include "abstraction/infer/example_sets.h"

enum { FIRST_RUNS = 60, HEADS_PER_POOL = 3 };

typedef struct {
    Examples *own;
    Examples *pool;  /* of the first head of a pool that has more */
    uint32_t pooled; /* so many of its own are in the pool */
    bool is_watched, is_in_use;
} HeadExamples;

struct ExampleSets {
    Arena *arena;
    const Body *body;
    const Vocabulary *const *vocabularies;
    uint32_t *pools, *pool_sizes; /* for each loop */
    SearchLimits limits;
    uint32_t scale;
    HeadExamples *heads;
};

ExampleSets *example_sets_new(Arena *arena, const Body *body, const Vocabulary *const *vocabularies,
                              const uint32_t *pools, SearchLimits limits, uint32_t scale)
{
    uint32_t count = body->loops.loops.count;
    ExampleSets sets = {arena,
                        body,
                        vocabularies,
                        NEW_ARRAY(arena, uint32_t, count),
                        NEW_ARRAY(arena, uint32_t, count),
                        limits,
                        scale,
                        NEW_ARRAY(arena, HeadExamples, count)};
    for (uint32_t loop = 0; loop < count; loop++) {
        sets.pools[loop] = pools ? pools[loop] : loop;
        assert(sets.pools[loop] <= loop);
        sets.pool_sizes[sets.pools[loop]]++;
    }
    return arena_copy(arena, &sets, sizeof sets);
}

static Examples *make_examples(const ExampleSets *sets, uint32_t loop)
{
    Examples *examples = NEW(sets->arena, Examples);
    examples_init(examples, sets->arena, sets->vocabularies[loop]);
    return examples;
}

static void prepare(ExampleSets *sets, uint32_t loop)
{
    HeadExamples *first = &sets->heads[sets->pools[loop]];
    if (!sets->heads[loop].own)
        sets->heads[loop].own = make_examples(sets, loop);
    if (!first->pool && sets->pool_sizes[sets->pools[loop]] > 1)
        first->pool = make_examples(sets, sets->pools[loop]);
}

Examples *examples_at(const ExampleSets *sets, uint32_t loop, Breadth breadth)
{
    Examples *own = sets->heads[loop].own, *pool = sets->heads[sets->pools[loop]].pool;
    return own && pool && breadth == EXAMPLES_POOLED ? pool : own;
}

static void copy_to_pool(ExampleSets *sets, uint32_t loop)
{
    HeadExamples *head = &sets->heads[loop];
    Examples *pool = examples_at(sets, loop, EXAMPLES_POOLED);
    if (pool == head->own)
        return;
    for (; head->pooled < head->own->valuations.count; head->pooled++)
        examples_add(pool, &head->own->valuations.items[head->pooled]);
    for (uint32_t seed = 0; seed < pool->vocabulary->seeds.count; seed++)
        pool->seed_fails[seed] |= head->own->seed_fails[seed];
}

/* A run that faults should be reported before more time goes into a proof. */
void example_sets_widen(ExampleSets *sets, Arena *arena, const Indices *loops, uint32_t extra_scale)
{
    uint32_t scale = sets->scale + extra_scale;
    Examples **watched = NEW_ARRAY(arena, Examples *, sets->body->loops.loops.count);
    SearchLimits limits = sets->limits;
    limits.max_steps <<= scale;
    VEC_EACH (loop, *loops) {
        prepare(sets, *loop);
        sets->heads[*loop].is_watched = true;
        watched[*loop] = sets->heads[*loop].own;
    }
    if (gather_samples(arena, sets->body, &limits, FIRST_RUNS << scale, watched) &&
        extra_scale == 0)
        deadline_hasten_interlude(limits.deadline);
    VEC_EACH (loop, *loops)
        copy_to_pool(sets, *loop);
}

static void add_unwatched(const ExampleSets *sets, Arena *arena, uint32_t loop, Indices *list)
{
    if (!sets->heads[loop].is_watched && !indices_have(list, loop))
        VEC_PUSH(arena, *list, loop);
}

/* The first heads have the smallest heaps and the most varied. */
static void add_first_of_pool(const ExampleSets *sets, Arena *arena, uint32_t pool, Indices *list)
{
    uint32_t wanted = HEADS_PER_POOL;
    for (uint32_t loop = pool; loop < sets->body->loops.loops.count && wanted > 0; loop++) {
        if (sets->pools[loop] != pool)
            continue;
        add_unwatched(sets, arena, loop, list);
        wanted--;
    }
}

Indices example_sets_gather(ExampleSets *sets, Arena *arena, const Indices *loops, Breadth breadth)
{
    Indices started = {0}, to_watch = {0};
    VEC_EACH (loop, *loops) {
        HeadExamples *head = &sets->heads[*loop];
        if (breadth == EXAMPLES_OWN ? head->is_watched : head->is_in_use)
            continue;
        head->is_in_use = true;
        prepare(sets, *loop);
        VEC_PUSH(arena, started, *loop);
        if (breadth == EXAMPLES_OWN)
            add_unwatched(sets, arena, *loop, &to_watch);
        else
            add_first_of_pool(sets, arena, sets->pools[*loop], &to_watch);
    }
    if (to_watch.count > 0)
        example_sets_widen(sets, arena, &to_watch, 0);
    return started;
}

void example_sets_add(ExampleSets *sets, uint32_t loop, const Valuation *state)
{
    assert(sets->heads[loop].own);
    examples_add(sets->heads[loop].own, state);
    copy_to_pool(sets, loop);
}
