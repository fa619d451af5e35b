/* These are read off the code, so they are the same whether a proof is found or stored. */
#include "abstraction/assumptions.h"

Assumptions list_assumptions(Arena *arena, const Function *function)
{
    Assumptions assumptions = {0};
    if (function->contract && function->contract->trusted)
        VEC_PUSH(arena, assumptions,
                 (Assumption){ASSUMPTION_TRUSTED, function->contract->location, "trusted"});
    VEC_EACH (value, function->values)
        if (value->opcode == OP_ASSUME)
            VEC_PUSH(arena, assumptions,
                     (Assumption){ASSUMPTION_ASSUME, value->clause->location,
                                  arena_format(arena, "assume %s", value->clause->text)});
    return assumptions;
}
