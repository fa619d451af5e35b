/* Functions that may get into a pointer with a callback's contract by a way that the types do not
 * show: a union, a copy of bytes, or a file that does not see the contract. */
#ifndef HEAPCHECK_DRIVER_STRAYS_H
#define HEAPCHECK_DRIVER_STRAYS_H

#include "program/program.h"

typedef VEC(Promise) Promises;

/* Pairs each function whose address the code takes, or finds in the initial value of a variable,
 * with each callback of a fitting type that it or its callees call. */
Promises find_stray_callbacks(Arena *arena, const Program *program, const Function *function);

#endif
