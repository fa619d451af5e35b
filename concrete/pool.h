/* Objects that belong to a pool. */
#ifndef HEAPCHECK_CONCRETE_POOL_H
#define HEAPCHECK_CONCRETE_POOL_H

#include "concrete/state.h"

static inline bool is_in_pool(const Object *object)
{
    return object->made_by && object->made_by->opcode == OP_ALLOC &&
           (object->made_by->number & IN_POOL);
}

/* Of an OP_ALLOC with IN_POOL, and what it has given. */
void join_pool(Machine *machine, const Instruction *alloc, Value pointer);

/* An OP_FREE with IN_POOL. */
void release_pool(Machine *machine, const Instruction *release);

#endif
