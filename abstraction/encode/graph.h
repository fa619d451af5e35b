/* Reachability in formulas.
 *
 * For each link, the heap at the start and after each loop or call is a graph of which little is
 * known. Its *sources* are the nodes whose link the code or a contract reads or writes, and those
 * that are written are its *cuts*. Without the edges out of the cuts, the graph is the same in
 * every state up to the next loop or call, and its closure among the named nodes, the *hops*, is
 * one relation of the solver's. Reachability in a state is then a circuit that puts the cuts' edges
 * back one at a time. So no proof needs induction along a path to compare two states.
 *
 * Any source may be made a cut, which says more of it. But the solver may have to try the cuts in
 * every order, so those that are only read are cut just where that is known to matter.
 *
 * Which nodes are cuts is known only at the end. Until `graphs_close`, each answer is a variable
 * that stands in for it. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_GRAPH_H
#define HEAPCHECK_ABSTRACTION_ENCODE_GRAPH_H

#include "abstraction/encode/heap.h"

/* The depth of what is mentioned only to state the axioms. */
enum { DEPTH_OF_AXIOMS = 9 };

typedef struct View View;

typedef struct {
    Ptr node;
    uint32_t depth;
    bool is_written, is_cut;
} GraphSource;

typedef struct {
    Ptr pointer;    /* one case */
    Bit is_node;    /* it is a live node when the graph begins */
    Bit is_touched; /* in a framed graph: the havoc may have changed its links */
    Ptr witness;    /* a touched node that it leads to, if any does; or NO_PTR */
} Name;

typedef struct {
    const Link *link;
    uint32_t id;
    State base;
    Relation hops;
    VEC(Name) names;
    VEC(GraphSource) sources;
    uint32_t cut_count;
    View *start;  /* the state in which it begins */
    View *before; /* if it is framed: the state before its havoc, which has the same sources */
    Ptr stray;    /* for a listed frame: a touched node that is no cut, if there is any */
    Bit stray_is_touched;
    uint32_t accesses_seen, events_seen, names_described;
    Predicate *hop, *equal; /* of any two names, once growth has ended */
} Graph;

typedef struct {
    Ptr from;
    Bit is_on;
    const Ptr *to; /* one for each field */
} Edge;

/* A state as it is if control came through the graph's base. */
typedef struct {
    Bit condition;
    Graph *graph;
    VEC(Edge) edges; /* one for each source */
} Layer;

struct View {
    const Link *link;
    State state;
    VEC(Layer) layers;
};

typedef struct {
    View *view;
    Ptr from, to, avoided;
    Bit bit;
} ReachAtom;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    Heap *heap;
    Pointers *pointers;
    uint32_t effort;
    bool cuts_every_source; /* only then is a cycle of sources known to have no other node */
    VEC(const Link *) links;
    VEC(Graph *) graphs;
    VEC(View *) views;
    VEC(ReachAtom) atoms;
    uint32_t atoms_named, atoms_defined;
    Table deciding_states, view_ids, name_ids, closures, chains_by_view;
    Map atom_ids, chain_ids;
    VEC(struct Chain) chains;
} Graphs;

void graphs_init(Graphs *graphs, Heap *heap, uint32_t effort);

/* States that agree on the link have the same view. */
View *graphs_view(Graphs *graphs, const Link *link, State state);

/* The view if anything has asked for it, or NULL. */
const View *graphs_find_view(Graphs *graphs, const Link *link, State state);

/* Whether any question was asked about the one field at `offset` of a `node`. */
const Link *graphs_link_in_use(const Graphs *graphs, const Type *node, int64_t offset);

/* Whether zero or more links lead from one to the other without leaving `avoided` (or NO_PTR). */
Bit view_reach(Graphs *graphs, View *view, Ptr from, Ptr to, Ptr avoided);
Bit view_reach1(Graphs *graphs, View *view, Ptr from, Ptr to);

/* Makes p a name of the view's graphs. */
void view_add_name(Graphs *graphs, View *view, Ptr p);
void views_share_names(Graphs *graphs, const View *from, View *to);

/* The index of a name of the graph. */
bool graph_find_name(const Graphs *graphs, const Graph *graph, Ptr name, uint32_t *index);

/* Finds the cuts and names that recent questions have brought. Says whether there were any. */
bool graphs_grow(Graphs *graphs);

/* Gives every answer its meaning. Growth must have ended. */
void graphs_close(Graphs *graphs);

/* The same for later answers that have brought no cut and no name. */
void graphs_define_answers(Graphs *graphs);

/* Once growth has ended, of names: */
Bit graph_hop(Graphs *graphs, const Graph *graph, Ptr from, Ptr to);
Bit view_closure(Graphs *graphs, const View *view, Ptr from, Ptr to, Ptr avoided);
Bit graph_is_cut(Graphs *graphs, const Graph *graph, Ptr p);

/* A new predicate of one of the graph's names. */
Predicate *graph_predicate(Graphs *graphs, const Graph *graph, const char *name);

/* What a call keeps of the graph before it; for `graphs_grow` and `graphs_close`. */
bool frame_touches_nodes(const Graphs *graphs, const Graph *graph);
Ptrs frame_list_nodes(Graphs *graphs, Graph *graph);
void frame_describe_name(Graphs *graphs, Graph *graph, uint32_t index);
void frame_close(Graphs *graphs, const Graph *graph);

#endif
