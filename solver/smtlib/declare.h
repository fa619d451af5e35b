/* The commands that give names their meaning. Each takes a list of the length that its form has. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_DECLARE_H
#define HEAPCHECK_SOLVER_SMTLIB_DECLARE_H

#include "solver/smtlib/context.h"

void declare_sort(SmtContext *context, const Sexpr *command);
void define_sort(SmtContext *context, const Sexpr *command);

/* Also declare-const and define-const, which lack the list of parameters. */
void declare_fun(SmtContext *context, const Sexpr *command);
void define_fun(SmtContext *context, const Sexpr *command);

/* Their names are bound, as outside the logics. A recursive definition is also an assertion, used
 * or not, so no query is sat while it stands. */
void declare_datatypes(SmtContext *context, const Sexpr *command);
void define_recursive(SmtContext *context, const Sexpr *command);

/* Binds a name that must be new. */
void define_name(SmtContext *context, const Sexpr *name, SymbolBinding binding);

#endif
