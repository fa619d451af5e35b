/* The values of terms: truth values, nodes, and finite tuples and sets of values. Equal values are
 * equal numbers, and a value's parts come before it. */
#ifndef HEAPCHECK_SOLVER_MODEL_VALUE_H
#define HEAPCHECK_SOLVER_MODEL_VALUE_H

#include "solver/finite/members.h"
#include "solver/term/sort.h"
#include "support/text.h"

typedef uint32_t SmtValue;
enum { VALUE_FALSE, VALUE_TRUE };

typedef struct {
    SmtSort sort;
    uint32_t weight;  /* how many values it takes to write it, up to a bound */
    Members parts;    /* sorted only in a set */
    const char *text; /* of a truth value or a node, in SMT-LIB */
} ValueInfo;

/* Start one with values_init. */
typedef struct {
    Arena *arena;
    const Sorts *sorts;
    VEC(ValueInfo) all;
    Map by_text, by_hash;
    uint32_t nodes_made;
} Values;

void values_init(Values *values, Arena *arena, const Sorts *sorts);

SmtValue value_node(Values *values, SmtSort sort, const char *text);

/* A node that differs from all so far. */
SmtValue value_new_node(Values *values, SmtSort sort);

/* The same for any sort that is made of nodes. */
SmtValue value_new(Values *values, SmtSort sort);

/* A tuple or a set. The parts are copied. */
SmtValue value_compound(Values *values, SmtSort sort, Members parts);

/* Valid until the next value is made. */
static inline const ValueInfo *value_info(const Values *values, SmtValue value)
{
    return &values->all.items[value];
}

/* As an SMT-LIB term. Large parts are bound by `let`, since a tree can be exponentially larger. */
void value_write(const Values *values, SmtValue value, Text *text);

#endif
