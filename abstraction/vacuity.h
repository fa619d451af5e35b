/* A proof that assumes an `ensures` which cannot hold proves anything of what follows the call. So
 * each call that can be reached must be seen to return. */
#ifndef HEAPCHECK_ABSTRACTION_VACUITY_H
#define HEAPCHECK_ABSTRACTION_VACUITY_H

#include "abstraction/query.h"

/* A call that can be reached and not passed, or NULL. */
const Instruction *find_impassable_call(Session *session, Task task);

/* The same among the calls of one finished piece. */
const Instruction *find_impassable_call_in(Session *session, Vc *vc);

#endif
