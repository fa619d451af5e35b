/* The guide to the rules is what code-scanning sites and the HTML page show beside a finding. */
#include "report/wording.h"

#include "support/text.h"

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
                      "Raise --timeout, write a loop invariant, or give the callees contracts.", 0},
    [RULE_ASSUMPTION] = {"UnprovedAssumption",
                         "The proof rests on something that was neither proved nor marked as "
                         "trusted, which --strict does not accept.",
                         "Get the callee proved in the same run, or give it a contract that is "
                         "trusted, or state the missing fact with an assume.",
                         0},
};

const RuleGuide *rule_guide(Rule rule)
{
    return &guides[rule];
}

Assumptions assumptions_of(Arena *arena, const FunctionResult *function)
{
    Assumptions worded = {0};
    VEC_EACH (each, function->assumptions) {
        const char *text = arena_format(arena, "assumed for '%s': %s", function->name, each->text);
        VEC_PUSH(arena, worded, (Assumption){each->kind, each->location, text});
    }
    if (function->verdict == VERDICT_ASSUMED && worded.count == 0) {
        const char *text = arena_format(
            arena, "the contract of '%s' is assumed: its body is not in this run", function->name);
        VEC_PUSH(arena, worded, (Assumption){ASSUMPTION_CALLEE, function->location, text});
    }
    return worded;
}

const char *step_with_heap(Arena *arena, const Step *step)
{
    Text text = {.arena = arena};
    text_add(&text, step->text);
    VEC_EACH (line, step->heap.lines)
        text_format(&text, "\n%s", *line);
    return text_string(&text);
}
