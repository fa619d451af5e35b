/* Budgets count the looks at the deadline, which are the same on every machine. */
#include <stdio.h>
#include <stdlib.h>
#include "program/expr_print.h"
#include "abstraction/strategy.h"

#include "abstraction/analysis/cut_points.h"

/* Weights. A lighter function is never cut, and a heavier one is cut first. */
enum { LIGHTEST_TO_CUT = 2 * CALL_WEIGHT, HEAVIEST_WHOLE_FIRST = 4 * CALL_WEIGHT };

typedef struct {
    bool is_cut;
    uint64_t looks, looks_per_piece; /* the budget; none if both are 0 */
} Phase;

static const Phase phases[] = {
    {.is_cut = false, .looks = 300},
    {.is_cut = true, .looks = 3000, .looks_per_piece = 200},
    {.is_cut = false},
    {.is_cut = true},
};

Strategy strategy_new(Session *session, Task task, uint32_t max_effort)
{
    Weights weights = find_weights(session->arena, task.body);
    return (Strategy){
        .session = session,
        .max_effort = max_effort,
        .weights = weights,
        .whole = {task, task.body->loops.irreducible != NULL},
        .cut.is_over = task.body->loops.irreducible ||
                       weights.total<LIGHTEST_TO_CUT, .phase = weights.total> HEAVIEST_WHOLE_FIRST};
}

static void start_cutting(Strategy *strategy)
{
    Session *session = strategy->session;
    const Function *cut =
        place_cut_points(session->arena, strategy->whole.task.body, &strategy->weights);
    strategy->cut = (Approach){strategy->whole.task, cut == NULL};
    if (!cut)
        return;
    strategy->cut.task.effort = 0;
    strategy->cut.task.body = body_of_flat(session->arena, &session->summaries, cut);
    strategy->cut.task.guard =
        strategy->cut.task.guard ? session_guard(session, strategy->cut.task.body) : NULL;
}

/* Stands between the prover and its deadline. */
typedef struct {
    Interlude interlude;
    Deadline outer;
    uint64_t budget;
} Meter;

static void count_look(Interlude *interlude)
{
    const Meter *meter = interlude->context;
    if (interlude->due_at_look == 0)
        deadline_hasten_interlude(meter->outer);
    interlude->due_at_look = interlude->looks + 1;
    interlude->ends_work = deadline_passed(meter->outer) || interlude->looks > meter->budget;
}

/* Says whether the budget sufficed. */
static bool attempt_within(Strategy *strategy, Task task, uint64_t budget, Attempt *attempt)
{
    Session *session = strategy->session;
    Meter meter = {
        {.looks = strategy->looks, .due_at_look = 1, .run = count_look, .context = &meter},
        session->deadline,
        budget};
    session->deadline.interlude = &meter.interlude;
    *attempt = attempt_proof(session, task);
    session->deadline = meter.outer;
    strategy->looks = meter.interlude.looks;
    if (getenv("HC_DEBUG")) fprintf(stderr, "%s weight %u cut %d pieces %u effort %u outcome %d piece %u looks %lu at %.3f %s\n", task.body->function->name, strategy->weights.total, task.body->loops.has_cut_points, task.body->piece_starts.count, task.effort, attempt->outcome, attempt->piece, strategy->looks, cpu_seconds() - 1, attempt->goal ? attempt->goal : "");
    return attempt->outcome != OUTCOME_GIVEN_UP || strategy->looks <= budget;
}

static uint64_t budget_of(const Phase *phase, const Task *task, const Approach *other)
{
    uint64_t looks = phase->looks + phase->looks_per_piece * task->body->piece_starts.count;
    return looks == 0 || other->is_over ? UINT64_MAX : looks;
}

/* Says whether the phase had an attempt left that came to an end. */
static bool attempt_in_phase(Strategy *strategy, const Phase *phase, Task *task, Attempt *attempt)
{
    Approach *approach = phase->is_cut ? &strategy->cut : &strategy->whole;
    Approach *other = phase->is_cut ? &strategy->whole : &strategy->cut;
    if (!approach->is_over && !approach->task.body)
        start_cutting(strategy);
    if (approach->is_over || !attempt_within(strategy, approach->task,
                                             budget_of(phase, &approach->task, other), attempt))
        return false;
    *task = approach->task;
    approach->is_over =
        attempt->outcome != OUTCOME_FAILS || approach->task.effort++ == strategy->max_effort;
    other->is_over |= attempt->outcome == OUTCOME_HOLDS || attempt->outcome == OUTCOME_GIVEN_UP;
    return true;
}

bool strategy_attempt(Strategy *strategy, Task *task, Attempt *attempt)
{
    for (; strategy->phase < COUNT_OF(phases); strategy->phase++, strategy->looks = 0)
        if (attempt_in_phase(strategy, &phases[strategy->phase], task, attempt))
            return true;
    return false;
}

Attempt strategy_run(Session *session, Task *task, uint32_t max_effort)
{
    Strategy strategy = strategy_new(session, *task, max_effort);
    Attempt last = {.outcome = OUTCOME_FAILS, .rule = RULE_UNSUPPORTED}, attempt;
    for (Task attempted; strategy_attempt(&strategy, &attempted, &attempt);) {
        if (attempted.body->loops.has_cut_points && attempt.outcome == OUTCOME_FAILS)
            continue;
        last = attempt;
        *task = attempted;
    }
    return last;
}
