/* Walks over what contracts mention. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_MENTIONS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_MENTIONS_H

#include "program/expr_walk.h"
#include "program/program.h"

/* Appends all parts of a contract, which may be NULL. */
void contract_list_parts(Arena *arena, const Contract *contract, Exprs *parts);

/* All parts of a function's contract, its annotations, and the contracts of what it calls. */
Exprs function_list_parts(Arena *arena, const Function *function);

#endif
