/* A function terminates if its loops do, the recursion that it is part of does, and all else that
 * it calls. Each loop and each recursion has a proof of its own, with the invariants that it needs.
 *
 * A callee that claims to terminate is left to its own check, unless it may call back: two claims
 * must not rest on each other. Any other callee with a body is shown to terminate here. */
#include "abstraction/termination/termination.h"

#include "abstraction/analysis/flatten.h"
#include "abstraction/explain.h"
#include "abstraction/prove.h"
#include "abstraction/strategy.h"
#include "abstraction/termination/call_graph.h"
#include "abstraction/termination/candidates.h"
#include "abstraction/termination/selection.h"
#include "abstraction/termination/stride.h"

enum { SAMPLED_OBJECTS = 7, SAMPLED_STEPS = 200000, RANKINGS_WORTH_EFFORT = 2 };

typedef struct {
    Session *session;
    const Function *checked;
    Arena *lasting;
    bool is_claimed; /* else only written measures are in question */
    bool *is_shown;  /* by Function.id */
    Termination result;
} Prover;

typedef struct {
    const Function *function;
    Task task;
    CallEdges edges;
} Participant;

/* A function, and the callees with a contract that may lead back to it. */
typedef struct {
    VEC(Participant) members;
    bool is_recursive;
    Location first_call; /* of a member */
} Recursion;

static bool claims(const Prover *prover, const Function *function)
{
    return (function->contract && function->contract->terminates) ||
           (prover->session->options->all_terminate &&
            (function->contract || function == prover->checked));
}

/* Always false. */
static bool fail(Prover *prover, Location location, const char *message, const char *advice)
{
    Finding *finding = &prover->result.finding;
    *finding = unknown_finding(RULE_TERMINATION, location, message);
    if (deadline_passed((Deadline){.at = prover->session->deadline.at}))
        *finding = unknown_finding(RULE_TIMEOUT, location,
                                   arena_format(prover->lasting, "%s in %g s", message,
                                                prover->session->options->timeout));
    VEC_PUSH(prover->lasting, finding->notes, (Note){location, advice});
    return false;
}

/* The guesses about the checked function's callees are settled already. */
static bool make_task(Prover *prover, const Function *function, Task *task)
{
    Session *session = prover->session;
    bool is_checked = function == prover->checked, is_in_time = true;
    if (is_checked) {
        *task = (Task){.body = body_new(session->arena, &session->summaries, function)};
    } else {
        session->function = function;
        is_in_time = session_task(session, task);
        session->function = prover->checked;
    }
    *task = (Task){.body = task->body,
                   .alloc_succeeds = session->options->alloc_succeeds,
                   .is_for_callers = true,
                   .gives_verdict = is_checked,
                   .guard = is_checked ? session_guard(session, task->body) : NULL};
    return is_in_time;
}

static void run_trials(Prover *prover, const Body *body, RankingTrial *const *trials,
                       uint32_t count)
{
    Session *session = prover->session;
    SearchLimits limits = {.max_objects = SAMPLED_OBJECTS,
                           .max_steps = SAMPLED_STEPS,
                           .deadline = session->deadline,
                           .alloc_succeeds = session->options->alloc_succeeds};
    trials_run(session->arena, body, &limits, trials, count);
}

static bool has_loop(const Body *body, const LoopHead *head)
{
    VEC_EACH (loop, body->loops.loops)
        if (loop->source == head)
            return true;
    return false;
}

static Outcome prove_ranking(Prover *prover, Task task, const Ranking *ranking, bool tries_hard)
{
    task.ranking = ranking;
    task.effort = tries_hard;
    Attempt attempt = strategy_run(prover->session, &task, tries_hard ? MAX_EFFORT : 0);
    assert(!ranking->loop || has_loop(task.body, ranking->loop));
    if (attempt.outcome == OUTCOME_FAILS && prover->result.witness.count == 0)
        prover->result.witness = attempt.witness;
    return attempt.outcome == OUTCOME_HOLDS && attempt.refusal.is_refused ? OUTCOME_FAILS
                                                                          : attempt.outcome;
}

