/* A guess at the contract of a recursive function that has none. It is worth nothing until it has
 * been proved of the body. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_RECURSION_H
#define HEAPCHECK_ABSTRACTION_INFER_RECURSION_H

#include "program/program.h"

/* Its `ensures` are candidates, many of them false. No two have the same location. */
Contract *guess_recursive_contract(Arena *arena, const Program *program, const Function *function);

/* Whether that guess speaks of all the pointers that the function reads from memory. If so, a fault
 * under its `requires` is not for lack of a clause. */
bool guess_covers_pointers(Arena *arena, const Program *program, const Function *function);

#endif
