/* The state at a loop's head in a counter-model. Its nodes are the named ones. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_MODEL_STATE_H
#define HEAPCHECK_ABSTRACTION_INFER_MODEL_STATE_H

#include "abstraction/infer/head_state.h"

HeadState *model_state(Arena *arena, Logic *logic, const Scope *scope, const Types *node_types);

#endif
