/* Giving one function its verdict, by taking turns at searching for a fault and at proving that
 * there is none.
 *
 * Cheap things first: a glance for faults on the smallest heaps, then the plainest proof. The
 * longer that drags on, the longer the searches that interrupt it. If it fails, there follow the
 * proofs that name more nodes, and last whichever search is left. */
#include "driver/decide.h"

#include "abstraction/analysis/flatten.h"
#include "abstraction/assumptions.h"
#include "abstraction/explain.h"
#include "abstraction/prove.h"
#include "abstraction/strategy.h"
#include "abstraction/termination/termination.h"
#include "solver/statistics.h"

/* A search, and after how many looks at its deadline a proof has taken a few times as long. */
typedef struct {
    uint32_t objects, chain;
    uint64_t steps, looks;
} Stage;

static const Stage stages[] = {
    {.objects = 4, .steps = 20000},
    {.objects = 10, .steps = 1000000, .looks = 300},
    {.objects = 10, .chain = 300, .steps = 12000000, .looks = 1500},
};
static const Stage hinted_stage = {.objects = 10, .steps = 1500000};
static const Stage doubting_stage = {.objects = 10, .steps = 100000};

typedef struct {
    Arena *arena;   /* for the outcome */
    Arena *lasting; /* outlives it when memory runs out */
    Unfollowed unfollowed;
    Session session;
    SearchOutcome search;
    uint32_t next_stage;
    Interlude interlude;
    Note failed_cut; /* why cut points gave no proof; or with no text */
    CheckOutcome outcome;
} Check;

static void search(Check *check, const Stage *stage, const Witness *hints)
{
    const Session *session = &check->session;
    SearchLimits limits = {.max_objects = stage->objects,
                           .max_chain = stage->chain,
                           .max_steps = stage->steps,
                           .deadline.at = session->deadline.at,
                           .alloc_succeeds = session->options->alloc_succeeds,
                           .all_terminate = session->options->all_terminate};
    for (uint32_t i = 0; i < hints->count; i++)
        VEC_PUSH(session->arena, limits.numbers, hints->numbers[i]);
    PhaseId outer = statistics_enter(PHASE_RUNS);
    SearchOutcome found =
        search_failure(check->arena, session->program, session->function, &limits);
    statistics_enter(outer);
    found.found_input |= check->search.found_input;
    if (found.clean_up_to < check->search.clean_up_to)
        found.clean_up_to = check->search.clean_up_to;
    if (check->search.hang)
        found.hang = check->search.hang;
    if (!found.endless.line)
        found.endless = check->search.endless;
    check->search = found;
}

/* Says whether there was one to make. */
static bool search_next_stage(Check *check)
{
    if (check->session.options->searches_briefly && check->next_stage + 1 == COUNT_OF(stages))
        check->next_stage++;
    if (check->search.failure || check->next_stage == COUNT_OF(stages))
        return false;
    search(check, &stages[check->next_stage++], &(Witness){0});
    check->interlude.ends_work = check->search.failure != NULL;
    return true;
}

static void advance_search(Interlude *interlude)
{
    Check *check = interlude->context;
    search_next_stage(check);
    bool is_over = check->next_stage == COUNT_OF(stages);
    interlude->due_at_look = is_over ? UINT64_MAX : stages[check->next_stage].looks;
    if (is_over)
        interlude->due_at = 0;
}

/* Keeps a cause that a timeout must not hide. */
static void note_unfollowed(Check *check, Unfollowed unfollowed)
{
    const Session *session = &check->session;
    if (!unfollowed.construct)
        return;
    check->unfollowed = unfollowed;
    check->unfollowed.construct = arena_strdup(check->lasting, unfollowed.construct);
    FunctionResult result = check->outcome.result;
    result.verdict = VERDICT_UNKNOWN;
    VEC_PUSH(session->arena, result.findings,
             explain_unfollowed(session->arena, session->function, unfollowed));
    if (session->options->answer_for_now)
        session->options->answer_for_now(session->arena, result);
}

