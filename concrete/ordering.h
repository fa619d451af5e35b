/* Most tests of integers just put keys in order. Those are met by pushing keys apart, which is far
 * quicker than the general repair of a witness, and sees a contradiction at once. */
#ifndef HEAPCHECK_CONCRETE_ORDERING_H
#define HEAPCHECK_CONCRETE_ORDERING_H

#include "concrete/state.h"

typedef enum { ORDERING_FOUND, ORDERING_IMPOSSIBLE, ORDERING_UNKNOWN } Ordering;

/* For a witness that breaks only the last constraint. If FOUND, the inputs have been changed to
 * meet every plain comparison, and Machine.shifts says what they were; no other term is updated. */
Ordering find_ordering(Machine *machine);

/* Gives the inputs in Machine.shifts their values back. */
void undo_ordering(Machine *machine);

#endif
