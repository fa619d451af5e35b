/* Naming the node before another.
 *
 * "Each member's successor points back to it" says something of `x->prev` only through the member
 * before x, which nothing else may have named. So where such a field is read, that member gets a
 * name. It exists whenever x is reached by one link or more, so naming it assumes nothing. */
#include "abstraction/encode/quantifier.h"

#include "abstraction/encode/axioms.h"

/* A fact about the field at `offset` of successors, below `root`. */
typedef struct BackLink {
    View *view;
    Ptr root;
    int64_t offset;
    bool is_pointer, wants_last;
    bool
        is_goal; /* it only tells that `root` is the start of a list, which a call may have moved */
    uint32_t accesses_seen, candidates_seen;
} BackLink;

typedef struct Predecessor {
    const View *view;
    Ptr node, name;
    Ptrs roots;
    Bit is_taken; /* one of the roots reaches the node, and the first that does has named it */
} Predecessor;

bool is_link_of(const Expr *expr, const Variable *variable, int64_t *offset)
{
    if (expr->kind != EXPR_LOAD || expr->sort != SORT_POINTER ||
        expr->type->target != variable->type->target)
        return false;
    *offset = 0;
    const Expr *base = expr_base(expr->a, offset);
    return base->kind == EXPR_BOUND && base->variable == variable;
}

static bool follows_call(const Logic *logic, const View *view)
{
    VEC_EACH (layer, view->layers) {
        const Event *base = &logic->heap.events.items[layer->graph->base];
        if (base->kind == EVENT_HAVOC && !base->havoc->is_loop)
            return true;
    }
    return false;
}

static void add_back_link(Logic *logic, BackLink added, int64_t field)
{
    bool follows_field = false;
    VEC_EACH (own, added.view->link->fields)
        follows_field |= *own == field;
    VEC_EACH (known, logic->back_links)
        if (known->view == added.view && known->root == added.root &&
            known->offset == added.offset && known->wants_last == added.wants_last &&
            known->is_goal == added.is_goal)
            return;
    if (follows_field && (!added.is_goal || follows_call(logic, added.view)))
        VEC_PUSH(logic->arena, logic->back_links, added);
}

static void add_below_set(Logic *logic, const Set *set, BackLink added, int64_t field)
{
    added.view = set->view;
    added.root = set->start;
    if (set->view)
        add_back_link(logic, added, field);
    if (set->a)
        add_below_set(logic, set->a, added, field);
    if (set->kind == EXPR_UNION || set->kind == EXPR_CHOICE)
        add_below_set(logic, set->b, added, field);
}

/* A fact about all nodes has its roots in its body, as in `reach(head, x, next) ==> ...`. */
static void add_below_reach(Logic *logic, const Property *property, const Expr *expr,
                            Context context, BackLink added, int64_t field)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE)
        context = context_within(context, expr->kind);
    if (expr->kind == EXPR_REACH && expr->b->variable == property->variable &&
        !expr_has(expr->a, KIND(EXPR_BOUND))) {
        added.view = graphs_view(&logic->graphs, expr->link, context.state);
        added.root = encode_scalar(logic, expr->a, context).term.id;
        add_back_link(logic, added, field);
    }
    add_below_reach(logic, property, expr->a, context, added, field);
    add_below_reach(logic, property, expr->b, context, added, field);
}

/* Whether the part asks if the link is NULL, and the body has something to say when it is. */
static bool tests_for_last(const Expr *part, const Exprs *parts, const Variable *variable,
                           int64_t *field)
{
    if (part->kind != EXPR_OPERATOR || !part->b || part->b->kind != EXPR_CONSTANT ||
        !is_link_of(part->a, variable, field))
        return false;
    VEC_EACH (whole, *parts)
        if ((*whole)->kind == EXPR_IMPLIES && (*whole)->a == part && part->operator== OPERATOR_NE)
            return false;
    return parts->items[0]->kind != EXPR_OR ||
           expr_has(parts->items[0], KIND(EXPR_CHOICE) | KIND(EXPR_IMPLIES));
}

void note_back_links(Logic *logic, const Set *domain, const Property *property, Side side)
{
    Exprs parts = {0};
    if (logic->pointers.depth > 1)
        return;
    expr_list_parts(logic->arena, property->expr, &parts);
    VEC_EACH (part, parts) {
        BackLink added = {.is_pointer = (*part)->sort == SORT_POINTER,
                          .is_goal = side == SIDE_PROVE};
        int64_t field;
        added.wants_last = tests_for_last(*part, &parts, property->variable, &field);
        if (!added.wants_last &&
            !((*part)->kind == EXPR_LOAD &&
              is_link_of(expr_base((*part)->a, &added.offset), property->variable, &field)))
            continue;
        if (domain)
            add_below_set(logic, domain, added, field);
        else
            add_below_reach(logic, property, property->expr, property->context, added, field);
    }
}

