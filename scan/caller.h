/* The caller that a scan plays: the pointers that it holds, and which of them it passes.
 *
 * No declaration says whether a function wants a loose node or a member, or of which list. So
 * each call is labelled with the standing of its arguments, its *usage*, and the scan finds out
 * which usages the function is written for. */
#ifndef HEAPCHECK_SCAN_CALLER_H
#define HEAPCHECK_SCAN_CALLER_H

#include "scan/heap_graph.h"
#include "scan/module.h"

typedef struct {
    Value pointer;
    const Type *type;  /* that it points to; NULL if it is only kept, and never passed */
    uint64_t identity; /* the same in any scenario that has the call which gave it */
    uint32_t maker;    /* 1 + the operation that gave it, or 0 */
    bool is_made;      /* by the caller or for it, and not just found */
    bool is_counted;   /* a call may have given the caller a reference of its own */
    bool is_spent;     /* it has been released, or given away */
    bool is_detached;  /* a node that has left a structure, and whose links mean nothing */
} Handle;

typedef struct {
    Arena *arena;
    ScannedModule *module;
    Sequence *sequence;
    VEC(Handle) handles;
    bool may_zero; /* it is known by now which types have an initialiser */
} Caller;

typedef enum {
    PASS_DATA,
    PASS_NULL,
    PASS_ZEROED,
    PASS_UNSET, /* new storage, for the function to initialise */
    PASS_OWN,   /* a head, a root or a loose node */
    PASS_DETACHED,
    PASS_MEMBER, /* it hangs from something else */
} Passing;

/* All of a call follows from these, so one can be left out of a scenario and the rest still fit. */
typedef struct {
    uint32_t operation;
    uint64_t seed;
    bool may_fail_allocations;
} ScenarioMove;

typedef struct {
    ScenarioMove move;
    ModuleOperation *operation;
    Passing passings[MAX_PARAMETERS];
    Value arguments[MAX_PARAMETERS];
    uint64_t usage;
    bool takes_node; /* or a member of any type */
} PlannedCall;

/* False if the caller has nothing to pass for some parameter. It changes nothing. */
bool plan_call(const Caller *caller, const HeapGraph *heap, ScenarioMove move, PlannedCall *call);

/* Makes the arguments that the caller does not hold yet. */
void provide_arguments(Caller *caller, PlannedCall *call);

/* The type of a head or a root that the call would add to the caller's, or NULL; and the same
 * for a node that it would only make. */
const Type *head_made_by(const Caller *caller, const PlannedCall *call);
const Type *loose_node_made_by(const Caller *caller, const PlannedCall *call);
uint32_t count_heads(const Caller *caller, const HeapGraph *heap, const Type *type);

/* The index of the parameter that points into the object, or -1. */
int argument_index(const PlannedCall *call, uint32_t object);

Handle *handle_on(const Caller *caller, uint32_t object);

/* Takes what a call has given, and works out where each object now hangs. */
void take_results(Caller *caller, const PlannedCall *call, Value result, const HeapGraph *before,
                  HeapGraph *after);

bool is_node_object(const ScannedModule *module, const ObjectState *state);

#endif
