/* A circuit's insides, shared by the files of this folder alone.
 *
 * A gate's operands are older than the gate, so one pass in order of age evaluates them all. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_GATES_H
#define HEAPCHECK_SOLVER_CIRCUIT_GATES_H

#include <assert.h>

#include "solver/circuit/schema.h"
#include "support/map.h"

typedef enum {
    GATE_FALSE,
    GATE_VARIABLE,
    GATE_RELATED,
    GATE_AT_MOST,
    GATE_AND,
    GATE_XOR,
    GATE_CHOOSE
} GateKind;

typedef struct {
    GateKind kind;
    union {
        Bit operands[3]; /* those not used are 0 */
        struct {
            Relation relation;
            uint32_t from, to;
        };
        struct {
            uint32_t form, limit; /* in the circuit's lists */
        };
    };
} Gate;

typedef struct {
    RelationKind kind;
    uint32_t node_count;
} RelationDeclaration;

typedef struct {
    const Axiom *axiom;
    uint32_t place; /* of its clause in `assertions` */
} GroundInstance;

typedef struct {
    const char *text;
    uint32_t line, place;
} AssertionRemark;

typedef struct {
    const char *name;
    Bit bit;
} VariableLabel;

struct Circuit {
    Arena *arena;
    VEC(Gate) gates;
    uint32_t *table; /* of gates by their contents, with open addressing; 0 is a free slot */
    uint32_t table_size;
    VEC(RelationDeclaration) relations;
    VEC(Wide) unknowns; /* their values in the last model */
    VEC(Monomials) forms;
    VEC(Wide) limits;
    Map form_ids, limit_ids;
    uint32_t branchings;
    Indices assertions; /* clauses: a count, then the bits */
    VEC(GroundInstance) instances;
    VEC(Schema) schemas;
    uint32_t predicate_count;
    VEC(AssertionRemark) remarks;
    VEC(VariableLabel) labels;

    struct Encoder *encoder;        /* from the first query on */
    struct ProofRecorder *recorder; /* if refutations are certified */
    VEC(bool) values;               /* of the oldest gates in the last model */
};

static inline uint32_t bit_gate(Bit bit)
{
    return bit >> 1;
}

static inline bool bit_is_negated(Bit bit)
{
    return bit & 1;
}

static inline const Gate *gate_of(const Circuit *circuit, Bit bit)
{
    return &circuit->gates.items[bit_gate(bit)];
}

static inline uint32_t gate_arity(const Gate *gate)
{
    return gate->kind < GATE_AND ? 0 : gate->kind == GATE_CHOOSE ? 3 : 2;
}

/* Runs `clause` over the assertions from a place on: clause[0] bits follow it. */
#define EACH_ASSERTION(clause, circuit, from)                                                      \
    for (const uint32_t *(clause) = (circuit)->assertions.items + (from);                          \
         (clause) < (circuit)->assertions.items + (circuit)->assertions.count;                     \
         (clause) += 1 + *(clause))

Bit gate_at_most(Circuit *circuit, uint32_t form, uint32_t limit);

/* Under the unknowns' values. */
bool inequality_holds(const Circuit *circuit, const Gate *gate);

#endif
