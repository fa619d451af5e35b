/* An answer is stored as its outcome, and its witness if it has one. */
#include "abstraction/query.h"

#include <string.h>

Outcome session_solve(Session *session, Circuit *circuit, const Indices *assumptions)
{
    CircuitAnswer answer =
        circuit_solve(circuit, assumptions->items, assumptions->count, 0, session->deadline);
    return answer == CIRCUIT_SAT     ? OUTCOME_FAILS
           : answer == CIRCUIT_UNSAT ? OUTCOME_HOLDS
                                     : OUTCOME_GIVEN_UP;
}

Outcome outcome_of_incomplete(const Obligation *obligation)
{
    return obligation->logic.pointers.is_too_large ? OUTCOME_TOO_LARGE : OUTCOME_GIVEN_UP;
}

Witness witness_of_model(Obligation *obligation, uint32_t goal)
{
    Witness witness = {.goal = goal};
    witness.count = integers_list_values(&obligation->logic.integers, witness.numbers, MAX_NUMBERS);
    return witness;
}

static Answer solve(Session *session, Obligation *obligation)
{
    Circuit *circuit = obligation->logic.circuit;
    Answer answer = {.outcome =
                         session_solve(session, circuit, &(Indices){&obligation->fails, 1, 1})};
    uint32_t goal = 0;
    if (answer.outcome != OUTCOME_FAILS)
        return answer;
    while (goal + 1 < obligation->goals.count &&
           !circuit_value(circuit, obligation->goals.items[goal].fails))
        goal++;
    answer.witness = witness_of_model(obligation, goal);
    return answer;
}

CacheKey query_key(Obligation *obligation)
{
    return cache_key_of_query(obligation->logic.arena, obligation->logic.circuit,
                              &obligation->fails, 1);
}

static void count_and_dump(Session *session, Obligation *obligation)
{
    const CheckOptions *options = session->options;
    session->obligations++;
    if (options->dump_formula) {
        Text script = {.arena = obligation->logic.arena};
        circuit_write_smtlib(obligation->logic.circuit, &obligation->fails, 1, &script);
        options->dump_formula(options->dump_context, session->function, text_string(&script));
    }
}

static size_t stored_size(Outcome outcome)
{
    return outcome == OUTCOME_HOLDS ? sizeof(Outcome) : sizeof(Answer);
}

static bool look_up(Cache *cache, CacheKey key, Arena *arena, Answer *answer)
{
    size_t size = 0;
    const void *bytes = cache_get(cache, CACHE_ANSWER, key, arena, &size);
    if (!bytes || size < sizeof(Outcome) || size > sizeof *answer)
        return false;
    memcpy(answer, bytes, size);
    return answer->outcome <= OUTCOME_FAILS && size == stored_size(answer->outcome) &&
           answer->witness.count <= MAX_NUMBERS;
}

Answer query_answer(Session *session, Obligation *obligation)
{
    Cache *cache = session->options->cache;
    Answer answer = {0};
    if (!obligation->is_complete)
        return (Answer){.outcome = outcome_of_incomplete(obligation)};
    count_and_dump(session, obligation);
    if (!cache)
        return solve(session, obligation);
    CacheKey key = query_key(obligation);
    if (look_up(cache, key, obligation->logic.arena, &answer)) {
        session->cache_hits++;
        return answer;
    }
    answer = solve(session, obligation);
    if (answer.outcome <= OUTCOME_FAILS)
        cache_put(cache, CACHE_ANSWER, key, &answer, stored_size(answer.outcome));
    return answer;
}
