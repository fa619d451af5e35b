/* Questions about the sign of a linear form at the points of a space.
 *
 * Clause learning cannot count: if a lies in b, c in d, and so on, it takes exponentially many
 * steps to see that a - b + c - d + ... is never positive. But where k literals cannot all be true,
 * their sum is that of k - 1 new ones (MaxSAT resolution). Each such rewriting lowers the greatest
 * value that the sum seems to have, and keeps its value at every point of the space. */
#ifndef HEAPCHECK_SOLVER_CONTACT_FORM_H
#define HEAPCHECK_SOLVER_CONTACT_FORM_H

#include "solver/contact/space.h"

/* The sum of the weights of those terms in which a point lies. No two terms share a node, and the
 * first is the whole space. */
typedef struct {
    const Ref *terms;
    mpz_ptr weights;
    uint32_t count;
} LinearForm;

/* Whether a point `here` exists where the form is positive. If not, it blames the facts. */
bool form_find_positive(Space *space, LinearForm form);

/* Restricts the space to the points where the form is not negative. It may blame facts. */
void form_restrict_space(Space *space, LinearForm form);

#endif
