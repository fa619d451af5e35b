/* Whether new memory is large enough for the type that it is used as. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_ALLOCATION_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_ALLOCATION_H

#include "program/program.h"

#define TOO_SMALL "an allocation that may be smaller than its type"

/* An array at the end of the type need not be covered if it is flexible, or the size is a sum. */
bool size_suffices(const Function *function, ValueId size, const Type *type);

/* Whether the callee's contract promises a fresh void *, which the caller uses as some type. */
bool calls_allocator(const Instruction *call);

/* That type if the call asks for enough memory, else NULL. */
const Type *call_allocates(const Function *function, const Instruction *call);

#endif
