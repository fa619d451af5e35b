/* The candidates are pruned as in Houdini (Flanagan and Leino, 2001): all are assumed, and one that
 * fails is dropped, until the rest hold together. A callee has its guess only for the time being.
 */
#include "driver/recursion.h"

#include <string.h>

#include "abstraction/analysis/flatten.h"
#include "abstraction/explain.h"
#include "abstraction/infer/recursion.h"
#include "program/targets.h"
#include "support/deadline.h"

/* Of --timeout: for all the guessing, for one set of candidates, and for the caller. */
#define SHARE_OF_GUESSING 0.375
#define SHARE_OF_ONE_TRY 0.125
#define SHARE_OF_CALLER 0.375

typedef struct {
    Arena *arena;
    const Program *program;
    CheckOptions options;
    double timeout, started;
    Callees guessed;  /* that have a contract now */
    Finding doubt;    /* a fault of some callee that a guess has brought to light, or none */
    CheckOutcome sum; /* the assumptions and the counts of their proofs */
} Guessing;

static Callees find_recursive_callees(Arena *arena, const Program *program,
                                      const Function *function)
{
    Arena *scratch = arena_child(arena);
    Callees callees = {0};
    const Bypasses *bypasses = bypasses_of(flatten(scratch, program, function));
    VEC_EACH (bypass, *bypasses)
        if (bypass->reason == IS_RECURSIVE && bypass->callee != function &&
            bypass->callee->side_effects)
            callees_add(arena, &callees, bypass->callee);
    arena_free(scratch);
    return callees;
}

static CheckOutcome try_once(Guessing *guessing, const Function *function)
{
    CheckOutcome outcome =
        decide_function(guessing->arena, guessing->program, function, &guessing->options);
    guessing->sum.result.obligations += outcome.result.obligations;
    guessing->sum.result.cache_hits += outcome.result.cache_hits;
    guessing->sum.is_cut_short |= outcome.is_cut_short;
    return outcome;
}

/* Says whether a candidate stands there. */
static bool drop_candidate(Contract *contract, Location location)
{
    uint32_t kept = 0, count = contract->ensures.count;
    VEC_EACH (clause, contract->ensures)
        if (clause->location.line != location.line || clause->location.column != location.column)
            contract->ensures.items[kept++] = *clause;
    contract->ensures.count = kept;
    return kept < count;
}

static bool has_time(const Guessing *guessing)
{
    return guessing->timeout <= 0 ||
           cpu_seconds() - guessing->started < guessing->timeout * SHARE_OF_GUESSING;
}

static bool is_fault_of_code(const Guessing *guessing, const Function *callee, Rule rule)
{
    if (rule == RULE_NULL_DEREF || rule == RULE_INVALID_DEREF)
        return guess_covers_pointers(guessing->arena, guessing->program, callee);
    return rule == RULE_USE_AFTER_FREE || rule == RULE_DOUBLE_FREE || rule == RULE_INVALID_FREE ||
           rule == RULE_ASSERT || rule == RULE_OUT_OF_BOUNDS || rule == RULE_DIVISION_BY_ZERO;
}

/* That the callee has no fault is then too much to take on trust. */
static void note_doubt(Guessing *guessing, const Function *callee, const Finding *finding)
{
    Arena *arena = guessing->arena;
    if (!is_fault_of_code(guessing, callee, finding->rule))
        return;
    guessing->doubt = unknown_finding(
        finding->rule, finding->location,
        arena_format(arena, "could not prove that '%s', which is recursive, has no fault here",
                     callee->name));
    VEC_PUSH(arena, guessing->doubt.notes,
             (Note){callee->location, "give it a contract that says what it may be called with"});
}

static void infer_contract(Guessing *guessing, Function *callee)
{
    Contract *contract = guess_recursive_contract(guessing->arena, guessing->program, callee);
    callee->contract = contract;
    while (has_time(guessing)) {
        FunctionResult result = try_once(guessing, callee).result;
        if (result.verdict == VERDICT_PROVED) {
            VEC_PUSH(guessing->arena, guessing->guessed, callee);
            VEC_EACH (assumption, result.assumptions)
                VEC_PUSH(guessing->arena, guessing->sum.result.assumptions, *assumption);
            return;
        }
        if (!drop_candidate(contract, result.findings.items[0].location)) {
            note_doubt(guessing, callee, &result.findings.items[0]);
            break;
        }
    }
    guessing->sum.is_cut_short |= !has_time(guessing);
    callee->contract = NULL;
}

static bool is_of_guess(const Guessing *guessing, const Assumption *assumption)
{
    VEC_EACH (callee, guessing->guessed)
        if (assumption_is_of_contract(assumption) &&
            memcmp(&assumption->location, &(*callee)->location, sizeof(Location)) == 0)
            return true;
    return false;
}

/* What the callees' proofs rest on takes the place of their contracts. */
static Assumptions merge_assumptions(const Guessing *guessing, const Assumptions *own)
{
    const Assumptions *lists[] = {own, &guessing->sum.result.assumptions};
    Assumptions all = {0};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        VEC_EACH (assumption, *lists[i])
            if (!is_of_guess(guessing, assumption))
                VEC_PUSH(guessing->arena, all, *assumption);
    return all;
}

CheckOutcome decide_with_recursion(Arena *arena, const Program *program, const Function *function,
                                   const CheckOptions *options)
{
    bool is_assumed =
        function->blocks.count == 0 || (function->contract && function->contract->trusted);
    Callees callees = is_assumed ? (Callees){0} : find_recursive_callees(arena, program, function);
    if (callees.count == 0)
        return decide_function(arena, program, function, options);
    Guessing guessing = {arena, program, *options, options->timeout, .started = cpu_seconds()};
    guessing.options.answer_for_now = NULL;
    guessing.options.timeout *= SHARE_OF_ONE_TRY;
    guessing.options.searches_briefly = true;
    VEC_EACH (callee, callees)
        infer_contract(&guessing, (Function *)*callee);
    CheckOutcome outcome = {.result.verdict = VERDICT_UNKNOWN};
    guessing.options.timeout = options->timeout * SHARE_OF_CALLER;
    if (guessing.guessed.count > 0)
        outcome = try_once(&guessing, function);
    outcome.result.assumptions = merge_assumptions(&guessing, &outcome.result.assumptions);
    VEC_EACH (callee, guessing.guessed)
        ((Function *)*callee)->contract = NULL;
    outcome.result.obligations = outcome.result.cache_hits = 0;
    if (outcome.result.verdict != VERDICT_PROVED) {
        CheckOptions for_the_rest = *options;
        if (cpu_seconds() - guessing.started > options->timeout * SHARE_OF_ONE_TRY)
            for_the_rest.timeout *= SHARE_OF_ONE_TRY;
        outcome = decide_function(arena, program, function, &for_the_rest);
        outcome.is_cut_short |= guessing.sum.is_cut_short;
    }
    if (outcome.result.verdict == VERDICT_PROVED && guessing.doubt.message) {
        outcome.result.verdict = VERDICT_UNKNOWN;
        outcome.result.invariants.count = 0;
        VEC_PUSH(arena, outcome.result.findings, guessing.doubt);
    }
    outcome.result.obligations += guessing.sum.result.obligations;
    outcome.result.cache_hits += guessing.sum.result.cache_hits;
    outcome.result.seconds = cpu_seconds() - guessing.started;
    return outcome;
}
