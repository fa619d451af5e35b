/* What a proof may take on trust: that accesses stay inside their arrays, that divisors are not 0,
 * and that callees are handed whole objects.
 *
 * These are no goals, since correct code often cannot be shown to meet them. Each is noted with the
 * condition under which it may fail, and is listed with the proof unless that is refuted. One
 * that is false on every way to it is a fault, and there is no proof. */
#ifndef HEAPCHECK_ABSTRACTION_VC_DOUBT_H
#define HEAPCHECK_ABSTRACTION_VC_DOUBT_H

#include "abstraction/vc/execution.h"

/* After the instruction has been executed. */
void note_doubts(Execution *x, ValueId id);

void note_doubts_of_call(Execution *x, ValueId id);

/* Notes that the present instruction needs something that may not hold. */
void doubt(Execution *x, DoubtKind kind, Bit holds);

/* The same, where the formula can also tell that it is false. */
void doubt_exactly(Execution *x, DoubtKind kind, Bit holds, Bit is_broken);

/* Where p leaves the function as a `type`. Whoever gets a pointer to a number takes it that all of
 * one is there, and the places of plain data do not tell their sizes. */
void doubt_room(Execution *x, Ptr p, const Type *type);

/* Where a pointer comes in as `declared`, and the code takes it for one to something larger. */
void doubt_cast(Execution *x, ValueId id, const Type *declared);

/* Whether p may have a mark that a callee has hidden from the analysis. */
Bit may_hide_mark(Execution *x, Ptr p, Provenance mark);

/* Whether p may lead into a string literal or a const object. */
Bit may_be_constant(Execution *x, Ptr p);

#endif
