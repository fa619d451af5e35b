/* The guide to the rules is what code-scanning sites and the HTML page show beside a finding. */
#include "report/wording.h"

#include <string.h>

#include "support/map.h"
#include "support/text.h"

enum { MOST_NAMES = 5 };

static const RuleGuide guides[RULE_COUNT] = {
    [RULE_ENSURES] = {"BrokenPostcondition", "An ensures clause does not hold at a return.",
                      "Mend the code, or rule the input out with a requires clause.", 0},
    [RULE_REQUIRES] = {"BrokenPrecondition", "A callee's requires clause does not hold at a call.",
                       "Establish it before the call, or require it of this function's callers.",
                       0},
    [RULE_ASSIGNS] = {"WriteOutsideFrame",
                      "The function writes or frees something that its assigns clause leaves out.",
                      "Remove the write, or add its target to the clause. Storing the same value "
                      "counts as a write.",
                      0},
    [RULE_INVARIANT] = {"BrokenLoopInvariant",
                        "A loop invariant does not hold on entering the loop or after a turn.",
                        "Mend the loop or the invariant, or remove the invariant to have one "
                        "inferred.",
                        0},
    [RULE_ASSERT] = {"FailedAssertion", "An assertion does not hold.",
                     "Mend the code before it, or rule the input out with a requires clause.", 617},
    [RULE_NULL_DEREF] = {"NullDereference", "The function reads or writes through NULL.",
                         "Test the pointer first, or require that it is valid. An allocation may "
                         "fail.",
                         476},
    [RULE_INVALID_DEREF] = {"InvalidDereference",
                            "The function follows a pointer that is uninitialised or was dangling "
                            "at entry.",
                            "Initialise the pointer, or require that it is valid.", 824},
    [RULE_USE_AFTER_FREE] = {"UseAfterFree", "The function uses an object that has been freed.",
                             "Read what is needed, such as the next link, before the free.", 416},
    [RULE_DOUBLE_FREE] = {"DoubleFree", "The function frees an object twice.",
                          "Free it once, or require that the two pointers differ.", 415},
    [RULE_INVALID_FREE] = {"InvalidFree",
                           "The function frees something that is not a whole allocated object.",
                           "Free only what an allocator returned: no global, local or embedded "
                           "member.",
                           590},
    [RULE_LEAK] = {"MemoryLeak",
                   "An object allocated in this call is live but unreachable at the return.",
                   "Free it, return it or link it in on every path.", 401},
    [RULE_VACUOUS] = {"VacuousContract",
                      "No heap satisfies the requires clauses, so a proof would mean nothing.",
                      "Remove the contradiction between the clauses.", 0},
    [RULE_UNSUPPORTED] = {"UnsupportedConstruct",
                          "The function uses a construct that heapcheck does not model.",
                          "Move the construct into a small function whose contract is trusted.", 0},
    [RULE_TIMEOUT] = {"ExhaustedBudget", "The check ran out of time or memory.",
                      "Raise --timeout, write a loop invariant, or split the function into parts "
                      "with contracts.",
                      0},
    [RULE_ASSUMPTION] = {"UnprovedAssumption",
                         "The proof rests on something that was neither proved nor marked as "
                         "trusted, which --strict does not accept.",
                         "Get the callee proved in the same run, or give it a contract that is "
                         "trusted, or state the missing fact with an assume.",
                         0},
    [RULE_OUT_OF_BOUNDS] = {"OutOfBounds",
                            "The function, or a library function that it calls, reads or writes "
                            "outside an array, a member or an allocation.",
                            "Check the index or the length first, require a bound on it, or make "
                            "the object large enough.",
                            119},
    [RULE_READ_ONLY] = {"WriteToReadOnly",
                        "The function writes to a string literal or a const object.",
                        "Write to a copy, such as an array of char, or drop the const.", 0},
    [RULE_CALLBACK] =
        {"BrokenCallbackContract",
         "The function stores or passes a function that does not keep the contract of the "
         "callback.",
         "Mend that function, pass another, or weaken the contract of the typedef or field.", 573},
    [RULE_TERMINATION] =
        {"EndlessRun", "A loop or a recursion may never end, or its measure does not fall.",
         "Make progress on every path, or rule the input out with a requires clause. If it does "
         "end, name what falls with a loop variant or a decreases clause.",
         835},
    [RULE_TYPE_INVARIANT] =
        {"BrokenTypeInvariant",
         "The invariant of a type or of global variables does not hold at a return or at a call.",
         "Restore it on every path. A function that sets the structure up says 'establishes', and "
         "one that takes it apart 'dismantles'.",
         0},
    [RULE_DIVISION_BY_ZERO] = {"DivisionByZero", "The function divides an integer by 0.",
                               "Test the divisor first, or require that it is not 0.", 369},
};

