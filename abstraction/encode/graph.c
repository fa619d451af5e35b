/* Views, and the growth of cuts and names. */
#include "abstraction/encode/graph.h"

#include "program/expr.h"

void graphs_init(Graphs *graphs, Heap *heap, uint32_t effort)
{
    *graphs = (Graphs){.arena = heap->arena,
                       .circuit = heap->circuit,
                       .heap = heap,
                       .pointers = heap->pointers,
                       .effort = effort};
}

static uint32_t link_id(Graphs *graphs, const Link *link)
{
    for (uint32_t id = 0; id < graphs->links.count; id++)
        if (graphs->links.items[id] == link || link_equal(graphs->links.items[id], link))
            return id;
    VEC_PUSH(graphs->arena, graphs->links, link);
    return graphs->links.count - 1;
}

const Link *graphs_link_in_use(const Graphs *graphs, const Type *node, int64_t offset)
{
    VEC_EACH (link, graphs->links)
        if ((*link)->node == node && (*link)->fields.count == 1 &&
            (*link)->fields.items[0] == offset)
            return *link;
    return NULL;
}

/* The node whose field the address may be, or NO_PTR. */
static Ptr owner_of(Graphs *graphs, const Link *link, Ptr address, int64_t field)
{
    Ptr node = ptr_move(graphs->pointers, address, -field);
    return ptr_fits(graphs->pointers, node, link->node) == BIT_FALSE ? NO_PTR : node;
}

static bool holds_nodes(Graphs *graphs, const Link *link, const Types *roots)
{
    VEC_EACH (place, *universe_places(graphs->pointers->universe, link->node))
        if (types_have(roots, place->root))
            return true;
    return false;
}

static bool changes_old_nodes(Graphs *graphs, const Link *link, const Effects *effects)
{
    VEC_EACH (place, *universe_places(graphs->pointers->universe, link->node))
        VEC_EACH (field, link->fields)
            if (places_have(&effects->writes, (Place){place->root, place->offset + *field}))
                return true;
    return holds_nodes(graphs, link, &effects->frees);
}

static bool concerns(Graphs *graphs, const Link *link, const Event *event)
{
    Ptrs nodes = {0};
    if (event->kind == EVENT_HAVOC)
        return changes_old_nodes(graphs, link, event->havoc->effects) ||
               holds_nodes(graphs, link, &event->havoc->effects->allocates);
    if (event->kind == EVENT_ALLOC || event->kind == EVENT_FREE)
        ptr_list_enclosing(graphs->pointers, event->address, link->node, true, &nodes);
    else if (event->value.width == 0)
        VEC_EACH (field, link->fields)
            if (owner_of(graphs, link, event->address, *field) != NO_PTR)
                return true;
    return nodes.count > 0;
}

/* The last state up to this one whose event concerns the link. */
static State deciding_state(Graphs *graphs, uint32_t link, State state)
{
    TableKey key = {link, state, 0};
    State deciding;
    if (state == FIRST_STATE || table_get(&graphs->deciding_states, key, &deciding))
        return state == FIRST_STATE ? state : deciding;
    Event event = graphs->heap->events.items[state];
    deciding = deciding_state(graphs, link, event.before);
    if (event.kind == EVENT_JOIN ? deciding != deciding_state(graphs, link, event.otherwise)
                                 : concerns(graphs, graphs->links.items[link], &event))
        deciding = state;
    return table_put(graphs->arena, &graphs->deciding_states, key, deciding);
}

/* The condition under which the graph of a state is the one that begins at `base`. */
static Bit is_based_on(Graphs *graphs, uint32_t link, State state, State base)
{
    state = deciding_state(graphs, link, state);
    Event event = graphs->heap->events.items[state];
    if (state <= base || event.kind == EVENT_HAVOC)
        return state == base ? BIT_TRUE : BIT_FALSE;
    TableKey key = {link, state, base + 1};
    Bit condition;
    if (table_get(&graphs->deciding_states, key, &condition))
        return condition;
    condition = is_based_on(graphs, link, event.before, base);
    if (event.kind == EVENT_JOIN)
        condition = bit_choose(graphs->circuit, event.condition, condition,
                               is_based_on(graphs, link, event.otherwise, base));
    return table_put(graphs->arena, &graphs->deciding_states, key, condition);
}

