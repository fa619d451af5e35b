/* The only way in which the prover may add a fact of its own to a formula: as an instance of an
 * axiom from the table in axioms.def. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_AXIOMS_H
#define HEAPCHECK_ABSTRACTION_ENCODE_AXIOMS_H

#include "solver/circuit/circuit.h"

typedef enum {
#define AXIOM(id, name, clause) AXIOM_##id,
#include "abstraction/encode/axioms.def"
#undef AXIOM
    AXIOM_COUNT
} AxiomId;

extern const Axiom axioms[AXIOM_COUNT];

/* Asserts that one of the bits holds. They are the literals of the axiom's clause, in its order. */
#define ASSERT_INSTANCE(circuit, axiom, ...)                                                       \
    circuit_assert_instance(circuit, &axioms[axiom], (Bit[]){__VA_ARGS__},                         \
                            COUNT_OF(((Bit[]){__VA_ARGS__})))

/* Asserts the axiom for all values. Its predicates are found by name among those that are given. */
#define ASSERT_FOR_ALL(circuit, axiom, ...)                                                        \
    circuit_assert_for_all(circuit, &axioms[axiom], (const Predicate *[]){__VA_ARGS__},            \
                           COUNT_OF(((const Predicate *[]){__VA_ARGS__})))

#endif
