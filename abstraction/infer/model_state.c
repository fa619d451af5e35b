/* Reading the state at a loop's head out of the solver's counter-model.
 *
 * Everything is read off what the formula already has. Nothing new is asked of the circuit,
 * since a new variable would have no meaning in the model. */
#include "abstraction/infer/model_state.h"

#include "abstraction/encode/quantifier.h"
#include "program/expr.h"

/* The point of each of a graph's names. */
typedef struct {
    const Graph *graph;
    Datum *points;
} NamePoints;

typedef struct {
    HeadState head_state;
    Arena *arena;
    Logic *logic;
    const Scope *scope;
    Value *atoms;
    uint32_t atom_count;
    VEC(NamePoints) graphs;
} ModelState;

static const Datum OPEN = {0, DATUM_OPEN};

static bool holds(const ModelState *m, Bit bit)
{
    return circuit_value(m->logic->circuit, bit);
}

static Place place_in_model(const ModelState *m, const Atom *atom)
{
    for (uint32_t i = 1; atom->at && i < atom->places->count; i++)
        if (holds(m, atom->at[i]))
            return atom->places->items[i];
    return atom->places->items[0];
}

/* Each element of an array counts as an object of its own. */
static uint64_t element_in_model(const ModelState *m, const Atom *atom)
{
    Int terms[] = {m->logic->pointers.atoms.items[atom->object].own_element, atom->element};
    uint64_t sum = 0, value;
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        if (terms[i] != NO_INT &&
            types_have(&m->logic->body->universe.indexed, place_in_model(m, atom).root) &&
            int_value(&m->logic->integers, terms[i], &value))
            sum += value;
    return sum;
}

/* An object is numbered by its first atom. A poison value is a constant of its own. */
static Value value_of_atom(const ModelState *m, uint32_t id)
{
    const Pointers *pointers = &m->logic->pointers;
    const Atom *atom = &pointers->atoms.items[id];
    Place place = atom->places->count ? place_in_model(m, atom) : (Place){0};
    for (uint32_t other = 0; other < m->atom_count; other++) {
        const Atom *first = &pointers->atoms.items[other];
        bool is_constant = first->places->count == 0;
        if ((other > id && !is_constant) ||
            (other != id &&
             !holds(m, bit_related(m->logic->circuit, pointers->nodes, atom->node, first->node))))
            continue;
        if (is_constant)
            return (Value){0, (int64_t)other << 32};
        if (other == id || (place_in_model(m, first).root == place.root &&
                            element_in_model(m, first) == element_in_model(m, atom)))
            return (Value){other, place.offset};
    }
    return (Value){0, 0};
}

static Value value_of(const ModelState *m, Ptr p)
{
    EACH_CASE (c, &m->logic->pointers, p)
        if (c->atom < m->atom_count && holds(m, c->guard))
            return (Value){m->atoms[c->atom].object, m->atoms[c->atom].number + c->delta};
    return (Value){0, 0};
}

static Datum datum_of(ModelState *m, Term term)
{
    uint64_t value;
    if (term.width == 0)
        return head_state_point(&m->head_state, value_of(m, term.id));
    return int_value(&m->logic->integers, term.id, &value) ? known(value) : OPEN;
}

static State state_at(const ModelState *m, Moment moment)
{
    return moment == MOMENT_NOW   ? m->scope->now
           : moment == MOMENT_OLD ? m->scope->old
                                  : m->scope->loop_entry;
}

static const Type *root_of(HeadState *head_state, uint32_t object)
{
    ModelState *m = (ModelState *)head_state;
    return place_in_model(m, &m->logic->pointers.atoms.items[object]).root;
}

