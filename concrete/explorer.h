/* What the search and the sampler share: a machine, its budget, and the bounds of its next run. */
#ifndef HEAPCHECK_CONCRETE_EXPLORER_H
#define HEAPCHECK_CONCRETE_EXPLORER_H

#include "concrete/state.h"

typedef struct {
    Machine *machine;
    const SearchLimits *limits;
    uint32_t length; /* of the function by its calls and loops, as a multiple of an ordinary one */
    uint64_t steps_at_clock;
    bool is_late;
} Explorer;

Explorer new_explorer(Arena *arena, const Program *program, const Function *function,
                      const SearchLimits *limits);

/* Whether there is time for another run, and the machine has taken fewer than `max_steps`. */
bool may_go_on(Explorer *explorer, uint64_t max_steps);

/* Sets up the first of all runs of a level: a bound on the objects and on the turns of loops. */
void start_level(Explorer *explorer, uint32_t level);

/* Sets up a random run that would like `fewest` to `most` objects. */
void start_random_run(Explorer *explorer, uint32_t fewest, uint32_t most);

static inline uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

#endif
