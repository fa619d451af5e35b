/* Tries all the chosen guesses at once, as a recursive function needs them, and gives up those
 * that the prover blames. If it blames none, it builds up from mere safety, one guess at a time. */
#include "suggest/settle.h"

#include <string.h>

#include "suggest/assigns.h"
#include "suggest/guess.h"
#include "suggest/trim.h"

enum { MOST_ROUNDS = 6 };

/* Of the time allowed for the function. */
static const double WHOLE_PROOF = 0.4, ONE_MORE_FACT = 0.15;

static FunctionResult prove(Study *study, const Draft *draft, double share)
{
    study->function->contract = study_contract(study, draft);
    return study_check(study, study->function, share);
}

static bool is_proved(Study *study, const Draft *draft, double share)
{
    return prove(study, draft, share).verdict == VERDICT_PROVED;
}

/* Returns whether the result named something to give up. */
static bool give_up_blamed(const FunctionResult *result, ContractGuesses *guesses, Draft *draft)
{
    bool found = false;
    VEC_EACH (finding, result->findings) {
        Location place = finding->location;
        if (finding->rule == RULE_ASSIGNS && draft->assigns.count > 0) {
            draft->assigns = (Strings){0};
            found = true;
        } else if (finding->rule == RULE_ENSURES && place.file &&
                   strcmp(place.file, DRAFT_FILE) == 0 && place.line <= draft->ensures.count) {
            guesses_reject(guesses, &draft->ensures.items[place.line - 1]);
            found = true;
        }
    }
    return found;
}

static Settlement build_up(Study *study, const Draft *wanted)
{
    Settlement settlement = {.draft.requires = wanted->requires};
    Draft *draft = &settlement.draft;
    settlement.failure = prove(study, draft, WHOLE_PROOF);
    settlement.is_proved = settlement.failure.verdict == VERDICT_PROVED;
    if (!settlement.is_proved)
        return settlement;
    draft->assigns = wanted->assigns;
    if (draft->assigns.count > 0 && !is_proved(study, draft, ONE_MORE_FACT))
        draft->assigns = (Strings){0};
    VEC_EACH (fact, wanted->ensures) {
        VEC_PUSH(study->arena, draft->ensures, *fact);
        if (!is_proved(study, draft, ONE_MORE_FACT))
            draft->ensures.count--;
    }
    return settlement;
}

/* The runs of a trial keep clear of a divisor of 0 and of an index that is too large. This adds the
 * `requires` that rule those out, as far as a finding would suggest them. */
static Facts with_ranges(Study *study, const Facts *given)
{
    Facts requires = {0};
    VEC_EACH (fact, *given)
        VEC_PUSH(study->arena, requires, *fact);
    const Failure *failure = study_refute(study, &(Draft){.requires = requires});
    const char *missing = failure && failure_breaks_assumption(failure, ASSUMPTION_BOUNDS)
                              ? failure_missing_requires(study->arena, failure)
                              : NULL;
    if (missing && study_predicate(study, missing))
        VEC_PUSH(study->arena, requires, (Fact){.text = missing, .group = -1});
    return requires;
}

Settlement settle_contract(Study *study, const Trial *tried)
{
    Trial ranged = *tried;
    ranged.requires = with_ranges(study, &tried->requires);
    const Trial *trial = &ranged;
    Draft draft = {.requires = trial->requires, .assigns = guess_assigns(study, trial)};
    ContractGuesses *guesses = guess_ensures(study, trial, !assigns_nothing(&draft.assigns));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        draft.ensures = guesses_select(guesses);
        trim_ensures(study, &draft);
        Draft lean = draft;
        bool is_leaner = trim_requires(study, &lean);
        FunctionResult result = prove(study, &lean, WHOLE_PROOF);
        bool timed_out =
            result.findings.count == 0 || result.findings.items[0].rule == RULE_TIMEOUT;
        if (result.verdict != VERDICT_PROVED && is_leaner && !timed_out) {
            lean = draft;
            result = prove(study, &lean, WHOLE_PROOF);
        }
        if (result.verdict == VERDICT_PROVED)
            return (Settlement){.is_proved = true, .is_complete = round == 0, .draft = lean};
        if (round + 1 == MOST_ROUNDS || !give_up_blamed(&result, guesses, &draft))
            break;
    }
    return build_up(study, &draft);
}
