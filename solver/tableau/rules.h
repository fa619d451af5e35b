/* The rules of the calculus. Each call adds one instance as a clause, unless it is there already.
 * docs/solver-proofs.md lists them under the same names, and the checker has its own account of
 * each. */
#ifndef HEAPCHECK_SOLVER_TABLEAU_RULES_H
#define HEAPCHECK_SOLVER_TABLEAU_RULES_H

#include "solver/tableau/state.h"

void rule_transitive(Tableau *tableau, SmtTerm a, SmtTerm b, SmtTerm c);
void rule_congruent(Tableau *tableau, SmtTerm element, SmtTerm equal, SmtTerm set);
void rule_include(Tableau *tableau, SmtTerm element, SmtTerm inclusion);
void rule_within(Tableau *tableau, SmtTerm part, SmtTerm middle, SmtTerm whole);

/* An operand lies within its union, and an intersection or difference within its operand. */
void rule_part(Tableau *tableau, SmtTerm part, SmtTerm whole);

/* Gives a subset or acyclicity atom its witness, if it has none. */
void rule_witness(Tableau *tableau, SmtTerm atom);

/* A set has a higher rank than its member, and than `low` if the member has. */
void rule_founded(Tableau *tableau, SmtTerm low, SmtTerm member, SmtTerm set);

void rule_edge(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph);
void rule_join(Tableau *tableau, SmtTerm from, SmtTerm through, SmtTerm to, SmtTerm graph);
void rule_same_start(Tableau *tableau, SmtTerm from, SmtTerm equal, SmtTerm to, SmtTerm graph);
void rule_same_end(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm equal, SmtTerm graph);
void rule_monotone(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph, SmtTerm larger);
void rule_no_cycle(Tableau *tableau, SmtTerm node, SmtTerm graph);

/* A path avoids an edge, or leads to it and on from it without using it again. */
typedef struct {
    SmtTerm avoids;
    SmtTerm at_start, before; /* the path begins with the edge, or reaches it */
    SmtTerm at_end, after;
} SplitCases;

SplitCases split_cases(SmtTerms *terms, SmtTerm atom, SmtTerm edge);
void rule_split(Tableau *tableau, SmtTerm atom, SmtTerm edge);

/* If a graph has no edges but those of the singletons in `edges`, a path in it ends among `nodes`
 * or takes one of those edges out of them. */
void rule_cut(Tableau *tableau, SmtTerm atom, SmtTerm edges, Members nodes);

/* If a graph has no edges but those of `other` and of the singletons in `edges`, a path in it lies
 * in `other` too, or takes one of those edges out of what `other` reaches from its start. */
void rule_frontier(Tableau *tableau, SmtTerm atom, SmtTerm other, SmtTerm edges);

#endif
