/* The search for the role assignment that explains a function best.
 *
 * One function alone often fits a list as well as a ring. So first the functions of a file vote on
 * each type's layout, and then each departs from the winner only if it has a reason to. */
#ifndef HEAPCHECK_SUGGEST_CHOOSE_H
#define HEAPCHECK_SUGGEST_CHOOSE_H

#include "suggest/trial.h"

typedef struct {
    const Type *node;
    Layouts layouts;
    int *costs; /* of each layout, over all voters */
    uint32_t voters;
} Poll;

typedef struct {
    Arena *arena;
    VEC(Poll *) all;
} Polls;

void cast_votes(Study *study, Polls *polls);

Trial choose_assignment(Study *study, Polls *polls);

#endif
