/* The ways in which objects of a type might be linked. Names of fields only rank them; runs decide.
 */
#ifndef HEAPCHECK_SUGGEST_LAYOUT_H
#define HEAPCHECK_SUGGEST_LAYOUT_H

#include "program/type.h"

typedef enum { SHAPE_LIST, SHAPE_RING, SHAPE_TREE, SHAPE_DAG } Shape;

typedef struct {
    Shape shape;
    Strings forward;
    const char *link; /* the same as a contract writes it: "left|right" */
    const char *back; /* to the previous node or the parent; or NULL */
    int cost;         /* how much less likely it is than the plainest reading */
} Layout;

typedef VEC(Layout) Layouts;

/* The likeliest first; none if the type has no pointer to its own kind. */
Layouts layouts_of(Arena *arena, const Type *type);

bool is_link(const Type *type, const Cell *cell);

/* Whether the name suggests the far end of a list, as "tail" does. */
bool names_an_end(const char *name);

/* One of the lists of <sys/queue.h>. */
typedef struct {
    const char *predicate;    /* of the prelude */
    const char *first, *next; /* the fields of its head and of its entry */
} QueueKind;

/* NULL unless the type is the head of such a list. */
const QueueKind *queue_kind_of(const Type *head);

/* The *_ENTRY fields of `node` that are of this kind. */
Strings queue_entries(Arena *arena, const Type *node, const QueueKind *kind);

#endif
