/* Setting up the proof of a function, which includes proving what it will assume of its callees.
 *
 * A caller may use a callee's guessed frame and allocation postconditions only if they are
 * proved of its body. Those proofs may use guesses too, their own among them, which is sound by
 * induction on the depth of calls. So all guesses are assumed, and any that fails is dropped,
 * until the rest hold together. */
#include "abstraction/prove.h"

#include "abstraction/strategy.h"
#include "abstraction/termination/termination.h"
#include "solver/tuning.h"

typedef VEC(Summary *) SummaryList;

Session session_new(Arena *arena, const Program *program, const Function *function,
                    const CheckOptions *options)
{
    return (Session){.arena = arena,
                     .program = program,
                     .function = function,
                     .options = options,
                     .deadline =
                         options->timeout > 0 ? deadline_in(options->timeout) : (Deadline){0},
                     .summaries = summaries_new(arena, program)};
}

static void add_guessed_callees(Session *session, const Body *body, SummaryList *guessed)
{
    VEC_EACH (value, body->function->values) {
        Summary *summary =
            value->opcode == OP_CALL ? summary_of(&session->summaries, value->function) : NULL;
        bool is_new = summary && !summary->is_assumed && (summary->guessed_frame || summary->posts);
        VEC_EACH (known, *guessed)
            is_new &= *known != summary;
        if (is_new)
            VEC_PUSH(session->arena, *guessed, summary);
    }
}

static Outcome confirm_guesses(Session *session, Summary *summary, SummaryList *guessed)
{
    Task task = {.body = body_new(session->arena, &session->summaries, summary->function),
                 .alloc_succeeds = session->options->alloc_succeeds,
                 .frame = summary->guessed_frame,
                 .posts = summary->posts,
                 .is_for_callers = true};
    add_guessed_callees(session, task.body, guessed);
    Attempt attempt = strategy_run(session, &task, TUNE_EFFORT_FOR_GUESSES);
    if (attempt.outcome == OUTCOME_HOLDS || attempt.outcome == OUTCOME_GIVEN_UP)
        return attempt.outcome;
    if (attempt.rule != RULE_LEAK || !summary->posts) {
        summary->guessed_frame = summary->weaker_frame;
        summary->weaker_frame = NULL;
        if (summary->guessed_frame)
            return OUTCOME_FAILS;
    }
    if (attempt.rule != RULE_ASSIGNS || !task.frame) {
        summary->posts = attempt.rule == RULE_LEAK ? summary->weaker_posts : NULL;
        summary->weaker_posts = NULL;
    }
    return OUTCOME_FAILS;
}

bool session_task(Session *session, Task *task)
{
    const Contract *contract = session->function->contract;
    SummaryList guessed = {0};
    bool has_dropped = false;
    *task = (Task){.body = body_new(session->arena, &session->summaries, session->function),
                   .alloc_succeeds = session->options->alloc_succeeds,
                   .frame = contract && contract->has_assigns
                                ? frame_as_written(session->arena, contract)
                                : NULL};
    add_guessed_callees(session, task->body, &guessed);
    for (uint32_t next = 0; next < guessed.count;) {
        Summary *summary = guessed.items[next++];
        Outcome outcome = summary->guessed_frame || summary->posts
                              ? confirm_guesses(session, summary, &guessed)
                              : OUTCOME_HOLDS;
        if (outcome == OUTCOME_GIVEN_UP)
            return false;
        if (outcome == OUTCOME_FAILS) {
            has_dropped = true;
            next = 0;
        }
    }
    if (has_dropped)
        task->body = body_new(session->arena, &session->summaries, session->function);
    task->gives_verdict = true;
    task->guard = session_guard(session, task->body);
    return true;
}

Answer refute_requires(Session *session, Task task)
{
    Arena *scratch = arena_child(session->arena);
    Answer answer = query_answer(session, vc_of_requires(scratch, &task, session->deadline));
    arena_free(scratch);
    return answer;
}

ProofAlone prove_function(Arena *arena, const Program *program, const Function *function,
                          const CheckOptions *options, Assumptions *doubted)
{
    Session session = session_new(arena_child(arena), program, function, options);
    Attempt attempt = {.outcome = OUTCOME_FAILS};
    Task task;
    if (session_task(&session, &task))
        attempt = strategy_run(&session, &task, MAX_EFFORT);
    bool holds = attempt.outcome == OUTCOME_HOLDS && !attempt.doubts.fault.goal &&
                 !attempt_find_impassable_call(&session, &task, &attempt) &&
                 prove_termination(&session, arena).is_proved;
    if (holds)
        doubts_list(arena, function, &attempt.doubts, doubted);
    arena_free(session.arena);
    return !holds ? NO_PROOF : attempt.refusal.is_refused ? PROOF_REFUSED : PROOF_ADMITTED;
}
