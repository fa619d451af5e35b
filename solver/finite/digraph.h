/* A directed graph with labelled arcs, for shortest paths and cycles. It is made to be refilled
 * often: clearing and searching cost only what they touch. Start one as
 * `Digraph graph = {.arena = arena}`. */
#ifndef HEAPCHECK_SOLVER_FINITE_DIGRAPH_H
#define HEAPCHECK_SOLVER_FINITE_DIGRAPH_H

#include <stdbool.h>

#include "support/vec.h"

typedef struct {
    uint32_t from, to, label;
    uint32_t next; /* out of the same vertex, plus one */
} Arc;

typedef struct {
    uint64_t visit;
    uint32_t first;  /* its latest arc, plus one */
    uint32_t cursor; /* the arc that a search came by, or that it follows next */
} Vertex;

typedef struct {
    Arena *arena;
    VEC(Arc) arcs;
    VEC(Vertex) vertices;
    uint64_t visit; /* the number of the latest search */
    uint32_t source;
    bool searched;
    Indices reached; /* the vertices that the latest search found */
    VEC(Arc) path;   /* the latest path or cycle */
} Digraph;

void digraph_clear(Digraph *graph);
void digraph_add(Digraph *graph, uint32_t from, uint32_t to, uint32_t label);

/* Fills `reached` with where one arc or more lead from the source. Repeating it costs nothing. */
void digraph_search(Digraph *graph, uint32_t source);

/* After a search: whether it found the vertex. */
bool digraph_reached(const Digraph *graph, uint32_t vertex);

/* After a search that found the vertex: fills `path` with a shortest way there. */
void digraph_trace(Digraph *graph, uint32_t vertex);

/* Fills `path` with a cycle. If there is none, fills `reached` with the ends of all arcs, each
 * after those that it leads to. */
bool digraph_find_cycle(Digraph *graph);

#endif