static void conclude(Check *check, Finding finding)
{
    check->outcome.is_cut_short = finding.rule == RULE_TIMEOUT;
    if (finding.rule == RULE_TIMEOUT && check->unfollowed.construct)
        finding = explain_unfollowed(check->arena, check->session.function, check->unfollowed);
    explain_common_globals(check->arena, &check->session, &finding);
    check->outcome.result.verdict = finding.verdict;
    VEC_PUSH(check->arena, check->outcome.result.findings, finding);
}

/* Says whether some heap satisfies the `requires`, or nothing speaks against it. */
static bool has_input(Check *check, Task task)
{
    const Function *function = check->session.function;
    if (check->search.found_input || !function->contract || function->contract->requires.count == 0)
        return true;
    Answer answer = refute_requires(&check->session, task);
    Outcome outcome = answer.outcome;
    if (outcome != OUTCOME_HOLDS && !check->search.found_input)
        search(check, &hinted_stage, &answer.witness);
    if (check->search.found_input)
        return true;
    task.effort = MAX_EFFORT;
    if (outcome != OUTCOME_HOLDS)
        outcome = refute_requires(&check->session, task).outcome;
    while (outcome != OUTCOME_HOLDS && !check->search.found_input && search_next_stage(check))
        continue;
    if (check->search.found_input)
        return true;
    if (outcome == OUTCOME_GIVEN_UP)
        conclude(check, explain_attempt(check->arena, &check->session,
                                        &(Attempt){.outcome = outcome}, -1));
    else if (check->search.unmodelled)
        conclude(check,
                 explain_attempt(
                     check->arena, &check->session,
                     &(Attempt){.outcome = OUTCOME_FAILS,
                                .rule = RULE_UNSUPPORTED,
                                .location = check->search.unmodelled->location,
                                .goal = "a 'requires' that reads inside a union or a long array"},
                     -1));
    else if (outcome == OUTCOME_HOLDS)
        conclude(check, explain_vacuity(check->arena, function));
    else
        conclude(check, explain_lack_of_input(check->arena, function, check->search.clean_up_to));
    return false;
}

/* The longest search waits for the proofs that name more nodes, which are mostly quicker. */
static bool finds_fault_after(Check *check, const Attempt *attempt)
{
    if (check->next_stage + 1 < COUNT_OF(stages))
        advance_search(&check->interlude);
    if (!check->search.failure && attempt->witness.count > 0)
        search(check, &hinted_stage, &attempt->witness);
    return check->search.failure != NULL;
}

/* Says whether all that is claimed of its termination is proved. If not, there is a verdict. */
static bool settle_termination(Check *check)
{
    Termination termination = prove_termination(&check->session, check->arena);
    VEC_EACH (assumption, termination.assumptions)
        VEC_PUSH(check->arena, check->outcome.result.assumptions, *assumption);
    if (termination.is_proved)
        return true;
    while (search_next_stage(check))
        continue;
    if (!check->search.failure && termination.witness.count > 0)
        search(check, &hinted_stage, &termination.witness);
    if (!check->search.failure)
        conclude(check, termination.finding);
    return false;
}

static void accept_proof(Check *check, const Task *task, const Attempt *attempt)
{
    const Instruction *call = attempt_find_impassable_call(&check->session, task, attempt);
    if (attempt->doubts.has_lead && !check->search.failure)
        search(check, &doubting_stage, &attempt->doubts.witness);
    if (check->search.failure)
        return;
    if (!call && !attempt->refusal.is_refused && !attempt->doubts.fault.goal) {
        if (!settle_termination(check))
            return;
        check->outcome.result.verdict = VERDICT_PROVED;
        doubts_list(check->arena, check->session.function, &attempt->doubts,
                    &check->outcome.result.assumptions);
        check->outcome.result.invariants = list_invariants(check->arena, task, attempt);
    } else if (!finds_fault_after(check, attempt)) {
        while (search_next_stage(check))
            continue;
        if (!check->search.failure)
            conclude(check, call ? explain_impassable_call(check->arena, call)
                            : attempt->doubts.fault.goal
                                ? explain_certain_fault(check->arena, &attempt->doubts.fault)
                                : explain_refusal(check->arena, check->session.function,
                                                  attempt->refusal));
    }
}

