/* Candidate propositions about paths: which node reaches which, and which lie between two
 * others, now and when the loop was entered. */
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

enum { MIXED_TIMES_COST = 6, SEGMENT_COST = 3 };

/* Where the loop rewires the nodes, one that it has left behind is no landmark. */
static uint32_t cost_now(const Terms *terms, NamedTerm term, const Link *link)
{
    return term.cost + (term.is_bygone && loop_changes_link(terms, link) ? 2 * BYGONE_COST : 0);
}

/* Below a node of a tree there is always a NULL, which no proof can see, so NULL does not count. */
static const Expr *reach_or_list(Arena *arena, const Expr *from, const Expr *to, const Link *link)
{
    if (link->fields.count > 1 && to->kind != EXPR_BOUND)
        return expr_binary(arena, EXPR_MEMBER, to, expr_shape(arena, EXPR_NODES, from, NULL, link));
    return to->kind == EXPR_CONSTANT ? expr_shape(arena, EXPR_DAG, from, NULL, link)
                                     : expr_reach(arena, from, to, link);
}

static void propose_reach(Terms *terms, Family *family, const Link *link, NamedTerm from,
                          NamedTerm to)
{
    Arena *arena = terms->arena;
    bool is_from_any = from.expr->kind == EXPR_BOUND, is_to_any = to.expr->kind == EXPR_BOUND;
    uint32_t cost = is_from_any && !is_to_any ? 3 : !is_to_any && !is_null(to);
    if (is_null(to) && link->fields.count > 1)
        return;
    propose(terms, family, reach_or_list(arena, from.expr, to.expr, link),
            cost + cost_now(terms, from, link) + cost_now(terms, to, link));
    if (!loop_changes_link(terms, link))
        return;
    cost += 1 + from.cost + to.cost - (from.is_earlier && from.cost > 0);
    cost += from.changes || to.changes || (is_from_any && is_null(to)) ? MIXED_TIMES_COST
            : !is_from_any && !is_to_any                               ? FIXED_COST
                                                                       : 0;
    if (!terms->recalls_order && (from.changes || !is_to_any || is_from_any))
        cost += OLD_ORDER_COST;
    propose(terms, family,
            expr_loop_entry(arena, reach_or_list(arena, seen_from_entry(terms, from),
                                                 seen_from_entry(terms, to), link)),
            cost);
}

/* On a ring everything reaches everything, and only what lies between two nodes tells them apart.
 */
static void propose_segments(Terms *terms, Family *family, const Link *link,
                             const NamedTerms *nodes)
{
    Arena *arena = terms->arena;
    VEC_EACH (from, *nodes) {
        VEC_EACH (to, *nodes) {
            if (from == to || is_null(*from) || is_null(*to) || from->expr->kind == EXPR_BOUND ||
                to->expr->kind == EXPR_BOUND || !(from->changes || to->changes))
                continue;
            const Expr *now = expr_shape(arena, EXPR_SEGMENT, from->expr, to->expr, link);
            const Expr *then = expr_shape(arena, EXPR_SEGMENT, seen_from_entry(terms, *from),
                                          seen_from_entry(terms, *to), link);
            const Expr *x = expr_bound(arena, family->x);
            propose(terms, family, expr_binary(arena, EXPR_MEMBER, x, now),
                    (terms->body->has_rings ? 1 : SEGMENT_COST) + from->cost + to->cost);
            if (loop_changes_link(terms, link) && (terms->body->has_rings || terms->effort >= 2))
                propose(terms, family,
                        expr_binary(arena, EXPR_MEMBER, x, expr_loop_entry(arena, then)),
                        3 + from->cost + to->cost);
        }
        if (!is_null(*from) && from->expr->kind != EXPR_BOUND)
            propose(terms, family, expr_shape(arena, EXPR_REACH1, from->expr, from->expr, link),
                    from->cost);
    }
}

/* A new node's link may lead anywhere until it is set. */
static bool may_close_cycle(const Terms *terms, const Link *link)
{
    return terms->body->has_rings || terms->effort >= 2 ||
           types_have(&terms->effects->effects.allocates, link->node);
}

/* Where a list under construction ends, a stale link may lead on, or back. So its nodes are those
 * from its start up to its end. */
static void propose_beginnings(Terms *terms, Family *family, const Link *link,
                               const NamedTerms *nodes)
{
    Arena *arena = terms->arena;
    const Expr *x = expr_bound(arena, family->x);
    VEC_EACH (from, *nodes) {
        if (is_null(*from) || from->expr->kind == EXPR_BOUND || from->expr->kind == EXPR_OFFSET ||
            from->is_bygone)
            continue;
        VEC_EACH (to, *nodes)
            if (from != to && to->changes)
                propose(terms, family,
                        expr_binary(arena, EXPR_MEMBER, x,
                                    expr_shape(arena, EXPR_SEGMENT, from->expr, to->expr, link)),
                        SEGMENT_COST + from->cost + to->cost);
    }
}

void propose_links(Terms *terms, Family *family, const NamedTerms *nodes)
{
    VEC_EACH (link, terms->vocabulary->facts.links) {
        if ((*link)->node != family->type)
            continue;
        VEC_EACH (from, *nodes)
            VEC_EACH (to, *nodes)
                if (!is_null(*from) && is_worth_saying(family, *from, *to))
                    propose_reach(terms, family, *link, *from, *to);
        if ((*link)->fields.count == 1 && may_close_cycle(terms, *link))
            propose_segments(terms, family, *link, nodes);
        else if ((*link)->fields.count == 1 && loop_changes_link(terms, *link))
            propose_beginnings(terms, family, *link, nodes);
    }
}
