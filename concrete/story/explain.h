/* Why a clause does not hold: which part of it, and for which nodes. */
#ifndef HEAPCHECK_CONCRETE_STORY_EXPLAIN_H
#define HEAPCHECK_CONCRETE_STORY_EXPLAIN_H

#include "concrete/story/names.h"

typedef struct {
    const char *text;   /* NULL if there is nothing to add to the clause itself */
    RunValues involved; /* the nodes that it speaks of */
    Value link;         /* the address of the pointer that is to blame, or NULL */
} Explanation;

/* Of the clause of the machine's fault. */
Explanation explain_clause(const Names *names);

#endif