static void conclude_unknown(Check *check, const Attempt *attempt)
{
    Finding finding =
        explain_attempt(check->arena, &check->session, attempt, check->search.clean_up_to);
    blame_bypasses(check->arena, check->session.program, check->session.function, &finding);
    if (check->failed_cut.text && attempt->outcome == OUTCOME_GIVEN_UP)
        VEC_PUSH(check->arena, finding.notes, check->failed_cut);
    if (check->search.endless.line && !check->search.hang)
        VEC_PUSH(check->arena, finding.notes,
                 (Note){check->search.endless, "on a small heap a run was still going round here "
                                               "when it was cut; does this ever end?"});
    conclude(check, finding);
}

static void end_work(Interlude *interlude)
{
    interlude->ends_work = true;
}

/* Code that is too large to follow gets one brief attempt, which succeeds if no run comes to the
 * excess, and one short search. */
static void prove_despite_excess(Check *check, const Task *task, const Instruction *excess)
{
    Interlude brief = {.run = end_work, .due_at_look = stages[1].looks};
    check->session.deadline.interlude = &brief;
    Attempt attempt = attempt_proof(&check->session, *task);
    check->session.deadline.interlude = &check->interlude;
    if (attempt.outcome == OUTCOME_HOLDS) {
        accept_proof(check, task, &attempt);
        return;
    }
    attempt = (Attempt){.outcome = OUTCOME_FAILS,
                        .rule = RULE_UNSUPPORTED,
                        .location = excess->location,
                        .goal = excess->text};
    if (!finds_fault_after(check, &attempt))
        conclude(check, explain_attempt(check->arena, &check->session, &attempt, -1));
}

/* Says whether there is a proof. If not, sets the attempt that tells the user most: the first at
 * the whole function, unless the time ran out. A cut point is nothing that the user wrote. */
static bool try_proofs(Check *check, Task task, Attempt *telling)
{
    Strategy strategy = strategy_new(&check->session, task, MAX_EFFORT);
    for (Attempt attempt; strategy_attempt(&strategy, &task, &attempt);) {
        bool is_cut = task.body->loops.has_cut_points, is_first = task.effort == 0 && !is_cut;
        if (attempt.outcome == OUTCOME_HOLDS) {
            accept_proof(check, &task, &attempt);
            return true;
        }
        if (is_first && attempt.outcome == OUTCOME_FAILS && attempt.rule == RULE_UNSUPPORTED)
            note_unfollowed(check, (Unfollowed){attempt.goal, attempt.location});
        if (is_first || (attempt.outcome == OUTCOME_GIVEN_UP && !is_cut))
            *telling = attempt;
        if (is_cut && attempt.outcome == OUTCOME_FAILS && attempt.rule != RULE_UNSUPPORTED)
            check->failed_cut = explain_failed_cut(check->arena, &attempt);
        if (attempt.outcome == OUTCOME_FAILS && finds_fault_after(check, &attempt))
            break;
    }
    return false;
}

static void prove(Check *check)
{
    Session *session = &check->session;
    Attempt first = {.outcome = OUTCOME_GIVEN_UP};
    Task task;
    bool has_task = session_task(session, &task);
    if (has_task && (!has_input(check, task) || check->search.failure))
        return;
    if (task.body->loops.irreducible) {
        first = (Attempt){.outcome = OUTCOME_FAILS,
                          .rule = RULE_UNSUPPORTED,
                          .location = task.body->loops.irreducible->location,
                          .goal = "a jump into the middle of a loop"};
        note_unfollowed(check, (Unfollowed){first.goal, first.location});
        has_task = false;
    }
    const Instruction *excess = has_task ? find_excess(task.body->function) : NULL;
    if (excess) {
        prove_despite_excess(check, &task, excess);
        return;
    }
    if (has_task && try_proofs(check, task, &first))
        return;
    while (search_next_stage(check))
        continue;
    if (!check->search.failure)
        conclude_unknown(check, &first);
}

