/* What the verdict on one function takes on trust. */
#ifndef HEAPCHECK_ABSTRACTION_ASSUMPTIONS_H
#define HEAPCHECK_ABSTRACTION_ASSUMPTIONS_H

#include "program/program.h"
#include "program/result.h"

/* What stands in the function and in the callees that its proof follows. Each contract that it uses
 * and that is not `trusted` is a `callee` here, since only a whole run knows which are proved and
 * what they rest on in turn. */
Assumptions list_assumptions(Arena *arena, const Program *program, const Function *function);

/* That the linker takes this weak definition. */
Assumption weak_assumption(Arena *arena, const char *function, Location definition, Location via);

/* Whether an `ensures` says that something is \fresh, or that it is not. */
bool speaks_of_new_objects(const Contract *contract);

#endif
