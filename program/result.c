/* The names of verdicts, rules and assumptions, which users' scripts depend on. */
#include "program/result.h"

const char *verdict_name(Verdict verdict)
{
    static const char *const names[] = {"proved", "violated", "unknown", "assumed"};
    return names[verdict];
}

const char *rule_name(Rule rule)
{
    static const char *const names[RULE_COUNT] = {
        [RULE_ENSURES] = "ensures",
        [RULE_REQUIRES] = "requires",
        [RULE_ASSIGNS] = "assigns",
        [RULE_INVARIANT] = "invariant",
        [RULE_ASSERT] = "assert",
        [RULE_NULL_DEREF] = "null-deref",
        [RULE_INVALID_DEREF] = "invalid-deref",
        [RULE_USE_AFTER_FREE] = "use-after-free",
        [RULE_DOUBLE_FREE] = "double-free",
        [RULE_INVALID_FREE] = "invalid-free",
        [RULE_LEAK] = "leak",
        [RULE_VACUOUS] = "vacuous",
        [RULE_UNSUPPORTED] = "unsupported",
        [RULE_TIMEOUT] = "timeout",
        [RULE_ASSUMPTION] = "assumption",
        [RULE_OUT_OF_BOUNDS] = "out-of-bounds",
        [RULE_READ_ONLY] = "read-only",
        [RULE_DIVISION_BY_ZERO] = "division-by-zero",
        [RULE_CALLBACK] = "callback",
        [RULE_TERMINATION] = "termination",
        [RULE_TYPE_INVARIANT] = "type-invariant",
    };
    return names[rule];
}

const char *assumption_kind_name(AssumptionKind kind)
{
    static const char *const names[ASSUMPTION_KIND_COUNT] = {
        [ASSUMPTION_TRUSTED] = "trusted", [ASSUMPTION_ASSUME] = "assume",
        [ASSUMPTION_CALLEE] = "callee",   [ASSUMPTION_EXTERN] = "extern",
        [ASSUMPTION_BOUNDS] = "bounds",   [ASSUMPTION_OVERLAP] = "overlap",
    };
    return names[kind];
}

bool assumption_is_vouched_for(const Assumption *assumption)
{
    return assumption->kind == ASSUMPTION_TRUSTED || assumption->kind == ASSUMPTION_ASSUME;
}

bool assumption_is_of_contract(const Assumption *assumption)
{
    return assumption->kind == ASSUMPTION_CALLEE &&
           (assumption->location.line != assumption->via.line ||
            assumption->location.column != assumption->via.column);
}