static Graph *graph_at(Graphs *graphs, const Link *link, State base)
{
    VEC_EACH (known, graphs->graphs)
        if ((*known)->link == link && (*known)->base == base)
            return *known;
    Graph *graph = NEW(graphs->arena, Graph);
    *graph = (Graph){.link = link, .id = graphs->graphs.count, .base = base, .stray = NO_PTR};
    graph->hops =
        relation_new(graphs->circuit, link->fields.count == 1 ? RELATION_CHAIN : RELATION_REACH);
    VEC_PUSH(graphs->arena, graphs->graphs, graph);
    Event event = graphs->heap->events.items[base];
    if (event.kind == EVENT_HAVOC &&
        (event.havoc->is_framed || !changes_old_nodes(graphs, link, event.havoc->effects)))
        graph->before = graphs_view(graphs, link, event.before);
    return graph;
}

View *graphs_view(Graphs *graphs, const Link *link, State state)
{
    uint32_t id = link_id(graphs, link), index;
    state = deciding_state(graphs, id, state);
    if (table_get(&graphs->view_ids, (TableKey){id, state, 0}, &index))
        return graphs->views.items[index];
    View *view = NEW(graphs->arena, View);
    *view = (View){.link = graphs->links.items[id], .state = state};
    for (State base = 0; base <= state; base++) {
        bool can_be_base =
            base == FIRST_STATE || graphs->heap->events.items[base].kind == EVENT_HAVOC;
        Bit condition = can_be_base ? is_based_on(graphs, id, state, base) : BIT_FALSE;
        if (condition != BIT_FALSE)
            VEC_PUSH(graphs->arena, view->layers,
                     (Layer){condition, graph_at(graphs, view->link, base), {0}});
    }
    table_put(graphs->arena, &graphs->view_ids, (TableKey){id, state, 0}, graphs->views.count);
    VEC_PUSH(graphs->arena, graphs->views, view);
    return view;
}

const View *graphs_find_view(Graphs *graphs, const Link *link, State state)
{
    uint32_t id = link_id(graphs, link), index;
    bool is_there =
        table_get(&graphs->view_ids, (TableKey){id, deciding_state(graphs, id, state), 0}, &index);
    return is_there ? graphs->views.items[index] : NULL;
}

static void add_source(Graphs *graphs, Graph *graph, GraphSource added)
{
    uint32_t index = 0;
    while (index < graph->sources.count && graph->sources.items[index].node != added.node)
        index++;
    if (index == graph->sources.count)
        VEC_PUSH(graphs->arena, graph->sources,
                 (GraphSource){.node = added.node, .depth = added.depth});
    GraphSource *source = &graph->sources.items[index];
    added.is_cut |= added.is_written || graphs->cuts_every_source;
    graph->cut_count += added.is_cut && !source->is_cut;
    source->depth = added.depth < source->depth ? added.depth : source->depth;
    source->is_written |= added.is_written;
    source->is_cut |= added.is_cut;
}

static void add_sources(Graphs *graphs, Graph *graph, GraphSource source)
{
    Pointers *pointers = graphs->pointers;
    if (ptr_cases(pointers, source.node).count > MAX_SPLIT) {
        add_source(graphs, graph, source);
        return;
    }
    EACH_CASE (c, pointers, source.node) {
        Ptr name = ptr_name(pointers, c->atom, c->delta);
        if (ptr_fits(pointers, name, graph->link->node) != BIT_FALSE)
            add_source(graphs, graph,
                       (GraphSource){name, source.depth, source.is_written, source.is_cut});
    }
}

static void cut_at(Graphs *graphs, const View *view, Ptr node)
{
    VEC_EACH (layer, view->layers)
        add_sources(graphs, layer->graph,
                    (GraphSource){node, graphs->pointers->depth, false, true});
}

