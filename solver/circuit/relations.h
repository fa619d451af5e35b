/* The theory of a circuit's relations: reflexive and transitive, and some symmetric or linear. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_RELATIONS_H
#define HEAPCHECK_SOLVER_CIRCUIT_RELATIONS_H

#include "solver/circuit/circuit.h"
#include "solver/circuit/recorder.h"
#include "solver/kernel/kernel.h"

typedef struct Relations Relations;

/* The recorder may be NULL. */
Relations *relations_new(Arena *arena, Kernel *kernel, ProofRecorder *recorder);

/* Between queries: makes known the next relation, or more nodes of an old one. */
void relations_declare(Relations *relations, Relation relation, RelationKind kind,
                       uint32_t node_count);

/* The literal of a pair of different nodes. Every model from now on gives it a value. */
Literal relations_literal(Relations *relations, Relation relation, uint32_t from, uint32_t to);

/* Whether the kernel's last model relates two different nodes, which may be new to it. */
bool relations_value(const Relations *relations, Relation relation, uint32_t from, uint32_t to);

/* Checks the properties of each relation in that model, using nothing that the search kept. */
bool relations_model_is_sound(const Relations *relations);

#endif
