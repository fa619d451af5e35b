/* One body for a function and all that it calls without a contract.
 *
 * In the copy each OP_CALL has a callee with a contract and each OP_ALLOC has a type. A callee's
 * stack objects are allocated when it is entered and freed when it returns, both ON_STACK. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTEN_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTEN_H

#include "program/program.h"

const Function *flatten(Arena *arena, const Program *program, const Function *function);

/* Also tells, for each instruction, in how many inlined calls the point just before it lies. */
const Function *flatten_with_depths(Arena *arena, const Program *program, const Function *function,
                                    Indices *depths);

/* The first OP_UNSUPPORTED that stands for a call which the copy had no room for, or NULL. */
const Instruction *find_excess(const Function *flat);

/* The `text` of the OP_UNSUPPORTED that follows the known targets of a function pointer. */
extern const char UNKNOWN_TARGET[];

#endif
