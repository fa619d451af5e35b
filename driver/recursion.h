/* Proofs that rest on inferred contracts of recursive callees. */
#ifndef HEAPCHECK_DRIVER_RECURSION_H
#define HEAPCHECK_DRIVER_RECURSION_H

#include "driver/decide.h"

/* As decide_function. It first tries for a proof with a contract for each recursive callee that has
 * none, guessed and then proved. Nothing but a proof is taken from that try, so no finding speaks
 * of a contract that nobody wrote. */
CheckOutcome decide_with_recursion(Arena *arena, const Program *program, const Function *function,
                                   const CheckOptions *options);

#endif
