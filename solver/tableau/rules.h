/* The rules of the calculus. Each call adds one instance as a clause, unless it is there already.
 * docs/solver-proofs.md lists them under the same names, and the checker has its own account of
 * each. */
#ifndef HEAPCHECK_SOLVER_TABLEAU_RULES_H
#define HEAPCHECK_SOLVER_TABLEAU_RULES_H

#include "solver/tableau/state.h"

void rule_transitive(Tableau *tableau, Term a, Term b, Term c);
void rule_congruent(Tableau *tableau, Term element, Term equal, Term set);
void rule_include(Tableau *tableau, Term element, Term inclusion);
void rule_within(Tableau *tableau, Term part, Term middle, Term whole);

/* An operand lies within its union, and an intersection or difference within its operand. */
void rule_part(Tableau *tableau, Term part, Term whole);

/* Gives a subset or acyclicity atom its witness, if it has none. */
void rule_witness(Tableau *tableau, Term atom);

/* A set has a higher rank than its member, and than `low` if the member has. */
void rule_founded(Tableau *tableau, Term low, Term member, Term set);

void rule_edge(Tableau *tableau, Term from, Term to, Term graph);
void rule_join(Tableau *tableau, Term from, Term through, Term to, Term graph);
void rule_same_start(Tableau *tableau, Term from, Term equal, Term to, Term graph);
void rule_same_end(Tableau *tableau, Term from, Term to, Term equal, Term graph);
void rule_monotone(Tableau *tableau, Term from, Term to, Term graph, Term larger);
void rule_no_cycle(Tableau *tableau, Term node, Term graph);

/* A path avoids an edge, or leads to it and on from it without using it again. */
typedef struct {
    Term avoids;
    Term at_start, before; /* the path begins with the edge, or reaches it */
    Term at_end, after;
} SplitCases;

SplitCases split_cases(Terms *terms, Term atom, Term edge);
void rule_split(Tableau *tableau, Term atom, Term edge);

/* If a graph has no edges but those of the singletons in `edges`, a path in it ends among `nodes`
 * or takes one of those edges out of them. */
void rule_cut(Tableau *tableau, Term atom, Term edges, Members nodes);

/* If a graph has no edges but those of `other` and of the singletons in `edges`, a path in it lies
 * in `other` too, or takes one of those edges out of what `other` reaches from its start. */
void rule_frontier(Tableau *tableau, Term atom, Term other, Term edges);

#endif
