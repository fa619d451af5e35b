/* The inverse of a square integer matrix that grows, shrinks and has its columns replaced.
 *
 * It is kept as integers over one common denominator, the determinant. Then every division is
 * exact (Edmonds; Bareiss), and no fraction is ever reduced. */
#ifndef HEAPCHECK_SOLVER_CONTACT_BASIS_H
#define HEAPCHECK_SOLVER_CONTACT_BASIS_H

#include <stdint.h>

#include "solver/contact/integers.h"

typedef struct {
    Arena *arena;
    uint32_t size, capacity;
    mpz_ptr *duals;      /* the inverse's rows: one for each column, with an entry for each row */
    mpz_ptr denominator; /* positive */
    mpz_ptr image;       /* the result of basis_solve */
} Basis;

Basis basis_new(Arena *arena, uint32_t capacity);

/* Sets `image` to the inverse times a vector, which has an entry for each row. */
void basis_solve(Basis *basis, const long *vector);

/* Adds a row with these entries, and a column that has -1 there and 0 elsewhere. */
void basis_extend(Basis *basis, const long *row);

/* Replaces a column by the vector that was last solved, whose image must not be 0 there. */
void basis_pivot(Basis *basis, uint32_t column);

/* Removes a column that is 0 but in one row, and that row. The last of each takes its place. */
void basis_reduce(Basis *basis, uint32_t column, uint32_t row);

static inline void add_multiple(mpz_ptr sum, mpz_srcptr number, long factor)
{
    if (factor > 0)
        mpz_addmul_ui(sum, number, (unsigned long)factor);
    else if (factor < 0)
        mpz_submul_ui(sum, number, (unsigned long)-factor);
}

#endif
