/* Guesses at what a loop keeps true of the objects that the `requires` owns. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_OWNED_H
#define HEAPCHECK_ABSTRACTION_INFER_OWNED_H

#include "abstraction/infer/terms.h"

/* `moved` is as for expr_rewrite, and gives the variable that a parameter has become. */
Exprs seeds_of_ownership(Terms *terms, const Expr *(*moved)(void *terms, const Expr *part));

#endif
