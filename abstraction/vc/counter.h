/* What bounds need to know of `for (i = 0; i < n; i++)`: that i does not fall below its start. */
#ifndef HEAPCHECK_ABSTRACTION_VC_COUNTER_H
#define HEAPCHECK_ABSTRACTION_VC_COUNTER_H

#include "abstraction/vc/execution.h"

/* States that, if the phi is the counter of its loop. Only the doubts see the fact. */
void bound_counter(Execution *x, ValueId id);

#endif
