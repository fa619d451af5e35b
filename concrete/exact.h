/* The mathematical integers of contracts, on the heap of a run. */
#ifndef HEAPCHECK_CONCRETE_EXACT_H
#define HEAPCHECK_CONCRETE_EXACT_H

#include "concrete/evaluate.h"

/* An EXPR_OPERATOR that takes or gives one. Outside this module a mathematical integer is a signed
 * Value of 64 bits, and a run in which one does not fit is abandoned. */
Value evaluate_exact_operator(Evaluator *evaluator, const Expr *expr);

bool compare_exactly(Evaluator *evaluator, const Expr *comparison, Want want);

#endif
