/* What a proof may take on trust: that accesses stay inside their arrays, that divisors are not 0,
 * and that callees are handed whole objects.
 *
 * These are no goals, since correct code often cannot be shown to meet them. Each is noted with the
 * condition under which it may fail, and is listed with the proof unless that is refuted. */
#ifndef HEAPCHECK_ABSTRACTION_VC_DOUBT_H
#define HEAPCHECK_ABSTRACTION_VC_DOUBT_H

#include "abstraction/vc/execution.h"

/* After the instruction has been executed. */
void note_doubts(Execution *x, ValueId id);

void note_doubts_of_call(Execution *x, ValueId id);

/* Notes that the present instruction needs something that may not hold. */
void doubt(Execution *x, DoubtKind kind, Bit holds);

#endif
