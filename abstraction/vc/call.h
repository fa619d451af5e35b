/* A call of a function with a contract, as the files that check it see it. */
#ifndef HEAPCHECK_ABSTRACTION_VC_CALL_H
#define HEAPCHECK_ABSTRACTION_VC_CALL_H

#include "abstraction/vc/execution.h"

typedef struct {
    Havoc havoc;
    Logic *logic;
    ValueId id;
    Ptrs private_objects; /* of the caller */
    const CallSite *site;
    const Region *region; /* or NULL */
    Effects effects;      /* the site's, and the cells of the globals that it writes by name */
    Scope *before, *after;
} Call;

/* With `only_constants`, just those among them count. */
Bit is_one_of(Logic *logic, Ptr p, const Globals *globals, bool only_constants);

Bit is_private(const Call *call, Ptr p);

/* Whether p is in the object of one of these arguments. */
Bit is_argument(const Call *call, Ptr p, Origins arguments);

/* For the call's Havoc. */
Bit call_may_free(const Havoc *havoc, Ptr p);

/* That the callee frees only what may be freed: before its `ensures` is assumed, and after. */
void check_handed_over(Execution *x, const Call *call);
void check_survivors(Execution *x, const Call *call);

/* Whether the object of p is not one that the call has just freed. */
Bit survives(Execution *x, const Call *call, Ptr p);

/* Whether the call frees no allocation in which something else lies that the callee is given. */
Bit neighbours_survive(Execution *x, const Call *call);

#endif
