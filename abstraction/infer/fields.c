/* Candidate propositions about what the nodes' fields hold: which pointer, how great a number,
 * and whether it is the same as when the loop was entered. */
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

/* That a node's field leads into some other structure. */
static void propose_memberships(Terms *terms, Family *family, const Expr *value)
{
    VEC_EACH (link, terms->vocabulary->facts.links) {
        if ((*link)->node != value->type->target || loop_changes_link(terms, *link))
            continue;
        VEC_EACH (root, terms->pointers)
            if (root->expr->type->target == (*link)->node && !root->changes)
                propose(terms, family,
                        expr_binary(terms->arena, EXPR_MEMBER, value,
                                    expr_shape(terms->arena, EXPR_NODES, root->expr, NULL, *link)),
                        3 + root->cost);
    }
}

static void propose_pointer_field(Terms *terms, Family *family, NamedTerm node, const Cell *cell)
{
    const Type *pointee = cell->type->target;
    const Expr *value = load_cell(terms, node.expr, cell);
    NamedTerms others = terms_to(terms, pointee, pointee == family->type ? family : NULL);
    bool is_fixed = !node.changes && !loop_writes_cell(terms, family->type, cell);
    uint32_t cost = node.cost + (node.expr->kind == EXPR_BOUND ? 6
                                 : node.is_bygone              ? BYGONE_COST
                                 : is_fixed                    ? FIXED_COST
                                                               : 1);
    VEC_EACH (other, others)
        if (is_worth_saying(family, node, *other) &&
            (other->expr->kind != EXPR_BOUND || node.expr->kind == EXPR_BOUND))
            propose(terms, family, say_equal(terms, value, other->expr),
                    cost + other->cost + (other->is_bygone ? 4 + BYGONE_COST : 0));
    if (node.expr->variable == family->x && pointee != family->type)
        propose_memberships(terms, family, value);
    if (pointee == family->type || pointee->kind == TYPE_POINTER || pointee->kind == TYPE_FUNCTION)
        return;
    if (node.expr->variable == family->y) {
        propose(
            terms, family,
            say_equal(terms, load_cell(terms, expr_bound(terms->arena, family->x), cell), value),
            2);
        return;
    }
    propose(terms, family, expr_unary(terms->arena, EXPR_VALID, value), node.cost + 2);
    if (terms->body->allocates.count > 0)
        propose(terms, family, expr_unary(terms->arena, EXPR_FRESH, value), node.cost + 2);
}

void propose_order(Terms *terms, Family *family, const Expr *a, const Expr *b, uint32_t cost)
{
    Operator at_most = a->type->is_signed ? OPERATOR_SLE : OPERATOR_ULE;
    if (b->kind == EXPR_CONSTANT)
        b = expr_constant(terms->arena, a->type, expr_constant_value(b));
    if (a->type->size != b->type->size)
        return;
    propose(terms, family, say_equal(terms, a, b), cost);
    if (a->type->is_bool || (family && !terms->orders_data))
        return;
    propose(terms, family, expr_compare(terms->arena, at_most, a, b), cost + 1);
    if (b->kind != EXPR_CONSTANT || b->number != 0 || a->type->is_signed)
        propose(terms, family, expr_compare(terms->arena, at_most, b, a), cost + 1);
}

static void propose_data_field(Terms *terms, Family *family, const NamedTerm *node,
                               const Cell *cell, const NamedTerms *nodes)
{
    const Expr *value = load_cell(terms, node->expr, cell);
    uint32_t cost = node->cost + (node->expr->kind == EXPR_BOUND ? 3 : node->is_bygone ? 10 : 6);
    if (node->expr->variable != family->y)
        VEC_EACH (other, terms->integers)
            propose_order(terms, family, value, other->expr, cost + other->cost);
    VEC_EACH (other, *nodes)
        if (other < node && !is_null(*other) && is_worth_saying(family, *node, *other))
            propose_order(terms, family, value, load_cell(terms, other->expr, cell),
                          cost + other->cost + (other->is_bygone ? 4 : 0) +
                              (terms->orders_data ? 0 : 6));
}

/* That the field holds what another link of the node held, if the loop writes both. */
static void propose_exchanges(Terms *terms, Family *family, const Expr *node, const Cell *cell)
{
    if (cell->kind != CELL_POINTER || cell->type->target != family->type)
        return;
    VEC_EACH (other, family->type->cells)
        if (other != cell && other->type == cell->type &&
            loop_writes_cell(terms, family->type, other))
            propose(terms, family,
                    say_equal(terms, load_cell(terms, node, cell),
                              expr_loop_entry(terms->arena, load_cell(terms, node, other))),
                    7);
}

/* Whether it is only passed around: no contract speaks of it, and the loop makes or frees no
 * object but nodes. */
static bool is_idle_payload(const Terms *terms, const Family *family, const Cell *cell)
{
    TypeKind kind = cell->type->target->kind;
    if (kind == TYPE_STRUCT || kind == TYPE_POINTER || terms->effort >= 2 ||
        cell_is_among(terms, &terms->in_contracts, family->type, cell))
        return false;
    VEC_EACH (type, terms->vocabulary->facts.node_types)
        if (*type != family->type)
            return false;
    return true;
}

static void propose_unchanged(Terms *terms, Family *family, NamedTerm node, const Cell *cell)
{
    const Expr *then = load_cell(terms, seen_from_entry(terms, node), cell);
    uint32_t cost = cell->kind == CELL_INT ? 3 : node.is_bygone ? 10 : 6;
    if (cell->kind == CELL_POINTER && cell->type->target == family->type && !terms->recalls_order)
        cost += OLD_ORDER_COST / 2 + 1;
    propose(
        terms, family,
        say_equal(terms, load_cell(terms, node.expr, cell), expr_loop_entry(terms->arena, then)),
        node.cost + cost);
    if (node.expr->kind == EXPR_BOUND)
        propose_exchanges(terms, family, node.expr, cell);
}

void propose_fields(Terms *terms, Family *family, const NamedTerm *node, const NamedTerms *nodes)
{
    const Places *data = terms->effort >= 2 ? &terms->used : &terms->in_contracts;
    VEC_EACH (cell, family->type->cells) {
        if (cell->kind == CELL_INT && cell->type->kind == TYPE_INT &&
            cell_is_among(terms, data, family->type, cell))
            propose_data_field(terms, family, node, cell, nodes);
        else if (cell->kind == CELL_POINTER &&
                 cell_is_among(terms, &terms->used, family->type, cell) &&
                 !is_idle_payload(terms, family, cell))
            propose_pointer_field(terms, family, *node, cell);
        else
            continue;
        if (node->expr->variable != family->y && !node->changes &&
            loop_writes_cell(terms, family->type, cell))
            propose_unchanged(terms, family, *node, cell);
    }
}
