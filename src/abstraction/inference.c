/* Inferring loop invariants from counter-models.
 *
 * Start with no invariant. While some obligation has a model, take the state at a loop's head in
 * it, and add a clause that is false there and true in all the evidence. If there is none, the
 * state is as good as real: a guess that it breaks is dropped and the state that broke it joins the
 * evidence, and if it breaks a goal of the user's the inference has failed. */
#include <stdio.h>
#include <stdlib.h>

#include "abstraction/attempt.h"
#include "abstraction/infer/model_world.h"
#include "program/expr_print.h"

enum { CHEAP_ROUNDS = 60, ROUNDS_PER_LOOP = 150 };

typedef enum {
    PIECE_OPEN,
    PIECE_HOLDS,
    PIECE_HELD, /* with fewer assumptions than it has now: true, but of another formula */
} PieceState;

typedef struct {
    Session *session;
    const Task *task;
    Attempt *attempt;
    uint32_t loop_count;
    Evidence *evidence; /* for each loop; NULL until an obligation has failed */
    Guesses *tried;     /* for each loop: all that it has, or has had */
    PieceState *pieces;
    bool *checks;        /* for each piece and loop: the piece arrives there */
    Obligation **proofs; /* of the pieces that hold, where they are to be recorded */
} Inference;

static bool keeps_proofs(const Inference *inference)
{
    return inference->session->options->cache || inference->session->options->dump_formula;
}

static void trace(const Inference *inference, const char *what, uint32_t loop, const Guess *guess)
{
    if (getenv("HC_TRACE"))
        fprintf(stderr, "  %s %u: %s\n", what, loop,
                expr_print(inference->session->arena,
                           guess_predicate(inference->session->arena,
                                           inference->attempt->vocabularies[loop], guess),
                           inference->task->body->function, true));
}

static void add_guess(Inference *inference, uint32_t loop, Guess guess)
{
    Arena *arena = inference->session->arena;
    trace(inference, "+", loop, &guess);
    VEC_PUSH(arena, inference->attempt->invariants[loop], guess);
    VEC_PUSH(arena, inference->tried[loop], guess);
    VEC_PUSH(arena, inference->task->loops[loop].inferred,
             guess_predicate(arena, inference->attempt->vocabularies[loop], &guess));
    for (uint32_t piece = 0; piece <= inference->loop_count; piece++) {
        if (inference->checks[piece * inference->loop_count + loop])
            inference->pieces[piece] = PIECE_OPEN;
        else if (piece > loop && inference->pieces[piece] == PIECE_HOLDS && keeps_proofs(inference))
            inference->pieces[piece] = PIECE_HELD;
    }
}

static void gather_evidence(Inference *inference)
{
    Session *session = inference->session;
    uint32_t effort = inference->task->effort;
    SearchLimits limits = {.max_objects = 6 + effort,
                           .max_steps = UINT64_C(1000000) << effort,
                           .deadline = session->deadline,
                           .alloc_succeeds = inference->task->alloc_succeeds};
    inference->evidence = NEW_ARRAY(session->arena, Evidence, inference->loop_count);
    for (uint32_t loop = 0; loop < inference->loop_count; loop++)
        evidence_init(&inference->evidence[loop], session->arena,
                      inference->attempt->vocabularies[loop]);
    gather_samples(session->arena, inference->task->body, &limits, 60 << effort,
                   inference->evidence);
}

static bool sow_seeds(Inference *inference)
{
    bool added = false;
    for (uint32_t loop = 0; loop < inference->loop_count; loop++) {
        const Evidence *evidence = &inference->evidence[loop];
        if (getenv("HC_TRACE"))
            fprintf(stderr, "loop %u: %u profiles, %u ground, %u unary, %u binary\n", loop,
                    evidence->profiles.count, evidence->vocabulary->ground.count,
                    evidence->vocabulary->families.count
                        ? evidence->vocabulary->families.items[0].unary.count
                        : 0,
                    evidence->vocabulary->families.count
                        ? evidence->vocabulary->families.items[0].binary.count
                        : 0);
        for (uint32_t seed = 0; seed < evidence->vocabulary->seeds.count; seed++) {
            if (!evidence->seed_fails[seed]) {
                add_guess(inference, loop, (Guess){.seed = seed});
                added = true;
            }
        }
    }
    return added;
}

static Profile profile_at(Inference *inference, Obligation *obligation, const Visit *visit)
{
    World *world = model_world(&obligation->logic, &visit->scope,
                               &inference->task->loops[visit->loop].node_types);
    return profile_of(inference->evidence[visit->loop].profiler, obligation->logic.arena, world);
}

/* Rules out the model at the last head that it can, since that is nearest to the goal. */
static bool strengthen(Inference *inference, Obligation *obligation, bool with_open)
{
    for (uint32_t i = obligation->heads.count; i-- > 0;) {
        const Visit *head = obligation->heads.items[i];
        if (!circuit_value(obligation->logic.circuit, head->is_reached))
            continue;
        Profile state = profile_at(inference, obligation, head);
        Guesses clauses = separate(obligation->logic.arena, &inference->evidence[head->loop],
                                   &state, &inference->tried[head->loop], with_open);
        VEC_EACH (clause, clauses)
            add_guess(inference, head->loop, *clause);
        if (clauses.count > 0)
            return true;
    }
    return false;
}

