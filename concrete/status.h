/* The meaning of \valid, \fresh and \freed for one pointer of a run. */
#ifndef HEAPCHECK_CONCRETE_STATUS_H
#define HEAPCHECK_CONCRETE_STATUS_H

#include "concrete/evaluate.h"

/* `expr` is one of the three, and the pointer is settled. */
bool has_status(Evaluator *evaluator, const Expr *expr, Value pointer, Want want);

#endif
