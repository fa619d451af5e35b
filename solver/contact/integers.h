/* GMP's integers, tied to an arena so that they are cleared with it. */
#ifndef HEAPCHECK_SOLVER_CONTACT_INTEGERS_H
#define HEAPCHECK_SOLVER_CONTACT_INTEGERS_H

#include <gmp.h>

#include "support/arena.h"

/* An array of zeros. */
mpz_ptr integers_new(Arena *arena, size_t count);

#endif
