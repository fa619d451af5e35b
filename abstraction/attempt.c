/* Asking all pieces of a task, and keeping the inferred invariants in the cache.
 *
 * What inference has found is stored under the formulas that it started from. A later run takes
 * those invariants as guesses and asks the pieces again, so a stale or forged entry proves
 * nothing. */
#include "abstraction/attempt.h"

#include <string.h>

#include "abstraction/vacuity.h"
#include "solver/tuning.h"

Guard *session_guard(const Session *session, const Body *body)
{
    uint64_t steps = (uint64_t)TUNE_GUARDED_STEPS_PER_VALUE * body->function->values.count;
    SearchLimits limits = {.max_objects = TUNE_GUARDED_OBJECTS,
                           .max_steps = body->loops.has_cut_points && steps > TUNE_GUARDED_STEPS
                                            ? steps
                                            : TUNE_GUARDED_STEPS,
                           .deadline.at = session->deadline.at,
                           .alloc_succeeds = session->options->alloc_succeeds};
    return guard_new(session->arena, body, &limits, session->options->guards_thoroughly);
}

static void set_invariants(Session *session, const Task *task, const Attempt *attempt)
{
    for (uint32_t loop = 0; loop < task->body->loops.loops.count; loop++) {
        Exprs *inferred = &task->loops[loop].inferred;
        inferred->count = 0;
        VEC_EACH (guess, attempt->invariants[loop])
            VEC_PUSH(session->arena, *inferred,
                     guess_predicate(session->arena, attempt->vocabularies[loop], guess));
    }
}

/* A refusal counts only once all pieces hold, since until then an invariant may be false. */
static void examine_proof(Session *session, const Task *task, Vc *vc, uint32_t piece,
                          Attempt *attempt)
{
    doubts_add(session, vc, &attempt->doubts);
    if (!attempt->refusal.is_refused)
        attempt->refusal =
            guard_check(task->guard, vc, piece, (Deadline){.at = session->deadline.at});
    if (!attempt->impassable && task->body->loops.has_cut_points)
        attempt->impassable = find_impassable_call_in(session, vc);
    if (deadline_passed(session->deadline))
        attempt->outcome = OUTCOME_GIVEN_UP;
}

void attempt_answer_all(Session *session, const Task *task, Attempt *attempt)
{
    set_invariants(session, task, attempt);
    attempt->outcome = OUTCOME_HOLDS;
    attempt->refusal = (Refusal){0};
    attempt->doubts = (Doubts){0};
    attempt->impassable = NULL;
    for (uint32_t piece = 0;
         piece < task->body->piece_starts.count && attempt->outcome == OUTCOME_HOLDS; piece++) {
        Arena *scratch = arena_child(session->arena);
        Vc *vc = vc_new(scratch, task, piece, session->deadline);
        Answer answer = query_answer(session, vc);
        attempt->outcome = answer.outcome;
        if (task->gives_verdict && answer.outcome == OUTCOME_HOLDS)
            examine_proof(session, task, vc, piece, attempt);
        attempt->witness = answer.witness;
        attempt->piece = piece;
        arena_free(scratch);
    }
}

/* With cut points, to make each formula for the key would take as long as the proof. The first and
 * the last stand for all, and so a failure cannot be stored. */
static CacheKey key_of_task(Session *session, const Task *task)
{
    const Loops *loops = &task->body->loops;
    Text keys = {.arena = session->arena};
    text_append(&keys, &task->effort, sizeof task->effort);
    for (uint32_t piece = 0; piece <= loops->loops.count; piece++) {
        if (loops->has_cut_points && piece > 0 && piece < loops->loops.count) {
            const Block *block =
                &task->body->function->blocks.items[task->body->piece_starts.items[piece]];
            text_append(&keys, &block->instructions.count, sizeof block->instructions.count);
            continue;
        }
        Arena *scratch = arena_child(session->arena);
        CacheKey key = query_key(vc_new(scratch, task, piece, session->deadline));
        text_append(&keys, &key, sizeof key);
        arena_free(scratch);
    }
    return cache_key(keys.bytes, keys.length);
}

/* The stored form is an ending, and if that holds a run of guesses. */
typedef struct {
    uint32_t outcome, piece;
    Witness witness;
} StoredEnding;

typedef struct {
    uint32_t loop;
    Guess guess;
} StoredGuess;

