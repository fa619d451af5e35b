/* Settling what a proof would take on trust, as vc/doubt.h describes it. */
#ifndef HEAPCHECK_ABSTRACTION_DOUBTS_H
#define HEAPCHECK_ABSTRACTION_DOUBTS_H

#include "abstraction/query.h"

typedef struct {
    Location places[DOUBT_KINDS]; /* the first of each kind that may fail; else line 0 */
    /* A clause may be false if some pointer lacks its room. These numbers may show it. */
    bool bears_on_clause;
    Witness witness;
} Doubts;

/* Adds those of an obligation that holds, unless its formula refutes them. */
void doubts_add(Session *session, Vc *vc, Doubts *doubts);

void doubts_list(Arena *arena, const Function *function, const Doubts *doubts,
                 Assumptions *assumptions);

#endif
