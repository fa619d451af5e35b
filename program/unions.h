/* Unions of many sets, as in `S->f` and `\union(x \in D; S)`, and the quantifiers that they come
 * to.
 *
 * What a predicate says of such a union, it says of each of its parts or of some. So the frontend
 * rewrites it into quantifiers over plain sets, which the interpreter, the prover and inference all
 * know. A union remains only where it is a value: in `assigns`, and under `\card`. */
#ifndef HEAPCHECK_PROGRAM_UNIONS_H
#define HEAPCHECK_PROGRAM_UNIONS_H

#include "program/expr_walk.h"

/* The `number` of a quantifier that ranges over the parts of a union. */
enum { NAMES_PART = 1 };

/* The union of `part` over each `variable` in the `domain`. */
const Expr *expr_union_of(Arena *arena, const Variable *variable, const Expr *domain,
                          const Expr *part);

/* The set as an EXPR_UNION_OF, if it is one, also within \old. Else NULL. */
const Expr *as_union_of(Arena *arena, const Expr *set);

/* That two sets are disjoint, which may be of different types. */
const Expr *expr_owned_apart(Arena *arena, const Expr *a, const Expr *b);

/* That the parts of an EXPR_UNION_OF are disjoint. */
const Expr *expr_parts_are_apart(Arena *arena, const Expr *union_of);

/* A predicate of the same meaning, in which no other predicate takes an EXPR_UNION_OF. */
const Expr *expr_without_unions(Arena *arena, const Expr *predicate);

#endif
