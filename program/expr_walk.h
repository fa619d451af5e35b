/* Walks over an expression, to see what it has in it. */
#ifndef HEAPCHECK_PROGRAM_EXPR_WALK_H
#define HEAPCHECK_PROGRAM_EXPR_WALK_H

#include "program/expr.h"

typedef VEC(const Expr *) Exprs;

#define KIND(kind) (UINT64_C(1) << (kind))

/* Whether some part of the expression, which may be NULL, is of one of the kinds. */
bool expr_has(const Expr *expr, uint64_t kinds);

bool expr_uses_variable(const Expr *expr, const Variable *variable);

/* Appends the expression, unless it is NULL, and all its parts, outermost first. */
void expr_list_parts(Arena *arena, const Expr *expr, Exprs *parts);

/* Appends the operands of the outermost &&s. */
void expr_list_conjuncts(Arena *arena, const Expr *expr, Exprs *conjuncts);

/* The pointer below an expression's OFFSETs, which are added to `offset`. */
const Expr *expr_base(const Expr *pointer, int64_t *offset);

#endif
