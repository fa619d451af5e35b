/* What stands in the way of a proof however long it may take, as far as the code alone shows it. A
 * function that runs out of time is reported with that, and not with advice to wait longer. */
#ifndef HEAPCHECK_ABSTRACTION_UNFOLLOWED_H
#define HEAPCHECK_ABSTRACTION_UNFOLLOWED_H

#include "program/program.h"

typedef struct {
    const char *construct; /* to stand after "cannot follow"; NULL if there is none */
    Location location;
} Unfollowed;

/* The first, in the function or in the callees whose bodies its proof enters. It takes linear time,
 * and does not ask whether a run can get there. */
Unfollowed find_unfollowed(Arena *arena, const Program *program, const Function *function);

#endif
