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

/* A framed graph, and what the axioms say of its names. */
typedef struct {
    Graphs *graphs;
    const Graph *graph;
    Predicate *clean, *born, *touched, *hopped;
    Indices roots; /* the names that have a witness */
} Framing;

static uint32_t index_of(const Graphs *graphs, const Graph *graph, Ptr name)
{
    uint32_t index = 0;
    bool is_named = graph_find_name(graphs, graph, name, &index);
    assert(is_named);
    (void)is_named;
    return index;
}

static void tabulate_old_hops(Framing *f)
{
    const Graph *graph = f->graph;
    Circuit *circuit = f->graphs->circuit;
    uint32_t count = graph->names.count, *old = NEW_ARRAY(f->graphs->arena, uint32_t, count);
    f->hopped = predicate_new(circuit, "hopped", count, count);
    VEC_EACH (layer, graph->before->layers) {
        Bit applies = layer == graph->before->layers.items ? BIT_TRUE : layer->condition;
        for (uint32_t x = 0; x < count; x++)
            old[x] = index_of(f->graphs, layer->graph, graph->names.items[x].pointer);
        for (uint32_t x = 0; x < count; x++) {
            for (uint32_t y = 0; y < count; y++) {
                Bit *hopped = predicate_at(f->hopped, x, y);
                *hopped = bit_choose(circuit, applies,
                                     *predicate_at(layer->graph->hop, old[x], old[y]), *hopped);
            }
        }
    }
}

static Predicate *root_predicate(const Framing *f, const char *name, uint32_t columns)
{
    return predicate_new(f->graphs->circuit, name, f->roots.count, columns);
}

static const Name *root_name(const Framing *f, uint32_t r)
{
    return &f->graph->names.items[f->roots.items[r]];
}

static uint32_t witness_index(const Framing *f, uint32_t r)
{
    return index_of(f->graphs, f->graph, root_name(f, r)->witness);
}

/* A root without a touched node below it has none but clean names below it. */
static void use_far_witnesses(const Framing *f, Predicate *dirty, const Predicate *root_born)
{
    Graphs *graphs = f->graphs;
    const Graph *graph = f->graph;
    Predicate *below = root_predicate(f, "below", graph->names.count);
    for (uint32_t r = 0; r < f->roots.count; r++) {
        uint32_t witness = witness_index(f, r);
        for (uint32_t y = 0; y < graph->names.count; y++)
            *predicate_at(below, r, y) =
                view_closure(graphs, graph->before, root_name(f, r)->pointer,
                             graph->names.items[y].pointer, NO_PTR);
        dirty->bits[r] =
            bit_and(graphs->circuit, f->touched->bits[witness], *predicate_at(below, r, witness));
    }
    ASSERT_FOR_ALL(graphs->circuit, AXIOM_ROOT_CLEAN, dirty, root_born, below, f->clean);
    ASSERT_FOR_ALL(graphs->circuit, AXIOM_ROOT_UNTOUCHED, dirty, below, f->touched);
}

/* Whether its old hops lead somewhere from where they do not return. On a cycle of hops "before"
 * would mean nothing. */
static Bit list_ends(const Framing *f, uint32_t x)
{
    Circuit *circuit = f->graphs->circuit;
    Bit ends = BIT_FALSE;
    for (uint32_t y = 0; y < f->graph->names.count; y++)
        ends = bit_or(circuit, ends,
                      bit_and(circuit, *predicate_at(f->hopped, x, y),
                              bit_not(*predicate_at(f->hopped, y, x))));
    return ends;
}

/* The witness is the first touched node of a list, so the hops before it stay. */
static void keep_ways_to_witnesses(const Framing *f, const Predicate *dirty)
{
    Circuit *circuit = f->graphs->circuit;
    const Predicate *hop = f->graph->hop;
    uint32_t count = f->graph->names.count;
    Predicate *ends = root_predicate(f, "ends", 1);
    Predicate *arrives = root_predicate(f, "hops_to_witness", 1);
    Predicate *before = root_predicate(f, "before_witness", count);
    Predicate *stays = root_predicate(f, "stays_before", count);
    Predicate *from_root = root_predicate(f, "root_hops", count);
    Predicate *from_witness = root_predicate(f, "witness_hops", count);
    for (uint32_t r = 0; r < f->roots.count; r++) {
        uint32_t start = f->roots.items[r], end = witness_index(f, r);
        ends->bits[r] = list_ends(f, end);
        arrives->bits[r] = *predicate_at(hop, start, end);
        for (uint32_t y = 0; y < count; y++) {
            *predicate_at(from_root, r, y) = *predicate_at(hop, start, y);
            *predicate_at(from_witness, r, y) = *predicate_at(hop, end, y);
            *predicate_at(before, r, y) = bit_and(circuit, *predicate_at(f->hopped, start, y),
                                                  bit_not(*predicate_at(f->hopped, end, y)));
            Bit facts[] = {bit_not(f->touched->bits[y]), *predicate_at(hop, start, y),
                           *predicate_at(hop, y, end)};
            *predicate_at(stays, r, y) = bit_all(circuit, facts, COUNT_OF(facts));
        }
    }
    ASSERT_FOR_ALL(circuit, AXIOM_WAY_TO_WITNESS, dirty, arrives);
    ASSERT_FOR_ALL(circuit, AXIOM_BEFORE_WITNESS, dirty, before, stays);
    ASSERT_FOR_ALL(circuit, AXIOM_AFTER_WITNESS, dirty, ends, from_root, before, from_witness);
}

