/* What a contract says that its function owns, and the ways by which it says objects are reached.
 */
#ifndef HEAPCHECK_PROGRAM_OWNERSHIP_H
#define HEAPCHECK_PROGRAM_OWNERSHIP_H

#include "program/unions.h"

/* The sets, at entry, of the objects that the `requires` owns. The contract may be NULL. */
Exprs owned_sets(Arena *arena, const Contract *contract);

/* The sets that the clauses speak of, whose members the arguments, the result and the globals lead
 * to in any state. */
Exprs reached_sets(Arena *arena, const Contract *contract);

/* Whether a clause has `owns` in it, or slots. */
bool speaks_of_ownership(const Contract *contract);

#endif
