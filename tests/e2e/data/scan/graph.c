/* Vertices in a list, each with a list of edges to others. */
#include <stdlib.h>

struct edge {
    struct edge *next;
    struct vertex *to;
};

struct vertex {
    struct vertex *next;
    struct edge *edges;
    int name;
};

struct graph {
    struct vertex *vertices;
};

static struct vertex *find(const struct graph *graph, int name)
{
    struct vertex *vertex = graph->vertices;
    while (vertex && vertex->name != name)
        vertex = vertex->next;
    return vertex;
}

int graph_add_vertex(struct graph *graph, int name)
{
    struct vertex *vertex = find(graph, name) ? NULL : calloc(1, sizeof *vertex);
    if (!vertex)
        return -1;
    vertex->name = name;
    vertex->next = graph->vertices;
    graph->vertices = vertex;
    return 0;
}

int graph_add_edge(struct graph *graph, int from, int to)
{
    struct vertex *source = find(graph, from), *target = find(graph, to);
    struct edge *edge = source && target ? malloc(sizeof *edge) : NULL;
    if (!edge)
        return -1;
    *edge = (struct edge){source->edges, target};
    source->edges = edge;
    return 0;
}

int graph_sum_of_targets(const struct graph *graph)
{
    int sum = 0;
    for (struct vertex *vertex = graph->vertices; vertex; vertex = vertex->next)
        for (struct edge *edge = vertex->edges; edge; edge = edge->next)
            sum += edge->to->name;
    return sum;
}

static void drop_edges(struct vertex *from, const struct vertex *to)
{
    for (struct edge **link = &from->edges, *edge; (edge = *link);) {
        if (to && edge->to != to) {
            link = &edge->next;
            continue;
        }
        *link = edge->next;
        free(edge);
    }
}

// expect: violated type-invariant
void graph_remove_vertex(struct graph *graph, int name)
{
    struct vertex **link = &graph->vertices;
    while (*link && (*link)->name != name)
        link = &(*link)->next;
    struct vertex *vertex = *link;
    if (!vertex)
        return;
    *link = vertex->next;
#ifdef MENDED
    for (struct vertex *other = graph->vertices; other; other = other->next)
        drop_edges(other, vertex);
#endif
    drop_edges(vertex, NULL);
    free(vertex);
}