Bit view_reach(Graphs *graphs, View *view, Ptr from, Ptr to, Ptr avoided)
{
    ptr_mention(graphs->pointers, from);
    ptr_mention(graphs->pointers, to);
    if (from == to || from == NULL_PTR || from == avoided)
        return ptr_equal(graphs->pointers, from, to);
    uint32_t key[] = {link_id(graphs, view->link), view->state, from, to, avoided};
    uint32_t index = map_get(&graphs->atom_ids, key, sizeof key);
    if (index != MAP_ABSENT)
        return graphs->atoms.items[index].bit;
    if (avoided != NO_PTR)
        cut_at(graphs, view, avoided);
    map_put(graphs->arena, &graphs->atom_ids, key, sizeof key, graphs->atoms.count);
    VEC_PUSH(graphs->arena, graphs->atoms,
             (ReachAtom){view, from, to, avoided, bit_new(graphs->circuit)});
    return VEC_LAST(graphs->atoms).bit;
}

Bit view_reach1(Graphs *graphs, View *view, Ptr from, Ptr to)
{
    Bit is_node = heap_is_valid(graphs->heap, view->state, from, view->link->node),
        onward = BIT_FALSE;
    if (is_node == BIT_FALSE)
        return BIT_FALSE;
    /* Hops tell nothing of the order on a ring until it is cut somewhere. */
    if (from == to && graphs->pointers->depth == 0)
        cut_at(graphs, view, from);
    VEC_EACH (field, view->link->fields) {
        Term next =
            heap_read(graphs->heap, view->state, ptr_move(graphs->pointers, from, *field), 0);
        onward = bit_or(graphs->circuit, onward, view_reach(graphs, view, next.id, to, NO_PTR));
    }
    return bit_and(graphs->circuit, is_node, onward);
}

bool graph_find_name(const Graphs *graphs, const Graph *graph, Ptr name, uint32_t *index)
{
    return table_get(&graphs->name_ids, (TableKey){graph->id, name, 0}, index);
}

static void add_name(Graphs *graphs, Graph *graph, Ptr p)
{
    EACH_CASE (c, graphs->pointers, p) {
        Ptr name = ptr_name(graphs->pointers, c->atom, c->delta);
        uint32_t index;
        if (graph_find_name(graphs, graph, name, &index))
            continue;

        table_put(graphs->arena, &graphs->name_ids, (TableKey){graph->id, name, 0},
                  relation_add_node(graphs->circuit, graph->hops));
        VEC_PUSH(graphs->arena, graph->names, (Name){.pointer = name, .witness = NO_PTR});
    }
}

void view_add_name(Graphs *graphs, View *view, Ptr p)
{
    VEC_EACH (layer, view->layers)
        add_name(graphs, layer->graph, p);
}

void views_share_names(Graphs *graphs, const View *from, View *to)
{
    VEC_EACH (layer, from->layers)
        for (uint32_t i = 0; i < layer->graph->names.count; i++)
            view_add_name(graphs, to, layer->graph->names.items[i].pointer);
}

static bool is_in(Graphs *graphs, const Graph *graph, State state)
{
    return is_based_on(graphs, link_id(graphs, graph->link), state, graph->base) != BIT_FALSE;
}

static void find_sources(Graphs *graphs, Graph *graph)
{
    const Heap *heap = graphs->heap;
    for (; graph->events_seen < heap->events.count; graph->events_seen++) {
        Event event = heap->events.items[graph->events_seen];
        Ptrs nodes = {0};
        if ((event.kind == EVENT_ALLOC || event.kind == EVENT_FREE) &&
            is_in(graphs, graph, event.before))
            ptr_list_enclosing(graphs->pointers, event.address, graph->link->node, true, &nodes);
        VEC_EACH (node, nodes)
            add_sources(graphs, graph, (GraphSource){.node = *node, .is_written = true});
    }
    for (; graph->accesses_seen < heap->accesses.count; graph->accesses_seen++) {
        Access access = heap->accesses.items[graph->accesses_seen];
        VEC_EACH (field, graph->link->fields) {
            Ptr node = owner_of(graphs, graph->link, access.address, *field);
            if (node != NO_PTR && is_in(graphs, graph, access.state))
                add_sources(graphs, graph,
                            (GraphSource){node, access.depth, access.is_write, false});
        }
    }
}

