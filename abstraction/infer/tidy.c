/* Making an inferred invariant readable.
 *
 * Each proposition of a clause brings its own guards, and every node variable ranges over all
 * nodes. Here a guard is said once, and a variable ranges over the set that the premise names. */
#include "abstraction/infer/tidy.h"

#include "program/expr.h"

typedef struct {
    Arena *arena;
    const Function *function;
    const Loop *loop;
} InvariantTidier;

/* A parameter that still has its first value needs no \old. */
static const Expr *plain_parameter(void *context, const Expr *part)
{
    const InvariantTidier *tidier = context;
    if (part->kind == EXPR_OLD)
        return part;
    VEC_EACH (binding, tidier->loop->source->bindings) {
        const Instruction *value = &tidier->function->values.items[binding->value];
        if (part->kind == EXPR_PARAM && value->opcode == OP_PARAM &&
            value->number == part->number && !binding->in_memory &&
            binding->variable == tidier->function->parameters.items[part->number])
            return expr_local(tidier->arena, binding->variable);
    }
    return NULL;
}

static const Expr *joined(Arena *arena, ExprKind kind, const Expr *a, const Expr *b)
{
    return a && b ? expr_binary(arena, kind, a, b) : a ? a : b;
}

static const Expr *without_known(Arena *arena, const Expr *predicate, Exprs *known);

/* Of the conjuncts, those that are not known, or NULL. They are known afterwards. */
static const Expr *new_conjuncts(Arena *arena, const Expr *predicate, Exprs *known)
{
    Exprs conjuncts = {0};
    const Expr *all = NULL;
    expr_list_conjuncts(arena, predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts) {
        bool is_new = true;
        VEC_EACH (fact, *known)
            is_new &= !expr_equal(*fact, *conjunct);
        if (!is_new)
            continue;
        all = joined(arena, EXPR_AND, all, without_known(arena, *conjunct, known));
        VEC_PUSH(arena, *known, *conjunct);
    }
    return all;
}

static const Expr *without_known(Arena *arena, const Expr *predicate, Exprs *known)
{
    uint32_t count = known->count;
    Expr tidy = *predicate;
    if (tidy.kind == EXPR_FORALL) {
        tidy.b = without_known(arena, tidy.b, known);
    } else if (tidy.kind == EXPR_NOT || tidy.kind == EXPR_IMPLIES || tidy.kind == EXPR_OR) {
        tidy.a = new_conjuncts(arena, tidy.a, known);
        known->count = tidy.kind == EXPR_IMPLIES ? known->count : count;
        tidy.b = tidy.b ? new_conjuncts(arena, tidy.b, known) : NULL;
    }
    known->count = count;
    if (!tidy.a != !predicate->a || !tidy.b != !predicate->b)
        return predicate;
    return expr_new(arena, tidy);
}

/* The set of all x of which the predicate holds, if it is that plain. One that starts at a
 * `container_of` may hold a pointer that is no node, which x never is. */
static const Expr *set_of(Arena *arena, const Expr *predicate, const Variable *x)
{
    const Expr *set = NULL, *member = predicate->a;
    if (predicate->kind == EXPR_MEMBER) {
        set = predicate->b;
    } else if (predicate->kind == EXPR_REACH) {
        set = expr_shape(arena, EXPR_NODES, predicate->a, NULL, predicate->link);
        member = predicate->b;
    }
    bool is_plain = set && member->kind == EXPR_BOUND && member->variable == x &&
                    !expr_has(set, KIND(EXPR_BOUND)) && !(set->a && set->a->kind == EXPR_OFFSET);
    return is_plain ? set : NULL;
}

/* Takes a set of x out of the premise, unless what comes before it may be its guard. */
static const Expr *take_domain(Arena *arena, const Expr **premise, const Variable *x)
{
    Exprs conjuncts = {0};
    const Expr *domain = NULL, *rest = NULL;
    bool may_be_guarded = false;
    expr_list_conjuncts(arena, *premise, &conjuncts);
    VEC_EACH (conjunct, conjuncts) {
        const Expr *set = domain ? NULL : set_of(arena, *conjunct, x);
        if (set && !(may_be_guarded && expr_has(set, KIND(EXPR_LOAD))))
            domain = set;
        else
            rest = joined(arena, EXPR_AND, rest, *conjunct);
        may_be_guarded |= !expr_has(*conjunct, KIND(EXPR_BOUND));
    }
    *premise = rest;
    return domain;
}

static const Expr *with_domain(Arena *arena, const Expr *all)
{
    if (all->kind != EXPR_FORALL || all->a ||
        (all->b->kind != EXPR_IMPLIES && all->b->kind != EXPR_NOT))
        return all;
    const Expr *premise = all->b->a, *conclusion = all->b->b;
    const Expr *domain = take_domain(arena, &premise, all->variable);
    if (!domain || (!premise && !conclusion))
        return all;
    const Expr *other = conclusion ? NULL : set_of(arena, premise, all->variable);
    if (other)
        return expr_binary(arena, EXPR_DISJOINT, domain, other);
    other = premise ? NULL : set_of(arena, conclusion, all->variable);
    if (other)
        return expr_binary(arena, EXPR_SUBSET, domain, other);
    return expr_quantifier(arena, EXPR_FORALL, all->variable, domain,
                           conclusion ? joined(arena, EXPR_IMPLIES, premise, conclusion)
                                      : expr_not(arena, premise));
}

const Expr *tidy_invariant(Arena *arena, const Function *function, const Loop *loop,
                           const Expr *predicate)
{
    predicate =
        expr_rewrite(arena, predicate, plain_parameter, &(InvariantTidier){arena, function, loop});
    return with_domain(arena, without_known(arena, predicate, &(Exprs){0}));
}
