/* Makes a failing input smaller by taking objects out of it, as one unlinks a node. */
#ifndef HEAPCHECK_CONCRETE_SHRINK_H
#define HEAPCHECK_CONCRETE_SHRINK_H

#include "concrete/state.h"

/* Only an input that faults takes the place of `input`, whose vectors are in `arena`.
 * The steps taken are added to the model's. */
void shrink_input(Arena *arena, Machine *model, Input *input);

#endif
