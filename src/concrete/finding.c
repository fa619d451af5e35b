/* A failure in words. */
#include "concrete/execute.h"

Finding failure_finding(Arena *arena, const Failure *failure)
{
    const Fault *fault = &failure->machine->fault;
    bool is_at_clause = fault->clause && fault->rule != RULE_REQUIRES;
    return (Finding){.rule = fault->rule,
                     .verdict = VERDICT_VIOLATED,
                     .location = is_at_clause
                                     ? fault->clause->location
                                     : users_location(failure->machine, fault->instruction),
                     .message = arena_strdup(arena, rule_name(fault->rule))};
}
