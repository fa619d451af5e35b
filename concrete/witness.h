/* Values for the integer inputs that satisfy a run's constraints.
 *
 * This is no solver: it repairs the values that it has, one input at a time and with a small
 * budget. It may overlook a solution, but what it finds is one. */
#ifndef HEAPCHECK_CONCRETE_WITNESS_H
#define HEAPCHECK_CONCRETE_WITNESS_H

#include "concrete/state.h"

/* Changes inputs until all constraints hold. On failure it changes nothing. */
bool repair_witness(Machine *machine);

/* Makes each input as small as the constraints allow, and marks those that matter. */
void simplify_witness(Machine *machine);

uint64_t random_number(Machine *machine, const NumberTerm *input);

#endif
