/* The meaning of reachability: axioms for the hops, and the circuit that adds the cuts' edges. */
#include <assert.h>

#include "abstraction/encode/graph.h"

#include "abstraction/encode/axioms.h"

/* The hops of a graph and some edges: the last of them, and the chain of the others. Chains are
 * interned and unwritten cuts come first, so states share all gates up to their first difference.
 */
typedef struct Chain {
    const Graph *graph;
    uint32_t rest; /* NO_CHAIN below the first edge */
    Edge edge;
} Chain;

enum { NO_CHAIN = UINT32_MAX };

static bool is_plainly_cut(const Graph *graph, Ptr p)
{
    VEC_EACH (source, graph->sources)
        if (source->is_cut && source->node == p)
            return true;
    return false;
}

Bit graph_is_cut(Graphs *graphs, const Graph *graph, Ptr p)
{
    Bit is_cut = BIT_FALSE;
    VEC_EACH (source, graph->sources)
        if (source->is_cut)
            is_cut = bit_or(graphs->circuit, is_cut, ptr_equal(graphs->pointers, p, source->node));
    return is_cut;
}

static Bit name_hop(Graphs *graphs, const Graph *graph, Ptr from, Ptr to)
{
    uint32_t source = 0, target = 0;
    bool are_named = graph_find_name(graphs, graph, from, &source) &&
                     graph_find_name(graphs, graph, to, &target);
    assert(are_named);
    (void)are_named;
    return bit_related(graphs->circuit, graph->hops, source, target);
}

Bit graph_hop(Graphs *graphs, const Graph *graph, Ptr from, Ptr to)
{
    Pointers *pointers = graphs->pointers;
    if (from == to || from == NULL_PTR || is_plainly_cut(graph, from))
        return ptr_equal(pointers, from, to);
    bool split_from = ptr_cases(pointers, from).count > 1;
    if (!split_from && ptr_cases(pointers, to).count == 1)
        return name_hop(graphs, graph, from, to);
    Bit hop = BIT_FALSE;
    EACH_CASE (c, pointers, split_from ? from : to) {
        Ptr name = ptr_name(pointers, c->atom, c->delta);
        Bit here = graph_hop(graphs, graph, split_from ? name : from, split_from ? to : name);
        hop = bit_or(graphs->circuit, hop, bit_and(graphs->circuit, c->guard, here));
    }
    return hop;
}

static uint32_t add_chain(Graphs *graphs, Chain chain)
{
    Indices key = {0};
    uint32_t head[] = {chain.graph->id, chain.rest, chain.edge.from, chain.edge.is_on};
    for (size_t i = 0; i < COUNT_OF(head); i++)
        VEC_PUSH(graphs->arena, key, head[i]);
    for (uint32_t i = 0; chain.rest != NO_CHAIN && i < chain.graph->link->fields.count; i++)
        VEC_PUSH(graphs->arena, key, chain.edge.to[i]);
    uint32_t id = map_get(&graphs->chain_ids, key.items, key.count * sizeof *key.items);
    if (id == MAP_ABSENT) {
        id = graphs->chains.count;
        map_put(graphs->arena, &graphs->chain_ids, key.items, key.count * sizeof *key.items, id);
        VEC_PUSH(graphs->arena, graphs->chains, chain);
    }
    return id;
}

static uint32_t chain_of(Graphs *graphs, const View *view, const Layer *layer, Ptr avoided)
{
    const Graph *graph = layer->graph;
    TableKey key = {graph->id, view->state, avoided};
    uint32_t chain;
    if (table_get(&graphs->chains_by_view, key, &chain))
        return chain;
    assert(layer->edges.count == graph->sources.count);
    chain = add_chain(graphs, (Chain){.graph = graph, .rest = NO_CHAIN});
    for (int written = 0; written < 2; written++) {
        for (uint32_t i = graph->sources.count; i-- > 0;) {
            Edge edge = layer->edges.items[i];
            if (!graph->sources.items[i].is_cut)
                continue;
            if (avoided != NO_PTR)
                edge.is_on = bit_and(graphs->circuit, edge.is_on,
                                     bit_not(ptr_equal(graphs->pointers, edge.from, avoided)));
            if (graph->sources.items[i].is_written == written && edge.is_on != BIT_FALSE)
                chain = add_chain(graphs, (Chain){graph, chain, edge});
        }
    }
    return table_put(graphs->arena, &graphs->chains_by_view, key, chain);
}

