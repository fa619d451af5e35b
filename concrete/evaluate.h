/* The meaning of contracts: their evaluation on the heap of a run. */
#ifndef HEAPCHECK_CONCRETE_EVALUATE_H
#define HEAPCHECK_CONCRETE_EVALUATE_H

#include "concrete/state.h"

typedef struct BoundValue {
    const Variable *variable;
    Value value;
    const struct BoundValue *outer;
} BoundValue;

typedef struct {
    Machine *machine;
    const CallFrame *frame;
    const Bindings *bindings; /* or NULL */
    const BoundValue *bound;
    Time time;
    bool at_loop_entry;
    bool is_assumed;        /* only runs on which the clause can be read are of interest */
    const Expr *unreadable; /* the first load that failed; after it results mean nothing */
    Value unreadable_at;
} Evaluator;

/* For clauses of `frame`, now. */
Evaluator evaluator_for(Machine *machine, const CallFrame *frame, const Bindings *bindings);

/* Whether the predicate can be read and is true. With WANT_TRUE it is being assumed. */
bool clause_holds(Machine *machine, const CallFrame *frame, const Bindings *bindings,
                  const Expr *predicate, Want want);

bool evaluate_predicate(Evaluator *evaluator, const Expr *expr, Want want);

/* An integer, or a pointer that may be pending. */
Value evaluate_scalar(Evaluator *evaluator, const Expr *expr);

/* A set, or a pointer as the set of just it, even if it is NULL. It lies at the end of
 * Machine.members, and the caller drops it. */
MemberSet evaluate_members(Evaluator *evaluator, const Expr *expr);

/* What a quantifier ranges over, in the same way. */
MemberSet evaluate_range(Evaluator *evaluator, const Expr *quantifier);

#endif
