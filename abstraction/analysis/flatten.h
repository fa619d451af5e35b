/* One body for a function and all that it calls without a contract.
 *
 * In the copy each OP_CALL has a callee with a contract and each OP_ALLOC has a type. A callee's
 * stack objects are allocated when it is entered and freed when it returns, both ON_STACK. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTEN_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_FLATTEN_H

#include "program/program.h"

const Function *flatten(Arena *arena, const Program *program, const Function *function);

/* Also tells, for each instruction, in how many inlined calls the point just before it lies. */
const Function *flatten_with_depths(Arena *arena, const Program *program, const Function *function,
                                    Indices *depths);

/* The first OP_UNSUPPORTED that stands for a call which the copy had no room for, or NULL. */
const Instruction *find_excess(const Function *flat);

/* The `text` of the OP_UNSUPPORTED that follows the known targets of a function pointer. */
extern const char UNKNOWN_TARGET[];

typedef enum {
    BYPASS_UNSEEN, /* a function or callback with no body, contract or model */
    BYPASS_BODY,   /* a callee that is known by its summary */
    BYPASS_HOOK,   /* a variable that is taken to hold the allocator that it starts with */
} BypassKind;

/* A place at which the copy takes something on trust, and does not follow the code. */
typedef struct {
    BypassKind kind;
    const char *name;
    const Function *callee; /* NULL for a callback or a hook */
    Location location;
    const char *reason; /* of a BYPASS_BODY: what follows "it" */
    bool changes_heap, gives_result;
} Bypass;

typedef VEC(Bypass) Bypasses;

/* One of the reasons. */
extern const char IS_RECURSIVE[];

/* Of a function that `flatten` has made, in the order of the code. */
const Bypasses *bypasses_of(const Function *flat);

#endif
