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
        Bit has_spines = bit_new(logic->circuit);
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
    fact.holds = bit_new(logic->circuit);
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

/* What a member reaches backwards is what reaches it, and what lies before the first member. */
static void close_back_links(Logic *logic, const ShapeFact *fact)
{
    Circuit *circuit = logic->circuit;
    Graphs *graphs = &logic->graphs;
    const Graph *graph = fact->view->layers.items[0].graph;
    VEC_EACH (x, graph->names) {
        Bit applies = bit_and(circuit, fact->holds, is_member(logic, fact, x->pointer));
        VEC_EACH (y, graph->names) {
            Bit is_behind = is_member(logic, fact, y->pointer);
            if (fact->shape->kind == EXPR_DLIST) {
                is_behind =
                    bit_and(circuit, is_behind,
                            view_closure(graphs, fact->view, y->pointer, x->pointer, NO_PTR));
                is_behind = bit_or(
                    circuit, is_behind,
                    view_closure(graphs, fact->back_view, fact->before_root, y->pointer, NO_PTR));
            }
            Bit reaches = view_closure(graphs, fact->back_view, x->pointer, y->pointer, NO_PTR);
            ASSERT_INSTANCE(circuit, AXIOM_BACK_LINKS, bit_not(applies),
                            bit_iff(circuit, reaches, is_behind));
        }
    }
}

/* The hops among the members have no cycle, and in a tree they never meet. */
static void close_hops(Logic *logic, const ShapeFact *fact, const Graph *graph, Bit applies)
{
    Circuit *circuit = logic->circuit;
    uint32_t count = graph->names.count;
    Bit *outside = NEW_ARRAY(logic->arena, Bit, count),
        *hops = NEW_ARRAY(logic->arena, Bit, (size_t)count * count);
    bool *is_sink = NEW_ARRAY(logic->arena, bool, count);
    for (uint32_t x = 0; x < count; x++) {
        Ptr name = graph->names.items[x].pointer;
        outside[x] = bit_not(bit_and(circuit, applies, is_member(logic, fact, name)));
        is_sink[x] = name == NULL_PTR || graph_is_cut(&logic->graphs, graph, name) == BIT_TRUE;
        for (uint32_t y = 0; y < count; y++)
            hops[x * count + y] = bit_related(circuit, graph->hops, x, y);
    }
    for (uint32_t x = 0; x < count; x++) {
        for (uint32_t y = 0; y < x && !is_sink[x]; y++) {
            Bit down = hops[x * count + y], up = hops[y * count + x];
            if (is_sink[y])
                continue;
            Bit same = ptr_equal(&logic->pointers, graph->names.items[x].pointer,
                                 graph->names.items[y].pointer);
            ASSERT_INSTANCE(circuit, AXIOM_NO_CYCLE, outside[x], bit_not(down), bit_not(up), same);
            if (fact->shape->kind != EXPR_TREE)
                continue;
            Bit apart = bit_not(bit_any(circuit, (Bit[]){outside[x], outside[y], down, up}, 4));
            for (uint32_t z = 0; z < count; z++)
                if (z != x && z != y)
                    ASSERT_INSTANCE(circuit, AXIOM_SUBTREES, bit_not(apart),
                                    bit_not(hops[x * count + z]), bit_not(hops[y * count + z]),
                                    ptr_is_null(&logic->pointers, graph->names.items[z].pointer));
        }
    }
}

/* A link out of a member, or the root, which no link leads to. */
typedef struct {
    Ptr from, to;
    uint32_t field;
    Bit is_on;
} Branch;

typedef VEC(Branch) Branches;

static void keep_apart(Logic *logic, const Graph *graph, const Branches *branches)
{
    Circuit *circuit = logic->circuit;
    VEC_EACH (a, *branches) {
        for (const Branch *b = branches->items; b < a; b++) {
            Bit same =
                a->field == b->field ? ptr_equal(&logic->pointers, a->from, b->from) : BIT_FALSE;
            Bit differ = bit_all(circuit, (Bit[]){a->is_on, b->is_on, bit_not(same)}, 3);
            VEC_EACH (name, graph->names) {
                Bit clause[4] = {bit_not(differ), ptr_is_null(&logic->pointers, name->pointer)};
                clause[2] = bit_not(graph_hop(&logic->graphs, graph, a->to, name->pointer));
                clause[3] = bit_not(graph_hop(&logic->graphs, graph, b->to, name->pointer));
                ASSERT_INSTANCE(circuit, AXIOM_BRANCHES, clause[0], clause[1], clause[2],
                                clause[3]);
            }
        }
    }
}

/* In a tree one way leads to each node, so the hops from different branches are disjoint: from all
 * those of the cuts, and from those of any one other source. */
static void close_branches(Logic *logic, const ShapeFact *fact, const Layer *layer, Bit applies)
{
    Circuit *circuit = logic->circuit;
    const Graph *graph = layer->graph;
    Branches of_cuts = {0};
    VEC_PUSH(logic->arena, of_cuts, (Branch){NULL_PTR, fact->root, UINT32_MAX, applies});
    for (uint32_t i = 0; i < layer->edges.count; i++) {
        const Edge *edge = &layer->edges.items[i];
        Branches own = {0}, *branches = graph->sources.items[i].is_cut ? &of_cuts : &own;
        if (edge->is_on == BIT_FALSE)
            continue;
        Bit is_on = bit_and(circuit, applies, is_member(logic, fact, edge->from));
        for (uint32_t f = 0; f < graph->link->fields.count; f++)
            VEC_PUSH(logic->arena, *branches, (Branch){edge->from, edge->to[f], f, is_on});
        keep_apart(logic, graph, &own);
        VEC_EACH (branch, own) {
            Bit leads_back = graph_hop(&logic->graphs, graph, branch->to, branch->from);
            ASSERT_INSTANCE(circuit, AXIOM_NO_WAY_UP, bit_not(is_on), bit_not(leads_back));
        }
    }
    keep_apart(logic, graph, &of_cuts);
}

void shapes_close(Logic *logic)
{
    VEC_EACH (fact, logic->shape_facts) {
        if (fact->back_view)
            close_back_links(logic, fact);
        if (fact->shape->kind >= EXPR_DLIST)
            continue;
        VEC_EACH (layer, fact->view->layers) {
            Bit applies = bit_and(logic->circuit, fact->holds, layer->condition);
            close_hops(logic, fact, layer->graph, applies);
            if (fact->shape->kind == EXPR_TREE)
                close_branches(logic, fact, layer, applies);
        }
    }
}