static bool is_broken(const Obligation *obligation, const Visit *arrival, uint32_t invariant)
{
    VEC_EACH (goal, obligation->goals)
        if (goal->arrival == arrival && goal->invariant == invariant)
            return circuit_value(obligation->logic.circuit, goal->fails);
    return false;
}

static void weaken(Inference *inference, Obligation *obligation, const Visit *arrival)
{
    uint32_t loop = arrival->loop, kept = 0;
    Evidence *evidence = &inference->evidence[loop];
    Guesses *guesses = &inference->attempt->invariants[loop];
    Profile state = profile_at(inference, obligation, arrival);
    evidence_add(evidence, model_world(&obligation->logic, &arrival->scope,
                                       &inference->task->loops[loop].node_types));
    for (uint32_t i = 0; i < guesses->count; i++) {
        const Guess *guess = &guesses->items[i];
        if (!is_broken(obligation, arrival, i) &&
            (guess->seed != NO_SEED || profile_allows(evidence->vocabulary, &state, guess)))
            guesses->items[kept++] = *guess;
        else
            trace(inference, "-", loop, guess);
    }
    guesses->count = kept;
    attempt_set_invariants(inference->session, inference->task, inference->attempt, loop);
    for (uint32_t piece = 0; piece <= inference->loop_count; piece++)
        if (piece > loop ||
            (keeps_proofs(inference) && inference->checks[piece * inference->loop_count + loop]))
            inference->pieces[piece] = PIECE_OPEN;
}

/* Says whether there is anything left to try. */
static bool learn(Inference *inference, Obligation *obligation, const Goal *goal)
{
    if (!inference->evidence) {
        gather_evidence(inference);
        if (sow_seeds(inference))
            return true;
    }
    if (strengthen(inference, obligation, false) || strengthen(inference, obligation, true))
        return true;
    if (goal->arrival)
        weaken(inference, obligation, goal->arrival);
    return goal->arrival != NULL;
}

static uint32_t next_piece(const Inference *inference)
{
    for (PieceState wanted = PIECE_OPEN; wanted <= PIECE_HELD; wanted += PIECE_HELD)
        for (uint32_t piece = 0; piece <= inference->loop_count; piece++)
            if (inference->pieces[piece] == wanted)
                return piece;
    return NO_LOOP;
}

static void keep_proof(Inference *inference, uint32_t piece, Obligation *obligation)
{
    if (inference->proofs[piece])
        arena_free(inference->proofs[piece]->logic.arena);
    inference->proofs[piece] = obligation;
    inference->pieces[piece] = PIECE_HOLDS;
}

/* Says whether to go on. */
static bool try_piece(Inference *inference, uint32_t piece, bool is_last_round)
{
    Session *session = inference->session;
    double t0 = monotonic_seconds();
    Obligation *obligation =
        attempt_obligation(session, arena_child(session->arena), inference->task, piece);
    double t1 = monotonic_seconds();
    Answer answer = query_solve(session, obligation);
    if (getenv("HC_TRACE"))
        fprintf(stderr, "piece %u: %d atoms=%u enc %.1f solve %.1f ms %s #%d\n", piece,
                answer.outcome, obligation->logic.pointers.atoms.count, (t1 - t0) * 1e3,
                (monotonic_seconds() - t1) * 1e3, answer.goal ? answer.goal->subject : "",
                answer.goal && answer.goal->arrival ? (int)answer.goal->invariant : -1);
    VEC_EACH (loop, obligation->arrivals)
        inference->checks[piece * inference->loop_count + *loop] = true;
    if (answer.outcome == OUTCOME_HOLDS) {
        keep_proof(inference, piece, obligation);
        return true;
    }
    bool goes_on = answer.outcome == OUTCOME_FAILS && !is_last_round &&
                   learn(inference, obligation, answer.goal);
    if (!goes_on)
        attempt_note_answer(session, inference->task, inference->attempt, piece, obligation,
                            answer);
    if (!goes_on && answer.outcome == OUTCOME_FAILS)
        query_record(session, obligation, answer);
    arena_free(obligation->logic.arena);
    return goes_on;
}

void infer_invariants(Session *session, const Task *task, Attempt *attempt)
{
    uint32_t count = task->body->loops.loops.count, round = 0;
    Inference inference = {session,
                           task,
                           attempt,
                           count,
                           .tried = NEW_ARRAY(session->arena, Guesses, count),
                           .pieces = NEW_ARRAY(session->arena, PieceState, count + 1),
                           .checks = NEW_ARRAY(session->arena, bool, (size_t)(count + 1) * count),
                           .proofs = NEW_ARRAY(session->arena, Obligation *, count + 1)};
    attempt->outcome = OUTCOME_HOLDS;
    for (uint32_t piece; (piece = next_piece(&inference)) != NO_LOOP;) {
        if (++round == CHEAP_ROUNDS && session_gives_up(session))
            attempt->outcome = OUTCOME_GIVEN_UP;
        if (attempt->outcome != OUTCOME_HOLDS ||
            !try_piece(&inference, piece, round >= ROUNDS_PER_LOOP * (count + 1)))
            break;
    }
    for (uint32_t piece = 0; piece <= count; piece++) {
        if (attempt->outcome == OUTCOME_HOLDS)
            query_record(session, inference.proofs[piece], (Answer){.outcome = OUTCOME_HOLDS});
        keep_proof(&inference, piece, NULL);
    }
}
