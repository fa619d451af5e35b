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
    VEC_EACH (x, graph->names) {
        Bit is_outside =
            bit_not(bit_and(circuit, spine->holds,
                            view_closure(graphs, spine->whole, spine->root, x->pointer, NO_PTR)));
        Bit ends = view_closure(graphs, spine->part, x->pointer, NULL_PTR, NO_PTR);
        ASSERT_INSTANCE(circuit, AXIOM_SPINE_ENDS, is_outside, ends);
        VEC_EACH (y, graph->names) {
            Bit by_part = view_closure(graphs, spine->part, x->pointer, y->pointer, NO_PTR);
            Bit by_whole = view_closure(graphs, spine->whole, x->pointer, y->pointer, NO_PTR);
            ASSERT_INSTANCE(circuit, AXIOM_SPINE_WITHIN, is_outside, bit_not(by_part), by_whole);
        }
    }
}

void spines_close(Logic *logic)
{
    VEC_EACH (spine, logic->spines)
        if (spine->part)
            close_spine(logic, spine);
}
