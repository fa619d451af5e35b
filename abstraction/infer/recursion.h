/* A guess at the contract of a recursive function that has none. It is worth nothing until it has
 * been proved of the body. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_RECURSION_H
#define HEAPCHECK_ABSTRACTION_INFER_RECURSION_H

#include "program/program.h"

/* Its `ensures` are candidates, many of them false. No two have the same location. */
Contract *guess_recursive_contract(Arena *arena, const Program *program, const Function *function);

#endif
