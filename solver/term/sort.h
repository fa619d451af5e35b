/* The sorts of DGRA and MLSS. Equal sorts are equal numbers, and a sort's parts come before it. */
#ifndef HEAPCHECK_SOLVER_TERM_SORT_H
#define HEAPCHECK_SOLVER_TERM_SORT_H

#include <stdbool.h>

#include "support/map.h"
#include "support/vec.h"

typedef uint32_t SmtSort;

/* SORT_PURE is the sort of untyped MLSS: sets whose members are again of that sort. */
enum { SORT_BOOL, SORT_INT, SORT_REAL, SORT_STRING, SORT_PURE };

/* Readers refuse larger sorts, so code may recurse on a sort and on the nesting of tuples. */
enum { SORT_MAX_SIZE = 1000 };

typedef enum {
    SORT_KIND_BOOL,
    SORT_KIND_NODE, /* infinitely many urelements */
    SORT_KIND_SET,
    SORT_KIND_TUPLE,
} SortKind;

typedef struct {
    SortKind kind;
    const char *name; /* in SMT-LIB */
    const SmtSort *parts;
    uint32_t count;
    uint32_t size; /* how many names it takes to write it */
} SortInfo;

typedef struct {
    Arena *arena;
    VEC(SortInfo) all;
    Map by_name, by_parts;
} Sorts;

void sorts_init(Sorts *sorts, Arena *arena);

SmtSort sort_node(Sorts *sorts, const char *name);
SmtSort sort_set(Sorts *sorts, SmtSort member);
SmtSort sort_tuple(Sorts *sorts, const SmtSort *parts, uint32_t count);

/* Valid until the next sort is made. */
static inline const SortInfo *sort_info(const Sorts *sorts, SmtSort sort)
{
    return &sorts->all.items[sort];
}

/* Whether it is a set of pairs whose two sides have one sort. */
bool sort_is_graph(const Sorts *sorts, SmtSort sort);

#endif
