/* The goals that the task's ranking falls, if it is that of this loop or this callee. */
#ifndef HEAPCHECK_ABSTRACTION_VC_DESCENT_H
#define HEAPCHECK_ABSTRACTION_VC_DESCENT_H

#include "abstraction/vc/execution.h"

/* Of an arrival along a back edge. */
void check_descent_of_loop(Execution *x, const HeadVisit *arrival);

/* Just before the call. */
void check_descent_of_call(Execution *x, const Function *callee, const Term *arguments);

#endif
