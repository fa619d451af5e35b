/* The basis of the exact simplex method in contact logic, as the inverse of a matrix.
 *
 * The matrices that arise are mostly zeros, so each loop skips those first. */
#include "solver/contact/basis.h"

#include <assert.h>
#include <stdbool.h>

#include "support/watchdog.h"

Basis basis_new(Arena *arena, uint32_t capacity)
{
    Basis basis = {.arena = arena,
                   .capacity = capacity,
                   .duals = NEW_ARRAY(arena, mpz_ptr, capacity),
                   .denominator = integers_new(arena, 1),
                   .image = integers_new(arena, capacity)};
    mpz_set_ui(basis.denominator, 1);
    return basis;
}

static void set_zero(mpz_ptr number)
{
    if (mpz_sgn(number))
        mpz_set_ui(number, 0);
}

/* The work on one row of the inverse, whose entries are about as long as the determinant. */
static void count_row(const Basis *basis)
{
    watchdog_count(basis->size * mpz_size(basis->denominator));
}

void basis_solve(Basis *basis, const long *vector)
{
    for (uint32_t column = 0; column < basis->size; column++) {
        mpz_srcptr dual = basis->duals[column];
        set_zero(basis->image + column);
        count_row(basis);
        for (uint32_t row = 0; row < basis->size; row++)
            if (vector[row] && mpz_sgn(dual + row))
                add_multiple(basis->image + column, dual + row, vector[row]);
    }
}

void basis_extend(Basis *basis, const long *row)
{
    assert(basis->size < basis->capacity);
    uint32_t last = basis->size++;
    if (!basis->duals[last])
        basis->duals[last] = integers_new(basis->arena, basis->capacity);
    mpz_ptr added = basis->duals[last];
    for (uint32_t i = 0; i < last; i++) {
        set_zero(added + i);
        set_zero(basis->duals[i] + last);
    }
    for (uint32_t column = 0; column < last; column++) {
        if (!row[column])
            continue;
        count_row(basis);
        for (uint32_t i = 0; i < last; i++)
            if (mpz_sgn(basis->duals[column] + i))
                add_multiple(added + i, basis->duals[column] + i, row[column]);
    }
    mpz_neg(added + last, basis->denominator);
}

void basis_pivot(Basis *basis, uint32_t column)
{
    mpz_ptr pivot = basis->image + column, kept = basis->duals[column];
    assert(mpz_sgn(pivot));
    if (mpz_sgn(pivot) < 0) {
        mpz_neg(pivot, pivot);
        for (uint32_t row = 0; row < basis->size; row++)
            mpz_neg(kept + row, kept + row);
    }
    bool rescaled = mpz_cmp(pivot, basis->denominator);
    for (uint32_t other = 0; other < basis->size; other++) {
        mpz_srcptr factor = basis->image + other;
        if (other == column || (!mpz_sgn(factor) && !rescaled))
            continue;
        count_row(basis);
        for (uint32_t row = 0; row < basis->size; row++) {
            mpz_ptr entry = basis->duals[other] + row;
            if (!mpz_sgn(kept + row) && !(rescaled && mpz_sgn(entry)))
                continue;
            mpz_mul(entry, entry, pivot);
            mpz_submul(entry, factor, kept + row);
            mpz_divexact(entry, entry, basis->denominator);
        }
    }
    mpz_set(basis->denominator, pivot);
}

void basis_reduce(Basis *basis, uint32_t column, uint32_t row)
{
    uint32_t last = --basis->size;
    mpz_ptr removed = basis->duals[column];
    basis->duals[column] = basis->duals[last];
    basis->duals[last] = removed;
    for (uint32_t i = 0; i < last; i++)
        mpz_swap(basis->duals[i] + row, basis->duals[i] + last);
}
