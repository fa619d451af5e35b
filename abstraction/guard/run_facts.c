/* Turning a stretch of a run into facts about a formula.
 *
 * First each state of the formula that the stretch passes gets its time in the run. Then the
 * unknowns get their values, each of which may tell the address of another. Last come the facts. */
#include "abstraction/guard/run_facts.h"

#include "abstraction/guard/assignment.h"
#include "abstraction/guard/sizes.h"

/* When the run was in a state of the formula. Code that makes no event keeps the state. */
typedef struct {
    bool has_happened; /* its event; the heap may be the run's only after some more */
    bool is_exact;
    uint32_t first, last;
} Period;

typedef struct {
    Arena *arena;
    Vc *vc;
    Logic *logic;
    const Stretch *stretch;
    Trace *trace;
    Period *periods; /* for each state */
    Assignment assignment;
    Indices facts;
} RunFacts;

static void add_fact(RunFacts *v, Bit fact)
{
    if (fact != BIT_TRUE)
        VEC_PUSH(v->arena, v->facts, fact);
}

static void pass_state(RunFacts *v, State state, uint32_t time)
{
    Period *period = &v->periods[state];
    *period = (Period){true, true, period->is_exact ? period->first : time, time};
}

static void pass_step(RunFacts *v, const Progress *progress, uint32_t time)
{
    for (State state = progress->first_event; state < progress->end_event; state++)
        v->periods[state] = (Period){true, false, time, time};
    pass_state(v, progress->state, time);
}

static const Progress *progress_at(const Route *route, const TraceEntry *entry)
{
    return entry->id == NO_VALUE ? &route->starts[entry->block] : &route->steps[entry->id];
}

static void find_periods(RunFacts *v)
{
    const Route *route = &v->vc->route;
    pass_step(v, &route->at_entry, 0);
    VEC_EACH (point, v->stretch->way) {
        const TraceEntry *entry = point->entry;
        if (point->kind == WAYPOINT_CARRIED)
            continue;
        if (entry->id == NO_VALUE && point->kind != WAYPOINT_LEAPT_TO)
            pass_state(v, route->joined[entry->block], point->entered);
        if (point->kind != WAYPOINT_ENTERED)
            pass_step(v, progress_at(route, entry), entry->time);
    }
    if (v->stretch->arrival)
        pass_state(v, v->stretch->arrival->scope.now, VEC_LAST(v->stretch->way).entry->time);
}

static bool has_term(const RunFacts *v, const TraceEntry *entry)
{
    return entry->id != NO_VALUE && entry->is_known && v->vc->route.steps[entry->id].has_value;
}

static void assign_entry(RunFacts *v)
{
    const Body *body = v->logic->body;
    for (uint32_t i = 0; i < body->globals.count; i++)
        assign_term(&v->assignment, (Term){v->logic->globals.items[i], 0},
                    trace_global(v->trace, body->globals.items[i]));
    for (uint32_t i = 0; i < body->function->parameters.count; i++)
        assign_term(&v->assignment, v->vc->route.parameters[i], trace_argument(v->trace, i));
}

static void assign_skolems(RunFacts *v)
{
    VEC_EACH (skolem, v->logic->skolems) {
        const Value *example = v->stretch->example;
        if (example && skolem->index == 0 && trace_points_at(v->trace, *example, skolem->pointee))
            assign_term(&v->assignment, (Term){skolem->name, 0}, *example);
        TracePointers all = trace_list_pointers(v->arena, v->trace, skolem->pointee);
        if (all.count > 0)
            assign_term(&v->assignment, (Term){skolem->name, 0},
                        all.items[(v->stretch->pick + skolem->index) % all.count]);
    }
}

static void assign_named_values(RunFacts *v)
{
    for (State state = 0; state < v->logic->heap.events.count; state++) {
        if (!v->periods[state].has_happened)
            continue;
        VEC_EACH (read, v->logic->heap.events.items[state].reads) {
            Assigned address = value_of_pointer(&v->assignment, read->address);
            Value value;
            if (address.is_known && read->value.width != STRING_WIDTH &&
                trace_read(v->trace, v->periods[state].first, address.value, read->value.width,
                           &value))
                assign_read(&v->assignment, read->value, value);
        }
    }
}

