/* Inferring the invariants of loops and the facts of cut points from counter-models.
 *
 * Start with no lemma. While some item has a counter-model, take the state at a head in it, and
 * guess a clause that is false there and true in all the examples. If there is none, the state is
 * as good as real: a lemma that it breaks is refuted and the state that broke it joins the
 * examples, and if it breaks a goal of the user's the inference has failed.
 *
 * Most of a counter-model is accident. So a few more are sought that fail in the same way, and a
 * clause is preferred that is false in all of them.
 *
 * A function with cut points has too many heads to learn at each. There a head first takes what has
 * served at the others (see infer/sharing.h), and gets examples only once that fails. */
#include "abstraction/attempt.h"
#include "abstraction/encode/count.h"
#include "abstraction/infer/balances.h"
#include "abstraction/infer/example_sets.h"
#include "abstraction/infer/incremental.h"
#include "abstraction/infer/model_state.h"
#include "abstraction/infer/sharing.h"
#include "solver/tuning.h"

typedef struct {
    Session *session;
    const Task *task;
    Attempt *attempt;
    uint32_t loop_count, rounds, resamplings;
    ExampleSets *examples;
    Guesses *tried; /* for each loop: all that it has, or has had */
    Map lemma_ids;  /* by LemmaOffer */
    Worklist worklist;
    IncrementalQuery *queries; /* for each piece */
    Indices opened;   /* the pieces whose queries were made when they were asked, in order */
    Sharing *sharing; /* NULL without cut points */
    bool borrows;
} Inference;

/* Returns its number, whether it is new or not. */
static uint32_t add_lemma(Inference *inference, uint32_t loop, Guess guess)
{
    Arena *arena = inference->session->arena;
    const Vocabulary *vocabulary = inference->attempt->vocabularies[loop];
    const Examples *examples = examples_at(inference->examples, loop, EXAMPLES_OWN);
    uint32_t id = map_get(&inference->lemma_ids, &(LemmaOffer){loop, guess}, sizeof(LemmaOffer));
    if (id != MAP_ABSENT)
        return id;
    VEC_PUSH(arena, inference->tried[loop], guess);
    id = worklist_add_lemma(&inference->worklist,
                            (Lemma){.loop = loop,
                                    .guess = guess,
                                    .predicate = guess_predicate(arena, vocabulary, &guess),
                                    .cost = guess_cost(vocabulary, &guess),
                                    .valuations_seen = examples ? examples->valuations.count : 0});
    map_put(arena, &inference->lemma_ids, &(LemmaOffer){loop, guess}, sizeof(LemmaOffer), id);
    return id;
}

/* Returns the lemma, or NO_LEMMA if it is known to be false there. */
static uint32_t take_offer(Inference *inference, const LemmaOffer *offer)
{
    const Examples *examples = examples_at(inference->examples, offer->loop, EXAMPLES_OWN);
    uint32_t id = map_get(&inference->lemma_ids, offer, sizeof *offer);
    if (id != MAP_ABSENT)
        return inference->worklist.lemmas.items[id].is_refuted ? NO_LEMMA : id;
    if (examples && !examples_allows(examples, &offer->guess, 0))
        return NO_LEMMA;
    return add_lemma(inference, offer->loop, offer->guess);
}

static void refute(Inference *inference, uint32_t lemma)
{
    worklist_refute(&inference->worklist, lemma);
    if (inference->sharing)
        sharing_note_refuted(inference->sharing, lemma);
}

/* Refutes the lemmas that new examples do not allow. Says whether there were any. */
static bool refute_by_examples(Inference *inference)
{
    bool has_refuted = false;
    for (uint32_t id = 0; id < inference->worklist.lemmas.count; id++) {
        Lemma *lemma = &inference->worklist.lemmas.items[id];
        const Examples *examples = examples_at(inference->examples, lemma->loop, EXAMPLES_OWN);
        if (!examples || lemma->is_refuted)
            continue;
        if (!examples_allows(examples, &lemma->guess, lemma->valuations_seen)) {
            refute(inference, id);
            has_refuted = true;
        }
        lemma->valuations_seen = examples->valuations.count;
    }
    return has_refuted;
}

/* The loops whose examples can tell something of the item's failure. */
static Indices loops_around(const Inference *inference, Arena *arena, const WorkItem *item)
{
    const Worklist *worklist = &inference->worklist;
    Indices loops = {0};
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        if (!inference->sharing || indices_have(&worklist->ways.items[item->piece], loop) ||
            (item->lemma != NO_LEMMA && worklist->lemmas.items[item->lemma].loop == loop))
            VEC_PUSH(arena, loops, loop);
    return loops;
}

