/* Which of the stack objects that a flattened function allocates on its way are alive at the start
 * of each block. These are the locals of inlined callees and of inner scopes. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_STACK_OBJECTS_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_STACK_OBJECTS_H

#include "program/program.h"

typedef struct {
    Indices alive;  /* the OP_ALLOCs that have made them */
    bool is_unsure; /* it depends on the way there, or one has a size that is no constant */
} StackObjects;

/* One entry for each block. */
const StackObjects *find_stack_objects(Arena *arena, const Function *function,
                                       const BlockId *block_of);

#endif
