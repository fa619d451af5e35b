/* Following each traced run through the function. Whenever it goes through the piece in
 * question, the stretch that the formula speaks of is put to the solver. */
#include "abstraction/guard/guard.h"

#include "abstraction/encode/count.h"
#include "abstraction/guard/run_facts.h"
#include "solver/tuning.h"

struct Guard {
    Arena *arena;
    const Body *body;
    SearchLimits limits;
    bool is_thorough, has_traces;
    Traces traces;
};

typedef struct {
    Guard *guard;
    Arena *arena;
    Vc *vc;
    BlockId start;
    Deadline deadline;
    Table edges; /* that the stretches asked about have taken */
    uint32_t asked;
    const TraceEntry **latest; /* for each value, its last entry */
    uint32_t first_steps; /* of the present run: the entries of the values that are in no block */
    Refusal refusal;
} Patrol;

Guard *guard_new(Arena *arena, const Body *body, const SearchLimits *limits, bool is_thorough)
{
    Guard guard = {.arena = arena, .body = body, .limits = *limits, .is_thorough = is_thorough};
    return arena_copy(arena, &guard, sizeof guard);
}

static Location last_location(const Function *function, const Stretch *stretch)
{
    for (uint32_t i = stretch->way.count; i-- > 0;) {
        ValueId id = stretch->way.items[i].entry->id;
        if (id != NO_VALUE && function->values.items[id].location.line > 0)
            return function->values.items[id].location;
    }
    return function->location;
}

static bool is_admitted(Patrol *patrol, const Stretch *stretch)
{
    Arena *scratch = arena_child(patrol->arena);
    Indices facts = facts_of_stretch(scratch, patrol->vc, stretch);
    CircuitAnswer answer = logic_solve(&patrol->vc->logic, facts.items, facts.count,
                                       TUNE_GUARD_CONFLICTS, patrol->deadline);
    arena_free(scratch);
    return answer != CIRCUIT_UNSAT;
}

/* Says whether the stretch takes an edge of the control flow that no earlier one took. */
static bool note_edges(Patrol *patrol, const Stretch *stretch)
{
    uint32_t before = patrol->edges.count;
    BlockId from = 0;
    VEC_EACH (point, stretch->way) {
        if (point->entry->id != NO_VALUE)
            continue;

        table_put(patrol->arena, &patrol->edges,
                  (TableKey){from, point->entry->block, point->kind == WAYPOINT_GONE_ROUND}, 1);
        from = point->entry->block;
    }
    return patrol->edges.count > before;
}

/* Each run was picked for its input too, so the entry's piece is asked about them all. */
static void ask(Patrol *patrol, Stretch *stretch)
{
    const Guard *guard = patrol->guard;
    const TracePointers *examples = &stretch->trace->examples;
    if (!note_edges(patrol, stretch) && !guard->is_thorough && patrol->start != 0)
        return;
    uint32_t count = patrol->vc->logic.skolems.count > 0 ? examples->count : 0;
    for (uint32_t i = 0; (i == 0 || i < count) && !patrol->refusal.is_refused; i++) {
        stretch->example = i < count ? &examples->items[i] : NULL;
        stretch->pick = patrol->asked++;
        if (!is_admitted(patrol, stretch))
            patrol->refusal = (Refusal){.is_refused = true,
                                        .size = stretch->trace->size,
                                        .location = last_location(guard->body->function, stretch)};
    }
}

static const HeadVisit *find_arrival(const Patrol *patrol, BlockId from, BlockId head)
{
    VEC_EACH (arrival, patrol->vc->arrivals)
        if ((*arrival)->loop == patrol->guard->body->loops.loop_at[head] &&
            (*arrival)->is_entering == (from < head))
            return *arrival;
    return NULL;
}

/* Takes all from the loop's head on off the way. Returns the head's waypoint. */
static Waypoint return_to_head(Stretch *stretch, BlockId head)
{
    for (;;) {
        Waypoint last = VEC_POP(stretch->way);
        if (last.entry->id == NO_VALUE && last.entry->block == head)
            return last;
    }
}

/* The formula leaps to a cut point from the entry, or from where the loop around it was entered. So
 * what lies between leaves the way, but for the values that are still of use. */