static void add_seeds(Inference *inference, Arena *arena, uint32_t loop, Breadth breadth)
{
    const Examples *examples = examples_at(inference->examples, loop, breadth);
    Indices seeds = choose_seeds(arena, examples->vocabulary, examples->seed_fails);
    VEC_EACH (seed, seeds)
        add_lemma(inference, loop, (Guess){.seed = *seed});
}

/* Gathers the examples that the loops lack, and makes lemmas of the seeds that hold in them. Says
 * whether the lemmas have changed. */
static bool start_examples(Inference *inference, Arena *arena, const Indices *loops,
                           Breadth breadth)
{
    uint32_t before = inference->worklist.lemmas.count;
    Indices started = example_sets_gather(inference->examples, arena, loops, breadth);
    /* A head that has fed its pool has its own examples already, but not the seeds that only they
     * allow. */
    VEC_EACH (loop, *(breadth == EXAMPLES_OWN ? loops : &started))
        add_seeds(inference, arena, *loop, breadth);
    if (started.count == 0)
        return inference->worklist.lemmas.count > before;
    return refute_by_examples(inference) || inference->worklist.lemmas.count > before;
}

static Valuation valuation_at(Inference *inference, IncrementalQuery *query, const HeadVisit *visit,
                              Arena *arena)
{
    HeadState *head_state = model_state(arena, &query->vc->logic, &visit->scope,
                                        &inference->task->loops[visit->loop].node_types);
    return valuation_of(examples_at(inference->examples, visit->loop, EXAMPLES_OWN)->evaluator,
                        arena, head_state);
}

/* What counter-models show at a head that they pass. */
typedef struct {
    const HeadVisit *head;
    Valuation first, common;
} Sighting;

typedef VEC(Sighting) Sightings;

/* The last head comes first, since it is nearest to the goal. */
static Sightings sight(Inference *inference, IncrementalQuery *query, Arena *arena)
{
    const Vc *vc = query->vc;
    Sightings sightings = {0};
    for (uint32_t i = vc->heads.count; i-- > 0;) {
        const HeadVisit *head = vc->heads.items[i];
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
    for (uint64_t seed = 0;
         seed < TUNE_VARIANTS && incremental_vary(query, seed * inference->rounds); seed++)
        VEC_EACH (sighting, *sightings) {
            Valuation variant = valuation_at(inference, query, sighting->head, arena);
            sighting->common =
                valuation_join(arena, inference->attempt->vocabularies[sighting->head->loop],
                               &sighting->common, &variant);
        }
}

/* Adds the cheapest clauses that rule out the state, and lowers `max_cost` to below theirs. */
static void rule_out(Inference *inference, Arena *arena, uint32_t loop, Breadth breadth,
                     Separation separation, uint32_t *max_cost)
{
    separation.excluded = &inference->tried[loop];
    separation.max_cost = *max_cost;
    Guesses clauses = separate(arena, examples_at(inference->examples, loop, breadth), separation);
    if (clauses.count > 0)
        *max_cost = guess_cost(inference->attempt->vocabularies[loop], clauses.items) - 1;
    VEC_EACH (clause, clauses)
        add_lemma(inference, loop, *clause);
}

/* Says whether it found a clause. */
static bool strengthen(Inference *inference, Arena *arena, const Sightings *sightings,
                       Breadth breadth, WorkItem *item)
{
    uint32_t before = inference->worklist.lemmas.count, max_cost = TUNE_RELEVANT_COST;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, breadth, (Separation){.state = &seen->common},
                 &max_cost);

    max_cost = inference->worklist.lemmas.count == before ? TUNE_CLAUSE_COST
               : max_cost > TUNE_RELEVANCE_BONUS          ? max_cost - TUNE_RELEVANCE_BONUS
                                                          : 0;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, breadth, (Separation){.state = &seen->first},
                 &max_cost);
    if (inference->worklist.lemmas.count > before || breadth == EXAMPLES_POOLED ||
        item->blind_guesses++ >= TUNE_BLIND_GUESSES)
        return inference->worklist.lemmas.count > before;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, breadth,
                 (Separation){.state = &seen->first, .with_open = true}, &max_cost);
    return inference->worklist.lemmas.count > before;
}