static void copy_sources(Graphs *graphs, const Graph *from, Graph *to, bool as_cuts)
{
    VEC_EACH (source, from->sources)
        if (source->is_cut || as_cuts)
            add_source(graphs, to, (GraphSource){source->node, source->depth, false, true});
}

/* What lies between two cuts is kept by a call that changes only those. Cutting at every source
 * shows more of that, but is dear, and whole structures that the call leaves alone need none. */
static void share_sources(Graphs *graphs, Graph *framed)
{
    bool as_cuts = graphs->effort > 0 && frame_touches_nodes(graphs, framed);
    Ptrs listed = frame_list_nodes(graphs, framed);
    VEC_EACH (node, listed)
        add_sources(graphs, framed, (GraphSource){.node = *node, .depth = 1, .is_cut = true});
    VEC_EACH (layer, framed->before->layers) {
        copy_sources(graphs, framed, layer->graph, as_cuts);
        copy_sources(graphs, layer->graph, framed, as_cuts);
    }
}

static void read_edges(Graphs *graphs, const View *view, Layer *layer)
{
    Pointers *pointers = graphs->pointers;
    const Link *link = view->link;
    while (layer->edges.count < layer->graph->sources.count) {
        GraphSource source = layer->graph->sources.items[layer->edges.count];
        Ptr *to = NEW_ARRAY(graphs->arena, Ptr, link->fields.count);
        pointers->depth = source.depth;
        Bit is_on = heap_is_valid(graphs->heap, view->state, source.node, link->node);
        add_name(graphs, layer->graph, source.node);
        for (uint32_t i = 0; i < link->fields.count && is_on != BIT_FALSE; i++) {
            to[i] = heap_read(graphs->heap, view->state,
                              ptr_move(pointers, source.node, link->fields.items[i]), 0)
                        .id;
            ptr_mention(pointers, to[i]);
            add_name(graphs, layer->graph, to[i]);
        }
        VEC_PUSH(graphs->arena, layer->edges, (Edge){source.node, is_on, to});
    }
}

static void describe_names(Graphs *graphs, Graph *graph)
{
    for (; graph->names_described < graph->names.count; graph->names_described++) {
        uint32_t index = graph->names_described;
        graphs->pointers->depth = DEPTH_OF_AXIOMS;
        Bit is_node = heap_is_valid(graphs->heap, graph->base, graph->names.items[index].pointer,
                                    graph->link->node);
        graph->names.items[index].is_node = is_node;
        if (graph->before)
            frame_describe_name(graphs, graph, index);
    }
}

static uint64_t measure(const Graphs *graphs)
{
    uint64_t size =
        (uint64_t)graphs->views.count + graphs->atoms.count + graphs->heap->accesses.count;
    VEC_EACH (graph, graphs->graphs)
        size += (uint64_t)(*graph)->sources.count + (*graph)->cut_count + (*graph)->names.count +
                (*graph)->names_described;
    return size;
}

bool graphs_grow(Graphs *graphs)
{
    uint64_t size = measure(graphs);
    for (uint32_t i = 0; i < graphs->graphs.count; i++) {
        Graph *graph = graphs->graphs.items[i];
        graph->start = graphs_view(graphs, graph->link, graph->base);
        find_sources(graphs, graph);
    }
    VEC_EACH (graph, graphs->graphs)
        if ((*graph)->before)
            share_sources(graphs, *graph);
    for (uint32_t i = 0; i < graphs->views.count; i++)
        VEC_EACH (layer, graphs->views.items[i]->layers)
            read_edges(graphs, graphs->views.items[i], layer);
    for (; graphs->atoms_named < graphs->atoms.count; graphs->atoms_named++) {
        ReachAtom atom = graphs->atoms.items[graphs->atoms_named];
        view_add_name(graphs, atom.view, atom.from);
        view_add_name(graphs, atom.view, atom.to);
    }
    for (uint32_t i = graphs->graphs.count; i-- > 0;)
        describe_names(graphs, graphs->graphs.items[i]);
    return measure(graphs) != size;
}
