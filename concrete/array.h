/* Arrays in the input. An object starts as the one element that its pointer's type asks for, and
 * grows when the `requires` speaks of a later one, as in `rows[1].key == 0`. */
#ifndef HEAPCHECK_CONCRETE_ARRAY_H
#define HEAPCHECK_CONCRETE_ARRAY_H

#include "concrete/state.h"

/* Gives the settled pointer's object the `element` that lies so many bytes on, if it may grow. */
void grow_array(Machine *machine, Value pointer, const Type *element, int64_t bytes);

/* Likewise for an element that is assumed to be valid, after which the input has no others. */
void size_array(Machine *machine, Value pointer, const Type *element, int64_t bytes);

#endif
