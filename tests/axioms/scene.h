/* A small concrete heap before and after a call, with all that the axioms of reachability and
 * shapes speak of, and what each of their predicates means there. */
#ifndef HEAPCHECK_TESTS_AXIOMS_SCENE_H
#define HEAPCHECK_TESTS_AXIOMS_SCENE_H

#include <stdbool.h>
#include <stdint.h>

#include "solver/circuit/schema.h"
#include "support/random.h"

/* Pointer 0 is NULL. A link is twice its node plus its field; link 0 leads to the root. */
enum { MAX_POINTERS = 6, FIELDS = 2 };

typedef uint32_t Nodes; /* a bit for each pointer */

typedef struct {
    Nodes live;
    uint32_t links[MAX_POINTERS][FIELDS];
} SmallHeap;

typedef enum { SHAPE_ACYCLIC, SHAPE_DAG, SHAPE_TREE, SHAPE_DLIST, SHAPE_DRING, SHAPES } Shape;

typedef struct {
    uint32_t pointers, fields; /* a doubly linked shape has one field, and the other leads back */
    SmallHeap before, now;
    Nodes cuts, touched, born, unborn;
    bool has_near_witnesses;
    uint32_t witnesses[MAX_POINTERS];
    Shape shape;
    uint32_t root;
    bool has_shape;
    /* For each pointer, where it leads: */
    Nodes hops[MAX_POINTERS], old_hops[MAX_POINTERS], reach[MAX_POINTERS], old_reach[MAX_POINTERS];
    Nodes by_field[FIELDS][MAX_POINTERS];
} Scene;

Scene scene_draw(Random *random);

typedef struct {
    const char *name;
    bool (*holds)(const Scene *scene, uint32_t x, uint32_t y);
    bool row_is_link, column_is_link;
} Interpretation;

/* NULL if the predicate has none. */
const Interpretation *interpretation_of(const SchemaLiteral *literal);

#endif
