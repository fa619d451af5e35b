/* What a tree or a DAG says of the ways along one of its fields: they stay within it, and end. */
#include "abstraction/encode/quantifier.h"

#include "abstraction/encode/axioms.h"

typedef struct Spine {
    Bit holds;
    View *whole, *part; /* the second only once anything asks about the field alone */
    State state;
    Ptr root;
    int64_t field;
} Spine;

void spines_note(Logic *logic, const Expr *shape, Bit holds, Context context)
{
    VEC_EACH (field, shape->link->fields)
        VEC_PUSH(logic->arena, logic->spines,
                 (Spine){.holds = holds,
                         .whole = graphs_view(&logic->graphs, shape->link, context.state),
                         .state = context.state,
                         .root = encode_scalar(logic, shape->a, context).term.id,
                         .field = *field});
}

void spines_grow(Logic *logic)
{
    Graphs *graphs = &logic->graphs;
    VEC_EACH (spine, logic->spines) {
        const Link *link = graphs_link_in_use(graphs, spine->whole->link->node, spine->field);
        if (!link)
            continue;
        spine->part = graphs_view(graphs, link, spine->state);
        view_add_name(graphs, spine->whole, spine->root);
        view_add_name(graphs, spine->part, NULL_PTR);
        views_share_names(graphs, spine->whole, spine->part);
        views_share_names(graphs, spine->part, spine->whole);
    }
}

static void close_spine(Logic *logic, const Spine *spine)
{
    Circuit *circuit = logic->circuit;
    Graphs *graphs = &logic->graphs;
    const Graph *graph = spine->part->layers.items[0].graph;
    uint32_t count = graph->names.count;
    Predicate *in_dag = graph_predicate(graphs, graph, "in_dag");
    Predicate *ends = graph_predicate(graphs, graph, "spine_ends");
    Predicate *by_field = predicate_new(circuit, "by_field", count, count);
    Predicate *reach = predicate_new(circuit, "reach", count, count);
    for (uint32_t x = 0; x < count; x++) {
        Ptr from = graph->names.items[x].pointer;
        in_dag->bits[x] = bit_and(circuit, spine->holds,
                                  view_closure(graphs, spine->whole, spine->root, from, NO_PTR));
        ends->bits[x] = view_closure(graphs, spine->part, from, NULL_PTR, NO_PTR);
        for (uint32_t y = 0; y < count; y++) {
            Ptr to = graph->names.items[y].pointer;
            *predicate_at(by_field, x, y) = view_closure(graphs, spine->part, from, to, NO_PTR);
            *predicate_at(reach, x, y) = view_closure(graphs, spine->whole, from, to, NO_PTR);
        }
    }
    ASSERT_FOR_ALL(circuit, AXIOM_SPINE_ENDS, in_dag, ends);
    ASSERT_FOR_ALL(circuit, AXIOM_SPINE_WITHIN, in_dag, by_field, reach);
}

void spines_close(Logic *logic)
{
    VEC_EACH (spine, logic->spines)
        if (spine->part)
            close_spine(logic, spine);
}