/* A refuted lemma shows that the examples were too few, so more are gathered. */
static void weaken(Inference *inference, Arena *arena, const Indices *loops, uint32_t broken,
                   const Valuation *state)
{
    refute(inference, broken);
    example_sets_add(inference->examples, inference->worklist.lemmas.items[broken].loop, state);
    if (inference->resamplings < TUNE_RESAMPLINGS)
        example_sets_widen(inference->examples, arena, loops, ++inference->resamplings);
    refute_by_examples(inference);
    Lemma lemma = inference->worklist.lemmas.items[broken];
    if (lemma.guess.seed == NO_SEED)
        return;
    /* It may have made other seeds idle. */
    examples_at(inference->examples, lemma.loop, EXAMPLES_OWN)->seed_fails[lemma.guess.seed] = true;
    add_seeds(inference, arena, lemma.loop, EXAMPLES_OWN);
}

/* A count may be off because of a node that the counter-model does not show. */
static bool strengthen_by_regions(Inference *inference, Arena *arena, uint32_t id)
{
    WorkItem *item = &inference->worklist.items.items[id];
    IncrementalQuery *query = &inference->queries[item->piece];
    for (uint32_t region = 0;
         counts_show_region(&query->vc->logic, query->assumptions.items, query->assumptions.count,
                            region, inference->session->deadline);
         region++) {
        Sightings sightings = sight(inference, query, arena);
        if (strengthen(inference, arena, &sightings, EXAMPLES_OWN, item))
            return true;
    }
    return false;
}

/* Says whether there is anything left to try. */
static bool learn(Inference *inference, uint32_t id, Arena *arena)
{
    WorkItem item = inference->worklist.items.items[id];
    IncrementalQuery *query = &inference->queries[item.piece];
    Indices loops = loops_around(inference, arena, &item);
    if (start_examples(inference, arena, &loops, EXAMPLES_POOLED))
        return true;
    Sightings sightings = sight(inference, query, arena);
    Valuation arrival = {0};
    if (item.lemma != NO_LEMMA)
        arrival = valuation_at(inference, query, query->vc->arrivals.items[item.index], arena);
    if (sightings.count > 0)
        add_variants(inference, query, &sightings, arena);
    WorkItem *failed = &inference->worklist.items.items[id];
    if (inference->sharing && (strengthen(inference, arena, &sightings, EXAMPLES_POOLED, failed) ||
                               start_examples(inference, arena, &loops, EXAMPLES_OWN)))
        return true;
    if (strengthen(inference, arena, &sightings, EXAMPLES_OWN, failed) ||
        strengthen_by_regions(inference, arena, id))
        return true;
    if (item.lemma != NO_LEMMA)
        weaken(inference, arena, &loops, item.lemma, &arrival);
    return item.lemma != NO_LEMMA;
}

/* Says whether the item is done on the strength of its twin's proof. */
static bool borrow(Inference *inference, uint32_t id, Arena *arena)
{
    Worklist *worklist = &inference->worklist;
    WorkItem *item = &worklist->items.items[id];
    LemmaOffers support = {0};
    if (!inference->borrows || !sharing_borrow(inference->sharing, arena, id, &support))
        return false;
    item->support.count = 0;
    VEC_EACH (offer, support) {
        uint32_t lemma = take_offer(inference, offer);
        if (lemma == NO_LEMMA)
            return false;
        VEC_PUSH(worklist->arena, item->support, lemma);
    }
    item->is_borrowed = true;
    worklist_finish(worklist, id);
    return true;
}

/* Of many pieces only the latest few keep their formulas. */
static IncrementalQuery *open_query(Inference *inference, uint32_t piece)
{
    IncrementalQuery *query = &inference->queries[piece];
    Indices *opened = &inference->opened;
    if (query->vc)
        return query;
    if (opened->count >= TUNE_OPEN_QUERIES)
        incremental_free(&inference->queries[opened->items[opened->count - TUNE_OPEN_QUERIES]]);
    VEC_PUSH(inference->session->arena, *opened, piece);
    *query = incremental_new(inference->session, inference->task, piece);
    return query;
}

static Outcome ask(Inference *inference, uint32_t id, Arena *arena)
{
    uint32_t piece = inference->worklist.items.items[id].piece;
    if (!inference->sharing)
        return incremental_ask(open_query(inference, piece), &inference->worklist, id);
    if (borrow(inference, id, arena))
        return OUTCOME_HOLDS;
    LemmaOffers news = sharing_list_news(inference->sharing, arena, piece);
    VEC_EACH (offer, news)
        take_offer(inference, offer);
    Outcome outcome = incremental_ask(open_query(inference, piece), &inference->worklist, id);
    if (outcome == OUTCOME_HOLDS)
        sharing_note_proof(inference->sharing, id);
    return outcome;
}

