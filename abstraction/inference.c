/* Inferring loop invariants from counter-models.
 *
 * Start with no lemma. While some item has a counter-model, take the state at a loop's head in it,
 * and guess a clause that is false there and true in all the examples. If there is none, the state
 * is as good as real: a lemma that it breaks is refuted and the state that broke it joins the
 * evidence, and if it breaks a goal of the user's the inference has failed.
 *
 * Most of a counter-model is accident. So a few more are sought that fail in the same way, and a
 * clause is preferred that is false in all of them. */
#include "abstraction/attempt.h"
#include "abstraction/infer/incremental.h"
#include "abstraction/infer/model_state.h"

enum { ROUNDS_PER_LOOP = 300, VARIANTS = 2, MAX_BLIND_GUESSES = 4 };
enum { FIRST_RUNS = 60, MAX_SAMPLINGS = 4 };
enum { MAX_COST = 80, MAX_RELEVANT_COST = 66, RELEVANCE_BONUS = 12 };

typedef struct {
    Session *session;
    const Task *task;
    Attempt *attempt;
    uint32_t loop_count, rounds, samplings;
    Examples *examples; /* for each loop; NULL until an item has failed */
    Guesses *tried;     /* for each loop: all that it has, or has had */
    Worklist worklist;
    IncrementalQuery *queries;
} Inference;

static void add_lemma(Inference *inference, uint32_t loop, Guess guess)
{
    Arena *arena = inference->session->arena;
    const Vocabulary *vocabulary = inference->attempt->vocabularies[loop];
    if (guesses_have(&inference->tried[loop], &guess))
        return;
    VEC_PUSH(arena, inference->tried[loop], guess);
    VEC_PUSH(arena, inference->worklist.lemmas,
             (Lemma){.loop = loop,
                     .guess = guess,
                     .predicate = guess_predicate(arena, vocabulary, &guess),
                     .cost = guess_cost(vocabulary, &guess),
                     .valuations_seen = inference->examples[loop].valuations.count});
}

/* Says whether a run has faulted. */
static bool sample(Inference *inference)
{
    Session *session = inference->session;
    uint32_t effort = inference->task->effort, scale = effort + inference->samplings++;
    SearchLimits limits = {.max_objects = 6 + effort,
                           .max_steps = UINT64_C(1000000) << scale,
                           .deadline = session->deadline,
                           .alloc_succeeds = inference->task->alloc_succeeds};
    return gather_samples(session->arena, inference->task->body, &limits, FIRST_RUNS << scale,
                          inference->examples);
}

static void start_examples(Inference *inference)
{
    Arena *arena = inference->session->arena;
    inference->examples = NEW_ARRAY(arena, Examples, inference->loop_count);
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        examples_init(&inference->examples[loop], arena, inference->attempt->vocabularies[loop]);
    if (sample(inference))
        deadline_hasten_interlude(inference->session->deadline);
    for (uint32_t loop = 0; loop < inference->loop_count; loop++) {
        const Examples *examples = &inference->examples[loop];
        for (uint32_t seed = 0; seed < examples->vocabulary->seeds.count; seed++)
            if (!examples->seed_fails[seed])
                add_lemma(inference, loop, (Guess){.seed = seed});
    }
}

static Valuation valuation_at(Inference *inference, IncrementalQuery *query, const Visit *visit,
                              Arena *arena)
{
    HeadState *head_state = model_state(arena, &query->vc->logic, &visit->scope,
                                        &inference->task->loops[visit->loop].node_types);
    return valuation_of(inference->examples[visit->loop].evaluator, arena, head_state);
}

/* What counter-models show at a head that they pass. */
typedef struct {
    const Visit *head;
    Valuation first, common;
} Sighting;

typedef VEC(Sighting) Sightings;

/* The last head comes first, since it is nearest to the goal. */
static Sightings sight(Inference *inference, IncrementalQuery *query, Arena *arena)
{
    const Vc *vc = query->vc;
    Sightings sightings = {0};
    for (uint32_t i = vc->heads.count; i-- > 0;) {
        const Visit *head = vc->heads.items[i];
        if (!circuit_value(vc->logic.circuit, head->is_reached))
            continue;
        Valuation state = valuation_at(inference, query, head, arena);
        VEC_PUSH(arena, sightings, (Sighting){head, state, state});
    }
    return sightings;
}

static void add_variants(Inference *inference, IncrementalQuery *query, Sightings *sightings,
                         Arena *arena)
{
    incremental_pin_failure(query);
    for (uint64_t seed = 0; seed < VARIANTS && incremental_vary(query, seed * inference->rounds);
         seed++)
        VEC_EACH (sighting, *sightings) {
            Valuation variant = valuation_at(inference, query, sighting->head, arena);
            sighting->common =
                valuation_join(arena, inference->attempt->vocabularies[sighting->head->loop],
                               &sighting->common, &variant);
        }
}

/* Adds the cheapest clauses that rule out the state, and lowers `max_cost` to below theirs. */
static void rule_out(Inference *inference, Arena *arena, uint32_t loop, Separation separation,
                     uint32_t *max_cost)
{
    separation.excluded = &inference->tried[loop];
    separation.max_cost = *max_cost;
    Guesses clauses = separate(arena, &inference->examples[loop], separation);
    if (clauses.count > 0)
        *max_cost = guess_cost(inference->attempt->vocabularies[loop], clauses.items) - 1;
    VEC_EACH (clause, clauses)
        add_lemma(inference, loop, *clause);
}

