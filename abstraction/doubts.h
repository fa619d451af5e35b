/* Settling what a proof would take on trust, as vc/doubt.h describes it. */
#ifndef HEAPCHECK_ABSTRACTION_DOUBTS_H
#define HEAPCHECK_ABSTRACTION_DOUBTS_H

#include "abstraction/query.h"

/* What a run would do if it got there. The formula admits one that does. */
typedef struct {
    Rule rule;
    Location location;
    const char *goal; /* that is false there; NULL if there is no such fault */
} CertainFault;

typedef struct {
    Location places[DOUBT_KINDS]; /* the first of each kind that may fail; else line 0 */
    /* The formula has a model with a fault, or with a clause that is false for want of room. Its
     * numbers may lead the search to a run. */
    bool has_lead;
    Witness witness;
    CertainFault fault;
} Doubts;

/* Adds those of an obligation that holds, unless its formula refutes them. */
void doubts_add(Session *session, Vc *vc, Doubts *doubts);

void doubts_list(Arena *arena, const Function *function, const Doubts *doubts,
                 Assumptions *assumptions);

Finding explain_certain_fault(Arena *arena, const CertainFault *fault);

#endif