static void assign_values(RunFacts *v)
{
    for (uint32_t before = UINT32_MAX; before != v->assignment.count;) {
        before = v->assignment.count;
        VEC_EACH (point, v->stretch->way)
            if (has_term(v, point->entry))
                assign_term(&v->assignment, v->vc->route.values[point->entry->id],
                            point->entry->value);
        assign_named_values(v);
    }
}

static void state_way(RunFacts *v)
{
    const Route *route = &v->vc->route;
    VEC_EACH (point, v->stretch->way) {
        const TraceEntry *entry = point->entry;
        if (point->kind != WAYPOINT_ENTERED && point->kind != WAYPOINT_CARRIED)
            add_fact(v, progress_at(route, entry)->is_live);
        if (has_term(v, entry) && route->values[entry->id].width <= 1)
            add_fact(v, term_can_be(&v->assignment, route->values[entry->id], entry->value));
    }
}

static Bit read_agrees(RunFacts *v, const HeapObservation *read, Value address, uint32_t time)
{
    Value value;
    if (!trace_read(v->trace, time, address, read->value.width, &value))
        return BIT_TRUE;
    Bit agrees = term_can_be(&v->assignment, read->value, value);
    if (agrees == BIT_TRUE)
        return agrees;
    return bit_implies(v->logic->circuit,
                       heap_has_cell(&v->logic->heap, read->address, read->value.width), agrees);
}

static Bit observation_agrees(RunFacts *v, const HeapObservation *seen, Value address,
                              uint32_t time)
{
    if (!seen->is_of_liveness)
        return read_agrees(v, seen, address, time);
    return trace_is_live(v->trace, time, address) ? seen->is_live : bit_not(seen->is_live);
}

static void state_observation(RunFacts *v, const HeapObservation *seen)
{
    Period period = v->periods[seen->state];
    EACH_CASE (c, &v->logic->pointers, seen->address) {
        Assigned address = value_of_case(&v->assignment, c);
        if (!address.is_known)
            continue;
        Bit agrees = observation_agrees(v, seen, address.value, period.first);
        if (period.last != period.first)
            agrees = bit_and(v->logic->circuit, agrees,
                             observation_agrees(v, seen, address.value, period.last));
        add_fact(v, bit_implies(v->logic->circuit, c->guard, agrees));
    }
}

static void state_path(RunFacts *v, const ReachAtom *atom, uint32_t time)
{
    Assigned from = value_of_pointer(&v->assignment, atom->from);
    Assigned to = value_of_pointer(&v->assignment, atom->to);
    Assigned avoided =
        value_of_pointer(&v->assignment, atom->avoided == NO_PTR ? NULL_PTR : atom->avoided);
    TracePath path = {atom->view->link, from.value, to.value, avoided.value};
    bool reaches;
    if (from.is_known && to.is_known && avoided.is_known &&
        trace_reaches(v->trace, time, path, &reaches))
        add_fact(v, reaches ? atom->bit : bit_not(atom->bit));
}

/* A view is named after the first of the states that share it. */
static void state_paths(RunFacts *v)
{
    Graphs *graphs = &v->logic->graphs;
    ViewTimes times = {0};
    VEC_EACH (link, graphs->links) {
        const View *last = NULL;
        for (State state = v->logic->heap.events.count; state-- > 0;) {
            const View *view =
                v->periods[state].is_exact ? graphs_find_view(graphs, *link, state) : NULL;
            if (!view || view == last)
                continue;
            last = view;
            VEC_PUSH(v->arena, times, (ViewTime){view, v->periods[state].last});
            VEC_EACH (atom, graphs->atoms)
                if (atom->view == view)
                    state_path(v, atom, v->periods[state].last);
        }
    }
    state_sizes(&v->assignment, v->trace, &times, &v->facts);
}

Indices facts_of_stretch(Arena *arena, Vc *vc, const Stretch *stretch)
{
    Logic *logic = &vc->logic;
    RunFacts v = {.arena = arena,
                  .vc = vc,
                  .logic = logic,
                  .stretch = stretch,
                  .trace = stretch->trace,
                  .periods = NEW_ARRAY(arena, Period, logic->heap.events.count),
                  .assignment = assignment_new(arena, logic, stretch->trace)};
    find_periods(&v);
    assign_entry(&v);
    assign_skolems(&v);
    assign_values(&v);
    state_way(&v);
    VEC_EACH (seen, logic->heap.observations)
        if (v.periods[seen->state].is_exact)
            state_observation(&v, seen);
    state_paths(&v);
    state_assignment(&v.assignment, &v.facts);
    return v.facts;
}
