/* What stands in the way of a proof however long it may take, as far as the code alone shows it. A
 * function that runs out of time is reported with that, and not with advice to wait longer. */
#ifndef HEAPCHECK_ABSTRACTION_UNFOLLOWED_H
#define HEAPCHECK_ABSTRACTION_UNFOLLOWED_H

#include "program/program.h"
#include "program/result.h"

typedef struct {
    const char *construct; /* to stand after "cannot follow"; NULL if there is none */
    Location location;
} Unfollowed;

/* The first, in the function or in the callees whose bodies its proof enters. It does not ask
 * whether a run can get there. */
Unfollowed find_unfollowed(Arena *arena, const Program *program, const Function *function);

/* Puts notes in front of those of an unknown verdict's finding. They name the calls that its proof
 * did not follow and that may be why it failed, each with what to write about the callee. */
void blame_bypasses(Arena *arena, const Program *program, const Function *function,
                    Finding *finding);

#endif
