/* The built-in shapes. Each is spelt out with quantifiers, which serves for goals. Assumed, they
 * also give what follows from them by induction, which instances alone would never reach. */
#include "abstraction/analysis/pointer_type.h"
#include "abstraction/encode/axioms.h"
#include "abstraction/encode/quantifier.h"
#include "program/expr.h"

typedef struct ShapeFact {
    const Expr *shape;
    Bit holds;
    View *view, *back_view; /* the second only if anything asks about the back pointers */
    State state;
    Ptr root, before_root;
} ShapeFact;

static const Variable *node_variable(Arena *arena, const Type *pointer)
{
    Variable *variable = NEW(arena, Variable);
    *variable = (Variable){.name = "n", .type = pointer};
    return variable;
}

static const Expr *field_of(Arena *arena, const Expr *node, int64_t offset)
{
    return expr_load(arena, expr_offset(arena, node, offset, node->type), node->type);
}

const Expr *shape_back_link(Arena *arena, const Expr *shape, const Expr *node)
{
    const Expr *next = field_of(arena, node, shape->link->fields.items[0]);
    const Expr *points_back =
        expr_compare(arena, OPERATOR_EQ, field_of(arena, next, shape->number), node);
    if (shape->kind == EXPR_DRING)
        return points_back;
    return expr_binary(arena, EXPR_IMPLIES, expr_nonzero(arena, next), points_back);
}

/* No link of u and another of v lead to the same node. */
static const Expr *unshared(Arena *arena, const Link *link, const Expr *u, const Expr *v)
{
    const Expr *all = NULL;
    for (uint32_t f = 0; f < link->fields.count; f++) {
        for (uint32_t g = f; g < link->fields.count; g++) {
            const Expr *child = field_of(arena, u, link->fields.items[f]);
            const Expr *apart =
                expr_compare(arena, OPERATOR_NE, child, field_of(arena, v, link->fields.items[g]));
            apart = expr_binary(arena, EXPR_OR, expr_not(arena, expr_nonzero(arena, child)), apart);
            if (f == g)
                apart = expr_binary(arena, EXPR_OR, expr_compare(arena, OPERATOR_EQ, u, v), apart);
            all = all ? expr_binary(arena, EXPR_AND, all, apart) : apart;
        }
    }
    return all;
}

static const Expr *spell_out(Logic *logic, const Expr *shape, bool is_assumed)
{
    Arena *arena = logic->arena;
    const Link *link = shape->link;
    const Type *type = pointer_type(arena, logic->body->program, link->node);
    const Variable *u = node_variable(arena, type), *v = node_variable(arena, type);
    const Expr *root = shape->a, *node = expr_bound(arena, u), *first, *of_each;
    const Expr *nodes =
        expr_new(arena, (Expr){.kind = EXPR_NODES, .type = type, .a = root, .link = link});
    switch (shape->kind) {
    case EXPR_ACYCLIC:
        return expr_quantifier(arena, EXPR_FORALL, u, nodes,
                               expr_not(arena, expr_shape(arena, EXPR_REACH1, node, node, link)));
    case EXPR_DAG:
        return expr_binary(arena, EXPR_AND, expr_unary(arena, EXPR_VALID, nodes),
                           expr_shape(arena, EXPR_ACYCLIC, root, NULL, link));
    case EXPR_TREE:
        first = expr_shape(arena, EXPR_DAG, root, NULL, link);
        if (link->fields.count == 1)
            return first;
        if (is_assumed)
            return expr_unary(arena, EXPR_VALID, nodes);
        of_each = expr_quantifier(arena, EXPR_FORALL, v, nodes,
                                  unshared(arena, link, node, expr_bound(arena, v)));
        break;
    default:
        first = shape->kind == EXPR_DLIST ? expr_shape(arena, EXPR_DAG, root, NULL, link)
                                          : expr_shape(arena, EXPR_REACH1, root, root, link);
        of_each = shape_back_link(arena, shape, node);
    }
    return expr_binary(arena, EXPR_AND, first,
                       expr_quantifier(arena, EXPR_FORALL, u, nodes, of_each));
}

/* Along one field, a way without a cycle ends somewhere. A root that is no node is its own end, and
 * may be no pointer that a name can stand for. */
static Bit name_end(Logic *logic, View *view, Ptr root)
{
    const Type *node = view->link->node;
    Ptr end = ptr_unknown_to(&logic->pointers, node, ANY_EPOCH);
    Bit goes_on = heap_is_valid(&logic->heap, view->state, end, node);
    Bit ends = bit_and(logic->circuit, bit_not(goes_on),
                       view_reach(&logic->graphs, view, root, end, NO_PTR));
    return bit_implies(logic->circuit, heap_is_valid(&logic->heap, view->state, root, node), ends);
}

