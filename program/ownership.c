/* A part of a clause becomes a set by the union over the quantifiers around it. */
#include "program/ownership.h"

/* A quantifier, or a condition under which a part of a clause counts. */
typedef struct ClauseEnclosure {
    const Expr *quantifier, *condition;
    const struct ClauseEnclosure *outer;
} ClauseEnclosure;

static void add_set(Arena *arena, const Expr *set, const ClauseEnclosure *around, Exprs *sets)
{
    for (; around; around = around->outer) {
        const Expr *quantifier = around->quantifier;
        if (!quantifier)
            set = expr_choice(arena, around->condition, set,
                              expr_new(arena, (Expr){.kind = EXPR_EMPTY}));
        else if (expr_uses_variable(set, quantifier->variable))
            set = expr_union_of(arena, quantifier->variable, quantifier->a, set);
    }
    VEC_EACH (known, *sets)
        if (expr_equal(*known, set))
            return;
    VEC_PUSH(arena, *sets, set);
}

static const Expr *as_set(Arena *arena, const Expr *expr)
{
    return expr->sort == SORT_SET ? expr : expr_unary(arena, EXPR_SINGLETON, expr);
}

static void find_owned(Arena *arena, const Expr *expr, const ClauseEnclosure *around, Exprs *sets);

static void find_owned_if(Arena *arena, const Expr *condition, const Expr *expr,
                          const ClauseEnclosure *around, Exprs *sets)
{
    /* A singleton has no NULL in it anyway. */
    bool is_implied = expr->kind == EXPR_WHOLE && expr->a->sort == SORT_POINTER &&
                      expr_equal(condition, expr_nonzero(arena, expr->a));
    find_owned(arena, expr, is_implied ? around : &(ClauseEnclosure){NULL, condition, around},
               sets);
}

static void find_owned(Arena *arena, const Expr *expr, const ClauseEnclosure *around, Exprs *sets)
{
    if (!expr_has(expr, KIND(EXPR_WHOLE)))
        return;
    switch (expr->kind) {
    case EXPR_WHOLE:
        add_set(arena, as_set(arena, expr->a), around, sets);
        break;
    case EXPR_AND:
        find_owned(arena, expr->a, around, sets);
        find_owned(arena, expr->b, around, sets);
        break;
    case EXPR_OR:
        find_owned_if(arena, expr->a, expr->a, around, sets);
        find_owned_if(arena, expr_not(arena, expr->a), expr->b, around, sets);
        break;
    case EXPR_IMPLIES:
    case EXPR_CHOICE:
        find_owned_if(arena, expr->a, expr->b, around, sets);
        if (expr->c)
            find_owned_if(arena, expr_not(arena, expr->a), expr->c, around, sets);
        break;
    case EXPR_FORALL:
        find_owned(arena, expr->b, &(ClauseEnclosure){expr, NULL, around}, sets);
        break;
    default:
        break;
    }
}

Exprs owned_sets(Arena *arena, const Contract *contract)
{
    Exprs sets = {0};
    if (contract)
        VEC_EACH (clause, contract->requires)
            find_owned(arena, clause->predicate, NULL, &sets);
    return sets;
}

static bool is_path(const Expr *expr, const ClauseEnclosure *around)
{
    switch (expr->kind) {
    case EXPR_PARAM:
    case EXPR_RESULT:
    case EXPR_GLOBAL:
        return expr->sort == SORT_POINTER;
    case EXPR_BOUND:
        while (around && around->quantifier->variable != expr->variable)
            around = around->outer;
        return around && is_path(around->quantifier->a, around->outer);
    case EXPR_LOAD:
        return expr->sort == SORT_POINTER && is_path(expr->a, around);
    case EXPR_OFFSET:
    case EXPR_INDEX:
    case EXPR_SINGLETON:
    case EXPR_NODES:
        return is_path(expr->a, around);
    default:
        return false;
    }
}

static void find_reached(Arena *arena, const Expr *expr, const ClauseEnclosure *around, Exprs *sets)
{
    if (!expr || expr->kind == EXPR_OLD)
        return;
    if ((expr->kind == EXPR_NODES || expr->kind == EXPR_LOAD) && is_path(expr, around))
        add_set(arena, as_set(arena, expr), around, sets);
    bool binds = expr->variable && expr->a;
    find_reached(arena, expr->a, around, sets);
    find_reached(arena, expr->b, binds ? &(ClauseEnclosure){expr, NULL, around} : around, sets);
    find_reached(arena, expr->c, around, sets);
}

Exprs reached_sets(Arena *arena, const Contract *contract)
{
    Exprs sets = {0};
    VEC_EACH (clause, contract->ensures)
        find_reached(arena, clause->predicate, NULL, &sets);
    VEC_EACH (clause, contract->requires)
        find_reached(arena, clause->predicate, NULL, &sets);
    return sets;
}

static bool has_ownership(const Expr *expr)
{
    return expr &&
           (expr->kind == EXPR_WHOLE || (expr->variable && expr->a && expr->number == NAMES_PART) ||
            has_ownership(expr->a) || has_ownership(expr->b) || has_ownership(expr->c));
}

bool speaks_of_ownership(const Contract *contract)
{
    VEC_EACH (clause, contract->requires)
        if (has_ownership(clause->predicate))
            return true;
    VEC_EACH (clause, contract->ensures)
        if (has_ownership(clause->predicate))
            return true;
    return false;
}
