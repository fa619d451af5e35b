/* How well a role assignment explains a function, judged by running it.
 *
 * The right one lets the function run without a fault, reach all its code, and leave its structures
 * as well formed as it found them. A few side conditions such as `head != NULL` may be added to get
 * there. Only those that leave a real job are on offer, so `head == NULL` never is. */
#ifndef HEAPCHECK_SUGGEST_TRIAL_H
#define HEAPCHECK_SUGGEST_TRIAL_H

#include "suggest/roles.h"

enum {
    COST_OF_DEFECT = 20, /* a structure that is left ill formed */
    COST_OF_FAULTS = 200,
    COST_OF_NONSENSE = 1000,
};

typedef struct {
    RoleAssignment assignment;
    Structures structures;
    Facts requires; /* with the side conditions */
    int cost;
    bool is_safe;     /* no run under `requires` had a fault */
    bool is_flawless; /* nor is there anything else against it */
    bool does_a_job;  /* some run on more than the smallest heaps went well */
} Trial;

Trial try_assignment(Study *study, const RoleAssignment *assignment, uint32_t runs);

#endif
