/* What a call keeps of a graph.
 *
 * A name is *clean* if no node that it hops to is touched by the call; then its hops stay. To show
 * that, a name gets a witness: a touched node that it leads to, if there is any. The facts that are
 * known then have a node to be instantiated on.
 *
 * At first only the program's own roots get one, for all that they reach. With more effort each
 * name gets one for its hops alone, and along a list the way up to it is kept.
 *
 * Nodes that the frame lists are cuts. If it has no others, one witness serves all names. */
#include "abstraction/encode/graph.h"

#include "abstraction/encode/axioms.h"

static bool has_near_witnesses(const Graphs *graphs)
{
    return graphs->effort > 0;
}

static Bit may_touch(Graphs *graphs, const Graph *graph, Ptr node)
{
    Bit touched = heap_may_free(graphs->heap, graph->base, node);
    VEC_EACH (field, graph->link->fields)
        touched = bit_or(
            graphs->circuit, touched,
            heap_may_write(graphs->heap, graph->base, ptr_move(graphs->pointers, node, *field)));
    if (touched == BIT_FALSE)
        return touched;
    return bit_and(graphs->circuit, touched,
                   heap_is_valid(graphs->heap, graph->before->state, node, graph->link->node));
}

static bool is_case_of(const Pointers *pointers, Ptr name, Ptr p)
{
    const Case *own = ptr_cases(pointers, name).items;
    EACH_CASE (c, pointers, p)
        if (c->atom == own->atom && c->delta == own->delta)
            return true;
    return false;
}

static bool starts_question(const Graphs *graphs, const Graph *graph, Ptr name)
{
    VEC_EACH (atom, graphs->atoms)
        if (atom->view->link == graph->link && atom->view->state >= graph->base &&
            is_case_of(graphs->pointers, name, atom->from))
            return true;
    return false;
}

static uint32_t depth_of(const Graphs *graphs, Ptr name)
{
    uint32_t depth = DEPTH_OF_AXIOMS;
    table_get(&graphs->pointers->least_depths, (TableKey){name, 0, 0}, &depth);
    return depth;
}

static bool follows_cut_in(const Graphs *graphs, const Layer *layer, Ptr name, uint32_t max_depth)
{
    for (uint32_t i = 0; i < layer->edges.count; i++) {
        const Edge *edge = &layer->edges.items[i];
        if (!layer->graph->sources.items[i].is_cut || depth_of(graphs, edge->from) > max_depth)
            continue;
        for (uint32_t f = 0; f < layer->graph->link->fields.count; f++)
            if (is_case_of(graphs->pointers, name, edge->to[f]))
                return true;
    }
    return false;
}

/* A way that starts at a cut has its first hop from there. */
static bool follows_cut(const Graphs *graphs, const Graph *graph, Ptr name, uint32_t max_depth)
{
    VEC_EACH (view, graphs->views)
        VEC_EACH (layer, (*view)->layers)
            if (layer->graph->link == graph->link && follows_cut_in(graphs, layer, name, max_depth))
                return true;
    return false;
}

static bool wants_witness(const Graphs *graphs, const Graph *graph, Ptr name)
{
    const Pointers *pointers = graphs->pointers;
    const Event *havoc = &graphs->heap->events.items[graph->base];
    const Atom *atom = case_atom(pointers, ptr_cases(pointers, name).items);
    uint32_t depth = depth_of(graphs, name);
    if (!havoc->havoc->is_framed || graph->stray != NO_PTR || atom->kind != ATOM_VALUE ||
        (atom->epoch >= havoc->epoch && atom->epoch != ANY_EPOCH))
        return false;
    VEC_EACH (source, graph->sources)
        if (source->node == name && (source->is_cut || graphs->effort > 0))
            return false;
    if (!has_near_witnesses(graphs))
        return depth == 0 && (starts_question(graphs, graph, name) ||
                              follows_cut(graphs, graph, name, DEPTH_OF_AXIOMS));
    return depth == 0 || (depth == 1 && atom->epoch != ANY_EPOCH) ||
           follows_cut(graphs, graph, name, 0);
}

/* Whether any node at all can be touched, which the question for a witness shows by type. */
bool frame_touches_nodes(const Graphs *graphs, const Graph *graph)
{
    const Effects *effects = graphs->heap->events.items[graph->base].havoc->effects;
    VEC_EACH (place, *universe_places(graphs->pointers->universe, graph->link->node)) {
        if (types_have(&effects->frees, place->root))
            return true;
        VEC_EACH (field, graph->link->fields)
            if (places_have(&effects->writes, (Place){place->root, place->offset + *field}))
                return true;
    }
    return false;
}