const RuleGuide *rule_guide(Rule rule)
{
    return &guides[rule];
}

static bool is_own(const FunctionResult *function, const Assumption *assumption)
{
    return !assumption->function || strcmp(assumption->function, function->name) == 0;
}

const char *assumption_phrase(Arena *arena, const FunctionResult *function,
                              const Assumption *assumption)
{
    AssumptionKind kind = assumption->kind;
    if (is_own(function, assumption) || kind == ASSUMPTION_CALLEE || kind == ASSUMPTION_EXTERN)
        return assumption->text;
    if (kind == ASSUMPTION_TRUSTED)
        return arena_format(arena, "'%s' is trusted", assumption->function);
    return arena_format(arena, "%s, in '%s'", assumption->text, assumption->function);
}

static bool is_bare_prototype(const FunctionResult *function)
{
    return function->verdict == VERDICT_ASSUMED && function->assumptions.count == 0;
}

static Assumption missing_body(Arena *arena, const FunctionResult *function)
{
    const char *text = arena_format(
        arena, "the contract of '%s' is assumed: its body is not in this run", function->name);
    return (Assumption){ASSUMPTION_CALLEE, function->location, text, function->name,
                        function->location};
}

static const char *assumed_for(Arena *arena, const char *const *names, uint32_t count,
                               const char *phrase)
{
    Text text = {.arena = arena};
    uint32_t shown = count > MOST_NAMES ? MOST_NAMES - 1 : count;
    text_add(&text, "assumed for ");
    for (uint32_t i = 0; i < shown; i++)
        text_format(&text, "%s'%s'", i == 0 ? "" : i + 1 == count ? " and " : ", ", names[i]);
    if (shown < count)
        text_format(&text, " and %u more", count - shown);
    text_format(&text, ": %s", phrase);
    return text_string(&text);
}

Assumptions assumptions_of(Arena *arena, const FunctionResult *function)
{
    Assumptions worded = {0};
    VEC_EACH (each, function->assumptions) {
        VEC_PUSH(arena, worded, *each);
        VEC_LAST(worded).text =
            assumed_for(arena, &function->name, 1, assumption_phrase(arena, function, each));
    }
    if (is_bare_prototype(function))
        VEC_PUSH(arena, worded, missing_body(arena, function));
    return worded;
}

/* The text of a new entry is only the phrase. */
static void share(Arena *arena, SharedAssumptions *all, Map *index_of, Text *key,
                  const FunctionResult *function, Assumption assumption)
{
    bool own = is_own(function, &assumption);
    Location at = assumption.location;
    key->length = 0;
    text_format(key, "%d %d %u %u %s %s\n%s", own, assumption.kind, at.line, at.column,
                assumption.function ? assumption.function : function->name, assumption.text,
                at.file ? at.file : "");
    uint32_t index = map_get(index_of, key->bytes, key->length);
    if (index == MAP_ABSENT) {
        index = all->count;
        map_put(arena, index_of, key->bytes, key->length, index);
        assumption.text = assumption_phrase(arena, function, &assumption);
        VEC_PUSH(arena, *all, (SharedAssumption){.assumption = assumption, .is_own = own});
    }
    assert(all->items);
    VEC_PUSH(arena, all->items[index].functions, function->name);
}

SharedAssumptions shared_assumptions(const Report *report)
{
    Arena *arena = report->arena;
    SharedAssumptions all = {0};
    Map index_of = {0};
    Text key = {.arena = arena};
    VEC_EACH (function, report->functions) {
        VEC_EACH (assumption, function->assumptions)
            share(arena, &all, &index_of, &key, function, *assumption);
    }
    VEC_EACH (shared, all)
        shared->assumption.text = assumed_for(arena, shared->functions.items,
                                              shared->functions.count, shared->assumption.text);
    VEC_EACH (function, report->functions)
        if (is_bare_prototype(function))
            VEC_PUSH(
                arena, all,
                (SharedAssumption){missing_body(arena, function), {&function->name, 1, 1}, true});
    return all;
}

const char *step_with_heap(Arena *arena, const Step *step)
{
    Text text = {.arena = arena};
    text_add(&text, step->text);
    VEC_EACH (line, step->heap.lines)
        text_format(&text, "\n%s", *line);
    return text_string(&text);
}
