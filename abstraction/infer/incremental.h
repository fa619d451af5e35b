/* The formula of one piece, kept open so that inference can ask it many questions.
 *
 * Each lemma is assumed under a switch of its own, so what the solver has learnt serves the next
 * question too, and a proof shows which lemmas it used. The formula is made anew only when a lemma
 * needs a node that it has no name for. No verdict rests on a query. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_INCREMENTAL_H
#define HEAPCHECK_ABSTRACTION_INFER_INCREMENTAL_H

#include "abstraction/infer/worklist.h"
#include "abstraction/query.h"

typedef struct {
    Session *session;
    const Task *task;
    uint32_t piece;
    Vc *vc; /* NULL once it is freed */
    bool is_closed;
    Indices switches;    /* for each lemma; BIT_FALSE if the piece does not pass its loop */
    Table failures;      /* for each item that was asked */
    Indices assumptions; /* of the last question; the first is that the item fails */
} IncrementalQuery;

IncrementalQuery incremental_new(Session *session, const Task *task, uint32_t piece);
void incremental_free(IncrementalQuery *query);

/* Marks the item as done if it holds. If it fails, the circuit has the counter-model. */
Outcome incremental_ask(IncrementalQuery *query, Worklist *worklist, uint32_t item);

/* After a failure: keeps to the way in which the counter-model fails, for `incremental_vary`. */
void incremental_pin_failure(IncrementalQuery *query);

/* Looks briefly for a counter-model that is unlike the last. Says whether the circuit has one. */
bool incremental_vary(IncrementalQuery *query, uint64_t seed);

#endif
