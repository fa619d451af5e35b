/* The theory of a circuit's linear inequalities. It refutes what has no rational solution, given
 * that the negation of `f <= k` is `f >= k + 1`; query.c branches on what is left. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_ARITHMETIC_H
#define HEAPCHECK_SOLVER_CIRCUIT_ARITHMETIC_H

#include "solver/circuit/gates.h"
#include "solver/circuit/recorder.h"

typedef struct Arithmetic Arithmetic;

Arithmetic *arithmetic_new(const Circuit *circuit, Kernel *kernel);

/* Between queries: a new variable of the kernel for a GATE_AT_MOST. */
Literal arithmetic_literal(Arithmetic *arithmetic, const Gate *gate);

/* After KERNEL_SAT: sets each unknown's value, rounded down. If some had to be, returns a sum of
 * unknowns that lies strictly between `floor` and the next integer; else an empty sum. */
Monomials arithmetic_read_model(const Arithmetic *arithmetic, Wide *values, Wide *floor);

#endif
