/* The built-in functions of SMT-LIB: those of the logics, and the names of those outside. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_OPERATOR_H
#define HEAPCHECK_SOLVER_SMTLIB_OPERATOR_H

#include "solver/smtlib/context.h"

typedef struct BuiltIn BuiltIn;

/* NULL unless the name is an operator of the logics. */
const BuiltIn *built_in_named(const char *name);

/* The same for arithmetic and sizes. A script may give these names meanings of its own. */
const BuiltIn *arithmetic_named(const char *name);

/* Checks the number and sorts of the arguments, which `call` lists after its head. May overwrite
 * them. None is OUTSIDE, but the result may be. */
SmtTerm built_in_apply(SmtContext *context, const BuiltIn *built_in, const Sexpr *call,
                       SmtTerm *arguments);

/* For a name that is neither bound nor ours: OUTSIDE if another theory has it, else an error. */
SmtTerm foreign_symbol(SmtContext *context, const Sexpr *name);

#endif
