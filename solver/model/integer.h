/* The integers of a model. They are nodes, spelt as SMT-LIB spells them: `7` and `(- 7)`. */
#ifndef HEAPCHECK_SOLVER_MODEL_INTEGER_H
#define HEAPCHECK_SOLVER_MODEL_INTEGER_H

#include "solver/model/value.h"
#include "solver/term/term.h"
#include "support/wide.h"

#define INTEGER_OVERFLOW "a value is too large: models compute with integers below 2^127"

/* These two return false if a magnitude reaches 2^127. */
bool integer_read(const char *text, Wide *number);
bool integer_apply(Values *values, const TermNode *node, const SmtValue *operands,
                   SmtValue *result);

SmtValue value_integer(Values *values, Wide number);

/* SMT-LIB's `div`, whose remainder is never negative. It leaves division by 0 to the model, and in
 * ours that gives 0. */
Wide integer_div(Wide dividend, Wide divisor);

#endif
