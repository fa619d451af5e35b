/* Where inference ended is stored under the formulas that it started from. A later run takes those
 * invariants as guesses and asks the obligations again, so a stale or forged entry proves nothing.
 */
#include "abstraction/attempt.h"

Obligation *attempt_obligation(const Session *session, Arena *arena, const Task *task,
                               uint32_t piece)
{
    return obligation_new(arena, task, piece == 0 ? NO_LOOP : piece - 1, session->deadline);
}

void attempt_set_invariants(Session *session, const Task *task, const Attempt *attempt,
                            uint32_t loop)
{
    Exprs *inferred = &task->loops[loop].inferred;
    inferred->count = 0;
    VEC_EACH (guess, attempt->invariants[loop]) {
        const Expr *predicate = guess_predicate(session->arena, attempt->vocabularies[loop], guess);
        if (predicate)
            VEC_PUSH(session->arena, *inferred, predicate);
    }
}

void attempt_note_answer(Session *session, const Task *task, Attempt *attempt, uint32_t piece,
                         Obligation *obligation, Answer answer)
{
    attempt->outcome = answer.outcome;
    attempt->loop = piece > 0 ? &task->body->loops.loops.items[piece - 1] : NULL;
    if (!answer.goal)
        return;
    attempt->rule = answer.goal->rule;
    attempt->location = answer.goal->location;
    attempt->goal =
        arena_format(session->arena, "%s%s%s", answer.goal->before ? answer.goal->before : "",
                     answer.goal->subject, answer.goal->after ? answer.goal->after : "");
    if (answer.has_model)
        integers_list_values(&obligation->logic.integers, session->arena, &attempt->numbers);
}

static void answer_all(Session *session, const Task *task, Attempt *attempt)
{
    attempt->outcome = OUTCOME_HOLDS;
    for (uint32_t piece = 0;
         piece <= task->body->loops.loops.count && attempt->outcome == OUTCOME_HOLDS; piece++) {
        Arena *scratch = arena_child(session->arena);
        Obligation *obligation = attempt_obligation(session, scratch, task, piece);
        attempt_note_answer(session, task, attempt, piece, obligation,
                            query_answer(session, obligation));
        arena_free(scratch);
    }
}

static CacheKey key_of_task(Session *session, const Task *task)
{
    Text keys = {.arena = session->arena};
    text_append(&keys, &task->effort, sizeof task->effort);
    for (uint32_t piece = 0; piece <= task->body->loops.loops.count; piece++) {
        Arena *scratch = arena_child(session->arena);
        CacheKey key = query_key(attempt_obligation(session, scratch, task, piece));
        text_append(&keys, &key, sizeof key);
        arena_free(scratch);
    }
    return cache_key(keys.bytes, keys.length);
}

/* The stored form is a run of these. The first holds only the outcome, and the piece that failed.
 */
typedef struct {
    uint32_t loop;
    Guess guess;
} StoredGuess;

static void store_invariants(Session *session, const Task *task, const Attempt *attempt,
                             CacheKey key)
{
    VEC(StoredGuess) stored = {0};
    uint32_t piece =
        attempt->loop ? (uint32_t)(attempt->loop - task->body->loops.loops.items) + 1 : 0;
    VEC_PUSH(session->arena, stored, (StoredGuess){piece, {.count = attempt->outcome}});
    for (uint32_t loop = 0; loop < task->body->loops.loops.count; loop++)
        VEC_EACH (guess, attempt->invariants[loop])
            VEC_PUSH(session->arena, stored, (StoredGuess){loop, *guess});
    cache_put(session->options->cache, CACHE_INVARIANTS, key, stored.items,
              stored.count * sizeof *stored.items);
}

static void set_all_invariants(Session *session, const Task *task, Attempt *attempt,
                               const StoredGuess *stored, size_t count)
{
    for (uint32_t loop = 0; loop < task->body->loops.loops.count; loop++) {
        attempt->invariants[loop].count = 0;
        for (size_t i = 0; i < count; i++)
            if (stored[i].loop == loop &&
                guess_predicate(session->arena, attempt->vocabularies[loop], &stored[i].guess))
                VEC_PUSH(session->arena, attempt->invariants[loop], stored[i].guess);
        attempt_set_invariants(session, task, attempt, loop);
    }
}

/* Says whether the stored invariants lead to the stored outcome. */
static bool replay(Session *session, const Task *task, Attempt *attempt, CacheKey key)
{
    size_t size = 0;
    const StoredGuess *stored =
        cache_get(session->options->cache, CACHE_INVARIANTS, key, session->arena, &size);
    if (!stored || size < sizeof *stored || stored->loop > task->body->loops.loops.count)
        return false;
    set_all_invariants(session, task, attempt, stored + 1, size / sizeof *stored - 1);
    if (stored->guess.count == OUTCOME_HOLDS) {
        answer_all(session, task, attempt);
        if (attempt->outcome == OUTCOME_HOLDS)
            return true;
    } else {
        Arena *scratch = arena_child(session->arena);
        Obligation *obligation = attempt_obligation(session, scratch, task, stored->loop);
        attempt_note_answer(session, task, attempt, stored->loop, obligation,
                            query_answer(session, obligation));
        arena_free(scratch);
        if (attempt->outcome == OUTCOME_FAILS)
            return true;
    }
    set_all_invariants(session, task, attempt, NULL, 0);
    return false;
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
    if (count == 0) {
        answer_all(session, &task, &attempt);
    } else if (!session->options->cache) {
        infer_invariants(session, &task, &attempt);
    } else {
        CacheKey key = key_of_task(session, &task);
        if (replay(session, &task, &attempt, key))
            return attempt;
        infer_invariants(session, &task, &attempt);
        if (attempt.outcome <= OUTCOME_FAILS)
            store_invariants(session, &task, &attempt, key);
    }
    return attempt;
}
