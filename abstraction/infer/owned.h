/* Guesses at what a loop keeps true of the objects that the `requires` owns. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_OWNED_H
#define HEAPCHECK_ABSTRACTION_INFER_OWNED_H

#include "program/expr_walk.h"

/* `moved` is as for expr_rewrite, and gives the variable that a parameter has become. */
Exprs seeds_of_ownership(Arena *arena, const Contract *contract,
                         const Expr *(*moved)(void *context, const Expr *part), void *context);

#endif
