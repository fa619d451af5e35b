/* The checker of the refutations that the prover finds: `heapcheck --certify`.
 *
 * The solver records its steps in a certificate. The checker reads the circuit and the certificate,
 * and runs none of the solver's code. It gives each of the kernel's variables a meaning, and
 * accepts a clause only if it is true under that meaning in every model of the circuit. */
#ifndef HEAPCHECK_SOLVER_CHECKER_CERTIFICATE_H
#define HEAPCHECK_SOLVER_CHECKER_CERTIFICATE_H

#include "solver/circuit/circuit.h"

/* A step is one of these, the count of the numbers that follow, and those numbers. A literal is
 * twice a variable, plus one if it is negated; variable 0 is false. */
typedef enum {
    /* variable, relation, from, to: a new variable stands for the pair. */
    CERTIFY_PAIR,
    /* variable, gate: it stands for the gate, and is new unless the gate is its pair. */
    CERTIFY_GATE,
    /* The circuit's next assertion, which has one bit: truth implies that bit. */
    CERTIFY_FACT,
    /* literals: they are the circuit's next assertion, with disjunctions flattened. */
    CERTIFY_ASSERTION,
    /* guard, bit: this literal implies the conjunction, and so both its operands. */
    CERTIFY_SPLIT,
    /* guard, bit, ClausePart, literals: it implies the bit, and so this clause. */
    CERTIFY_CLAUSE,
    /* schema, x, y, z: an instance of an axiom, which the checker makes for itself. */
    CERTIFY_INSTANCE,
    /* literals: an instance of a relation's transitivity or linearity. */
    CERTIFY_RULE,
    /* literals, and a factor for each: the inequalities that are their negations, times those
     * factors, add up to one that is false (Farkas). */
    CERTIFY_SUM,
    /* literals: they follow by unit propagation. */
    CERTIFY_LEARNT,
} CertificateStep;

/* A choice, or an exclusive or, gives one clause for each value of its first operand. */
typedef enum { PART_WHOLE, PART_THEN, PART_OTHERWISE } ClausePart;

typedef struct Certifier Certifier;

/* With `finds_premises` it also keeps what each learnt clause follows from. */
Certifier *certifier_new(Arena *arena, const Circuit *circuit, bool finds_premises);

/* Checks the steps that are new since the last call. Says whether all steps so far hold. */
bool certifier_check(Certifier *certifier, const Indices *certificate);

/* Whether those steps show that no model of the circuit has all the assumptions. */
bool certifier_refutes(Certifier *certifier, const Bit *assumptions, size_t count);

enum { CORE_ENTRY_SIZE = 4 };

/* What a refutation rests on. */
typedef struct {
    Indices assertions; /* their places in the circuit */
    Indices instances;  /* schema, x, y, z */
    Indices linearity;  /* relation, x, y, z: x reaches both, so one of y and z reaches the other */
    Indices sums;       /* clauses of inequalities: a count, then the bits */
} RefutationCore;

/* Of the last refutation, in the order of the steps and perhaps with repeats. */
RefutationCore certifier_core(const Certifier *certifier);

/* The same for all that has been learnt. */
RefutationCore certifier_core_of_learnt(const Certifier *certifier);

#endif
