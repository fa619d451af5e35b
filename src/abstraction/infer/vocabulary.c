/* The propositions that every loop gets: equality, liveness, links and reachability among its terms
 * and any one or two nodes, now and when the loop was entered. */
#include <assert.h>

#include "abstraction/flow/pointer_type.h"
#include "abstraction/infer/propositions.h"
#include "program/expr.h"

/* Surcharges, for what is less often to the point. */
enum {
    INTEGER_COST = 6,
    MIXED_TIMES_COST = 6,
    FIXED_COST = 6,
    OLD_ORDER_COST = 15,
    SEGMENT_COST = 3
};
enum { MAX_CONSTANTS = 5 };

static const Expr *both(Arena *arena, const Expr *a, const Expr *b)
{
    return !a || !b ? (a ? a : b) : expr_equal(a, b) ? a : expr_binary(arena, EXPR_AND, a, b);
}

static const Expr *only_if(Arena *arena, const Expr *condition, const Expr *guard)
{
    return guard ? expr_binary(arena, EXPR_IMPLIES, condition, guard) : NULL;
}

static bool is_always_valid(const Terms *terms, const Expr *pointer)
{
    const Contract *contract = terms->body->function->contract;
    int64_t position = pointer->kind == EXPR_PARAM ? pointer->number : -1;
    Exprs conjuncts = {0};
    if (pointer->kind == EXPR_GLOBAL || pointer->kind == EXPR_ADDRESS)
        return true;
    VEC_EACH (binding, terms->vocabulary->facts.bindings) {
        const Instruction *value = &terms->body->function->values.items[binding->value];
        if (pointer->kind == EXPR_LOCAL && binding->variable == pointer->variable &&
            value->opcode == OP_PARAM)
            position = value->number;
    }
    if (position < 0 || !contract || loop_changes_lifetimes(terms, pointer->type->target))
        return false;
    VEC_EACH (clause, contract->requires)
        expr_list_conjuncts(terms->arena, clause->predicate, &conjuncts);
    VEC_EACH (conjunct, conjuncts)
        if ((*conjunct)->kind == EXPR_VALID && (*conjunct)->a->kind == EXPR_PARAM &&
            (*conjunct)->a->number == position)
            return true;
    return false;
}

/* What must be valid for the address to be read. An embedded node may be a list's head, which lies
 * in no element though the code takes it for one. */
static const Expr *holder_of(const Terms *terms, const Expr *address)
{
    const Expr *holder = address;
    int64_t offset = 0;
    while (holder->kind == EXPR_OFFSET && holder->number >= 0 &&
           (holder->number > 0 || holder->type->target->kind != TYPE_STRUCT)) {
        offset += holder->number;
        holder = holder->a;
    }
    VEC_EACH (term, terms->pointers)
        if (term->changes && term->expr->kind == EXPR_OFFSET && expr_equal(term->expr->a, holder) &&
            term->expr->number >= 0 && term->expr->number <= offset &&
            offset < term->expr->number + term->expr->type->target->size)
            return term->expr;
    return holder;
}

/* A predicate that holds if the expression can be read, or NULL if it always can. */
static const Expr *guard_of(const Terms *terms, const Expr *expr)
{
    Arena *arena = terms->arena;
    const Expr *first = expr->a ? guard_of(terms, expr->a) : NULL,
               *second = expr->b ? guard_of(terms, expr->b) : NULL;
    switch (expr->kind) {
    case EXPR_LOAD: {
        assert(expr->a);
        const Expr *holder = holder_of(terms, expr->a);
        return is_always_valid(terms, holder)
                   ? first
                   : both(arena, first, expr_unary(arena, EXPR_VALID, holder));
    }
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return first ? expr_new(arena, (Expr){.kind = expr->kind, .a = first}) : NULL;
    case EXPR_AND:
    case EXPR_IMPLIES:
        return both(arena, first, only_if(arena, expr->a, second));
    case EXPR_OR:
        return both(arena, first, only_if(arena, expr_not(arena, expr->a), second));
    case EXPR_CHOICE:
        first = both(arena, first, only_if(arena, expr->a, second));
        return both(arena, first,
                    only_if(arena, expr_not(arena, expr->a), guard_of(terms, expr->c)));
    default:
        return both(arena, first, second);
    }
}

void propose(Terms *terms, Family *family, const Expr *predicate, uint32_t extra_cost)
{
    bool has_x = family && expr_uses_variable(predicate, family->x),
         has_y = family && expr_uses_variable(predicate, family->y);
    Propositions *list = has_y   ? &family->binary
                         : has_x ? &family->unary
                                 : &terms->vocabulary->ground;
    if (!has_y || list->count < MAX_BINARY)
        VEC_PUSH(terms->arena, *list,
                 (Proposition){both(terms->arena, guard_of(terms, predicate), predicate),
                               PLAIN_COST + extra_cost});
}

