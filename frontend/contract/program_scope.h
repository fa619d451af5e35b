/* A Scope for those who have a Program but not its source, and want to try contracts on it. It
 * knows the function's parameters, the program's globals, and its structs as Type.name has them. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_PROGRAM_SCOPE_H
#define HEAPCHECK_FRONTEND_CONTRACT_PROGRAM_SCOPE_H

#include "frontend/contract/annotation.h"

/* Types that a contract needs and the program lacks are appended to `program->types`, which must
 * be growing in `arena`. */
AnnotationScope program_scope(Arena *arena, Program *program, const Function *function);

#endif
