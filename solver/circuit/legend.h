/* Writing a query as a DGRA script that a person can read. The legend has the names and headings
 * that only the circuit's maker knows. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_LEGEND_H
#define HEAPCHECK_SOLVER_CIRCUIT_LEGEND_H

#include "solver/circuit/circuit.h"
#include "support/map.h"

typedef struct {
    const char *symbol; /* or NULL */
    bool is_negated;    /* it stands for the gate's negation */
} GateName;

typedef struct {
    const char *symbol; /* or NULL */
    const char **nodes; /* likewise */
} RelationName;

typedef struct {
    const char *heading, *comment; /* either may be NULL */
    Bit bit;
} LegendEntry;

typedef struct {
    Arena *arena;
    const Circuit *circuit;
    Map symbols; /* how often each name was asked for */
    GateName *gates;
    RelationName *relations;
    VEC(LegendEntry) entries;
} Legend;

/* The circuit must not grow afterwards. */
Legend legend_new(Arena *arena, const Circuit *circuit);

/* A new symbol that reads as the name, which should be no word of SMT-LIB. */
const char *legend_symbol(Legend *legend, const char *name);

/* Of two names for one bit the first stays. Constants and pairs get none. */
void legend_name_bit(Legend *legend, Bit bit, const char *name);

void legend_name_relation(Legend *legend, Relation relation, const char *name);

/* Several graphs may have one symbol for a node of each, but an equality shares none. */
void legend_name_node(Legend *legend, Relation relation, uint32_t node, const char *symbol);

/* Has the bit defined between the premises and the assertions that deny an assumption, in the order
 * of these calls. Entries with one heading must follow each other. */
void legend_list(Legend *legend, const char *heading, const char *comment, Bit bit);

/* Call it before the first query of a circuit that is to be written. */
void circuit_keep_cores(Circuit *circuit);

/* What fills in a legend. Its function may be NULL, and must make no gate. */
typedef struct {
    void (*label)(Legend *legend, void *context);
    void *context;
} Labeller;

/* Writes the last query, which had these assumptions. Of the axioms' instances it has those that
 * the refutation needed, or without one those that closed some branch. */
void circuit_write_smtlib(Circuit *circuit, const Bit *assumptions, size_t count, Labeller label,
                          Text *script);

#endif
