/* Loops that walk through an array or a string. If each round moves a pointer or an index on in one
 * direction and accesses the element there, the loop ends or leaves its object. That it does not
 * leave it is proved, or listed as an assumption, like any other matter of bounds. */
#ifndef HEAPCHECK_ABSTRACTION_TERMINATION_STRIDE_H
#define HEAPCHECK_ABSTRACTION_TERMINATION_STRIDE_H

#include "abstraction/analysis/body.h"

bool loop_walks_through_object(Arena *arena, const Body *body, const Loop *loop);

#endif
