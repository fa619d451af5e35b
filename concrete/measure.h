/* The meaning of `loop variant` and `decreases`: a set loses a member and gains none, and an
 * integer falls from a value that is not negative. */
#ifndef HEAPCHECK_CONCRETE_MEASURE_H
#define HEAPCHECK_CONCRETE_MEASURE_H

#include "concrete/state.h"

/* Both end the run if a written measure has not fallen: since the loop's head was last reached, or
 * since the running call of the same function was made. */
void check_variant(Machine *machine, const LoopHead *loop, bool is_entering);
void check_decreases(Machine *machine);

#endif
