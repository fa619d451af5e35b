/* Seeds for a loop that works through what the function owns. An owned object mostly stays with its
 * owner until it is freed, and no owner gains one. Said of each owner in turn, that needs no
 * EXISTS. */
#include "abstraction/infer/owned.h"

#include "program/ownership.h"

static const Expr *only_if(Arena *arena, const Expr *condition, const Expr *then)
{
    return condition ? expr_binary(arena, EXPR_IMPLIES, condition, then) : then;
}

static const Expr *both(Arena *arena, const Expr *a, const Expr *b)
{
    return a ? expr_binary(arena, EXPR_AND, a, b) : b;
}

/* A set of owned objects at entry, and the same expression with the loop's own variables. */
typedef struct {
    const Expr *then, *now;
} Owned;

static const Expr *is_member(Arena *arena, const Variable *owner, const Expr *domain)
{
    return expr_binary(arena, EXPR_MEMBER, expr_bound(arena, owner), domain);
}

/* `is_held` says that the owners named so far are still in their sets. */
static const Expr *say_kept_or_freed(Arena *arena, Owned set, const Expr *is_held)
{
    if (set.then->kind == EXPR_UNION_OF) {
        const Variable *owner = set.then->variable;
        is_held = both(arena, is_held, is_member(arena, owner, set.now->a));
        return expr_quantifier(arena, EXPR_FORALL, owner, expr_old(arena, set.then->a),
                               say_kept_or_freed(arena, (Owned){set.then->b, set.now->b}, is_held));
    }
    if (set.then->kind == EXPR_SINGLETON) {
        const Expr *object = expr_old(arena, set.then->a);
        const Expr *is_kept =
            both(arena, is_held, expr_compare(arena, OPERATOR_EQ, set.now->a, object));
        return only_if(arena, expr_nonzero(arena, object),
                       expr_binary(arena, EXPR_OR, is_kept, expr_unary(arena, EXPR_FREED, object)));
    }
    const Variable *member =
        arena_copy(arena, &(Variable){.name = "x", .type = set.then->type}, sizeof(Variable));
    const Expr *is_kept = both(arena, is_held, is_member(arena, member, set.now));
    return expr_quantifier(arena, EXPR_FORALL, member, expr_old(arena, set.then),
                           expr_binary(arena, EXPR_OR, is_kept,
                                       expr_unary(arena, EXPR_FREED, expr_bound(arena, member))));
}

static const Expr *say_nothing_gained(Arena *arena, Owned set)
{
    if (set.then->kind == EXPR_SINGLETON)
        return only_if(arena, expr_nonzero(arena, set.now->a),
                       expr_compare(arena, OPERATOR_EQ, set.now->a, expr_old(arena, set.then->a)));
    if (set.then->kind != EXPR_UNION_OF)
        return expr_binary(arena, EXPR_SUBSET, set.now, expr_old(arena, set.then));
    const Variable *owner = set.then->variable;
    const Expr *was_owner = is_member(arena, owner, expr_old(arena, set.then->a));
    return expr_quantifier(
        arena, EXPR_FORALL, owner, set.now->a,
        both(arena, was_owner, say_nothing_gained(arena, (Owned){set.then->b, set.now->b})));
}

static bool is_nested_sets(const Expr *set)
{
    return set->kind == EXPR_UNION_OF ? set->a->kind != EXPR_RANGE && is_nested_sets(set->b)
                                      : set->kind == EXPR_SINGLETON || set->kind == EXPR_NODES;
}

Exprs seeds_of_ownership(Arena *arena, const Contract *contract,
                         const Expr *(*moved)(void *context, const Expr *part), void *context)
{
    Exprs sets = owned_sets(arena, contract), seeds = {0};
    VEC_EACH (then, sets) {
        if (!is_nested_sets(*then) ||
            ((*then)->kind == EXPR_SINGLETON && (*then)->a->kind == EXPR_PARAM))
            continue;
        Owned set = {*then, expr_rewrite(arena, *then, moved, context)};
        VEC_PUSH(arena, seeds, say_nothing_gained(arena, set));
        VEC_PUSH(arena, seeds, say_kept_or_freed(arena, set, NULL));
    }
    return seeds;
}