Ptrs frame_list_nodes(Graphs *graphs, Graph *graph)
{
    const Havoc *havoc = graphs->heap->events.items[graph->base].havoc;
    Ptrs nodes = {0};
    if (!frame_touches_nodes(graphs, graph))
        return nodes;
    graphs->pointers->depth = DEPTH_OF_AXIOMS;
    if (havoc->lists_all && graph->stray == NO_PTR) {
        graph->stray = ptr_unknown_to(graphs->pointers, graph->link->node, ANY_EPOCH);
        graph->stray_is_touched = may_touch(graphs, graph, graph->stray);
    }
    VEC_EACH (pointer, havoc->listed)
        ptr_list_enclosing(graphs->pointers, *pointer, graph->link->node, havoc->lists_all, &nodes);
    return nodes;
}

void frame_describe_name(Graphs *graphs, Graph *graph, uint32_t index)
{
    Ptr name = graph->names.items[index].pointer;
    view_add_name(graphs, graph->before, name);
    Bit is_touched = may_touch(graphs, graph, name);
    graph->names.items[index].is_touched = is_touched;
    if (!frame_touches_nodes(graphs, graph) || !wants_witness(graphs, graph, name))
        return;
    Ptr witness = ptr_unknown_to(graphs->pointers, graph->link->node, ANY_EPOCH);
    graph->names.items[index].witness = witness;
    graphs->pointers->depth = 1;
    ptr_mention(graphs->pointers, witness);
    view_add_name(graphs, graphs_view(graphs, graph->link, graph->base), witness);
}

static Bit old_hop(Graphs *graphs, const Graph *graph, Ptr from, Ptr to)
{
    Bit hop = BIT_FALSE;
    VEC_EACH (layer, graph->before->layers) {
        Bit here = graph_hop(graphs, layer->graph, from, to);
        hop = layer == graph->before->layers.items
                  ? here
                  : bit_choose(graphs->circuit, layer->condition, here, hop);
    }
    return hop;
}

static Bit is_touched(const Graphs *graphs, const Graph *graph, Ptr name)
{
    uint32_t index = 0;
    graph_find_name(graphs, graph, name, &index);
    return graph->names.items[index].is_touched;
}

/* Such a name had no hops that could stay. */
static Bit is_born(Graphs *graphs, const Graph *graph, const Name *name)
{
    return heap_was_born(graphs->heap, graph->base, name->pointer);
}

/* A name without a touched node below it has none but clean names below it. */
static void use_far_witness(Graphs *graphs, const Graph *graph, const Name *root, const Bit *clean)
{
    Circuit *circuit = graphs->circuit;
    Bit is_dirty =
        bit_and(circuit, is_touched(graphs, graph, root->witness),
                view_closure(graphs, graph->before, root->pointer, root->witness, NO_PTR));
    ASSERT_INSTANCE(circuit, AXIOM_WITNESS_OR_NULL, is_dirty,
                    ptr_is_null(graphs->pointers, root->witness));
    is_dirty = bit_or(circuit, is_dirty, is_born(graphs, graph, root));
    for (uint32_t y = 0; y < graph->names.count; y++) {
        const Name *name = &graph->names.items[y];
        Bit below = view_closure(graphs, graph->before, root->pointer, name->pointer, NO_PTR);
        ASSERT_INSTANCE(circuit, AXIOM_ROOT_CLEAN, is_dirty, bit_not(below), clean[y]);
        ASSERT_INSTANCE(circuit, AXIOM_ROOT_UNTOUCHED, is_dirty, bit_not(below),
                        bit_not(name->is_touched));
    }
}

