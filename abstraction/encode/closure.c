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
    return graph->hop ? *predicate_at(graph->hop, source, target)
                      : bit_related(graphs->circuit, graph->hops, source, target);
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

Predicate *graph_predicate(Graphs *graphs, const Graph *graph, const char *name)
{
    return predicate_new(graphs->circuit, name, graph->names.count, 1);
}

static void tabulate_pairs(Graphs *graphs, Graph *graph)
{
    const Name *names = graph->names.items;
    uint32_t count = graph->names.count;
    graph->hop = predicate_new(graphs->circuit, "hop", count, count);
    graph->equal = predicate_new(graphs->circuit, "equal", count, count);
    for (uint32_t x = 0; x < count; x++) {
        for (uint32_t y = 0; y < count; y++) {
            *predicate_at(graph->equal, x, y) =
                y < x ? *predicate_at(graph->equal, y, x)
                      : ptr_equal(graphs->pointers, names[x].pointer, names[y].pointer);
            *predicate_at(graph->hop, x, y) = bit_related(graphs->circuit, graph->hops, x, y);
        }
    }
}

static Bit is_isolated(Graphs *graphs, const Graph *graph, Ptr p)
{
    const Places *places = universe_places(graphs->pointers->universe, graph->link->node);
    Bit is_unborn = heap_is_unborn(graphs->heap, graphs->heap->events.items[graph->base].epoch, p);
    return bit_or(graphs->circuit, is_unborn,
                  bit_not(ptr_is_representable(graphs->pointers, p, places)));
}

static void assert_hops(Graphs *graphs, Graph *graph)
{
    Circuit *circuit = graphs->circuit;
    Predicate *sink = graph_predicate(graphs, graph, "sink");
    Predicate *isolated = graph_predicate(graphs, graph, "isolated");
    Predicate *on_cycle = graph_predicate(graphs, graph, "on_cycle");
    for (uint32_t x = 0; x < graph->names.count; x++) {
        const Name *name = &graph->names.items[x];
        sink->bits[x] =
            bit_or(circuit, bit_not(name->is_node), graph_is_cut(graphs, graph, name->pointer));
        isolated->bits[x] = is_isolated(graphs, graph, name->pointer);
        if (graph->link->fields.count == 1 && sink->bits[x] != BIT_TRUE)
            on_cycle->bits[x] = bit_new_as(circuit, "on a cycle");
    }
    tabulate_pairs(graphs, graph);
    ASSERT_FOR_ALL(circuit, AXIOM_HOP_TO_SELF, graph->equal, graph->hop);
    ASSERT_FOR_ALL(circuit, AXIOM_SINK, sink, graph->hop, graph->equal);
    ASSERT_FOR_ALL(circuit, AXIOM_ISOLATED, isolated, graph->hop, graph->equal);
    if (graph->link->fields.count > 1)
        return;
    ASSERT_FOR_ALL(circuit, AXIOM_CYCLE, graph->hop, graph->equal, on_cycle);
    ASSERT_FOR_ALL(circuit, AXIOM_CYCLE_IS_CLOSED, on_cycle, graph->hop);
}

/* The predicates of the sources that are no cuts. */
typedef struct {
    Predicate *steps, *stays, *hops_to_successors;
    Predicate *is_source, *source_hops, *successor_hops; /* and a name */
} Steps;

static void tabulate_step(Graphs *graphs, const Graph *graph, const Edge *edge, const Steps *table,
                          uint32_t e)
{
    Circuit *circuit = graphs->circuit;
    Bit stays = BIT_TRUE, hops = BIT_TRUE;
    table->steps->bits[e] =
        bit_and(circuit, edge->is_on, bit_not(graph_is_cut(graphs, graph, edge->from)));
    if (table->steps->bits[e] == BIT_FALSE)
        return;
    for (uint32_t i = 0; i < graph->link->fields.count; i++) {
        hops = bit_and(circuit, hops, graph_hop(graphs, graph, edge->from, edge->to[i]));
        stays = bit_and(circuit, stays, ptr_equal(graphs->pointers, edge->from, edge->to[i]));
    }
    table->stays->bits[e] = stays;
    table->hops_to_successors->bits[e] = hops;
    for (uint32_t y = 0; y < graph->names.count; y++) {
        Ptr name = graph->names.items[y].pointer;
        Bit *onward = predicate_at(table->successor_hops, e, y);
        *predicate_at(table->source_hops, e, y) = graph_hop(graphs, graph, edge->from, name);
        *predicate_at(table->is_source, e, y) = ptr_equal(graphs->pointers, edge->from, name);
        for (uint32_t i = 0; i < graph->link->fields.count; i++)
            *onward = bit_or(circuit, *onward, graph_hop(graphs, graph, edge->to[i], name));
    }
}

/* A source that is no cut hops to its successors, and else only to what they hop to. */
static void assert_steps(Graphs *graphs, const Graph *graph)
{
    Circuit *circuit = graphs->circuit;
    uint32_t count = graph->sources.count - graph->cut_count, names = graph->names.count, e = 0;
    if (count == 0)
        return;
    Steps table = {.steps = predicate_new(circuit, "steps", count, 1)};
    table.stays = predicate_new(circuit, "stays", count, 1);
    table.hops_to_successors = predicate_new(circuit, "hops_to_successors", count, 1);
    table.is_source = predicate_new(circuit, "is_source", count, names);
    table.source_hops = predicate_new(circuit, "source_hops", count, names);
    table.successor_hops = predicate_new(circuit, "successor_hops", count, names);
    for (uint32_t i = 0; i < graph->sources.count; i++)
        if (!graph->sources.items[i].is_cut)
            tabulate_step(graphs, graph, &graph->start->layers.items[0].edges.items[i], &table,
                          e++);
    assert(e == count);
    ASSERT_FOR_ALL(circuit, AXIOM_STEP, table.steps, table.hops_to_successors);
    ASSERT_FOR_ALL(circuit, AXIOM_STEP_STAYS, table.stays, table.source_hops, table.is_source);
    ASSERT_FOR_ALL(circuit, AXIOM_FIRST_STEP, table.source_hops, table.is_source,
                   table.successor_hops);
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
        assert_hops(graphs, *graph);
        assert_steps(graphs, *graph);
    }
    VEC_EACH (graph, graphs->graphs)
        if ((*graph)->before)
            frame_close(graphs, *graph);
    graphs_define_answers(graphs);
}
