/* Making and comparing Exprs. The constructors work out sorts and types and assume that their
 * operands fit; they fold only what they say. Integer constants are kept zero-extended. */
#ifndef HEAPCHECK_PROGRAM_EXPR_H
#define HEAPCHECK_PROGRAM_EXPR_H

#include "program/program.h"

/* A copy of `fields`, with the sort that its kind and type imply. */
const Expr *expr_new(Arena *arena, Expr fields);

/* Whether it is a mathematical integer. */
static inline bool expr_is_exact(const Expr *expr)
{
    return expr->sort == SORT_INT && expr->type->size == EXACT_SIZE;
}

/* The bits of a scalar, or 1 for a predicate. */
static inline uint32_t expr_width(const Expr *expr)
{
    return expr->sort == SORT_PREDICATE ? 1 : 8 * (uint32_t)expr->type->size;
}

const Expr *expr_truth(Arena *arena, bool value);

/* An integer, cut to the width of `type`, or a pointer. */
const Expr *expr_constant(Arena *arena, const Type *type, int64_t number);

/* An integer constant as its type reads it: sign-extended if that is signed. */
int64_t expr_constant_value(const Expr *constant);

const Expr *expr_param(Arena *arena, const Type *type, int64_t position);
const Expr *expr_local(Arena *arena, const Variable *variable);
const Expr *expr_bound(Arena *arena, const Variable *variable);

/* `type` is that of the resulting pointer; void * will do below a load. A member of a member
 * becomes one offset. */
const Expr *expr_offset(Arena *arena, const Expr *pointer, int64_t bytes, const Type *type);
const Expr *expr_load(Arena *arena, const Expr *address, const Type *type);

/* These three return a constant or a PARAM as it is. */
const Expr *expr_old(Arena *arena, const Expr *a);
const Expr *expr_loop_entry(Arena *arena, const Expr *a);
const Expr *expr_here(Arena *arena, const Expr *a);

/* Cancels a NOT, and turns == into != and back. */
const Expr *expr_not(Arena *arena, const Expr *a);

/* VALID, FRESH, FREED or SINGLETON. */
const Expr *expr_unary(Arena *arena, ExprKind kind, const Expr *a);

/* A connective, OUTSIDE, or an operation or relation on sets. */
const Expr *expr_binary(Arena *arena, ExprKind kind, const Expr *a, const Expr *b);

/* From OPERATOR_EQ to OPERATOR_SLE. */
const Expr *expr_compare(Arena *arena, Operator comparison, const Expr *a, const Expr *b);

/* From OPERATOR_ADD to OPERATOR_ASHR; the result has a's type. */
const Expr *expr_arithmetic(Arena *arena, Operator operation, const Expr *a, const Expr *b);

/* An integer or a predicate as the integer `type`, by C's rules. Constants are folded. */
const Expr *expr_convert(Arena *arena, const Expr *a, const Type *type);

/* A predicate as it is, and a scalar as "not zero". */
const Expr *expr_nonzero(Arena *arena, const Expr *a);

const Expr *expr_choice(Arena *arena, const Expr *condition, const Expr *then,
                        const Expr *otherwise);

/* FORALL or EXISTS. `set` may be NULL as contract.h says. */
const Expr *expr_quantifier(Arena *arena, ExprKind kind, const Variable *variable, const Expr *set,
                            const Expr *body);

/* From REACH to TREE; `b` is NULL for those that take one node. A set has a's type. */
const Expr *expr_shape(Arena *arena, ExprKind kind, const Expr *a, const Expr *b, const Link *link);
const Expr *expr_reach(Arena *arena, const Expr *from, const Expr *to, const Link *link);

/* The link of the one field at `offset`. */
const Link *link_new(Arena *arena, const Type *node, int64_t offset);

bool link_equal(const Link *a, const Link *b);

/* Whether they are built alike, up to the identity of quantified variables. Either may be NULL. */
bool expr_equal(const Expr *a, const Expr *b);

/* A copy in which `replace` has had its say on each part, outermost first. Where it returns NULL,
 * the part's own parts get their turn. */
const Expr *expr_rewrite(Arena *arena, const Expr *expr,
                         const Expr *(*replace)(void *context, const Expr *part), void *context);

/* The expression with a quantified variable replaced, or \result if that is NULL. */
const Expr *expr_substitute(Arena *arena, const Expr *expr, const Variable *variable,
                            const Expr *value);

#endif