/* The term as it stands within \at(..., LoopEntry). */
static const Expr *seen_from_entry(const Terms *terms, NamedTerm term)
{
    if (term.expr->kind == EXPR_LOOP_ENTRY)
        return term.expr->a;
    return term.changes
               ? expr_new(terms->arena,
                          (Expr){.kind = EXPR_HERE, .type = term.expr->type, .a = term.expr})
               : term.expr;
}

static const Expr *equal(const Terms *terms, const Expr *a, const Expr *b)
{
    return expr_compare(terms->arena, OPERATOR_EQ, a, b);
}

NamedTerms terms_to(Terms *terms, const Type *type, const Family *family)
{
    NamedTerms found = {0};
    VEC_EACH (term, terms->pointers)
        if (term->expr->type->target == type)
            VEC_PUSH(terms->arena, found, *term);
    VEC_PUSH(
        terms->arena, found,
        (NamedTerm){.expr = expr_constant(terms->arena, terms->body->program->void_pointer, 0)});
    if (family) {
        VEC_PUSH(terms->arena, found, (NamedTerm){.expr = expr_bound(terms->arena, family->x)});
        VEC_PUSH(terms->arena, found, (NamedTerm){.expr = expr_bound(terms->arena, family->y)});
    }
    return found;
}

bool is_worth_saying(const Family *family, NamedTerm a, NamedTerm b)
{
    bool has_y = family && (a.expr->variable == family->y || b.expr->variable == family->y);
    return a.expr != b.expr &&
           (!has_y || a.expr->variable == family->x || b.expr->variable == family->x);
}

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

static void propose_links(Terms *terms, Family *family, const NamedTerms *nodes)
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
            propose(terms, family, equal(terms, value, other->expr),
                    cost + other->cost + (other->is_bygone ? 4 + BYGONE_COST : 0));
    if (node.expr->variable == family->x && pointee != family->type)
        propose_memberships(terms, family, value);
    if (pointee == family->type || pointee->kind == TYPE_POINTER || pointee->kind == TYPE_FUNCTION)
        return;
    if (node.expr->variable == family->y) {
        propose(terms, family,
                equal(terms, load_cell(terms, expr_bound(terms->arena, family->x), cell), value),
                2);
        return;
    }
    propose(terms, family, expr_unary(terms->arena, EXPR_VALID, value), node.cost + 2);
    if (terms->body->allocates.count > 0)
        propose(terms, family, expr_unary(terms->arena, EXPR_FRESH, value), node.cost + 2);
}