static void use_near_witnesses(const Framing *f, Predicate *dirty, const Predicate *root_born)
{
    Circuit *circuit = f->graphs->circuit;
    Predicate *spoils = graph_predicate(f->graphs, f->graph, "spoils");
    Predicate *root_clean = root_predicate(f, "root_clean", 1);
    for (uint32_t x = 0; x < f->graph->names.count; x++)
        spoils->bits[x] =
            bit_and(circuit, f->touched->bits[x],
                    bit_not(graph_is_cut(f->graphs, f->graph, f->graph->names.items[x].pointer)));
    for (uint32_t r = 0; r < f->roots.count; r++) {
        uint32_t root = f->roots.items[r], witness = witness_index(f, r);
        dirty->bits[r] =
            bit_and(circuit, spoils->bits[witness], *predicate_at(f->hopped, root, witness));
        root_clean->bits[r] = f->clean->bits[root];
    }
    ASSERT_FOR_ALL(circuit, AXIOM_CLEAN_BELOW, f->clean, f->hopped);
    ASSERT_FOR_ALL(circuit, AXIOM_CLEAN_UNSPOILT, f->clean, f->hopped, spoils);
    ASSERT_FOR_ALL(circuit, AXIOM_NO_WITNESS, dirty, root_clean, root_born);
    if (f->graph->link->fields.count == 1)
        keep_ways_to_witnesses(f, dirty);
}

static void use_witnesses(const Framing *f)
{
    Predicate *dirty = root_predicate(f, "dirty", 1);
    Predicate *root_born = root_predicate(f, "root_born", 1);
    Predicate *null = root_predicate(f, "null_witness", 1);
    for (uint32_t r = 0; r < f->roots.count; r++) {
        root_born->bits[r] = f->born->bits[f->roots.items[r]];
        null->bits[r] = ptr_is_null(f->graphs->pointers, root_name(f, r)->witness);
    }
    (has_near_witnesses(f->graphs) ? use_near_witnesses : use_far_witnesses)(f, dirty, root_born);
    ASSERT_FOR_ALL(f->graphs->circuit, AXIOM_WITNESS_OR_NULL, dirty, null);
}

static void use_stray(const Framing *f)
{
    Circuit *circuit = f->graphs->circuit;
    Predicate *strays = predicate_new(circuit, "stray_spoils", 1, 1);
    strays->bits[0] = bit_and(circuit, f->graph->stray_is_touched,
                              bit_not(graph_is_cut(f->graphs, f->graph, f->graph->stray)));
    ASSERT_FOR_ALL(circuit, AXIOM_NO_STRAY, strays, f->clean, f->born);
}

void frame_close(Graphs *graphs, const Graph *graph)
{
    Circuit *circuit = graphs->circuit;
    Framing f = {graphs, graph, .clean = graph_predicate(graphs, graph, "clean")};
    f.born = graph_predicate(graphs, graph, "born");
    f.touched = graph_predicate(graphs, graph, "touched");
    bool touches_nodes = frame_touches_nodes(graphs, graph);
    for (uint32_t x = 0; x < graph->names.count; x++) {
        const Name *name = &graph->names.items[x];
        f.born->bits[x] = heap_was_born(graphs->heap, graph->base, name->pointer);
        f.touched->bits[x] = name->is_touched;
        f.clean->bits[x] =
            touches_nodes ? bit_new_as(circuit, "is clean") : bit_not(f.born->bits[x]);
        if (name->witness != NO_PTR)
            VEC_PUSH(graphs->arena, f.roots, x);
    }
    tabulate_old_hops(&f);
    ASSERT_FOR_ALL(circuit, AXIOM_CLEAN_KEEPS, f.clean, f.hopped, graph->hop);
    ASSERT_FOR_ALL(circuit, AXIOM_CLEAN_ADDS_NONE, f.clean, f.hopped, graph->hop);
    if (graph->stray != NO_PTR)
        use_stray(&f);
    use_witnesses(&f);
}
