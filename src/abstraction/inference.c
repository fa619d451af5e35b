/* Inferring loop invariants from counter-models.
 *
 * Start with no lemma. While some duty has a counter-model, take the state at a loop's head in it,
 * and guess a clause that is false there and true in all the evidence. If there is none, the state
 * is as good as real: a lemma that it breaks is refuted and the state that broke it joins the
 * evidence, and if it breaks a goal of the user's the inference has failed.
 *
 * Most of a counter-model is accident. So a few more are sought that fail in the same way, and a
 * clause is preferred that is false in all of them. */
#include "abstraction/attempt.h"
#include "abstraction/infer/model_world.h"
#include "abstraction/infer/probe.h"

enum { ROUNDS_PER_LOOP = 300, VARIANTS = 2, MAX_BLIND_GUESSES = 4 };
enum { FIRST_RUNS = 60, MAX_SAMPLINGS = 4 };
enum { MAX_COST = 80, MAX_RELEVANT_COST = 66, RELEVANCE_BONUS = 12 };

typedef struct {
    Session *session;
    const Task *task;
    Attempt *attempt;
    uint32_t loop_count, rounds, samplings;
    Evidence *evidence; /* for each loop; NULL until a duty has failed */
    Guesses *tried;     /* for each loop: all that it has, or has had */
    Ledger ledger;
    Probe *probes;
} Inference;

static void add_lemma(Inference *inference, uint32_t loop, Guess guess)
{
    Arena *arena = inference->session->arena;
    const Vocabulary *vocabulary = inference->attempt->vocabularies[loop];
    if (guesses_have(&inference->tried[loop], &guess))
        return;
    VEC_PUSH(arena, inference->tried[loop], guess);
    VEC_PUSH(arena, inference->ledger.lemmas,
             (Lemma){.loop = loop,
                     .guess = guess,
                     .predicate = guess_predicate(arena, vocabulary, &guess),
                     .cost = guess_cost(vocabulary, &guess),
                     .profiles_seen = inference->evidence[loop].profiles.count});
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
                          inference->evidence);
}

static void start_evidence(Inference *inference)
{
    Arena *arena = inference->session->arena;
    inference->evidence = NEW_ARRAY(arena, Evidence, inference->loop_count);
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        evidence_init(&inference->evidence[loop], arena, inference->attempt->vocabularies[loop]);
    if (sample(inference))
        deadline_hasten_interlude(inference->session->deadline);
    for (uint32_t loop = 0; loop < inference->loop_count; loop++) {
        const Evidence *evidence = &inference->evidence[loop];
        for (uint32_t seed = 0; seed < evidence->vocabulary->seeds.count; seed++)
            if (!evidence->seed_fails[seed])
                add_lemma(inference, loop, (Guess){.seed = seed});
    }
}

static Profile profile_at(Inference *inference, Probe *probe, const Visit *visit, Arena *arena)
{
    World *world = model_world(arena, &probe->obligation->logic, &visit->scope,
                               &inference->task->loops[visit->loop].node_types);
    return profile_of(inference->evidence[visit->loop].profiler, arena, world);
}

/* What counter-models show at a head that they pass. */
typedef struct {
    const Visit *head;
    Profile first, common;
} Sighting;

typedef VEC(Sighting) Sightings;

/* The last head comes first, since it is nearest to the goal. */
static Sightings sight(Inference *inference, Probe *probe, Arena *arena)
{
    const Obligation *obligation = probe->obligation;
    Sightings sightings = {0};
    for (uint32_t i = obligation->heads.count; i-- > 0;) {
        const Visit *head = obligation->heads.items[i];
        if (!circuit_value(obligation->logic.circuit, head->is_reached))
            continue;
        Profile state = profile_at(inference, probe, head, arena);
        VEC_PUSH(arena, sightings, (Sighting){head, state, state});
    }
    return sightings;
}

static void add_variants(Inference *inference, Probe *probe, Sightings *sightings, Arena *arena)
{
    probe_pin_failure(probe);
    for (uint64_t seed = 0; seed < VARIANTS && probe_vary(probe, seed * inference->rounds); seed++)
        VEC_EACH (sighting, *sightings) {
            Profile variant = profile_at(inference, probe, sighting->head, arena);
            sighting->common =
                profile_join(arena, inference->attempt->vocabularies[sighting->head->loop],
                             &sighting->common, &variant);
        }
}

/* Adds the cheapest clauses that rule out the state, and lowers `max_cost` to below theirs. */
static void rule_out(Inference *inference, Arena *arena, uint32_t loop, Separation separation,
                     uint32_t *max_cost)
{
    separation.excluded = &inference->tried[loop];
    separation.max_cost = *max_cost;
    Guesses clauses = separate(arena, &inference->evidence[loop], separation);
    if (clauses.count > 0)
        *max_cost = guess_cost(inference->attempt->vocabularies[loop], clauses.items) - 1;
    VEC_EACH (clause, clauses)
        add_lemma(inference, loop, *clause);
}