/* The witness is the first touched node of a list, so the hops before it stay. */
static void keep_way_to_witness(Graphs *graphs, const Graph *graph, const Name *root, Bit is_dirty)
{
    Circuit *circuit = graphs->circuit;
    Ptr start = root->pointer, end = root->witness;
    Bit ends = BIT_FALSE; /* the list is no cycle of hops, on which "before" would mean nothing */
    VEC_EACH (name, graph->names)
        ends = bit_or(circuit, ends,
                      bit_and(circuit, old_hop(graphs, graph, end, name->pointer),
                              bit_not(old_hop(graphs, graph, name->pointer, end))));
    ASSERT_INSTANCE(circuit, AXIOM_WAY_TO_WITNESS, bit_not(is_dirty),
                    graph_hop(graphs, graph, start, end));
    VEC_EACH (name, graph->names) {
        Ptr y = name->pointer;
        Bit is_before = bit_and(circuit, old_hop(graphs, graph, start, y),
                                bit_not(old_hop(graphs, graph, end, y)));
        Bit stays[] = {bit_not(name->is_touched), graph_hop(graphs, graph, start, y),
                       graph_hop(graphs, graph, y, end)};
        ASSERT_INSTANCE(circuit, AXIOM_BEFORE_WITNESS, bit_not(is_dirty), bit_not(is_before),
                        bit_all(circuit, stays, 3));
        ASSERT_INSTANCE(circuit, AXIOM_AFTER_WITNESS, bit_not(is_dirty), bit_not(ends),
                        bit_not(stays[1]), is_before, graph_hop(graphs, graph, end, y));
    }
}

static void use_near_witness(Graphs *graphs, const Graph *graph, const Name *root, Bit is_clean)
{
    Circuit *circuit = graphs->circuit;
    Bit reasons[3] = {is_touched(graphs, graph, root->witness)};
    reasons[1] = old_hop(graphs, graph, root->pointer, root->witness);
    reasons[2] = bit_not(graph_is_cut(graphs, graph, root->witness));
    Bit is_dirty = bit_all(circuit, reasons, 3);
    ASSERT_INSTANCE(circuit, AXIOM_NO_WITNESS, is_dirty, is_clean, is_born(graphs, graph, root));
    ASSERT_INSTANCE(circuit, AXIOM_WITNESS_OR_NULL, is_dirty,
                    ptr_is_null(graphs->pointers, root->witness));
    if (graph->link->fields.count == 1)
        keep_way_to_witness(graphs, graph, root, is_dirty);
}

static void use_stray(Graphs *graphs, const Graph *graph, const Bit *clean)
{
    Circuit *circuit = graphs->circuit;
    Bit is_dirty = bit_and(circuit, graph->stray_is_touched,
                           bit_not(graph_is_cut(graphs, graph, graph->stray)));
    for (uint32_t x = 0; x < graph->names.count; x++)
        ASSERT_INSTANCE(circuit, AXIOM_NO_WITNESS, is_dirty, clean[x],
                        is_born(graphs, graph, &graph->names.items[x]));
}

void frame_close(Graphs *graphs, const Graph *graph)
{
    Circuit *circuit = graphs->circuit;
    uint32_t count = graph->names.count;
    Bit *clean = NEW_ARRAY(graphs->arena, Bit, count),
        *spoils = NEW_ARRAY(graphs->arena, Bit, count);
    for (uint32_t x = 0; x < count; x++) {
        const Name *name = &graph->names.items[x];
        clean[x] = frame_touches_nodes(graphs, graph) ? bit_new(circuit)
                                                      : bit_not(is_born(graphs, graph, name));
        spoils[x] =
            bit_and(circuit, name->is_touched, bit_not(graph_is_cut(graphs, graph, name->pointer)));
    }
    if (graph->stray != NO_PTR)
        use_stray(graphs, graph, clean);
    for (uint32_t x = 0; x < count; x++) {
        const Name *name = &graph->names.items[x];
        for (uint32_t y = 0; y < count; y++) {
            Bit was = old_hop(graphs, graph, name->pointer, graph->names.items[y].pointer);
            Bit is = graph_hop(graphs, graph, name->pointer, graph->names.items[y].pointer);
            ASSERT_INSTANCE(circuit, AXIOM_CLEAN_KEEPS, bit_not(clean[x]), bit_not(was), is);
            ASSERT_INSTANCE(circuit, AXIOM_CLEAN_ADDS_NONE, bit_not(clean[x]), was, bit_not(is));
            if (has_near_witnesses(graphs)) {
                ASSERT_INSTANCE(circuit, AXIOM_CLEAN_BELOW, bit_not(clean[x]), bit_not(was),
                                clean[y]);
                ASSERT_INSTANCE(circuit, AXIOM_CLEAN_UNSPOILT, bit_not(clean[x]), bit_not(was),
                                bit_not(spoils[y]));
            }
        }
        if (name->witness != NO_PTR && has_near_witnesses(graphs))
            use_near_witness(graphs, graph, name, clean[x]);
        else if (name->witness != NO_PTR)
            use_far_witness(graphs, graph, name, clean);
    }
}
