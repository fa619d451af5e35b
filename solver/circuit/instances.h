/* The theory of the axioms that a circuit asserts for all values. It makes an instance only when
 * the branch is about to break it, and keeps it only while the branch needs it. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_INSTANCES_H
#define HEAPCHECK_SOLVER_CIRCUIT_INSTANCES_H

#include "solver/circuit/recorder.h"

typedef struct Instances Instances;

/* The recorder may be NULL. */
Instances *instances_new(Arena *arena, Kernel *kernel, ProofRecorder *recorder);

/* Between queries: the kernel's literal for each entry of a predicate. They must stay in place. */
void instances_add_predicate(Instances *instances, const Predicate *predicate,
                             const Literal *entries);

/* Between queries: a schema whose predicates have been added, and its number in the circuit. */
void instances_add_schema(Instances *instances, const Schema *schema, uint32_t number);

#endif
