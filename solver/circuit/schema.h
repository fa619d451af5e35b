/* An axiom's clause, read from its text, and the tables that give its predicates their values. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_SCHEMA_H
#define HEAPCHECK_SOLVER_CIRCUIT_SCHEMA_H

#include "solver/circuit/circuit.h"

/* Variables are numbered by their first use. NO_VARIABLE is the second argument of a predicate that
 * has only one, and always has the value 0. */
enum { MAX_SCHEMA_LITERALS = 6, MAX_SCHEMA_VARIABLES = 3, NO_VARIABLE = MAX_SCHEMA_VARIABLES };

typedef struct {
    const char *name; /* within the clause's text */
    uint8_t name_length;
    uint8_t row, column; /* variables */
    bool is_negated;
    const Predicate *predicate; /* once the schema is asserted */
} SchemaLiteral;

typedef struct {
    const Axiom *axiom;
    uint32_t literal_count, variable_count;
    SchemaLiteral literals[MAX_SCHEMA_LITERALS];
    uint32_t sizes[MAX_SCHEMA_VARIABLES + 1]; /* how many values each variable has */
} Schema;

/* A value for each variable. */
typedef struct {
    uint32_t values[MAX_SCHEMA_VARIABLES + 1];
} SchemaValues;

/* Without predicates and sizes. The clause must be well formed and within the limits above. */
Schema schema_read(const Axiom *axiom);

bool schema_literal_is(const SchemaLiteral *literal, const char *name);

static inline size_t schema_entry(const SchemaLiteral *literal, const SchemaValues *at)
{
    return (size_t)at->values[literal->row] * literal->predicate->columns +
           at->values[literal->column];
}

static inline Bit schema_bit(const SchemaLiteral *literal, const SchemaValues *at)
{
    return literal->predicate->bits[schema_entry(literal, at)] ^ literal->is_negated;
}

typedef struct {
    const bool *values; /* of the gates; or NULL, and then only BIT_TRUE counts as true */
    bool (*visit)(void *context, const Schema *schema, const SchemaValues *at);
    void *context;
} InstanceWalk;

/* Visits the instances that have no true literal, until a visit returns false. Says if none did. */
bool schema_walk(const Schema *schema, InstanceWalk walk);

#endif