/* Says whether it found a clause. */
static bool strengthen(Inference *inference, Arena *arena, const Sightings *sightings, Duty *duty)
{
    uint32_t before = inference->ledger.lemmas.count, max_cost = MAX_RELEVANT_COST;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, (Separation){.state = &seen->common},
                 &max_cost);

    max_cost = inference->ledger.lemmas.count == before ? MAX_COST
               : max_cost > RELEVANCE_BONUS             ? max_cost - RELEVANCE_BONUS
                                                        : 0;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop, (Separation){.state = &seen->first},
                 &max_cost);
    if (inference->ledger.lemmas.count > before || duty->blind_guesses++ >= MAX_BLIND_GUESSES)
        return inference->ledger.lemmas.count > before;
    VEC_EACH (seen, *sightings)
        rule_out(inference, arena, seen->head->loop,
                 (Separation){.state = &seen->first, .with_open = true}, &max_cost);
    return inference->ledger.lemmas.count > before;
}

/* A refuted lemma shows that the evidence was thin, so more is gathered. */
static void weaken(Inference *inference, uint32_t broken, const Profile *state)
{
    Ledger *ledger = &inference->ledger;
    ledger_refute(ledger, broken);
    evidence_add(&inference->evidence[ledger->lemmas.items[broken].loop], state);
    if (inference->samplings < MAX_SAMPLINGS)
        sample(inference);
    for (uint32_t id = 0; id < ledger->lemmas.count; id++) {
        Lemma *lemma = &ledger->lemmas.items[id];
        const Evidence *evidence = &inference->evidence[lemma->loop];
        if (!lemma->is_refuted && !evidence_allows(evidence, &lemma->guess, lemma->profiles_seen))
            ledger_refute(ledger, id);
        lemma->profiles_seen = evidence->profiles.count;
    }
}

/* Says whether there is anything left to try. */
static bool learn(Inference *inference, uint32_t id, Arena *arena)
{
    Duty duty = inference->ledger.duties.items[id];
    Probe *probe = &inference->probes[duty.piece];
    if (!inference->evidence) {
        start_evidence(inference);
        if (inference->ledger.lemmas.count > 0)
            return true;
    }
    Sightings sightings = sight(inference, probe, arena);
    Profile arrival = {0};
    if (duty.lemma != NO_LEMMA)
        arrival =
            profile_at(inference, probe, probe->obligation->arrivals.items[duty.index], arena);

    if (sightings.count > 0)
        add_variants(inference, probe, &sightings, arena);
    if (strengthen(inference, arena, &sightings, &inference->ledger.duties.items[id]))
        return true;
    if (duty.lemma != NO_LEMMA)
        weaken(inference, duty.lemma, &arrival);
    return duty.lemma != NO_LEMMA;
}

static Outcome do_duties(Inference *inference)
{
    Session *session = inference->session;
    for (uint32_t id; (id = ledger_next_duty(&inference->ledger)) != NO_DUTY;) {
        Duty duty = inference->ledger.duties.items[id];
        Outcome outcome = probe_ask(&inference->probes[duty.piece], &inference->ledger, id);
        if (outcome == OUTCOME_HOLDS)
            continue;
        if (outcome != OUTCOME_FAILS || duty.lemma == NO_LEMMA)
            inference->attempt->piece = duty.piece;
        if (outcome != OUTCOME_FAILS)
            return outcome;
        if (duty.lemma == NO_LEMMA)
            inference->attempt->witness =
                witness_of_model(inference->probes[duty.piece].obligation, duty.index);
        Arena *scratch = arena_child(session->arena);
        bool goes_on = learn(inference, id, scratch);
        arena_free(scratch);
        if (!goes_on || ++inference->rounds > ROUNDS_PER_LOOP * (inference->loop_count + 1))
            return OUTCOME_FAILS;
    }
    return OUTCOME_HOLDS;
}

/* The verdict comes from whole obligations with just the needed lemmas, and not from the probes. */
static void confirm(Inference *inference)
{
    Attempt *attempt = inference->attempt;
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        attempt->invariants[loop].count = 0;
    VEC_EACH (lemma, inference->ledger.lemmas)
        if (lemma->is_needed)
            VEC_PUSH(inference->session->arena, attempt->invariants[lemma->loop], lemma->guess);
    attempt_answer_all(inference->session, inference->task, attempt);
}

static void infer(Inference *inference)
{
    Attempt *attempt = inference->attempt;
    attempt->outcome = do_duties(inference);
    if (attempt->outcome != OUTCOME_HOLDS)
        return;
    confirm(inference);
    /* A proof may have used a node that only some other lemma names. */
    if (attempt->outcome == OUTCOME_FAILS && !inference->ledger.needs_all) {
        inference->ledger.needs_all = true;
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
                           .ledger.arena = session->arena,
                           .probes = NEW_ARRAY(session->arena, Probe, count + 1)};
    attempt->outcome = OUTCOME_HOLDS;
    for (uint32_t piece = 0; piece <= count; piece++) {
        inference.probes[piece] = probe_new(session, task, piece);
        const Obligation *obligation = inference.probes[piece].obligation;
        ledger_add_piece(&inference.ledger, piece, obligation);
        if (!obligation->is_complete)
            attempt->outcome = outcome_of_incomplete(obligation);
    }
    if (attempt->outcome == OUTCOME_HOLDS)
        infer(&inference);
    for (uint32_t piece = 0; piece <= count; piece++)
        probe_free(&inference.probes[piece]);
}