/* Says whether it found a clause. */
static bool strengthen(Inference *inference, Arena *arena, const Sightings *sightings,
                       WorkItem *item)
{
    uint32_t before = inference->worklist.lemmas.count, max_cost = MAX_RELEVANT_COST;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, (Separation){.state = &seen->common},
                 &max_cost);

    max_cost = inference->worklist.lemmas.count == before ? MAX_COST
               : max_cost > RELEVANCE_BONUS               ? max_cost - RELEVANCE_BONUS
                                                          : 0;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, (Separation){.state = &seen->first},
                 &max_cost);
    if (inference->worklist.lemmas.count > before || item->blind_guesses++ >= MAX_BLIND_GUESSES)
        return inference->worklist.lemmas.count > before;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop,
                 (Separation){.state = &seen->first, .with_open = true}, &max_cost);
    return inference->worklist.lemmas.count > before;
}

/* A refuted lemma shows that the examples was thin, so more is gathered. */
static void weaken(Inference *inference, uint32_t broken, const Valuation *state)
{
    Worklist *worklist = &inference->worklist;
    worklist_refute(worklist, broken);
    examples_add(&inference->examples[worklist->lemmas.items[broken].loop], state);
    if (inference->samplings < MAX_SAMPLINGS)
        sample(inference);
    for (uint32_t id = 0; id < worklist->lemmas.count; id++) {
        Lemma *lemma = &worklist->lemmas.items[id];
        const Examples *examples = &inference->examples[lemma->loop];
        if (!lemma->is_refuted && !examples_allows(examples, &lemma->guess, lemma->valuations_seen))
            worklist_refute(worklist, id);
        lemma->valuations_seen = examples->valuations.count;
    }
}

/* Says whether there is anything left to try. */
static bool learn(Inference *inference, uint32_t id, Arena *arena)
{
    WorkItem item = inference->worklist.items.items[id];
    IncrementalQuery *query = &inference->queries[item.piece];
    if (!inference->examples) {
        start_examples(inference);
        if (inference->worklist.lemmas.count > 0)
            return true;
    }
    Sightings sightings = sight(inference, query, arena);
    Valuation arrival = {0};
    if (item.lemma != NO_LEMMA)
        arrival = valuation_at(inference, query, query->vc->arrivals.items[item.index], arena);

    if (sightings.count > 0)
        add_variants(inference, query, &sightings, arena);
    if (strengthen(inference, arena, &sightings, &inference->worklist.items.items[id]))
        return true;
    if (item.lemma != NO_LEMMA)
        weaken(inference, item.lemma, &arrival);
    return item.lemma != NO_LEMMA;
}

static Outcome do_items(Inference *inference)
{
    Session *session = inference->session;
    for (uint32_t id; (id = worklist_next_item(&inference->worklist)) != NO_ITEM;) {
        WorkItem item = inference->worklist.items.items[id];
        Outcome outcome =
            incremental_ask(&inference->queries[item.piece], &inference->worklist, id);
        if (outcome == OUTCOME_HOLDS)
            continue;
        if (outcome != OUTCOME_FAILS || item.lemma == NO_LEMMA)
            inference->attempt->piece = item.piece;
        if (outcome != OUTCOME_FAILS)
            return outcome;
        if (item.lemma == NO_LEMMA)
            inference->attempt->witness =
                witness_of_model(inference->queries[item.piece].vc, item.index);
        Arena *scratch = arena_child(session->arena);
        bool goes_on = learn(inference, id, scratch);
        arena_free(scratch);
        if (!goes_on || ++inference->rounds > ROUNDS_PER_LOOP * (inference->loop_count + 1))
            return OUTCOME_FAILS;
    }
    return OUTCOME_HOLDS;
}

/* The verdict comes from whole obligations with just the needed lemmas, and not from the
 * incremental queries. */
static void confirm(Inference *inference)
{
    Attempt *attempt = inference->attempt;
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        attempt->invariants[loop].count = 0;
    VEC_EACH (lemma, inference->worklist.lemmas)
        if (lemma->is_needed)
            VEC_PUSH(inference->session->arena, attempt->invariants[lemma->loop], lemma->guess);
    attempt_answer_all(inference->session, inference->task, attempt);
}

static void infer(Inference *inference)
{
    Attempt *attempt = inference->attempt;
    attempt->outcome = do_items(inference);
    if (attempt->outcome != OUTCOME_HOLDS)
        return;
    confirm(inference);
    /* A proof may have used a node that only some other lemma names. */
    if (attempt->outcome == OUTCOME_FAILS && !inference->worklist.needs_all) {
        inference->worklist.needs_all = true;
        infer(inference);
    }
}

void infer_invariants(Session *session, const Task *task, Attempt *attempt)
{
    uint32_t count = task->body->loops.loops.count;
    Inference inference = {session,
                           task,
                           attempt,
                           count,
                           .tried = NEW_ARRAY(session->arena, Guesses, count),
                           .worklist.arena = session->arena,
                           .queries = NEW_ARRAY(session->arena, IncrementalQuery, count + 1)};
    attempt->outcome = OUTCOME_HOLDS;
    for (uint32_t piece = 0; piece <= count; piece++) {
        inference.queries[piece] = incremental_new(session, task, piece);
        const Vc *vc = inference.queries[piece].vc;
        worklist_add_piece(&inference.worklist, piece, vc);
        if (!vc->is_complete)
            attempt->outcome = OUTCOME_GIVEN_UP;
    }
    if (attempt->outcome == OUTCOME_HOLDS)
        infer(&inference);
    for (uint32_t piece = 0; piece <= count; piece++)
        incremental_free(&inference.queries[piece]);
}