static void leap_to_cut(Patrol *patrol, Stretch *stretch, const Loop *cut)
{
    const Body *body = patrol->guard->body;
    const Indices *carried[] = {&cut->locals, &cut->forgotten, &cut->offsets};
    if (cut->parent != NO_LOOP) {
        Waypoint head = return_to_head(stretch, body->loops.loops.items[cut->parent].head);
        head.kind = WAYPOINT_ENTERED;
        VEC_PUSH(patrol->arena, stretch->way, head);
    } else {
        stretch->way.count = patrol->first_steps;
    }
    for (size_t i = 0; i < COUNT_OF(carried); i++)
        VEC_EACH (id, *carried[i]) {
            assert(patrol->latest[*id]);
            VEC_PUSH(patrol->arena, stretch->way,
                     (Waypoint){patrol->latest[*id], .kind = WAYPOINT_CARRIED});
        }
}

static Waypoint enter_piece(Patrol *patrol, Stretch *stretch, const TraceEntry *entry, BlockId from)
{
    const Loops *loops = &patrol->guard->body->loops;
    uint32_t loop = loops->loop_at[entry->block];
    if (from >= entry->block)
        return (Waypoint){entry, return_to_head(stretch, entry->block).entered,
                          WAYPOINT_GONE_ROUND};
    if (loop == NO_LOOP || !loops->loops.items[loop].is_cut_point)
        return (Waypoint){entry, entry->time, WAYPOINT_PASSED};
    leap_to_cut(patrol, stretch, &loops->loops.items[loop]);
    return (Waypoint){entry, entry->time, WAYPOINT_LEAPT_TO};
}

static uint32_t count_first_steps(const Trace *trace)
{
    uint32_t count = 0;
    while (count < trace->entries.count && trace->entries.items[count].id != NO_VALUE)
        count++;
    return count;
}

/* No run comes back from a cut point that lies in no loop. */
static bool is_past_piece(const Patrol *patrol, BlockId start)
{
    const Loops *loops = &patrol->guard->body->loops;
    return start > patrol->start && loops->loop_at[start] != NO_LOOP &&
           loops->innermost[start] == NO_LOOP;
}

static void follow_run(Patrol *patrol, Trace *trace)
{
    const Body *body = patrol->guard->body;

    Stretch stretch = {.trace = trace};
    BlockId piece_start = 0, from = 0;
    patrol->first_steps = count_first_steps(trace);
    VEC_EACH (entry, trace->entries) {
        Waypoint point = {entry, entry->time, WAYPOINT_PASSED};
        if (entry->id != NO_VALUE) {
            patrol->latest[entry->id] = entry;
        } else if (entry->block > 0 && body_starts_piece(body, entry->block)) {
            stretch.arrival = find_arrival(patrol, from, entry->block);
            if (piece_start == patrol->start)
                ask(patrol, &stretch);
            if (patrol->refusal.is_refused || is_past_piece(patrol, entry->block))
                return;
            piece_start = entry->block;
            point = enter_piece(patrol, &stretch, entry, from);
        }
        from = entry->block;
        VEC_PUSH(patrol->arena, stretch.way, point);
    }
    stretch.arrival = NULL;
    if (piece_start != patrol->start || stretch.way.count == 0)
        return;
    if (trace->has_faulted)
        patrol->refusal = (Refusal){true, true, trace->size,
                                    last_location(patrol->guard->body->function, &stretch)};
    else
        ask(patrol, &stretch);
}

Refusal guard_check(Guard *guard, Vc *vc, uint32_t piece, Deadline deadline)
{
    const Body *body = guard->body;
    if (!guard->has_traces)
        guard->traces = trace_runs(guard->arena, body->program, body->function, &guard->limits,
                                   guard->is_thorough);
    guard->has_traces = true;
    Patrol patrol = {
        .guard = guard,
        .arena = vc->logic.arena,
        .vc = vc,
        .latest = NEW_ARRAY(vc->logic.arena, const TraceEntry *, body->function->values.count),
        .deadline = deadline,
        .start = body->piece_starts.items[piece]};
    VEC_EACH (trace, guard->traces)
        if (!patrol.refusal.is_refused && !deadline_passed(deadline))
            follow_run(&patrol, *trace);
    return patrol.refusal;
}
