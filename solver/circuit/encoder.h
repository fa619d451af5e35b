/* From gates to the kernel's clauses. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_ENCODER_H
#define HEAPCHECK_SOLVER_CIRCUIT_ENCODER_H

#include "solver/circuit/circuit.h"
#include "solver/kernel/kernel.h"

typedef struct Encoder Encoder;

Encoder *encoder_new(Circuit *circuit);

/* Encodes what is new since the last query, and asks the kernel. */
KernelAnswer encoder_solve(Encoder *encoder, const Bit *assumptions, size_t count,
                           uint64_t max_conflicts, Deadline deadline);

/* Whether the relations have their properties in the kernel's last model. */
bool encoder_relations_hold(const Encoder *encoder);

/* The value in the kernel's last model of a gate without operands. */
bool encoder_input_value(const Encoder *encoder, uint32_t gate);

/* As arithmetic_read_model. */
Monomials encoder_read_unknowns(const Encoder *encoder, Wide *values, Wide *floor);

/* As circuit_core_has and circuit_stir. */
bool encoder_core_has(const Encoder *encoder, Bit assumption);
void encoder_stir(Encoder *encoder, uint64_t seed);

#endif