static Bit chain_reach(Graphs *graphs, uint32_t id, Ptr from, Ptr to)
{
    Circuit *circuit = graphs->circuit;
    TableKey key = {id, from, to};
    Bit reach;
    if (from == to || from == NULL_PTR)
        return ptr_equal(graphs->pointers, from, to);
    if (table_get(&graphs->closures, key, &reach))
        return reach;
    Chain chain = graphs->chains.items[id];
    if (chain.rest == NO_CHAIN)
        return table_put(graphs->arena, &graphs->closures, key,
                         graph_hop(graphs, chain.graph, from, to));
    reach = chain_reach(graphs, chain.rest, from, to);
    Bit arrives =
        to == chain.edge.from ? BIT_FALSE : chain_reach(graphs, chain.rest, from, chain.edge.from);
    Bit onward = BIT_FALSE;
    for (uint32_t i = 0; i < chain.graph->link->fields.count && arrives != BIT_FALSE; i++)
        if (chain.edge.to[i] != from)
            onward = bit_or(circuit, onward, chain_reach(graphs, chain.rest, chain.edge.to[i], to));
    reach = bit_or(circuit, reach,
                   bit_and(circuit, bit_and(circuit, arrives, chain.edge.is_on), onward));
    return table_put(graphs->arena, &graphs->closures, key, reach);
}

Bit view_closure(Graphs *graphs, const View *view, Ptr from, Ptr to, Ptr avoided)
{
    Bit reach = BIT_FALSE;
    VEC_EACH (layer, view->layers) {
        Bit here = chain_reach(graphs, chain_of(graphs, view, layer, avoided), from, to);
        reach = layer == view->layers.items
                    ? here
                    : bit_choose(graphs->circuit, layer->condition, here, reach);
    }
    return reach;
}

typedef struct {
    Bit is_sink;     /* it has no hop out */
    Bit is_isolated; /* nothing else has a hop to it */
    Bit is_on_cycle;
} Role;

static Role role_of(Graphs *graphs, const Graph *graph, const Name *name)
{
    Circuit *circuit = graphs->circuit;
    const Places *places = universe_places(graphs->pointers->universe, graph->link->node);
    Role role = {.is_sink = bit_or(circuit, bit_not(name->is_node),
                                   graph_is_cut(graphs, graph, name->pointer))};
    role.is_isolated =
        heap_is_unborn(graphs->heap, graphs->heap->events.items[graph->base].epoch, name->pointer);
    role.is_isolated =
        bit_or(circuit, role.is_isolated,
               bit_not(ptr_is_representable(graphs->pointers, name->pointer, places)));
    if (graph->link->fields.count == 1 && role.is_sink != BIT_TRUE)
        role.is_on_cycle = bit_new(circuit);
    return role;
}