static bool find_read(ModelState *m, State state, Value address, uint32_t width, Term *value)
{
    Pointers *pointers = &m->logic->pointers;
    *value = (Term){0, width};
    for (uint32_t id = address.object; id < m->atom_count; id++) {
        int64_t delta = address.number - m->atoms[id].number;
        Ptr name;
        if (m->atoms[id].object == address.object &&
            table_get(&pointers->names,
                      (TableKey){id, (uint32_t)delta, (uint32_t)((uint64_t)delta >> 32)}, &name) &&
            table_get(&m->logic->heap.values, (TableKey){state, name, width}, &value->id))
            return true;
    }
    VEC_EACH (read, m->logic->heap.events.items[state].reads) {
        if (state == FIRST_STATE && read->value.width == width &&
            same_value(value_of(m, read->address), address)) {
            *value = read->value;
            return true;
        }
    }
    return false;
}

static Datum load(HeadState *head_state, Moment moment, Value address, uint32_t width)
{
    ModelState *m = (ModelState *)head_state;
    for (State state = state_at(m, moment);;) {
        const Event *event = &m->logic->heap.events.items[state];
        Term value;
        if (find_read(m, state, address, width, &value))
            return datum_of(m, value);
        bool is_write = event->kind == EVENT_STORE || event->kind == EVENT_HAVOC_CELL;
        if (is_write && same_value(value_of(m, event->address), address))
            return event->kind == EVENT_STORE && event->value.width == width
                       ? datum_of(m, event->value)
                       : OPEN;
        if (event->kind == EVENT_START ||
            (event->kind == EVENT_ALLOC && value_of(m, event->address).object == address.object))
            return OPEN;
        Place place = {root_of(head_state, address.object), address.number};
        if (event->kind == EVENT_HAVOC &&
            (places_have(&event->havoc->effects->writes, place) ||
             types_have(&event->havoc->effects->allocates, place.root)))
            return OPEN;
        state = event->kind == EVENT_JOIN && !holds(m, event->condition) ? event->otherwise
                                                                         : event->before;
    }
}

static Datum variable(HeadState *head_state, const Expr *expr, bool at_loop_entry)
{
    ModelState *m = (ModelState *)head_state;
    if (expr->kind == EXPR_PARAM)
        return datum_of(m, m->scope->parameters[expr->number]);
    if (expr->kind == EXPR_GLOBAL)
        return datum_of(m, (Term){logic_global(m->logic, expr->global), 0});
    VEC_EACH (local, m->scope->locals)
        if (local->variable == expr->variable && local->in_memory == (expr->kind == EXPR_ADDRESS))
            return datum_of(m, at_loop_entry ? local->at_loop_entry : local->value);
    return OPEN;
}

static Datum is_live(HeadState *head_state, Moment moment, uint32_t object)
{
    ModelState *m = (ModelState *)head_state;
    const Heap *heap = &m->logic->heap;
    State state = state_at(m, moment);
    Bit bit;
    while (heap->events.items[state].kind == EVENT_STORE ||
           heap->events.items[state].kind == EVENT_HAVOC_CELL)
        state = heap->events.items[state].before;
    for (uint32_t id = object; id < m->atom_count; id++)
        if (m->atoms[id].object == object &&
            table_get(&heap->liveness, (TableKey){state, id, 0}, &bit))
            return known(holds(m, bit));
    return OPEN;
}

static bool is_on_stack(HeadState *head_state, uint32_t object)
{
    ModelState *m = (ModelState *)head_state;
    for (uint32_t id = object; id < m->atom_count; id++)
        if (m->atoms[id].object == object && m->logic->pointers.atoms.items[id].kind == ATOM_STACK)
            return true;
    return false;
}

static const Layer *layer_at(ModelState *m, Moment moment, const Link *link)
{
    const View *view = graphs_find_view(&m->logic->graphs, link, state_at(m, moment));
    if (view)
        VEC_EACH (layer, view->layers)
            if (holds(m, layer->condition))
                return layer;
    return NULL;
}

static const Datum *points_of_names(ModelState *m, const Graph *graph)
{
    VEC_EACH (entry, m->graphs)
        if (entry->graph == graph)
            return entry->points;
    Datum *points = NEW_ARRAY(m->arena, Datum, graph->names.count);
    for (uint32_t i = 0; i < graph->names.count; i++)
        points[i] = head_state_point(&m->head_state, value_of(m, graph->names.items[i].pointer));
    VEC_PUSH(m->arena, m->graphs, (NamePoints){graph, points});
    return points;
}

