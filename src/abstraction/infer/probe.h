/* The formula of one piece, kept open so that inference can ask it many questions.
 *
 * Each lemma is assumed under a switch of its own, so what the solver has learnt serves the next
 * question too, and a proof shows which lemmas it used. The formula is made anew only when a lemma
 * needs a node that it has no name for. No verdict rests on a probe. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_PROBE_H
#define HEAPCHECK_ABSTRACTION_INFER_PROBE_H

#include "abstraction/infer/ledger.h"
#include "abstraction/query.h"

typedef struct {
    Session *session;
    const Task *task;
    uint32_t piece;
    Obligation *obligation;
    bool is_closed;
    Indices switches;    /* for each lemma; BIT_FALSE if the piece does not pass its loop */
    Table failures;      /* for each duty that was asked */
    Indices assumptions; /* of the last question; the first is that the duty fails */
} Probe;

Probe probe_new(Session *session, const Task *task, uint32_t piece);
void probe_free(Probe *probe);

/* Marks the duty as done if it holds. If it fails, the circuit has the counter-model. */
Outcome probe_ask(Probe *probe, Ledger *ledger, uint32_t duty);

/* After a failure: keeps to the way in which the counter-model fails, for `probe_vary`. */
void probe_pin_failure(Probe *probe);

/* Looks briefly for a counter-model that is unlike the last. Says whether the circuit has one. */
bool probe_vary(Probe *probe, uint64_t seed);

#endif
