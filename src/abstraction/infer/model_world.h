/* The state at a loop's head in a counter-model. Its nodes are the named ones. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_MODEL_WORLD_H
#define HEAPCHECK_ABSTRACTION_INFER_MODEL_WORLD_H

#include "abstraction/infer/world.h"

World *model_world(Arena *arena, Logic *logic, const Scope *scope, const Types *node_types);

#endif