/* Whether one of the rankings that the runs allow falls in all the members. */
static bool prove_trial(Prover *prover, const RankingTrial *trial, const Participant *members,
                        uint32_t count)
{
    Rankings rankings = trial_select(prover->session->arena, trial);
    prover->result.witness = (Witness){0};
    for (int tries_hard = 0; tries_hard < 2; tries_hard++) {
        for (uint32_t i = 0; i < rankings.count && (!tries_hard || i < RANKINGS_WORTH_EFFORT);
             i++) {
            Outcome outcome = OUTCOME_HOLDS;
            for (uint32_t member = 0; member < count && outcome == OUTCOME_HOLDS; member++)
                outcome =
                    prove_ranking(prover, members[member].task, &rankings.items[i], tries_hard);
            if (outcome != OUTCOME_FAILS)
                return outcome == OUTCOME_HOLDS;
        }
    }
    return false;
}

static bool fail_at_loop(Prover *prover, const LoopHead *loop)
{
    if (loop->variant)
        return fail(prover, loop->variant->location,
                    arena_format(prover->lasting,
                                 "could not prove that the loop variant '%s' falls",
                                 loop->variant->text),
                    "say what that rests on with '//@ loop invariant ...;'");
    return fail(prover, loop->location, "could not prove that this loop ends",
                "if it does, name a set or an integer that falls in each round with '//@ loop "
                "variant ...;'");
}

static bool prove_loops(Prover *prover, const Participant *member)
{
    Arena *arena = prover->session->arena;
    const Body *body = member->task.body;
    VEC(RankingTrial *) trials = {0};
    VEC_EACH (loop, body->loops.loops) {
        if (!loop->source->variant &&
            (!prover->is_claimed || loop_walks_through_object(arena, body, loop)))
            continue;
        VEC_PUSH(arena, trials, NEW(arena, RankingTrial));
        VEC_LAST(trials)->candidates = candidates_for_loop(arena, body, loop);
    }
    if (trials.count > 0)
        run_trials(prover, body, trials.items, trials.count);
    VEC_EACH (trial, trials)
        if (!prove_trial(prover, *trial, member, 1))
            return fail_at_loop(prover, (*trial)->candidates.loop);
    return true;
}

static bool prove_recursion(Prover *prover, const Recursion *component)
{
    Arena *arena = prover->session->arena;
    uint32_t count = component->members.count;
    const Body **bodies = NEW_ARRAY(arena, const Body *, count);
    for (uint32_t i = 0; i < count; i++)
        bodies[i] = component->members.items[i].task.body;
    RankingTrial trial = {.candidates = candidates_for_recursion(arena, bodies, count)};
    for (uint32_t i = 0; i < count; i++)
        run_trials(prover, bodies[i], (RankingTrial *[]){&trial}, 1);
    if (prove_trial(prover, &trial, component->members.items, count))
        return true;
    const Contract *contract = component->members.items[0].function->contract;
    const Clause *written = contract ? contract->decreases : NULL;
    if (written)
        return fail(
            prover, written->location,
            arena_format(prover->lasting, "could not prove that the measure '%s' falls",
                         written->text),
            "a call is known only by its contract: see whether the 'ensures' say enough of it");
    return fail(
        prover, component->first_call, "could not prove that this recursion ends",
        "if it does, name a set or an integer that falls at each call with 'decreases ...;'");
}

static bool is_member(const Recursion *component, const Function *function)
{
    VEC_EACH (member, component->members)
        if (member->function->id == function->id)
            return true;
    return false;
}

static bool add_member(Prover *prover, Recursion *component, const Function *function)
{
    Session *session = prover->session;
    Participant member = {.function = function};
    if (!make_task(prover, function, &member.task) || member.task.body->loops.irreducible)
        return fail(
            prover, function->location,
            arena_format(prover->lasting, "could not prove that '%s' terminates", function->name),
            "it could not be followed; 'trusted;' in its contract would vouch for it");
    member.edges =
        find_call_edges(session->arena, session->program, function, member.task.body->function);
    VEC_PUSH(session->arena, component->members, member);
    return true;
}

static bool fail_unranked(Prover *prover, const CallEdge *edge)
{
    const char *message =
        arena_format(prover->lasting, "could not prove that the recursion through '%s' ends",
                     edge->callee->name);
    return fail(prover, edge->location, message,
                edge->kind == EDGE_BY_POINTER
                    ? "it may be called through a pointer here, and no measure follows such a call"
                    : "give it a contract, so that a measure can follow its calls");
}

