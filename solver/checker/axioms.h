/* What the checker believes of sets and graphs. A step names a rule and its arguments, and the
 * clauses are built here, so no step can bring in anything but an instance of these. */
#ifndef HEAPCHECK_SOLVER_CHECKER_AXIOMS_H
#define HEAPCHECK_SOLVER_CHECKER_AXIOMS_H

#include "solver/checker/clauses.h"
#include "solver/smtlib/context.h"

/* Adds the clauses of a `define`, a `witness` or a rule. A bad step fails as bad input does. */
void add_axiom(SmtContext *context, ClauseSet *clauses, const Sexpr *step);

/* The items of a step from `first` on, as terms within the logics. */
TermList read_arguments(SmtContext *context, const Sexpr *step, uint32_t first);

/* The items of a list after its head, which must be so many sets of untyped MLSS. */
TermList read_untyped_sets(SmtContext *context, const Sexpr *list, uint32_t count);

#endif
