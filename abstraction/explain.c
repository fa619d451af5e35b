/* The messages of `unknown` verdicts, each with advice on what to try, and the text of the
 * inferred invariants for --show-invariants. */
#include "abstraction/explain.h"

#include <string.h>

#include "abstraction/infer/tidy.h"
#include "program/expr_print.h"

Finding unknown_finding(Rule rule, Location location, const char *message)
{
    return (Finding){
        .rule = rule, .verdict = VERDICT_UNKNOWN, .location = location, .message = message};
}

static void add_note(Arena *arena, Finding *finding, Location location, const char *text)
{
    VEC_PUSH(arena, finding->notes, (Note){location, text});
}

static const char *advice_for(const Session *session, const Attempt *attempt)
{
    if (attempt->loop)
        return "no invariant found for this loop is strong enough; say what it keeps true with "
               "'//@ loop invariant ...;', which is then strengthened";
    VEC_EACH (summary, session->summaries.known)
        if (!(*summary)->function->contract->has_assigns)
            return "a caller knows only what a callee's contract says: give the callees an "
                   "'assigns' clause or a stronger 'ensures'";
    if (session->summaries.known.count > 0)
        return "a caller knows only what a callee's contract says: see whether the callees' "
               "'ensures' say enough";
    return "an '//@ assert ...;' of a step on the way may name the node that the proof lacks";
}

static Finding explain_goal(Arena *arena, const Session *session, const Attempt *attempt)
{
    if (attempt->rule == RULE_UNSUPPORTED)
        return unknown_finding(RULE_UNSUPPORTED, attempt->location,
                               arena_format(arena, "cannot follow %s", attempt->goal));
    Finding finding =
        unknown_finding(attempt->rule, attempt->location,
                        arena_format(arena, "could not prove that %s", attempt->goal));
    add_note(arena, &finding,
             attempt->loop ? attempt->loop->source->location : session->function->location,
             advice_for(session, attempt));
    return finding;
}

/* Whether it calls a function whose body is taken in, for want of a contract. */
static bool has_inlined_call(const Function *function)
{
    VEC_EACH (value, function->values)
        if (value->opcode == OP_CALL && value->function && !value->function->contract &&
            value->function->blocks.count > 0)
            return true;
    return false;
}

const char *advice_on_size(const Function *function)
{
    return has_inlined_call(function) ? "give contracts to the functions that it calls"
                                      : "split the function";
}

Finding explain_attempt(Arena *arena, const Session *session, const Attempt *attempt,
                        int32_t clean_up_to)
{
    Location location =
        attempt->loop ? attempt->loop->source->location : session->function->location;
    Finding finding;
    if (attempt->outcome == OUTCOME_FAILS) {
        finding = explain_goal(arena, session, attempt);
    } else {
        finding = unknown_finding(
            RULE_TIMEOUT, location,
            arena_format(arena, "no proof was found in %g s", session->options->timeout));
        add_note(
            arena, &finding, location,
            attempt->loop
                ? "raise --timeout, or say what this loop keeps true with '//@ loop invariant ...;'"
                : arena_format(arena, "raise --timeout, or %s", advice_on_size(session->function)));
    }
    if (clean_up_to >= 0 && finding.rule != RULE_UNSUPPORTED)
        add_note(arena, &finding, session->function->location,
                 arena_format(arena, "no run on a heap of up to %d object%s shows a fault",
                              clean_up_to, clean_up_to == 1 ? "" : "s"));
    return finding;
}

Note explain_failed_cut(Arena *arena, const Attempt *attempt)
{
    assert(attempt->outcome == OUTCOME_FAILS);
    return (Note){
        attempt->location,
        arena_format(
            arena,
            "taking the function a few statements at a time, no facts were found that prove that "
            "%s; an '//@ assert ...;' of what holds between its steps is tried at each",
            attempt->goal)};
}

Finding explain_unfollowed(Arena *arena, const Function *function, Unfollowed unfollowed)
{
    Finding finding =
        unknown_finding(RULE_UNSUPPORTED, unfollowed.location,
                        arena_format(arena, "cannot follow %s", unfollowed.construct));
    add_note(arena, &finding, function->location,
             "the check also ran out of time or memory; a higher --timeout or --memory-limit may "
             "show a fault, or that no run gets there");
    return finding;
}

void explain_common_globals(Arena *arena, const Session *session, Finding *finding)
{
    if (strcmp(session->function->name, "main") != 0)
        return;
    VEC_EACH (global, session->program->globals)
        if ((*global)->is_common)
            add_note(arena, finding, (*global)->location,
                     arena_format(arena,
                                  "under -fcommon another file may give '%s' a value other than "
                                  "zero; an initialiser here rules that out",
                                  (*global)->name));
}

Finding explain_vacuity(Arena *arena, const Function *function)
{
    const Clauses *requires = &function->contract->requires;
    Finding finding =
        unknown_finding(RULE_VACUOUS, requires->items[0].location,
                        "no heap satisfies the 'requires', so the contract says nothing");
    add_note(arena, &finding, VEC_LAST(*requires).location,
             "look for two conditions that contradict each other");
    return finding;
}

