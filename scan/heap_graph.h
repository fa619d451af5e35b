/* The heap of a sequence between two calls, as a graph. */
#ifndef HEAPCHECK_SCAN_HEAP_GRAPH_H
#define HEAPCHECK_SCAN_HEAP_GRAPH_H

#include "concrete/sequence.h"

typedef struct {
    SequenceObject is;
    uint32_t first, end; /* its pointers in HeapGraph.pointers; none if it is dead */
    uint32_t marks;      /* bits, for whoever walks the graph */

    /* Where it hangs, as the caller sees it. */
    uint32_t top;  /* the global, head or first node that leads to it; itself if it is one; or 0 */
    uint32_t home; /* tells apart the fields of tops */
    uint64_t sum;  /* of its integers, if structures free such objects */
} ObjectState;

typedef struct {
    VEC(ObjectState) objects;
    HeldPointers pointers;
} HeapGraph;

/* Reuses the vectors. */
void read_heap(Arena *arena, Sequence *sequence, HeapGraph *graph);

/* That of a dead object, if it is younger than the graph. */
const ObjectState *state_of(const HeapGraph *graph, uint32_t object);

/* A view, which must not grow. */
HeldPointers pointers_of(const HeapGraph *graph, uint32_t object);

/* Marks the object, and all that it leads to. */
void mark_from(HeapGraph *graph, uint32_t object, uint32_t mark);

bool has_same_pointers(const HeapGraph *a, const HeapGraph *b, uint32_t object);

/* How many pointers lead into the object from others. `*holder` becomes one of those. */
uint32_t count_holders(const HeapGraph *graph, uint32_t object, uint32_t *holder);

#endif
