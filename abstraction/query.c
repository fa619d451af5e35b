/* Decides a verification condition, unless the cache has the answer to one with the same normal
 * form. The cache keeps the outcome, and for a failure the numbers of its counter-model. */
#include "abstraction/query.h"

#include <string.h>

#include "abstraction/dump.h"
#include "abstraction/encode/count.h"
#include "solver/circuit/legend.h"

Outcome session_solve(Session *session, Logic *logic, const Indices *assumptions)
{
    CircuitAnswer answer =
        logic_solve(logic, assumptions->items, assumptions->count, 0, session->deadline);
    return answer == CIRCUIT_SAT     ? OUTCOME_FAILS
           : answer == CIRCUIT_UNSAT ? OUTCOME_HOLDS
                                     : OUTCOME_GIVEN_UP;
}

Witness witness_of_model(Vc *vc, uint32_t goal)
{
    Witness witness = {.goal = goal};
    witness.count = integers_list_values(&vc->logic.integers, witness.numbers, MAX_NUMBERS);
    return witness;
}

static Answer solve(Session *session, Vc *vc)
{
    Circuit *circuit = vc->logic.circuit;
    Answer answer = {.outcome = session_solve(session, &vc->logic, &(Indices){&vc->fails, 1, 1})};
    uint32_t goal = 0;
    if (answer.outcome != OUTCOME_FAILS)
        return answer;
    while (goal + 1 < vc->goals.count && !circuit_value(circuit, vc->goals.items[goal].fails))
        goal++;
    answer.witness = witness_of_model(vc, goal);
    return answer;
}

CacheKey query_key(Vc *vc)
{
    return cache_key_of_query(vc->logic.arena, vc->logic.circuit, &vc->fails, 1);
}

static Answer solve_and_dump(Session *session, Vc *vc)
{
    const CheckOptions *options = session->options;
    circuit_keep_cores(vc->logic.circuit);
    Answer answer = solve(session, vc);
    options->dump_formula(options->dump_context, session->function, vc_dump(vc, answer.outcome));
    return answer;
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

Answer query_answer(Session *session, Vc *vc)
{
    Cache *cache = session->options->cache;
    Answer answer = {0};
    if (!vc->is_complete)
        return (Answer){.outcome = OUTCOME_GIVEN_UP};
    session->obligations++;
    if (session->options->dump_formula)
        return solve_and_dump(session, vc);
    /* With sizes in it, the formula is no key to the answer until solving has added its lemmas. */
    if (!cache || vc->logic.counts)
        return solve(session, vc);
    CacheKey key = query_key(vc);
    if (look_up(cache, key, vc->logic.arena, &answer)) {
        session->cache_hits++;
        return answer;
    }
    answer = solve(session, vc);
    if (answer.outcome <= OUTCOME_FAILS)
        cache_put(cache, CACHE_ANSWER, key, &answer, stored_size(answer.outcome));
    return answer;
}
