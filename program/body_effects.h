/* The side effects of one body, given those of its callees as far as they are known. */
#ifndef HEAPCHECK_PROGRAM_BODY_EFFECTS_H
#define HEAPCHECK_PROGRAM_BODY_EFFECTS_H

#include "program/side_effects.h"
#include "program/targets.h"

/* What an OP_CALL may lead to. */
typedef struct {
    Callees callees;
    bool is_open;       /* or to a callback from outside */
    const Global *sink; /* if set, to none of these: see SideEffects */
} CallTargets;

/* Adds to `effects`, whose vectors grow in `arena`. `targets` has an entry for each value. Says
 * whether anything was new. */
bool add_body_effects(Arena *arena, const Function *function, const CallTargets *targets,
                      SideEffects *effects);

#endif