/* OUTCOME_HOLDS means that inference goes on, whether the item is done or something was learnt. */
static Outcome do_item(Inference *inference, uint32_t id, Arena *arena)
{
    WorkItem item = inference->worklist.items.items[id];
    Outcome outcome = ask(inference, id, arena);
    if (outcome == OUTCOME_HOLDS)
        return outcome;
    if (outcome != OUTCOME_FAILS || item.lemma == NO_LEMMA)
        inference->attempt->piece = item.piece;
    if (outcome != OUTCOME_FAILS)
        return outcome;
    if (item.lemma == NO_LEMMA)
        inference->attempt->witness =
            witness_of_model(inference->queries[item.piece].vc, item.index);
    bool goes_on = learn(inference, id, arena) &&
                   ++inference->rounds <= TUNE_ROUNDS_PER_LOOP * (inference->loop_count + 1);
    return goes_on ? OUTCOME_HOLDS : OUTCOME_FAILS;
}

static Outcome do_items(Inference *inference)
{
    Outcome outcome = OUTCOME_HOLDS;
    for (uint32_t id;
         outcome == OUTCOME_HOLDS && (id = worklist_next_item(&inference->worklist)) != NO_ITEM;) {
        Arena *scratch = arena_child(inference->session->arena);
        outcome = do_item(inference, id, scratch);
        arena_free(scratch);
    }
    return outcome;
}

/* The verdict comes from whole pieces with just the needed lemmas, and not from the incremental
 * queries. */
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

/* If the piece has borrowed proofs, twins are less alike than they seemed, and each piece must find
 * its own. Says whether that is so. */
static bool stop_borrowing(Inference *inference, uint32_t piece)
{
    Worklist *worklist = &inference->worklist;
    bool has_borrowed = false;
    VEC_EACH (item, worklist->items)
        has_borrowed |= item->piece == piece && item->is_borrowed;
    for (uint32_t id = 0; id < worklist->items.count && has_borrowed; id++)
        if (worklist->items.items[id].is_borrowed)
            worklist_reopen(worklist, id);
    inference->borrows &= !has_borrowed;
    return has_borrowed;
}

static void infer(Inference *inference)
{
    Attempt *attempt = inference->attempt;
    while ((attempt->outcome = do_items(inference)) == OUTCOME_HOLDS) {
        confirm(inference);
        if (attempt->outcome != OUTCOME_FAILS)
            return;
        if (stop_borrowing(inference, attempt->piece))
            continue;
        if (inference->worklist.needs_all)
            return;
        /* A proof may have used a node that only some other lemma names. */
        worklist_need_all(&inference->worklist);
    }
}

/* Says whether all pieces could be made. */
static bool add_pieces(Inference *inference)
{
    for (uint32_t piece = 0; piece <= inference->loop_count; piece++) {
        IncrementalQuery *query = &inference->queries[piece];
        *query = incremental_new(inference->session, inference->task, piece);
        if (!query->vc->is_complete) {
            inference->attempt->outcome = OUTCOME_GIVEN_UP;
            return false;
        }
        worklist_add_piece(&inference->worklist, query->vc);
        if (inference->loop_count >= TUNE_OPEN_QUERIES)
            incremental_free(query);
    }
    return true;
}

void infer_invariants(Session *session, const Task *task, Attempt *attempt)
{
    Arena *arena = session->arena;
    uint32_t count = task->body->loops.loops.count;
    Inference inference = {session,
                           task,
                           attempt,
                           count,

                           .tried = NEW_ARRAY(arena, Guesses, count),
                           .worklist.arena = arena,
                           .queries = NEW_ARRAY(arena, IncrementalQuery, count + 1),
                           .borrows = task->body->loops.has_cut_points};
    assert(task->body->piece_starts.count == count + 1);
    if (inference.borrows)
        inference.sharing =
            sharing_new(arena, task->body, attempt->vocabularies, &inference.worklist);
    SearchLimits limits = {.max_objects = TUNE_SAMPLED_OBJECTS + task->effort,
                           .max_steps = TUNE_SAMPLED_STEPS,
                           .deadline = session->deadline,
                           .alloc_succeeds = task->alloc_succeeds};
    inference.examples = example_sets_new(
        arena, task->body, attempt->vocabularies,
        inference.sharing ? sharing_list_alike(inference.sharing) : NULL, limits, task->effort);
    if (add_pieces(&inference))
        infer(&inference);
    for (uint32_t piece = 0; piece <= count; piece++)
        incremental_free(&inference.queries[piece]);
}
