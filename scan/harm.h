/* What one call has done wrong, as far as that call alone can tell. Whatever may as well be a
 * precondition that the caller has broken is no harm of the function's. */
#ifndef HEAPCHECK_SCAN_HARM_H
#define HEAPCHECK_SCAN_HARM_H

#include "scan/caller.h"

/* Marks of HeapGraph objects. */
enum {
    MARK_KEPT = 1,   /* the caller can still get at it */
    MARK_IN_USE = 2, /* it does so without following a link of a detached node */
    MARK_NEAR = 4,   /* the structures that the call has worked on lead to it */
};

typedef enum {
    HARM_NONE,
    HARM_VOID,   /* nobody's fault, but the scenario cannot go on */
    HARM_MISUSE, /* the caller should not have passed that */
    HARM_TRIP,   /* a fault that may come from a precondition, or from an earlier call */
    HARM_FAULT,
    HARM_LEAK,
    HARM_DANGLING, /* a structure still points to what has been freed */
    HARM_CLAIM,    /* a candidate for the invariant no longer holds */
} HarmKind;

typedef struct {
    HarmKind kind;
    CallOutcome outcome;
    Value subject; /* the lost object, or the address of the cell that is wrong */
    Value target;  /* of a dangling pointer */
    Value wanted;  /* by a claim, in that cell */
    uint32_t claim, head;
    bool is_old, is_node; /* the lost or the freed object: it was there at entry, and is a node */
    bool is_emptied;      /* the structure that the claim is about */
    bool has_effect;      /* the call has changed a structure */
} Harm;

typedef struct {
    Caller *caller;
    const PlannedCall *call;
    const HeapGraph *before;
    HeapGraph *after;
    const Indices *call_times; /* when each call of the scenario began */
} Transition;

/* Of a call that has not returned. */
Harm harm_of_fault(const Transition *transition, CallOutcome outcome);

/* Of one that has. It marks `after`, and adds to what is known of the module. */
Harm harm_of_return(const Transition *transition, CallOutcome outcome);

/* Whether it is live on the heap, and the caller cannot get at it. */
bool is_lost(const ObjectState *state);

#endif
