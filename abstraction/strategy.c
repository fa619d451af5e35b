/* A table of phases, each of which goes on with one of the two ways. Budgets count the looks at the
 * deadline, which are the same on every machine. */
#include "abstraction/strategy.h"

#include "abstraction/analysis/cut_points.h"
#include "solver/tuning.h"

/* Weights of functions. */
enum {
    LIGHTEST_TO_CUT = 2 * CALL_WEIGHT,
    HEAVIEST_WITH_HAVOCS = 4 * CALL_WEIGHT, /* that is tried whole first */
    HEAVIEST_WITH_PATHS = 6 * CALL_WEIGHT,
    HEAVIEST_LIKELY_WHOLE = 16 * CALL_WEIGHT,
};

typedef struct {
    bool is_cut;
    uint32_t max_effort;
    uint64_t looks, looks_per_head; /* the budget; none if both are 0 */
} Phase;

enum { BRIEFLY_WHOLE, FIRST_CUT };

static const Phase phases[] = {
    [BRIEFLY_WHOLE] = {.is_cut = false, .max_effort = 1, .looks = 150, .looks_per_head = 500},
    [FIRST_CUT] = {.is_cut = true, .max_effort = 1, .looks = 3000, .looks_per_head = 200},
    {.is_cut = false, .max_effort = MAX_EFFORT},
    {.is_cut = true, .max_effort = MAX_EFFORT},
};

/* What grows so fast is the reasoning about paths along links, and most where calls or loops give
 * the links new values. */
static uint32_t heaviest_whole_first(const Body *body)
{
    bool has_paths = body->loops.loops.count > 0, has_havocs = has_paths;
    VEC_EACH (part, body->contract_parts)
        has_paths |= (*part)->link != NULL;
    VEC_EACH (value, body->function->values)
        has_havocs |= value->opcode == OP_CALL;
    return !has_paths   ? HEAVIEST_LIKELY_WHOLE
           : has_havocs ? HEAVIEST_WITH_HAVOCS
                        : HEAVIEST_WITH_PATHS;
}

Strategy strategy_new(Session *session, Task task, uint32_t max_effort)
{
    bool is_eager = session->options->cuts_eagerly, is_irreducible = task.body->loops.irreducible;
    Weights weights = find_weights(session->arena, task.body, is_eager);
    bool is_worth_cutting = !is_irreducible && (weights.total >= LIGHTEST_TO_CUT || is_eager);
    const Function *cut =
        is_worth_cutting ? place_cut_points(session->arena, task.body, &weights) : NULL;
    /* A guess about a callee is often just false, and then each attempt only adds to the cost. */
    bool is_cut_once = task.is_for_callers && weights.total <= HEAVIEST_LIKELY_WHOLE;
    return (Strategy){.session = session,
                      .weights = weights,
                      .with_cut_points = cut,
                      .whole = {task, max_effort, is_irreducible},
                      .cut = {.max_effort = is_cut_once ? 0 : max_effort, .is_over = !cut},
                      .phase = is_eager || weights.total > heaviest_whole_first(task.body)
                                   ? FIRST_CUT
                                   : BRIEFLY_WHOLE};
}

static void start_cutting(Strategy *strategy)
{
    Session *session = strategy->session;
    Task *task = &strategy->cut.task;
    *task = strategy->whole.task;
    task->effort = 0;
    task->body = body_of_flat(session->arena, &session->summaries, strategy->with_cut_points);
    task->guard = task->guard ? session_guard(session, task->body) : NULL;
}

/* Stands between the prover and its deadline. */
typedef struct {
    Interlude interlude;
    Deadline outer;
    uint64_t budget, stride; /* the outer deadline gets one look in so many */
    bool has_outer_passed;
} Meter;

static void count_look(Interlude *interlude)
{
    Meter *meter = interlude->context;
    bool is_hastened = interlude->due_at_look == 0;
    if (is_hastened)
        deadline_hasten_interlude(meter->outer);
    if (is_hastened || interlude->looks % meter->stride == 0)
        meter->has_outer_passed = deadline_passed(meter->outer);
    interlude->due_at_look = interlude->looks + 1;
    interlude->ends_work = meter->has_outer_passed || interlude->looks > meter->budget;
}

static void set_budget(Strategy *strategy, const Phase *phase, const Task *task, Meter *meter)
{
    Session *session = strategy->session;
    double until = cpu_seconds() + session->options->timeout / TUNE_TIME_SHARE;
    meter->budget = phase->looks + phase->looks_per_head * task->body->loops.loops.count;
    if (until < session->deadline.at &&
        (!phase->is_cut || strategy->weights.total <= HEAVIEST_LIKELY_WHOLE))
        session->deadline.at = until;
}

/* Says whether the budget of the phase sufficed. NULL stands for no budget. */
static bool attempt_within(Strategy *strategy, Task task, const Phase *phase, Attempt *attempt)
{
    Session *session = strategy->session;
    uint32_t pieces = task.body->loops.has_cut_points ? task.body->piece_starts.count : 0;
    Meter meter = {.interlude = {.looks = strategy->looks,
                                 .due_at_look = 1,
                                 .run = count_look,
                                 .context = &meter},
                   .outer = session->deadline,
                   .budget = UINT64_MAX,
                   .stride = 1 + pieces / TUNE_PIECES_PER_LOOK};
    if (phase)
        set_budget(strategy, phase, &task, &meter);
    session->deadline.interlude = &meter.interlude;
    *attempt = attempt_proof(session, task);
    session->deadline = meter.outer;
    strategy->looks = meter.interlude.looks;
    return attempt->outcome != OUTCOME_GIVEN_UP || !phase || meter.has_outer_passed ||
           deadline_passed((Deadline){.at = meter.outer.at});
}

/* A cut point forgets the sizes of buffers and the values of numbers. If that has left the proof
 * with assumptions, one of the whole function is better, where it is quickly found. */
static void prefer_whole(Strategy *strategy, Task *task, Attempt *attempt)
{
    Attempt whole;
    bool has_doubts = false;
    for (int kind = 0; kind < DOUBT_KINDS; kind++)
        has_doubts |= attempt->doubts.places[kind].line > 0;
    if (!has_doubts || strategy->whole.is_over || strategy->weights.total > HEAVIEST_LIKELY_WHOLE)
        return;
    strategy->looks = 0;
    if (attempt_within(strategy, strategy->whole.task, &phases[BRIEFLY_WHOLE], &whole) &&
        whole.outcome == OUTCOME_HOLDS) {
        *task = strategy->whole.task;
        *attempt = whole;
    }
}

/* Says whether the phase had an attempt left that came to an end. */
static bool attempt_in_phase(Strategy *strategy, const Phase *phase, Task *task, Attempt *attempt)
{
    Approach *approach = phase->is_cut ? &strategy->cut : &strategy->whole;
    Approach *other = phase->is_cut ? &strategy->whole : &strategy->cut;
    if (!approach->is_over && !approach->task.body)
        start_cutting(strategy);
    const Phase *limit = phase->looks > 0 && !other->is_over ? phase : NULL;
    if (approach->is_over || approach->task.effort > phase->max_effort ||
        !attempt_within(strategy, approach->task, limit, attempt))
        return false;
    *task = approach->task;
    if (attempt->outcome == OUTCOME_FAILS) {
        approach->is_over = approach->task.effort++ == approach->max_effort;
        return true;
    }
    if (phase->is_cut && attempt->outcome == OUTCOME_HOLDS)
        prefer_whole(strategy, task, attempt);
    approach->is_over = other->is_over = true;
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
