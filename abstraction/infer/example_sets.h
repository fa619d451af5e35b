/* The examples of all heads of one function, each set gathered when it is first wanted.
 *
 * Late in a long function the runs are few and much alike, since all have been through the same
 * operations. But the formulas there know only the facts of the last cut point, and have far more
 * states. So heads that have the same vocabulary also pool their examples, and a clause that holds
 * in the pool is tried before one that holds at just one head. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_EXAMPLE_SETS_H
#define HEAPCHECK_ABSTRACTION_INFER_EXAMPLE_SETS_H

#include "abstraction/infer/examples.h"

typedef struct ExampleSets ExampleSets;

typedef enum { EXAMPLES_POOLED, EXAMPLES_OWN } Breadth;

/* For each loop, `pools` gives the first with which it pools. NULL means that none do. The limits'
 * steps and the number of runs are multiplied by 2 to the power of `scale`. */
ExampleSets *example_sets_new(Arena *arena, const Body *body, const Vocabulary *const *vocabularies,
                              const uint32_t *pools, SearchLimits limits, uint32_t scale);

/* NULL until some have been gathered for the loop. Its own may be empty after that. */
Examples *examples_at(const ExampleSets *sets, uint32_t loop, Breadth breadth);

/* Makes sure that the loops have examples of that breadth, and lists those that had none. */
Indices example_sets_gather(ExampleSets *sets, Arena *arena, const Indices *loops, Breadth breadth);

/* Adds more runs to the loops' own examples, 2 to the power of `extra_scale` times as many. */
void example_sets_widen(ExampleSets *sets, Arena *arena, const Indices *loops,
                        uint32_t extra_scale);

/* Adds a state that a counter-model shows at the loop. */
void example_sets_add(ExampleSets *sets, uint32_t loop, const Valuation *state);

#endif
