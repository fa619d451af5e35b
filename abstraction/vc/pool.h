/* Objects that belong to a pool: they are never a leak, must not be freed, and die with a release.
 *
 * An allocation that the formula names is known to be in a pool or not. Of the objects that a loop
 * or a callee has made, only the type tells. */
#ifndef HEAPCHECK_ABSTRACTION_VC_POOL_H
#define HEAPCHECK_ABSTRACTION_VC_POOL_H

#include "abstraction/vc/call.h"

/* Of a live object that has been allocated during this call. */
Bit is_surely_in_pool(Execution *x, Ptr p);

/* Of any live object, in that state. One that existed at entry is its callers' concern. */
Bit may_be_in_pool(Execution *x, Ptr p);

/* After the call's havoc: a release spares what is not in its pool, and no other callee may free
 * what is in one. */
void account_for_pools(Execution *x, const Call *call);

#endif
