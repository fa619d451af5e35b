/* The meaning of ranges, indices and strings in contracts. */
#ifndef HEAPCHECK_CONCRETE_ELEMENTS_H
#define HEAPCHECK_CONCRETE_ELEMENTS_H

#include "concrete/evaluate.h"

/* The pointer of an EXPR_INDEX. `is_said_valid` if a \valid of it is being assumed. */
Value evaluate_index(Evaluator *evaluator, const Expr *index, bool is_said_valid);

/* The numbers of an EXPR_RANGE, at the end of Machine.members. */
MemberSet evaluate_integers(Evaluator *evaluator, const Expr *range);

/* Says whether the operand of an EXPR_STRING or EXPR_STRLEN is a string, and if so how long. */
bool measure_string(Evaluator *evaluator, const Expr *expr, Value *length);

#endif