static void assert_axioms(Graphs *graphs, const Graph *graph)
{
    Circuit *circuit = graphs->circuit;
    uint32_t count = graph->names.count;
    Role *roles = NEW_ARRAY(graphs->arena, Role, count);
    for (uint32_t x = 0; x < count; x++)
        roles[x] = role_of(graphs, graph, &graph->names.items[x]);
    for (uint32_t x = 0; x < count; x++) {
        for (uint32_t y = 0; y < count; y++) {
            if (x == y)
                continue;
            Bit same = ptr_equal(graphs->pointers, graph->names.items[x].pointer,
                                 graph->names.items[y].pointer);
            Bit hop = bit_related(circuit, graph->hops, x, y),
                back = bit_related(circuit, graph->hops, y, x);
            ASSERT_INSTANCE(circuit, AXIOM_HOP_TO_SELF, bit_not(same), hop);
            ASSERT_INSTANCE(circuit, AXIOM_SINK, bit_not(roles[x].is_sink), bit_not(hop), same);
            if (roles[x].is_sink == BIT_TRUE)
                continue;
            ASSERT_INSTANCE(circuit, AXIOM_ISOLATED, bit_not(roles[y].is_isolated), bit_not(hop),
                            same);
            if (graph->link->fields.count > 1)
                continue;
            /* Along one field, nothing leaves a cycle. */
            if (roles[y].is_sink != BIT_TRUE)
                ASSERT_INSTANCE(circuit, AXIOM_CYCLE, bit_not(hop), bit_not(back), same,
                                roles[x].is_on_cycle);
            ASSERT_INSTANCE(circuit, AXIOM_CYCLE_IS_CLOSED, bit_not(roles[x].is_on_cycle),
                            bit_not(hop), back);
        }
    }
}

/* A source that is no cut hops to its successors, and else only to what they hop to.
 */
static void assert_step(Graphs *graphs, const Graph *graph, const Edge *edge)
{
    Circuit *circuit = graphs->circuit;
    Bit is_off = bit_or(circuit, bit_not(edge->is_on), graph_is_cut(graphs, graph, edge->from));
    Bit stays = BIT_TRUE;
    if (is_off == BIT_TRUE)
        return;
    for (uint32_t i = 0; i < graph->link->fields.count; i++) {
        Bit hop = graph_hop(graphs, graph, edge->from, edge->to[i]);
        ASSERT_INSTANCE(circuit, AXIOM_STEP, is_off, hop);
        stays = bit_and(circuit, stays, ptr_equal(graphs->pointers, edge->from, edge->to[i]));
    }
    VEC_EACH (name, graph->names) {
        Bit clause[] = {is_off, bit_not(graph_hop(graphs, graph, edge->from, name->pointer)),
                        ptr_equal(graphs->pointers, edge->from, name->pointer), bit_not(stays)};
        ASSERT_INSTANCE(circuit, AXIOM_STEP_STAYS, clause[0], clause[1], clause[2], clause[3]);
        clause[3] = BIT_FALSE;
        for (uint32_t i = 0; i < graph->link->fields.count; i++)
            clause[3] =
                bit_or(circuit, clause[3], graph_hop(graphs, graph, edge->to[i], name->pointer));
        ASSERT_INSTANCE(circuit, AXIOM_FIRST_STEP, clause[0], clause[1], clause[2], clause[3]);
    }
}

static void assert_steps(Graphs *graphs, const Graph *graph)
{
    const Layer *start = graph->start->layers.items;
    for (uint32_t i = 0; i < graph->sources.count; i++)
        if (!graph->sources.items[i].is_cut)
            assert_step(graphs, graph, &start->edges.items[i]);
}

void graphs_define_answers(Graphs *graphs)
{
    for (; graphs->atoms_defined < graphs->atoms.count; graphs->atoms_defined++) {
        const ReachAtom *atom = &graphs->atoms.items[graphs->atoms_defined];
        Bit meaning = view_closure(graphs, atom->view, atom->from, atom->to, atom->avoided);
        ASSERT_INSTANCE(graphs->circuit, AXIOM_REACH, bit_not(atom->bit), meaning);
        ASSERT_INSTANCE(graphs->circuit, AXIOM_REACH, atom->bit, bit_not(meaning));
    }
}

void graphs_close(Graphs *graphs)
{
    VEC_EACH (graph, graphs->graphs) {
        assert_axioms(graphs, *graph);
        assert_steps(graphs, *graph);
        if ((*graph)->before)
            frame_close(graphs, *graph);
    }
    graphs_define_answers(graphs);
}