static uint32_t name_at(ModelState *m, const Graph *graph, uint32_t point)
{
    const Datum *points = points_of_names(m, graph);
    uint32_t name = 0;
    while (name < graph->names.count &&
           (points[name].certainty != DATUM_KNOWN || points[name].value != point))
        name++;
    return name;
}

static bool can_be_reached(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    const Layer *layer = layer_at((ModelState *)head_state, moment, link);
    return layer &&
           name_at((ModelState *)head_state, layer->graph, point) < layer->graph->names.count;
}

static bool hops(const ModelState *m, const Graph *graph, uint32_t from, uint32_t to)
{
    return holds(m, bit_related(m->logic->circuit, graph->hops, from, to));
}

/* The other points that it hops to and that hop back. */
static uint64_t hops_on_cycle(ModelState *m, const Graph *graph, uint32_t point)
{
    const Datum *points = points_of_names(m, graph);
    uint32_t from = name_at(m, graph, point);
    uint64_t found = 0;
    for (uint32_t to = 0; to < graph->names.count; to++)
        if (points[to].certainty == DATUM_KNOWN && points[to].value != point &&
            hops(m, graph, from, to) && hops(m, graph, to, from))
            found |= UINT64_C(1) << points[to].value;
    return found;
}

/* The points that it hops to, but along one field only the nearest, so that segments show. */
static uint64_t first_hops(ModelState *m, const Graph *graph, uint32_t point)
{
    const Datum *points = points_of_names(m, graph);
    uint32_t from = name_at(m, graph, point), nearest = from;
    uint64_t found = 0;
    for (uint32_t to = 0; to < graph->names.count; to++) {
        if (points[to].certainty != DATUM_KNOWN || points[to].value == point ||
            !hops(m, graph, from, to))
            continue;
        if (graph->link->fields.count == 1 && found && !hops(m, graph, to, nearest))
            continue;
        if (graph->link->fields.count == 1 && !hops(m, graph, nearest, to))
            found = 0;
        nearest = to;
        found |= UINT64_C(1) << points[to].value;
    }
    return found;
}

static Datum successors(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    ModelState *m = (ModelState *)head_state;
    const Layer *layer = layer_at(m, moment, link);
    if (!can_be_reached(head_state, moment, link, point))
        return OPEN;
    VEC_EACH (edge, layer->edges) {
        if (!holds(m, edge->is_on) ||
            !same_value(value_of(m, edge->from), head_state->points[point]))
            continue;
        uint64_t found = 0;
        for (uint32_t i = 0; i < link->fields.count; i++)
            found |= UINT64_C(1) << head_state_point(head_state, value_of(m, edge->to[i])).value;
        return known(found | hops_on_cycle(m, layer->graph, point));
    }
    return known(first_hops(m, layer->graph, point));
}

HeadState *model_state(Arena *arena, Logic *logic, const Scope *scope, const Types *node_types)
{
    static const StateSource source = {variable, load,       is_live,       is_on_stack,
                                       root_of,  successors, can_be_reached};
    ModelState *m = NEW(arena, ModelState);
    *m = (ModelState){.head_state.source = &source,
                      .arena = arena,
                      .logic = logic,
                      .scope = scope,
                      .atom_count = logic->pointers.atoms.count};
    m->atoms = NEW_ARRAY(arena, Value, m->atom_count);
    for (uint32_t id = 0; id < m->atom_count; id++)
        m->atoms[id] = value_of_atom(m, id);
    head_state_point(&m->head_state, (Value){0, 0});
    m->head_state.nodes = NEW_ARRAY(arena, Indices, node_types->count);
    for (uint32_t f = 0; f < node_types->count; f++) {
        const Mentions *candidates = candidates_for(logic, node_types->items[f]);
        VEC_EACH (candidate, *candidates)
            VEC_PUSH(
                arena, m->head_state.nodes[f],
                (uint32_t)head_state_point(&m->head_state, value_of(m, candidate->name)).value);
    }
    return &m->head_state;
}
