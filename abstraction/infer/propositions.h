/* The generators of candidate propositions, from which a loop's vocabulary is put together, and
 * the helpers that they share. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H
#define HEAPCHECK_ABSTRACTION_INFER_PROPOSITIONS_H

#include "abstraction/infer/terms.h"

/* Surcharges, for what is less often to the point. */
enum {
    BYGONE_COST = 8,     /* a term that nothing has a use for any more */
    FIXED_COST = 6,      /* what the loop cannot change */
    OLD_ORDER_COST = 15, /* how the nodes were linked before, if no contract cares */
};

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

/* The term as it stands within \at(..., LoopEntry). */
const Expr *seen_from_entry(const Terms *terms, NamedTerm term);

const Expr *say_equal(const Terms *terms, const Expr *a, const Expr *b);

/* Whether a pointer to the type is one to plain data. */
bool is_buffer(const Type *type);

/* A pointer to plain data may be anywhere in its object, so equality would say too much. */
const Expr *say_same_object(const Terms *terms, const Expr *held, const Expr *pointer);

/* Whether the term is one that may keep a new array of plain data of that type. */
bool may_hold_buffer(NamedTerm term, const Type *buffer);

/* Which term keeps a buffer that the loop makes or frees, and whether two keep the same. */
void propose_buffers(Terms *terms);

/* That two integers are equal, and that either is at most the other. */
void propose_order(Terms *terms, Family *family, const Expr *a, const Expr *b, uint32_t cost);

/* `nodes` are what `terms_to` gives for the family, and `node` is one of them. */
void propose_links(Terms *terms, Family *family, const NamedTerms *nodes);
void propose_fields(Terms *terms, Family *family, const NamedTerm *node, const NamedTerms *nodes);

void propose_from_conditions(Terms *terms);

/* What the contracts themselves say: their atoms as propositions, and their clauses as seeds. */
void propose_from_contracts(Terms *terms);

#endif
