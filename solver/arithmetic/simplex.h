/* Whether linear bounds have a rational solution, by the simplex method in the form that Dutertre
 * and de Moura gave it for SMT solvers ("A fast linear-arithmetic solver for DPLL(T)", 2006).
 *
 * Each linear form is a variable, so a constraint is a bound on one variable, and bounds can be
 * taken back at no cost. All bounds are integers. The arithmetic is exact. */
#ifndef HEAPCHECK_SOLVER_ARITHMETIC_SIMPLEX_H
#define HEAPCHECK_SOLVER_ARITHMETIC_SIMPLEX_H

#include "solver/arithmetic/linear.h"

typedef struct Simplex Simplex;

Simplex *simplex_new(Arena *arena);

/* Variables count from 0. These make one that is free, and one that is a sum of earlier ones. */
uint32_t simplex_add_variable(Simplex *simplex);
uint32_t simplex_add_sum(Simplex *simplex, const Monomial *monomials, size_t count);

/* `reason` is the caller's name for it. */
typedef struct {
    bool is_set;
    uint32_t reason;
    Wide limit;
} Limit;

typedef enum { LIMIT_LOWER, LIMIT_UPPER } LimitSide;

Limit simplex_limit(const Simplex *simplex, uint32_t variable, LimitSide side);

/* Tightens, loosens or removes it. The lower limit must not pass the upper. */
void simplex_set_limit(Simplex *simplex, uint32_t variable, LimitSide side, Limit limit);

/* Limits that contradict each other: their sum, with these factors, reads 0 <= -1 or worse. */
typedef struct {
    Indices reasons, factors;
} Contradiction;

typedef enum { SIMPLEX_FEASIBLE, SIMPLEX_INFEASIBLE, SIMPLEX_OVERFLOW } SimplexAnswer;

/* Once a coefficient has outgrown MAX_COEFFICIENT, the answer is always SIMPLEX_OVERFLOW. */
SimplexAnswer simplex_check(Simplex *simplex, Contradiction *contradiction);

/* After SIMPLEX_FEASIBLE: the variable's value rounded down. */
Wide simplex_value(const Simplex *simplex, uint32_t variable);

/* After SIMPLEX_FEASIBLE: says whether some variable is a fraction. Then sets a sum of variables
 * whose value is one too, and that value rounded down.  */
bool simplex_find_fraction(const Simplex *simplex, Monomials *sum, Wide *floor);

#endif