Finding explain_lack_of_input(Arena *arena, const Function *function, int32_t clean_up_to)
{
    const Clauses *requires = &function->contract->requires;
    Finding finding = unknown_finding(
        RULE_UNSUPPORTED, requires->items[0].location,
        arena_format(arena,
                     "no input of up to %d objects was found for the 'requires', so no proof can "
                     "be held against a run",
                     clean_up_to < 0 ? 0 : clean_up_to));
    add_note(arena, &finding, VEC_LAST(*requires).location,
             "it may contradict itself, or need a large heap, a rare number, an array of structs "
             "or a cast between unrelated types");
    return finding;
}

Finding explain_uncertified(Arena *arena, const Function *function)
{
    Finding finding = unknown_finding(RULE_UNSUPPORTED, function->location,
                                      "the checker of --certify refused a step of the proof");
    add_note(arena, &finding, function->location,
             "this is a fault in heapcheck; please report it with this function");
    return finding;
}

Finding explain_refusal(Arena *arena, const Function *function, Refusal refusal)
{
    Finding finding = unknown_finding(
        RULE_UNSUPPORTED, refusal.location,
        arena_format(arena, "a proof was found and withheld, since a real run %s",
                     refusal.has_faulted ? "fails after this point"
                                         : "that gets here is not among those that it covers"));
    add_note(arena, &finding, function->location,
             arena_format(arena,
                          "this is a fault in heapcheck; please report it with this function "
                          "(the run starts from a heap of %u object%s)",
                          refusal.size, refusal.size == 1 ? "" : "s"));
    return finding;
}

Finding explain_impassable_call(Arena *arena, const Instruction *call)
{
    const Function *callee = call->function;
    Finding finding = unknown_finding(RULE_VACUOUS, call->location,
                                      arena_format(arena,
                                                   "the 'ensures' of '%s' cannot hold after this "
                                                   "call, so nothing that follows it is checked",
                                                   callee->name));
    add_note(arena, &finding, callee->contract->location,
             "see whether its 'assigns' permits what it promises; if it never returns, say "
             "'ensures false'");
    return finding;
}

static bool uses_made_up_name(const Vocabulary *vocabulary, const Expr *predicate)
{
    const Bindings *bindings = &vocabulary->facts.bindings;
    for (uint32_t i = vocabulary->named_count; i < bindings->count; i++)
        if (expr_uses_variable(predicate, bindings->items[i].variable))
            return true;
    return false;
}

/* The contract language has no sets of plain data, such as strings. */
static bool ranges_over_data(const Expr *predicate)
{
    if (!predicate)
        return false;
    const Type *member = predicate->kind == EXPR_FORALL    ? predicate->variable->type
                         : predicate->kind == EXPR_OUTSIDE ? predicate->a->type
                                                           : NULL;
    return (member && member->target && member->target->kind != TYPE_STRUCT) ||
           ranges_over_data(predicate->a) || ranges_over_data(predicate->b);
}

/* In a callee's loop, the parameters and the entry that an invariant speaks of are not its own. */
static bool is_in_callee(const Program *program, const Function *flat, const Loop *loop)
{
    VEC_EACH (block, program->functions.items[flat->id]->blocks)
        if (block->loop &&
            memcmp(&block->loop->location, &loop->source->location, sizeof(Location)) == 0)
            return false;
    return true;
}

/* A callee's loop is there once for each call. */
static void add_once(Arena *arena, Notes *notes, Note added)
{
    VEC_EACH (note, *notes)
        if (memcmp(&note->location, &added.location, sizeof(Location)) == 0 &&
            strcmp(note->text, added.text) == 0)
            return;
    VEC_PUSH(arena, *notes, added);
}

Notes list_invariants(Arena *arena, const Task *task, const Attempt *attempt)
{
    static const uint64_t OF_THE_CALLER =
        KIND(EXPR_PARAM) | KIND(EXPR_OLD) | KIND(EXPR_FRESH) | KIND(EXPR_FREED);
    const Body *body = task->body;
    Notes notes = {0};
    for (uint32_t index = 0; index < body->loops.loops.count; index++) {
        const Loop *loop = &body->loops.loops.items[index];
        if (loop->is_cut_point)
            continue;
        VEC_EACH (guess, attempt->invariants[index]) {
            const Expr *predicate = guess_predicate(arena, attempt->vocabularies[index], guess);
            if (uses_made_up_name(attempt->vocabularies[index], predicate) ||
                ranges_over_data(predicate) ||
                (expr_has(predicate, OF_THE_CALLER) &&
                 is_in_callee(body->program, body->function, loop)))
                continue;
            predicate = tidy_invariant(arena, body->function, loop, predicate);
            const char *text = expr_print(arena, predicate, body->function, true);
            if (text)
                add_once(arena, &notes, (Note){loop->source->location, text});
        }
    }
    return notes;
}
