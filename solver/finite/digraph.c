/* Breadth-first search for shortest paths, and a search for cycles, in a graph that is often
 * refilled. */
#include "solver/finite/digraph.h"

#include <string.h>

#include "support/watchdog.h"

void digraph_clear(Digraph *graph)
{
    VEC_EACH (arc, graph->arcs)
        graph->vertices.items[arc->from].first = 0;
    graph->arcs.count = 0;
    graph->searched = false;
}

static void make_vertex(Digraph *graph, uint32_t vertex)
{
    uint32_t count = graph->vertices.count;
    if (vertex < count)
        return;
    VEC_RESERVE(graph->arena, graph->vertices, (size_t)vertex + 1);
    memset(graph->vertices.items + count, 0, (vertex + 1 - count) * sizeof(Vertex));
    graph->vertices.count = vertex + 1;
}

void digraph_add(Digraph *graph, uint32_t from, uint32_t to, uint32_t label)
{
    watchdog_count(1);
    make_vertex(graph, from > to ? from : to);
    VEC_PUSH(graph->arena, graph->arcs, (Arc){from, to, label, graph->vertices.items[from].first});
    graph->vertices.items[from].first = graph->arcs.count;
    graph->searched = false;
}

static void follow_arcs(Digraph *graph, uint32_t from)
{
    for (uint32_t at = graph->vertices.items[from].first; at; at = graph->arcs.items[at - 1].next) {
        uint32_t to = graph->arcs.items[at - 1].to;
        Vertex *vertex = &graph->vertices.items[to];
        if (vertex->visit != graph->visit) {
            vertex->visit = graph->visit;
            vertex->cursor = at - 1;
            VEC_PUSH(graph->arena, graph->reached, to);
        }
    }
}

void digraph_search(Digraph *graph, uint32_t source)
{
    if (graph->searched && graph->source == source)
        return;
    graph->visit++;
    graph->reached.count = 0;
    if (source < graph->vertices.count)
        follow_arcs(graph, source);
    for (uint32_t i = 0; i < graph->reached.count; i++)
        follow_arcs(graph, graph->reached.items[i]);
    graph->source = source;
    graph->searched = true;
    watchdog_count(graph->reached.count ? graph->arcs.count : 1);
}

bool digraph_reached(const Digraph *graph, uint32_t vertex)
{
    return vertex < graph->vertices.count && graph->vertices.items[vertex].visit == graph->visit;
}

void digraph_trace(Digraph *graph, uint32_t vertex)
{
    graph->path.count = 0;
    do {
        VEC_PUSH(graph->arena, graph->path,
                 graph->arcs.items[graph->vertices.items[vertex].cursor]);
        vertex = VEC_LAST(graph->path).from;
    } while (vertex != graph->source);
    watchdog_count(graph->path.count);
    for (Arc *low = graph->path.items, *high = &VEC_LAST(graph->path); low < high; low++, high--) {
        Arc swapped = *low;
        *low = *high;
        *high = swapped;
    }
}

/* Depth first, with `path` as the stack. A vertex's visit is `open` while it is on the path and one
 * more afterwards. Returns true, with the vertex in `on_cycle`, on meeting an open one. */
static bool descend(Digraph *graph, uint32_t root, uint64_t open, uint32_t *on_cycle)
{
    graph->path.count = 0;
    for (uint32_t at = root;;) {
        Vertex *vertex = &graph->vertices.items[at];
        if (vertex->visit < open) {
            vertex->visit = open;
            vertex->cursor = vertex->first;
        }
        if (vertex->cursor == 0) {
            vertex->visit = open + 1;
            VEC_PUSH(graph->arena, graph->reached, at);
            if (graph->path.count == 0)
                return false;
            at = VEC_POP(graph->path).from;
            continue;
        }
        Arc arc = graph->arcs.items[vertex->cursor - 1];
        vertex->cursor = arc.next;
        if (graph->vertices.items[arc.to].visit == open) {
            *on_cycle = arc.to;
            return true;
        }
        if (graph->vertices.items[arc.to].visit < open) {
            VEC_PUSH(graph->arena, graph->path, arc);
            at = arc.to;
        }
    }
}

bool digraph_find_cycle(Digraph *graph)
{
    watchdog_count(graph->arcs.count);
    uint64_t open = graph->visit + 1;
    graph->visit += 2;
    graph->searched = false;
    graph->reached.count = 0;
    for (uint32_t i = 0, on_cycle; i < graph->arcs.count; i++) {
        uint32_t root = graph->arcs.items[i].from;
        if (graph->vertices.items[root].visit < open && descend(graph, root, open, &on_cycle)) {
            digraph_search(graph, on_cycle);
            digraph_trace(graph, on_cycle);
            return true;
        }
    }
    return false;
}