static void propose_order(Terms *terms, Family *family, const Expr *a, const Expr *b, uint32_t cost)
{
    Operator at_most = a->type->is_signed ? OPERATOR_SLE : OPERATOR_ULE;
    if (b->kind == EXPR_CONSTANT)
        b = expr_constant(terms->arena, a->type, expr_constant_value(b));
    if (a->type->size != b->type->size)
        return;
    propose(terms, family, equal(terms, a, b), cost);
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
                    equal(terms, load_cell(terms, node, cell),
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
    propose(terms, family,
            equal(terms, load_cell(terms, node.expr, cell), expr_loop_entry(terms->arena, then)),
            node.cost + cost);
    if (node.expr->kind == EXPR_BOUND)
        propose_exchanges(terms, family, node.expr, cell);
}

static void propose_fields(Terms *terms, Family *family, const NamedTerm *node,
                           const NamedTerms *nodes)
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

static void propose_lifetime(Terms *terms, Family *family, NamedTerm term)
{
    Arena *arena = terms->arena;
    const Type *type = term.expr->type->target;
    bool is_variable = term.expr->kind == EXPR_BOUND;
    if (term.expr->kind == EXPR_GLOBAL || term.expr->kind == EXPR_ADDRESS ||
        type->kind == TYPE_FUNCTION)
        return;
    propose(terms, family, expr_unary(arena, EXPR_VALID, term.expr), term.cost);
    if (is_variable && loop_changes_lifetimes(terms, type))
        propose(terms, family, expr_loop_entry(arena, expr_unary(arena, EXPR_VALID, term.expr)), 2);
    if (terms->body->allocates.count > 0)
        propose(terms, family, expr_unary(arena, EXPR_FRESH, term.expr), term.cost);
}

static void propose_for_type(Terms *terms, const Type *type, Family *family)
{
    NamedTerms nodes = terms_to(terms, type, family);
    VEC_EACH (a, nodes) {
        for (const NamedTerm *b = nodes.items; b < a; b++)
            if (is_worth_saying(family, *a, *b))
                propose(terms, family,
                        is_null(*a) ? equal(terms, b->expr, a->expr)
                                    : equal(terms, a->expr, b->expr),
                        a->cost + b->cost +
                            (a->is_bygone || b->is_bygone ? 3 + (family ? BYGONE_COST : 0) : 0));
        if (is_null(*a))
            continue;
        if (!family || a->expr->variable != family->y)
            propose_lifetime(terms, family, *a);
        if (family)
            propose_fields(terms, family, a, &nodes);
    }
    if (family)
        propose_links(terms, family, &nodes);
}

static Exprs find_constants(const Terms *terms)
{
    const Function *function = terms->body->function;
    Offsets numbers = {0};
    Exprs constants = {0};
    VEC_PUSH(terms->arena, numbers, 0);
    VEC_EACH (part, terms->body->contract_parts)
        if ((*part)->kind == EXPR_CONSTANT && (*part)->sort == SORT_INT)
            VEC_PUSH(terms->arena, numbers, expr_constant_value(*part));
    VEC_EACH (user, function->values) {
        if (user->opcode != OP_PHI && (user->opcode != OP_OPERATOR || user->operator<OPERATOR_EQ))
            continue;
        VEC_EACH (operand, user->operands) {
            const Instruction *value = &function->values.items[*operand];
            if (value->opcode == OP_CONSTANT && value->width > 1)
                VEC_PUSH(terms->arena, numbers,
                         (int64_t)word_convert(OPERATOR_SEXT, (uint64_t)value->number, value->width,
                                               64));
        }
    }
    VEC_EACH (number, numbers) {
        const int64_t *first = numbers.items;
        while (*first != *number)
            first++;
        if (first == number && constants.count < MAX_CONSTANTS)
            VEC_PUSH(terms->arena, constants,
                     expr_constant(terms->arena, terms->body->program->int_type, *number));
    }
    return constants;
}

static void propose_integers(Terms *terms)
{
    Exprs constants = find_constants(terms);
    VEC_EACH (a, terms->integers) {
        VEC_EACH (b, terms->integers)
            if (a->changes && (!b->changes || b < a))
                propose_order(terms, NULL, a->expr, b->expr, INTEGER_COST + a->cost + b->cost);
        VEC_EACH (constant, constants)
            if (constant == constants.items || (a->changes && !a->expr->type->is_bool))
                propose_order(terms, NULL, a->expr, *constant,
                              (constant == constants.items && a->changes ? 2 : INTEGER_COST) +
                                  a->cost);
    }
}

static bool has_order(const Exprs *parts)
{
    VEC_EACH (part, *parts)
        if ((*part)->kind == EXPR_OPERATOR && (*part)->operator> OPERATOR_NE &&(*part)->operator<
                                              OPERATOR_ZEXT && expr_has(*part, KIND(EXPR_LOAD)))
            return true;
    return false;
}

static bool has_old_order(const Exprs *parts)
{
    VEC_EACH (part, *parts)
        if (((*part)->kind == EXPR_OLD || (*part)->kind == EXPR_LOOP_ENTRY) &&
            expr_has(*part, KIND(EXPR_REACH) | KIND(EXPR_REACH1) | KIND(EXPR_SEGMENT)))
            return true;
    return false;
}

const Vocabulary *vocabulary_new(Arena *arena, const Body *body, uint32_t loop, uint32_t effort)
{
    Vocabulary *vocabulary = NEW(arena, Vocabulary);
    Terms terms = {.arena = arena,
                   .body = body,
                   .loop = &body->loops.loops.items[loop],
                   .effects = &body->loop_effects[loop],
                   .effort = effort,
                   .orders_data = effort >= 2 || has_order(&body->contract_parts),
                   .recalls_order =
                       effort > 0 || body->has_rings || has_old_order(&body->contract_parts),
                   .vocabulary = vocabulary};
    Types seen = {0};
    find_terms(&terms);
    VEC_EACH (type, vocabulary->facts.node_types) {
        Variable *variables = NEW_ARRAY(arena, Variable, 2);
        variables[0] = (Variable){.name = "x", .type = pointer_type(arena, body->program, *type)};
        variables[1] = (Variable){.name = "y", .type = variables[0].type};
        VEC_PUSH(arena, vocabulary->families,
                 (Family){.type = *type, .x = &variables[0], .y = &variables[1]});
        propose_for_type(&terms, *type, &VEC_LAST(vocabulary->families));
        types_add(arena, &seen, *type);
    }
    VEC_EACH (term, terms.pointers)
        if (types_add(arena, &seen, term->expr->type->target))
            propose_for_type(&terms, term->expr->type->target, NULL);
    propose_integers(&terms);
    propose_from_conditions(&terms);
    propose_from_contracts(&terms);
    return vocabulary;
}
