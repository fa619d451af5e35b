/* What a function may run besides its own flattened body. */
#ifndef HEAPCHECK_ABSTRACTION_TERMINATION_CALL_GRAPH_H
#define HEAPCHECK_ABSTRACTION_TERMINATION_CALL_GRAPH_H

#include "program/targets.h"

typedef enum {
    EDGE_BY_CONTRACT, /* a call that the formula has, with its arguments */
    EDGE_BYPASSED,    /* a callee that is known only by its summary */
    EDGE_BY_POINTER,  /* a function that a callback may be */
} EdgeKind;

typedef struct {
    EdgeKind kind;
    const Function *callee; /* it has a body, and is not trusted */
    Location location;
} CallEdge;

typedef VEC(CallEdge) CallEdges;

/* Of `function`, whose flattened copy is `flat`. */
CallEdges find_call_edges(Arena *arena, const Program *program, const Function *function,
                          const Function *flat);

/* Whether `from` is `to`, or may come to call it by name or through a pointer. */
bool may_lead_to(Arena *arena, const Program *program, const Function *from, const Function *to);

/* Whether it may come to call some function of the program through a pointer. */
bool may_call_back(Arena *arena, const Program *program, const Function *function);

#endif
