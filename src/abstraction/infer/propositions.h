/* The sources of a vocabulary's propositions. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H
#define HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H

#include "abstraction/infer/terms.h"

/* Adds the predicate, guarded so that it can always be read, wherever its variables put it. */
void propose(Terms *terms, Family *family, const Expr *predicate, uint32_t extra_cost);

/* What the contracts themselves say: their atoms as propositions, and their clauses as seeds. */
void propose_from_contracts(Terms *terms);

#endif
