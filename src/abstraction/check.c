/* Cheap things first: a glance for faults on the smallest heaps, then the plainest proof. Only if
 * that fails or drags on comes the long search, and then the proofs that name more nodes. */
#include "abstraction/check.h"

#include "abstraction/explain.h"
#include "abstraction/prove.h"

enum { GLANCE_OBJECTS = 4, GLANCE_STEPS = 20000, SEARCH_OBJECTS = 10, SEARCH_STEPS = 12000000 };
enum { SEARCH_CHAIN = 300 };

typedef struct {
    Arena *arena; /* for the outcome */
    Session session;
    SearchOutcome search;
    bool has_searched;
    CheckOutcome outcome;
} Check;

/* Says whether it found a fault. */
static bool search(Check *check, uint32_t max_objects, uint64_t max_steps, const Witness *hints)
{
    const Session *session = &check->session;
    SearchLimits limits = {.max_objects = max_objects,
                           .max_chain = max_steps == SEARCH_STEPS ? SEARCH_CHAIN : 0,
                           .max_steps = max_steps,
                           .deadline = session->deadline,
                           .alloc_succeeds = session->options->alloc_succeeds};
    for (uint32_t i = 0; i < hints->count; i++)
        VEC_PUSH(session->arena, limits.numbers, hints->numbers[i]);
    SearchOutcome found =
        search_failure(check->arena, session->program, session->function, &limits);
    found.found_input |= check->search.found_input;
    if (found.clean_up_to < check->search.clean_up_to)
        found.clean_up_to = check->search.clean_up_to;
    check->search = found;
    return found.failure != NULL;
}

static bool search_deeply(Session *session)
{
    Check *check = session->context;
    if (!check->has_searched)
        search(check, SEARCH_OBJECTS, SEARCH_STEPS, &(Witness){0});
    check->has_searched = true;
    return check->search.failure != NULL;
}

static void conclude(Check *check, Finding finding)
{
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
    if (outcome != OUTCOME_HOLDS &&
        (search(check, SEARCH_OBJECTS, SEARCH_STEPS / 8, &answer.witness) ||
         check->search.found_input))
        return true;
    task.effort = MAX_EFFORT;
    if (outcome != OUTCOME_HOLDS)
        outcome = refute_requires(&check->session, task).outcome;
    if (outcome == OUTCOME_GIVEN_UP)
        conclude(check, explain_attempt(check->arena, &check->session,
                                        &(Attempt){.outcome = outcome}, -1));
    else
        conclude(check, explain_vacuity(check->arena, function, outcome == OUTCOME_HOLDS,
                                        check->search.clean_up_to));
    return false;
}

static bool finds_fault_after(Check *check, const Attempt *attempt)
{
    if (check->search.failure || search_deeply(&check->session))
        return true;
    return attempt->witness.count > 0 &&
           search(check, SEARCH_OBJECTS, SEARCH_STEPS / 8, &attempt->witness);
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
        has_task = false;
    }
    for (; has_task && task.effort <= MAX_EFFORT; task.effort++) {
        Attempt attempt = attempt_proof(session, task);
        if (attempt.outcome == OUTCOME_HOLDS) {
            check->outcome.result.verdict = VERDICT_PROVED;
            check->outcome.result.invariants = list_invariants(check->arena, &task, &attempt);
            return;
        }
        if (task.effort == 0 || attempt.outcome == OUTCOME_GIVEN_UP)
            first = attempt;
        if (attempt.outcome != OUTCOME_FAILS || finds_fault_after(check, &attempt))
            break;
    }
    if (!finds_fault_after(check, &(Attempt){0}))
        conclude(check, explain_attempt(check->arena, session, &first, check->search.clean_up_to));
}

static void decide(Check *check)
{
    if (!search(check, GLANCE_OBJECTS, GLANCE_STEPS, &(Witness){0}))
        prove(check);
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

CheckOutcome check_function(Arena *arena, const Program *program, const Function *function,
                            const CheckOptions *options)
{
    double start = monotonic_seconds();
    FunctionResult result = {.name = function->name,
                             .location = function->location,
                             .verdict = VERDICT_ASSUMED,
                             .assumptions = list_assumptions(arena, function)};
    if (function->blocks.count == 0 || (function->contract && function->contract->trusted))
        return (CheckOutcome){result, NULL};
    Check *check = NEW(arena, Check);
    *check = (Check){.arena = arena_child(arena),
                     .session = session_new(arena_child(arena), program, function, options),
                     .search.clean_up_to = -1,
                     .outcome.result = result};
    check->session.is_refuted = search_deeply;
    check->session.context = check;
    bool has_ended = decide_within_memory(check);
    arena_free(check->session.arena);
    if (!has_ended) {
        arena_free(check->arena);
        *check = (Check){.arena = arena, .outcome.result = result};
        conclude(check, unknown_finding(RULE_TIMEOUT, function->location,
                                        "the check ran out of memory; split the function, or give "
                                        "contracts to those that it calls"));
    }
    check->outcome.result.obligations = check->session.obligations;
    check->outcome.result.cache_hits = check->session.cache_hits;
    check->outcome.result.seconds = monotonic_seconds() - start;
    return check->outcome;
}
