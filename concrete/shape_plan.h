/* What a contract says about the nodes of its shapes, read ahead of any run. An assumed shape is
 * then built from the right nodes, where it would be built from any and mostly thrown away. */
#ifndef HEAPCHECK_CONCRETE_SHAPE_PLAN_H
#define HEAPCHECK_CONCRETE_SHAPE_PLAN_H

#include "concrete/state.h"

/* Of the function that is run. */
void plan_required_shapes(Arena *arena, Survey *survey, const Function *function);

/* Of a callee that is known by its contract. */
void plan_ensured_shapes(Arena *arena, Survey *survey, const Function *callee);

#endif