static bool find_component(Prover *prover, const Function *function, Recursion *component)
{
    const Session *session = prover->session;
    if (!add_member(prover, component, function))
        return false;
    for (uint32_t i = 0; i < component->members.count; i++) {
        CallEdges edges = component->members.items[i].edges;
        VEC_EACH (edge, edges) {
            if (!may_lead_to(session->arena, session->program, edge->callee, function))
                continue;
            if (edge->kind != EDGE_BY_CONTRACT)
                return fail_unranked(prover, edge);
            component->first_call =
                component->is_recursive ? component->first_call : edge->location;
            component->is_recursive = true;
            if (!is_member(component, edge->callee) && !add_member(prover, component, edge->callee))
                return false;
        }
    }
    return true;
}

static bool show_function(Prover *prover, const Function *function);

/* Only of a call by contract does the report tell whether the callee was proved. And its own check
 * may not have seen the functions that this program has for its pointers. */
static bool answers_for_itself(const Prover *prover, const CallEdge *edge)
{
    const Session *session = prover->session;
    return edge->kind == EDGE_BY_CONTRACT && claims(prover, edge->callee) &&
           !may_call_back(session->arena, session->program, edge->callee);
}

static bool show_callee(Prover *prover, const CallEdge *edge)
{
    if (answers_for_itself(prover, edge) || show_function(prover, edge->callee))
        return true;
    Finding *finding = &prover->result.finding;
    VEC_PUSH(prover->lasting, finding->notes, (Note){finding->location, finding->message});
    finding->location = edge->location;
    finding->message =
        arena_format(prover->lasting, "could not prove that '%s' terminates%s", edge->callee->name,
                     edge->kind == EDGE_BY_POINTER ? ", which may be called here" : "");
    return false;
}

/* The run may not have all the functions that are called under a callback's contract. */
static void list_callbacks(Prover *prover, const Participant *member)
{
    VEC_EACH (call, member->task.body->function->values) {
        const Function *callback = call->opcode == OP_CALL ? call->function : NULL;
        if (!callback || callback->role != ROLE_CALLBACK || callback->contract->terminates ||
            prover->is_shown[callback->id])
            continue;
        prover->is_shown[callback->id] = true;
        VEC_PUSH(prover->lasting, prover->result.assumptions,
                 (Assumption){ASSUMPTION_EXTERN, call->location,
                              arena_format(prover->lasting,
                                           "each '%s' returns, which its contract does not say",
                                           callback->name),
                              callback->name, call->location});
    }
}

static bool show_function(Prover *prover, const Function *function)
{
    Recursion component = {0};
    if (prover->is_shown[function->id])
        return true;
    if (!find_component(prover, function, &component))
        return false;
    VEC_EACH (member, component.members) {
        list_callbacks(prover, member);
        if (!prove_loops(prover, member))
            return false;
        VEC_EACH (edge, member->edges)
            if (!is_member(&component, edge->callee) && !show_callee(prover, edge))
                return false;
    }
    if (component.is_recursive && !prove_recursion(prover, &component))
        return false;
    VEC_EACH (member, component.members)
        prover->is_shown[member->function->id] = true;
    return true;
}

static bool show_written_measures(Prover *prover)
{
    const Function *function = prover->checked;
    bool has_decreases = function->contract && function->contract->decreases, has_variant = false;
    Recursion component = {0};
    VEC_EACH (block, function->blocks)
        has_variant |= block->loop && block->loop->variant;
    if (!has_decreases && !has_variant)
        return true;
    return (has_decreases ? find_component(prover, function, &component)
                          : add_member(prover, &component, function)) &&
           prove_loops(prover, component.members.items) &&
           (!component.is_recursive || prove_recursion(prover, &component));
}

Termination prove_termination(Session *session, Arena *arena)
{
    Prover prover = {session, session->function, arena,
                     .is_shown =
                         NEW_ARRAY(session->arena, bool, session->program->functions.count)};
    prover.is_claimed = claims(&prover, prover.checked);
    prover.result.is_proved =
        prover.is_claimed ? show_function(&prover, prover.checked) : show_written_measures(&prover);
    return prover.result;
}
