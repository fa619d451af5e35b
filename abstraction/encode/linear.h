/* Machine integers as linear forms over mathematical ones, for the integers that a count meets.
 *
 * Adding two words gives the sum of their values up to a multiple of 2^width. So a form is carried
 * unwrapped through arithmetic, with bounds on its value, and wrapped only where a comparison or a
 * widening reads it, by a case for each way in which it may have left the type's range. Nothing is
 * assumed not to wrap. Of an operation that is not linear only the range is known. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_LINEAR_H
#define HEAPCHECK_ABSTRACTION_ENCODE_LINEAR_H

#include "abstraction/encode/integer.h"

/* Whether its form says all about the node, given its operands'. */
bool is_linear(const Integers *integers, IntNode node);

/* The comparison, as inequalities. */
Bit linear_compare(Integers *integers, IntAtom atom);

/* The unknown that is the value of an integer of COUNT_WIDTH. */
Unknown linear_unknown_of_count(Integers *integers, Int count);

/* The low bits of its value in the model, if it has a form. */
bool linear_value(const Integers *integers, Int a, uint64_t *value);

/* That an unknown integer has these bits; true if it has no form. */
Bit linear_has_value(Integers *integers, Int a, uint64_t value);

#endif