Bit claim_shape(Logic *logic, const Expr *expr, bool wanted, Side side, Context context)
{
    bool is_assumed = wanted && side == SIDE_ASSUME, is_chain = expr->link->fields.count == 1;
    Bit holds = claim(logic, spell_out(logic, expr, is_assumed), wanted, side, context);
    if (is_assumed && !is_chain && (expr->kind == EXPR_DAG || expr->kind == EXPR_TREE)) {
        Bit has_spines = bit_new_as(logic->circuit, "spines end");
        spines_note(logic, expr, has_spines, context);
        holds = bit_and(logic->circuit, holds, has_spines);
    }
    if (!is_assumed || expr->kind == EXPR_DAG || (expr->kind == EXPR_TREE && is_chain))
        return holds;
    ShapeFact fact = {.shape = expr,
                      .view = graphs_view(&logic->graphs, expr->link, context.state),
                      .state = context.state,
                      .root = encode_scalar(logic, expr->a, context).term.id};
    if (expr->kind == EXPR_ACYCLIC && is_chain)
        return bit_and(logic->circuit, holds, name_end(logic, fact.view, fact.root));
    fact.holds = bit_new_as(logic->circuit, "has its shape");
    view_add_name(&logic->graphs, fact.view, fact.root);
    VEC_PUSH(logic->arena, logic->shape_facts, fact);
    return bit_and(logic->circuit, holds, fact.holds);
}

void shapes_grow(Logic *logic)
{
    VEC_EACH (fact, logic->shape_facts) {
        const Expr *shape = fact->shape;
        const Link *back =
            shape->kind >= EXPR_DLIST
                ? graphs_link_in_use(&logic->graphs, shape->link->node, shape->number)
                : NULL;
        views_share_names(&logic->graphs, fact->view, fact->view);
        if (!back)
            continue;
        if (!fact->back_view) {
            logic->pointers.depth = 1;
            fact->back_view = graphs_view(&logic->graphs, back, fact->state);
            fact->before_root = heap_read(&logic->heap, fact->state,
                                          ptr_move(&logic->pointers, fact->root, shape->number), 0)
                                    .id;
            view_add_name(&logic->graphs, fact->view, fact->before_root);
        }
        views_share_names(&logic->graphs, fact->view, fact->back_view);
        views_share_names(&logic->graphs, fact->back_view, fact->view);
    }
}

static Bit is_member(Logic *logic, const ShapeFact *fact, Ptr p)
{
    Bit is_reached = view_closure(&logic->graphs, fact->view, fact->root, p, NO_PTR);
    return bit_and(logic->circuit, is_reached, bit_not(ptr_is_null(&logic->pointers, p)));
}

/* Which of the graph's names are members, where `applies` holds. */
static Predicate *tabulate_members(Logic *logic, const ShapeFact *fact, const Graph *graph,
                                   Bit applies)
{
    Predicate *member = graph_predicate(&logic->graphs, graph, "member");
    for (uint32_t x = 0; x < graph->names.count; x++)
        member->bits[x] =
            bit_and(logic->circuit, applies, is_member(logic, fact, graph->names.items[x].pointer));
    return member;
}

/* On a ring every member lies behind x. In a list, those that reach x and what lies before them. */
static Bit is_behind(Logic *logic, const ShapeFact *fact, Ptr x, Ptr y)
{
    Bit is_in = is_member(logic, fact, y);
    if (fact->shape->kind == EXPR_DRING)
        return is_in;
    is_in = bit_and(logic->circuit, is_in, view_closure(&logic->graphs, fact->view, y, x, NO_PTR));
    return bit_or(logic->circuit, is_in,
                  view_closure(&logic->graphs, fact->back_view, fact->before_root, y, NO_PTR));
}

static void close_back_links(Logic *logic, const ShapeFact *fact)
{
    const Graph *graph = fact->view->layers.items[0].graph;
    const Name *names = graph->names.items;
    uint32_t count = graph->names.count;
    Predicate *member = tabulate_members(logic, fact, graph, fact->holds);
    Predicate *behind = predicate_new(logic->circuit, "behind", count, count);
    Predicate *back = predicate_new(logic->circuit, "reaches_back", count, count);
    for (uint32_t x = 0; x < count; x++) {
        for (uint32_t y = 0; y < count && member->bits[x] != BIT_FALSE; y++) {
            *predicate_at(behind, x, y) =
                is_behind(logic, fact, names[x].pointer, names[y].pointer);
            *predicate_at(back, x, y) = view_closure(&logic->graphs, fact->back_view,
                                                     names[x].pointer, names[y].pointer, NO_PTR);
        }
    }
    ASSERT_FOR_ALL(logic->circuit, AXIOM_BACK_TO_ALL_BEHIND, member, behind, back);
    ASSERT_FOR_ALL(logic->circuit, AXIOM_BACK_ONLY_BEHIND, member, behind, back);
}

/* A link out of a member, or the root, which no link leads to. */
typedef struct {
    Ptr from, to;
    uint32_t field;
    Bit is_on;
    bool is_cut;
} Branch;

typedef VEC(Branch) Branches;

