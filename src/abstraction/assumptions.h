/* What the verdict on one function takes on trust. */
#ifndef HEAPCHECK_ABSTRACTION_ASSUMPTIONS_H
#define HEAPCHECK_ABSTRACTION_ASSUMPTIONS_H

#include "program/program.h"
#include "program/result.h"

/* Each `assume` in the function, and its being `trusted`. */
Assumptions list_assumptions(Arena *arena, const Function *function);

#endif
