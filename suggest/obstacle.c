/* Findings about drafts, reworded for a user who has never seen the draft. */
#include "suggest/obstacle.h"

#include <string.h>

#include "suggest/choose.h"
#include "suggest/suggest.h"
#include "support/text.h"

static bool is_in_users_code(Location location)
{
    return location.file && strcmp(location.file, DRAFT_FILE) != 0;
}

static FunctionResult result_of(Arena *arena, const Function *function, Verdict verdict,
                                Finding finding)
{
    FunctionResult result = {
        .name = function->name, .location = function->location, .verdict = verdict};
    finding.verdict = VERDICT_UNKNOWN;
    finding.message =
        arena_format(arena, "%s: %s", verdict == VERDICT_VIOLATED ? "likely bug" : "no contract",
                     finding.message);
    if (!is_in_users_code(finding.location))
        finding.location = function->location;
    VEC_PUSH(arena, result.findings, finding);
    return result;
}

FunctionResult suggestion_obstacle(Arena *arena, const Function *function, Rule rule,
                                   const char *cause)
{
    return result_of(arena, function, VERDICT_UNKNOWN, (Finding){.rule = rule, .message = cause});
}

FunctionResult suggestion_bug(Arena *arena, const Function *function, Finding fault)
{
    return result_of(arena, function, VERDICT_VIOLATED, fault);
}

static bool is_safe_if_allocation_succeeds(Study *study)
{
    if (!study->usage.allocates || study->options.alloc_succeeds)
        return false;
    study->options.alloc_succeeds = true;
    bool is_safe = choose_assignment(study, &(Polls){.arena = study->arena}).is_safe;
    study->options.alloc_succeeds = false;
    return is_safe;
}

/* If the function is handed objects but no structure was found among them, a NULL that it meets may
 * be a link of which the `requires` says nothing. */
static bool understands_input(const Trial *trial)
{
    VEC_EACH (structure, trial->structures)
        if (structure->is_input)
            return true;
    return trial->requires.count == 0;
}

/* A dangling pointer, or a failed assertion, more likely shows a precondition that is beyond our
 * guesses; and so does a NULL that only some inputs meet. */
static bool is_likely_bug(Study *study, const Trial *trial, Rule rule)
{
    return rule == RULE_LEAK || rule == RULE_DOUBLE_FREE || rule == RULE_USE_AFTER_FREE ||
           (rule == RULE_NULL_DEREF && ((!trial->does_a_job && understands_input(trial)) ||
                                        is_safe_if_allocation_succeeds(study)));
}

static Note assumption_note(Study *study, const Trial *trial)
{
    Text text = {.arena = study->arena};
    VEC_EACH (fact, trial->requires)
        text_format(&text, "%s%s", text.length ? " && " : "the input meets: requires ",
                    text_conjunct(study->arena, fact->text));
    return (Note){study->function->location, text.length ? text_string(&text) : NULL};
}

FunctionResult explain_faults(Study *study, const Trial *trial)
{
    const Failure *failure = study_refute(study, &(Draft){.requires = trial->requires});
    if (!failure)
        return suggestion_obstacle(study->arena, study->function, RULE_UNSUPPORTED,
                                   "it fails on some inputs of each kind that was tried");
    Finding finding = failure_finding(study->arena, failure);
    bool is_bug = is_likely_bug(study, trial, finding.rule);
    Notes notes = {0};
    VEC_EACH (note, finding.notes)
        if (!note->location.file || is_in_users_code(note->location))
            VEC_PUSH(study->arena, notes, *note);
    Note assumption = assumption_note(study, trial);
    if (assumption.text)
        VEC_PUSH(study->arena, notes, assumption);
    finding.notes = notes;
    return result_of(study->arena, study->function, is_bug ? VERDICT_VIOLATED : VERDICT_UNKNOWN,
                     finding);
}

FunctionResult explain_lack_of_proof(Study *study, const FunctionResult *failure)
{
    const Finding *finding = failure->findings.items;
    if (failure->findings.count == 0 || finding->rule == RULE_TIMEOUT)
        return suggestion_obstacle(study->arena, study->function, RULE_TIMEOUT,
                                   "no proof was found in time; --timeout allows more");
    return result_of(study->arena, study->function, VERDICT_UNKNOWN,
                     (Finding){.rule = finding->rule,
                               .location = finding->location,
                               .message = finding->message});
}
