/* Each assumption is put down to the one call that brings it in, and a call gets one finding
 * however many lie behind it. So with a baseline, a call of one more doubtful function is new. */
#include "driver/check/strict.h"

#include <stdlib.h>

#include "report/wording.h"

static Finding *finding_at(FunctionResult *function, Location location)
{
    VEC_EACH (finding, function->findings)
        if (place_compare(finding->location, location) == 0)
            return finding;
    return NULL;
}

static int by_place(const void *first, const void *second)
{
    return place_compare(((const Finding *)first)->location, ((const Finding *)second)->location);
}

static const char *remedy_for(AssumptionKind kind)
{
    if (kind == ASSUMPTION_CALLEE)
        return "have this contract proved in the same run, or add 'trusted;' to it";
    if (kind == ASSUMPTION_EXTERN)
        return "give this function a contract with 'trusted;', or a model";
    return "say why it holds in the 'requires', or vouch for it with an 'assume'";
}

void strict_apply(Arena *arena, FunctionResult *function)
{
    if (function->verdict != VERDICT_PROVED)
        return;
    VEC_EACH (assumption, function->assumptions) {
        if (assumption_is_vouched_for(assumption) || finding_at(function, assumption->via))
            continue;
        Finding finding = {.rule = RULE_ASSUMPTION,
                           .verdict = VERDICT_UNKNOWN,
                           .location = assumption->via,
                           .message = arena_format(arena, "the proof assumes that %s",
                                                   assumption_phrase(arena, function, assumption))};
        VEC_PUSH(arena, finding.notes, (Note){assumption->location, remedy_for(assumption->kind)});
        VEC_PUSH(arena, function->findings, finding);
        function->verdict = VERDICT_UNKNOWN;
    }
    if (function->findings.count > 1)
        qsort(function->findings.items, function->findings.count, sizeof(Finding), by_place);
}
