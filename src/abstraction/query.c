/* A stored answer is the number of a goal that fails, or that none does. */
#include "abstraction/query.h"

#include <string.h>

enum { CHEAP_CONFLICTS = 10000, ALL_HOLD = UINT32_MAX };

bool session_gives_up(Session *session)
{
    bool is_due = session->is_refuted && !session->was_asked;
    session->was_asked = true;
    return is_due && session->is_refuted(session);
}

static CircuitAnswer solve(Session *session, Circuit *circuit)
{
    CircuitAnswer answer = circuit_solve(circuit, NULL, 0, CHEAP_CONFLICTS, session->deadline);
    if (answer != CIRCUIT_UNDECIDED || deadline_passed(session->deadline) ||
        session_gives_up(session))
        return answer;
    return circuit_solve(circuit, NULL, 0, 0, session->deadline);
}

/* A goal of the user's says more than an inferred one. */
static const Goal *failing_goal(const Obligation *obligation)
{
    const Goal *found = NULL;
    VEC_EACH (goal, obligation->goals)
        if ((!found || (found->arrival && !goal->arrival)) &&
            circuit_value(obligation->logic.circuit, goal->fails))
            found = goal;
    return found;
}

static Answer incomplete(const Obligation *obligation)
{
    return (Answer){.outcome = obligation->logic.pointers.is_too_large ? OUTCOME_TOO_LARGE
                                                                       : OUTCOME_GIVEN_UP};
}

Answer query_solve(Session *session, Obligation *obligation)
{
    if (!obligation->is_complete)
        return incomplete(obligation);
    switch (solve(session, obligation->logic.circuit)) {
    case CIRCUIT_SAT:
        return (Answer){OUTCOME_FAILS, failing_goal(obligation), true};
    case CIRCUIT_UNSAT:
        return (Answer){.outcome = OUTCOME_HOLDS};
    default:
        return (Answer){.outcome = OUTCOME_GIVEN_UP};
    }
}

CacheKey query_key(Obligation *obligation)
{
    return cache_key_of_query(obligation->logic.arena, obligation->logic.circuit, NULL, 0);
}

static void count_and_dump(Session *session, Obligation *obligation)
{
    const CheckOptions *options = session->options;
    session->obligations++;
    if (options->dump_formula) {
        Text script = {.arena = obligation->logic.arena};
        circuit_write_smtlib(obligation->logic.circuit, NULL, 0, &script);
        options->dump_formula(options->dump_context, session->function, text_string(&script));
    }
}

static void store(Session *session, const Obligation *obligation, CacheKey key, Answer answer)
{
    uint32_t stored = answer.outcome == OUTCOME_HOLDS ? ALL_HOLD
                      : answer.goal ? (uint32_t)(answer.goal - obligation->goals.items)
                                    : 0;
    if (answer.outcome <= OUTCOME_FAILS)
        cache_put(session->options->cache, CACHE_ANSWER, key, &stored, sizeof stored);
}

void query_record(Session *session, Obligation *obligation, Answer answer)
{
    count_and_dump(session, obligation);
    if (session->options->cache)
        store(session, obligation, query_key(obligation), answer);
}

Answer query_answer(Session *session, Obligation *obligation)
{
    Cache *cache = session->options->cache;
    if (!obligation->is_complete)
        return incomplete(obligation);
    count_and_dump(session, obligation);
    if (!cache)
        return query_solve(session, obligation);
    CacheKey key = query_key(obligation);
    uint32_t stored;
    size_t size = 0;
    const void *bytes = cache_get(cache, CACHE_ANSWER, key, obligation->logic.arena, &size);
    if (bytes && size == sizeof stored) {
        memcpy(&stored, bytes, size);
        session->cache_hits++;
        if (stored == ALL_HOLD)
            return (Answer){.outcome = OUTCOME_HOLDS};
        return (Answer){
            OUTCOME_FAILS,
            obligation->goals.count
                ? &obligation->goals.items[stored < obligation->goals.count ? stored : 0]
                : NULL,
            false};
    }
    Answer answer = query_solve(session, obligation);
    store(session, obligation, key, answer);
    return answer;
}