static Branches list_branches(Logic *logic, const ShapeFact *fact, const Layer *layer, Bit applies)
{
    const Graph *graph = layer->graph;
    Branches branches = {0};
    VEC_PUSH(logic->arena, branches, (Branch){NULL_PTR, fact->root, UINT32_MAX, applies, true});
    for (uint32_t i = 0; i < layer->edges.count; i++) {
        const Edge *edge = &layer->edges.items[i];
        if (edge->is_on == BIT_FALSE)
            continue;
        Bit is_on = bit_and(logic->circuit, applies, is_member(logic, fact, edge->from));
        for (uint32_t f = 0; f < graph->link->fields.count; f++)
            VEC_PUSH(logic->arena, branches,
                     (Branch){edge->from, edge->to[f], f, is_on, graph->sources.items[i].is_cut});
    }
    return branches;
}

/* Whether they are two links of the tree, of which neither can lie on a hop from the other. */
static Bit branches_fork(Logic *logic, const Branch *a, const Branch *b)
{
    if (a->is_cut != b->is_cut || (!a->is_cut && a->from != b->from))
        return BIT_FALSE;
    Bit same = a->field == b->field ? ptr_equal(&logic->pointers, a->from, b->from) : BIT_FALSE;
    return bit_all(logic->circuit, (Bit[]){a->is_on, b->is_on, bit_not(same)}, 3);
}

static void close_branches(Logic *logic, const Graph *graph, Branches branches,
                           const Predicate *null)
{
    Circuit *circuit = logic->circuit;
    Predicate *forks = predicate_new(circuit, "forks", branches.count, branches.count);
    Predicate *leads = predicate_new(circuit, "leads", branches.count, graph->names.count);
    Predicate *is_on = predicate_new(circuit, "in_tree", branches.count, 1);
    Predicate *leads_back = predicate_new(circuit, "leads_back", branches.count, 1);
    for (uint32_t a = 0; a < branches.count; a++) {
        const Branch *branch = &branches.items[a];
        for (uint32_t b = 0; b < a; b++)
            *predicate_at(forks, a, b) = branches_fork(logic, branch, &branches.items[b]);
        for (uint32_t z = 0; z < graph->names.count; z++)
            *predicate_at(leads, a, z) =
                graph_hop(&logic->graphs, graph, branch->to, graph->names.items[z].pointer);
        if (branch->is_cut)
            continue;
        is_on->bits[a] = branch->is_on;
        leads_back->bits[a] = graph_hop(&logic->graphs, graph, branch->to, branch->from);
    }
    ASSERT_FOR_ALL(circuit, AXIOM_BRANCHES, forks, leads, null);
    ASSERT_FOR_ALL(circuit, AXIOM_NO_WAY_UP, is_on, leads_back);
}

static void close_subtrees(Logic *logic, const Graph *graph, const Predicate *member,
                           const Predicate *null)
{
    uint32_t count = graph->names.count;
    Predicate *apart = predicate_new(logic->circuit, "apart", count, count);
    Indices inner = {0}; /* the names that may hop to another */
    for (uint32_t x = 0; x < count; x++) {
        Ptr name = graph->names.items[x].pointer;
        if (name == NULL_PTR || graph_is_cut(&logic->graphs, graph, name) == BIT_TRUE)
            continue;
        VEC_EACH (y, inner) {
            Bit facts[] = {member->bits[x], member->bits[*y],
                           bit_not(*predicate_at(graph->hop, x, *y)),
                           bit_not(*predicate_at(graph->hop, *y, x))};
            *predicate_at(apart, x, *y) = bit_all(logic->circuit, facts, COUNT_OF(facts));
        }
        VEC_PUSH(logic->arena, inner, x);
    }
    ASSERT_FOR_ALL(logic->circuit, AXIOM_SUBTREES, apart, graph->hop, null);
}

/* The hops among the members have no cycle, and in a tree they never meet. */
static void close_layer(Logic *logic, const ShapeFact *fact, const Layer *layer)
{
    const Graph *graph = layer->graph;
    Bit applies = bit_and(logic->circuit, fact->holds, layer->condition);
    Predicate *member = tabulate_members(logic, fact, graph, applies);
    ASSERT_FOR_ALL(logic->circuit, AXIOM_NO_CYCLE, member, graph->hop, graph->equal);
    if (fact->shape->kind != EXPR_TREE)
        return;
    Predicate *null = graph_predicate(&logic->graphs, graph, "null");
    for (uint32_t x = 0; x < graph->names.count; x++)
        null->bits[x] = ptr_is_null(&logic->pointers, graph->names.items[x].pointer);
    close_subtrees(logic, graph, member, null);
    close_branches(logic, graph, list_branches(logic, fact, layer, applies), null);
}

void shapes_close(Logic *logic)
{
    VEC_EACH (fact, logic->shape_facts) {
        if (fact->back_view)
            close_back_links(logic, fact);
        if (fact->shape->kind < EXPR_DLIST)
            VEC_EACH (layer, fact->view->layers)
                close_layer(logic, fact, layer);
    }
}
