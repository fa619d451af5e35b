/* The sources of a vocabulary's propositions. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H
#define HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H

#include "abstraction/infer/terms.h"

/* The surcharge for a term that nothing has a use for any more. */
enum { BYGONE_COST = 8 };

/* The terms that point to a `type`, NULL, and the variables of the family if there is one. */
NamedTerms terms_to(Terms *terms, const Type *type, const Family *family);

static inline bool is_null(NamedTerm term)
{
    return term.expr->kind == EXPR_CONSTANT;
}

/* Whether to propose something of the two. What is said of y alone is said of x instead. */
bool is_worth_saying(const Family *family, NamedTerm a, NamedTerm b);

/* Adds the predicate, guarded so that it can always be read, wherever its variables put it. */
void propose(Terms *terms, Family *family, const Expr *predicate, uint32_t extra_cost);

void propose_from_conditions(Terms *terms);

/* What the contracts themselves say: their atoms as propositions, and their clauses as seeds. */
void propose_from_contracts(Terms *terms);

#endif