/* Whatever was concluded may rest on a refutation that is none. */
static void withdraw_verdict(Check *check)
{
    FunctionResult *result = &check->outcome.result;
    result->findings.count = 0;
    result->invariants.count = 0;
    conclude(check, explain_uncertified(check->arena, check->session.function));
}

static void decide(Check *check)
{
    const Session *session = &check->session;
    uint64_t refusals = circuits_refusals();
    note_unfollowed(check, find_unfollowed(session->arena, session->program, session->function));
    advance_search(&check->interlude);
    if (!check->search.failure)
        prove(check);
    if (check->outcome.result.verdict == VERDICT_UNKNOWN && !check->outcome.is_cut_short &&
        deadline_passed((Deadline){.at = session->deadline.at})) {
        check->outcome.is_cut_short = true;
        VEC_PUSH(check->arena, VEC_LAST(check->outcome.result.findings).notes,
                 (Note){session->function->location,
                        "the search for a fault ran out of time; --timeout allows more"});
    }
    if (circuits_refusals() > refusals && !check->search.failure)
        withdraw_verdict(check);
    if (check->search.hang && !check->search.failure)
        VEC_PUSH(check->arena, check->outcome.result.notes,
                 hang_note(check->arena, check->search.hang));
    check->outcome.failure = check->search.failure;
    if (check->search.failure)
        conclude(check, failure_finding(check->arena, check->search.failure));
}

/* Says whether the memory sufficed. */
static bool decide_within_memory(Check *check)
{
    jmp_buf on_exhaustion;
    jmp_buf *outer = arena_catch(check->arena, &on_exhaustion);
    if (setjmp(on_exhaustion) == 0) {
        decide(check);
        arena_catch(check->arena, outer);
        return true;
    }
    arena_catch(check->arena, outer);
    return false;
}

CheckOutcome decide_function(Arena *arena, const Program *program, const Function *function,
                             const CheckOptions *options)
{
    double start = cpu_seconds();
    FunctionResult result = {.name = function->name,
                             .location = function->location,
                             .verdict = VERDICT_ASSUMED,
                             .assumptions = list_assumptions(arena, program, function)};
    if (function->blocks.count == 0 || (function->contract && function->contract->trusted))
        return (CheckOutcome){.result = result};
    Check *check = NEW(arena, Check);
    *check = (Check){.arena = arena_child(arena),
                     .lasting = arena,
                     .session = session_new(arena_child(arena), program, function, options),
                     .search.clean_up_to = -1,
                     .outcome.result = result};
    check->interlude = (Interlude){.run = advance_search, .context = check};
    check->interlude.due_at = options->timeout > 0 ? start + options->timeout / 3 : 0;
    check->session.deadline.interlude = &check->interlude;
    bool has_ended = decide_within_memory(check);
    arena_free(check->session.arena);
    if (!has_ended) {
        arena_free(check->arena);
        *check = (Check){.arena = arena,
                         .unfollowed = check->unfollowed,
                         .session = {.program = program, .function = function},
                         .outcome.result = result};
        conclude(check, unknown_finding(RULE_TIMEOUT, function->location,
                                        arena_format(arena, "the check ran out of memory; %s",
                                                     advice_on_size(function))));
    }
    statistics.counts[COUNT_FUNCTIONS]++;
    statistics.counts[COUNT_CONDITIONS] += check->session.obligations;
    statistics.counts[COUNT_CACHED] += check->session.cache_hits;
    check->outcome.result.obligations = check->session.obligations;
    check->outcome.result.cache_hits = check->session.cache_hits;
    check->outcome.result.seconds = cpu_seconds() - start;
    return check->outcome;
}