static void store_ending(Session *session, const Task *task, const Attempt *attempt, CacheKey key)
{
    Text bytes = {.arena = session->arena};
    text_append(&bytes, &(StoredEnding){attempt->outcome, attempt->piece, attempt->witness},
                sizeof(StoredEnding));
    for (uint32_t loop = 0; loop < task->body->loops.loops.count; loop++)
        VEC_EACH (guess, attempt->invariants[loop])
            text_append(&bytes, &(StoredGuess){loop, *guess}, sizeof(StoredGuess));
    cache_put(session->options->cache, CACHE_INVARIANTS, key, bytes.bytes, bytes.length);
}

static void load_guesses(Session *session, const Task *task, Attempt *attempt, const char *bytes,
                         size_t size)
{
    for (StoredGuess stored; size >= sizeof stored; bytes += sizeof stored, size -= sizeof stored) {
        memcpy(&stored, bytes, sizeof stored);
        if (stored.loop < task->body->loops.loops.count &&
            guess_predicate(session->arena, attempt->vocabularies[stored.loop], &stored.guess))
            VEC_PUSH(session->arena, attempt->invariants[stored.loop], stored.guess);
    }
}

/* Says whether inference has failed before, or its invariants still serve. */
static bool replay(Session *session, const Task *task, Attempt *attempt, CacheKey key)
{
    size_t size = 0;
    StoredEnding ending;
    const char *bytes =
        cache_get(session->options->cache, CACHE_INVARIANTS, key, session->arena, &size);
    if (!bytes || size < sizeof ending)
        return false;
    memcpy(&ending, bytes, sizeof ending);
    if (ending.outcome != OUTCOME_HOLDS) {
        attempt->outcome = OUTCOME_FAILS;
        attempt->piece = ending.piece;
        attempt->witness = ending.witness;
        return ending.piece <= task->body->loops.loops.count && ending.witness.count <= MAX_NUMBERS;
    }
    load_guesses(session, task, attempt, bytes + sizeof ending, size - sizeof ending);
    attempt_answer_all(session, task, attempt);
    return attempt->outcome == OUTCOME_HOLDS;
}

static void infer_or_replay(Session *session, const Task *task, Attempt *attempt)
{
    CacheKey key = key_of_task(session, task);
    if (replay(session, task, attempt, key))
        return;
    infer_invariants(session, task, attempt);
    bool is_worth_storing =
        attempt->outcome == OUTCOME_HOLDS ||
        (attempt->outcome == OUTCOME_FAILS && !task->body->loops.has_cut_points);
    if (is_worth_storing && !deadline_passed(session->deadline))
        store_ending(session, task, attempt, key);
}

static void describe_failure(Session *session, const Task *task, Attempt *attempt)
{
    Arena *scratch = arena_child(session->arena);
    const Vc *vc = vc_new(scratch, task, attempt->piece, (Deadline){0});
    Goal goal = {RULE_INVARIANT, task->body->function->location, .subject = "the invariants hold"};
    if (attempt->witness.goal < vc->goals.count)
        goal = vc->goals.items[attempt->witness.goal];
    attempt->rule = goal.rule;
    attempt->location = goal.location;
    attempt->goal = arena_format(session->arena, "%s%s%s", goal.before ? goal.before : "",
                                 goal.subject, goal.after ? goal.after : "");
    arena_free(scratch);
}

Attempt attempt_proof(Session *session, Task task)
{
    Arena *arena = session->arena;
    uint32_t count = task.body->loops.loops.count;
    Attempt attempt = {.vocabularies = NEW_ARRAY(arena, const Vocabulary *, count),
                       .invariants = NEW_ARRAY(arena, Guesses, count)};
    task.loops = NEW_ARRAY(arena, LoopFacts, count);
    for (uint32_t loop = 0; loop < count; loop++) {
        attempt.vocabularies[loop] = vocabulary_new(arena, task.body, loop, task.effort);
        task.loops[loop] = attempt.vocabularies[loop]->facts;
    }
    if (count == 0)
        attempt_answer_all(session, &task, &attempt);
    else if (session->options->cache)
        infer_or_replay(session, &task, &attempt);
    else
        infer_invariants(session, &task, &attempt);
    if (attempt.outcome != OUTCOME_HOLDS && attempt.piece > 0 && count > 0)
        attempt.loop = &task.body->loops.loops.items[attempt.piece - 1];
    if (attempt.outcome == OUTCOME_FAILS)
        describe_failure(session, &task, &attempt);
    return attempt;
}

/* After a cut point only its facts tell in which states a call is made, so there the question is
 * put to the formulas of the proof itself. */
const Instruction *attempt_find_impassable_call(Session *session, const Task *task,
                                                const Attempt *attempt)
{
    assert(attempt->outcome == OUTCOME_HOLDS && task->gives_verdict);
    return task->body->loops.has_cut_points ? attempt->impassable
                                            : find_impassable_call(session, *task);
}
