/* How much each part of a function makes a formula grow, as a rough number. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_WEIGHT_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_WEIGHT_H

#include "abstraction/analysis/body.h"

/* What a call or a loop weighs that changes the heap. A store of a pointer, an allocation or a
 * release weighs 1. */
enum { CALL_WEIGHT = 4 };

/* A light loop is weighed as a whole, at the end of its head, and is not worth cutting into. */
typedef struct {
    uint32_t *of_value;     /* for each value */
    uint32_t *before;       /* for each block: of the heaviest way to it */
    uint32_t *after;        /* for each block: of the heaviest way from its end to an exit */
    bool *is_in_light_loop; /* for each block */
    uint32_t total;         /* of the heaviest way through the function */
    bool is_eager;          /* no loop is light, and any piece is heavy enough */
} Weights;

Weights find_weights(Arena *arena, const Body *body, bool is_eager);

#endif