/* Each list has a last node of its own, so NULL has a predecessor for each root. */
static Predecessor *predecessor_of(Logic *logic, const View *view, Ptr root, Ptr node)
{
    VEC_EACH (known, logic->predecessors)
        if (known->view == view && known->node == node &&
            (node != NULL_PTR || known->roots.items[0] == root))
            return known;
    Ptr name = ptr_unknown_to(&logic->pointers, view->link->node, ANY_EPOCH);
    VEC_PUSH(logic->arena, logic->predecessors, (Predecessor){view, node, name, {0}, BIT_FALSE});
    return &VEC_LAST(logic->predecessors);
}

static bool name_predecessor(Logic *logic, View *view, Ptr root, Ptr node)
{
    Circuit *circuit = logic->circuit;
    Pointers *pointers = &logic->pointers;
    if (node == root && !logic->body->has_rings)
        return false;
    Predecessor *predecessor = predecessor_of(logic, view, root, node);
    if (!ptrs_add(logic->arena, &predecessor->roots, root))
        return false;
    pointers->depth = 1;
    Bit exists = logic->body->has_rings
                     ? view_reach1(&logic->graphs, view, root, node)
                     : bit_and(circuit, bit_not(ptr_equal(pointers, root, node)),
                               view_reach(&logic->graphs, view, root, node, NO_PTR));
    Bit facts[3] = {view_reach(&logic->graphs, view, root, predecessor->name, NO_PTR)};
    facts[1] = heap_is_valid(&logic->heap, view->state, predecessor->name, view->link->node);
    facts[2] = BIT_FALSE;
    VEC_EACH (field, view->link->fields) {
        Term next =
            heap_read(&logic->heap, view->state, ptr_move(pointers, predecessor->name, *field), 0);
        facts[2] = bit_or(circuit, facts[2], ptr_equal(pointers, next.id, node));
    }
    ASSERT_INSTANCE(circuit, AXIOM_PREDECESSOR, bit_not(exists), predecessor->is_taken,
                    bit_all(circuit, facts, 3));
    predecessor->is_taken = bit_or(circuit, predecessor->is_taken, exists);
    return true;
}

/* What the first node of a list points back to is said of the list's head. */
static bool is_some_root(const Logic *logic, const Link *link, Ptr node)
{
    EACH_CASE (c, &logic->pointers, node) {
        bool is_root = false;
        VEC_EACH (back, logic->back_links)
            EACH_CASE (root, &logic->pointers, back->root)
                is_root |=
                    back->view->link == link && root->atom == c->atom && root->delta == c->delta;
        if (!is_root)
            return false;
    }
    return true;
}

static bool name_for_reads(Logic *logic, BackLink *back)
{
    Heap *heap = &logic->heap;
    bool added = false;
    for (; back->accesses_seen < heap->accesses.count; back->accesses_seen++) {
        Access access = heap->accesses.items[back->accesses_seen];
        Ptr node = ptr_move(&logic->pointers, access.address, -back->offset);
        if (access.is_write || access.depth > 0 || !back->is_pointer ||
            access.state < back->view->state ||
            ptr_fits(&logic->pointers, node, back->view->link->node) == BIT_FALSE)
            continue;
        if (logic->effort == 0 && !logic->body->has_rings &&
            is_some_root(logic, back->view->link, node))
            continue;
        const Atom *atom = case_atom(&logic->pointers, ptr_cases(&logic->pointers, node).items);
        bool was_there =
            atom->kind == ATOM_VALUE || atom->epoch <= heap->events.items[back->view->state].epoch;
        if (was_there && heap_span(heap, access.state, access.address) <= back->view->state)
            added |= name_predecessor(logic, back->view, back->root, node);
    }
    return added;
}

static bool name_for_all_own_names(Logic *logic, BackLink *back)
{
    const Mentions *candidates = candidates_for(logic, back->view->link->node);
    bool added = false;
    for (; back->candidates_seen < candidates->count; back->candidates_seen++)
        if (candidates->items[back->candidates_seen].depth == 0)
            added |= name_predecessor(logic, back->view, back->root,
                                      candidates->items[back->candidates_seen].name);
    return added;
}

bool name_predecessors(Logic *logic)
{
    bool added = false;
    for (uint32_t i = 0; i < logic->back_links.count; i++) {
        BackLink back = logic->back_links.items[i];
        if (back.is_goal)
            continue;
        if (back.wants_last && back.view->link->fields.count == 1)
            added |= name_predecessor(logic, back.view, back.root, NULL_PTR);
        if (!back.wants_last)
            added |= name_for_reads(logic, &back);
        if (logic->effort >= 2)
            added |= name_for_all_own_names(logic, &back);
        logic->back_links.items[i] = back;
    }
    return added;
}
