/* A theory of linear inequalities over literals, which count as 1 when true and 0 when false. */
#ifndef HEAPCHECK_SOLVER_CONTACT_INEQUALITIES_H
#define HEAPCHECK_SOLVER_CONTACT_INEQUALITIES_H

#include "solver/contact/integers.h"
#include "solver/kernel/kernel.h"

typedef struct Inequalities Inequalities;

Inequalities *inequalities_new(Arena *arena, Kernel *kernel);

/* Between queries: the selector, which has no value yet, implies that the sum of the literals times
 * their weights is at least `bound`. The literals are of different variables. */
void inequalities_add(Inequalities *inequalities, Literal selector, const Literal *literals,
                      mpz_srcptr weights, size_t count, unsigned bound);

/* Forgets the newest inequalities as long as they have this selector, which is false for good. */
void inequalities_drop(Inequalities *inequalities, Literal selector);

#endif
