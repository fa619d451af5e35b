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

/* A loop that walks one list, and frees its nodes with what they own. */
typedef struct {
    Arena *arena;
    const Expr *rest; /* the nodes from its cursor on */
} Sweep;

static const Expr *is_passed(Sweep sweep, const Variable *node)
{
    Arena *arena = sweep.arena;
    return expr_binary(arena, EXPR_AND, is_member(arena, node, expr_loop_entry(arena, sweep.rest)),
                       expr_not(arena, is_member(arena, node, sweep.rest)));
}

/* NULL if the set has nothing to do with such nodes. `passed` is of an owner named so far. */
static const Expr *say_freed_if_passed(Sweep sweep, const Expr *set, const Expr *passed)
{
    Arena *arena = sweep.arena;
    const Expr *then = expr_loop_entry(arena, set->kind == EXPR_NODES ? set : set->a),
               *object = then;
    const Variable *member =
        set->kind == EXPR_NODES
            ? arena_copy(arena, &(Variable){.name = "x", .type = set->type}, sizeof(Variable))
            : set->variable;
    if (member && member->type == sweep.rest->type)
        passed = is_passed(sweep, member);
    if (set->kind == EXPR_UNION_OF) {
        const Expr *inner = say_freed_if_passed(sweep, set->b, passed);
        return inner ? expr_quantifier(arena, EXPR_FORALL, member, then, inner) : NULL;
    }
    if (!passed)
        return NULL;
    if (member)
        object = expr_bound(arena, member);
    const Expr *fate =
        expr_choice(arena, passed, expr_not(arena, expr_unary(arena, EXPR_VALID, object)),
                    expr_unary(arena, EXPR_WHOLE, object));
    return member ? expr_quantifier(arena, EXPR_FORALL, member, then, fate)
                  : only_if(arena, expr_nonzero(arena, object), fate);
}

/* The lists of the other owners stay as they are. */
static const Expr *say_others_stay(Sweep sweep, const Expr *set)
{
    Arena *arena = sweep.arena;
    if (set->kind != EXPR_UNION_OF || set->b->kind != EXPR_NODES ||
        !link_equal(set->b->link, sweep.rest->link))
        return NULL;
    const Expr *then = expr_loop_entry(arena, set->b);
    const Expr *stays = both(arena, expr_shape(arena, EXPR_DAG, set->b->a, NULL, set->b->link),
                             expr_binary(arena, EXPR_SET_EQUAL, set->b, then));
    const Expr *starts_other =
        expr_not(arena, expr_binary(arena, EXPR_MEMBER, expr_loop_entry(arena, set->b->a),
                                    expr_loop_entry(arena, sweep.rest)));
    return expr_quantifier(arena, EXPR_FORALL, set->variable, expr_loop_entry(arena, set->a),
                           only_if(arena, starts_other, stays));
}

static void add_sweeps(const Terms *terms, const Expr *set, Exprs *seeds)
{
    VEC_EACH (link, terms->vocabulary->facts.links) {
        VEC_EACH (cursor, terms->pointers) {
            if (!cursor->changes || cursor->expr->kind != EXPR_LOCAL ||
                cursor->expr->type->target != (*link)->node || (*link)->fields.count > 1)
                continue;
            Sweep sweep = {terms->arena,
                           expr_shape(terms->arena, EXPR_NODES, cursor->expr, NULL, *link)};
            const Expr *found[] = {say_freed_if_passed(sweep, set, NULL),
                                   say_others_stay(sweep, set)};
            for (size_t i = 0; i < COUNT_OF(found); i++)
                if (found[i])
                    VEC_PUSH(terms->arena, *seeds, found[i]);
        }
    }
}

Exprs seeds_of_ownership(Terms *terms, const Expr *(*moved)(void *terms, const Expr *part))
{
    Arena *arena = terms->arena;
    Exprs sets = owned_sets(arena, terms->body->function->contract), seeds = {0};
    VEC_EACH (then, sets) {
        if (!is_nested_sets(*then) ||
            ((*then)->kind == EXPR_SINGLETON && (*then)->a->kind == EXPR_PARAM))
            continue;
        Owned set = {*then, expr_rewrite(arena, *then, moved, terms)};
        VEC_PUSH(arena, seeds, say_nothing_gained(arena, set));
        VEC_PUSH(arena, seeds, say_kept_or_freed(arena, set, NULL));
        if (terms->effects->effects.frees.count > 0 && expr_equal(set.then, set.now))
            add_sweeps(terms, set.now, &seeds);
    }
    return seeds;
}
