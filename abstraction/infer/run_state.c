/* Answering a head state's questions from snapshots, and choosing the landmarks of a large heap. */
#include "abstraction/infer/run_state.h"

enum { NEAR_LANDMARKS = 10, END_LANDMARKS = 3, RANDOM_LANDMARKS = 3, SPARE_POINTS = 12 };

typedef struct {
    HeadState head_state;
    Recorder *recorder;
    const LoopFacts *facts;
    Machine *machine;
    const HeapSnapshot *snapshots[MOMENT_COUNT];
    uint32_t landmarks; /* of a large heap, so many of the first points; else MAX_POINTS */
} RunState;

static const Datum OPEN = {0, DATUM_OPEN};

static const CopiedObject *object_at(const RunState *s, Moment moment, uint32_t number)
{
    return snapshot_object(s->recorder, s->snapshots[moment], number);
}

static const Type *root_of(HeadState *head_state, uint32_t number)
{
    RunState *s = (RunState *)head_state;
    const CopiedObject *object = object_at(s, MOMENT_NOW, number);
    return object && object->type ? object->type : s->recorder->body->program->bytes;
}

static Datum is_live(HeadState *head_state, Moment moment, uint32_t number)
{
    const CopiedObject *object = object_at((RunState *)head_state, moment, number);
    return known(object && object->is_live);
}

static bool is_on_stack(HeadState *head_state, uint32_t number)
{
    const CopiedObject *object = object_at((RunState *)head_state, MOMENT_NOW, number);
    return object && object->is_on_stack;
}

static Datum datum_of(HeadState *head_state, Value value, bool is_pointer)
{
    return is_pointer ? head_state_point(head_state, value) : known((uint64_t)value.number);
}

static Datum load(HeadState *head_state, Moment moment, Value address, uint32_t width)
{
    Value value;
    if (!object_read(object_at((RunState *)head_state, moment, address.object), address.number,
                     &value))
        return OPEN;
    return datum_of(head_state, value, width == 0);
}

static Datum variable(HeadState *head_state, const Expr *expr, bool at_loop_entry)
{
    RunState *s = (RunState *)head_state;
    const Bindings *bindings = &s->facts->bindings;
    const HeapSnapshot *snapshot = s->snapshots[at_loop_entry ? MOMENT_LOOP_ENTRY : MOMENT_NOW];
    if (expr->kind == EXPR_PARAM || expr->kind == EXPR_GLOBAL)
        return datum_of(head_state, machine_evaluate(s->machine, expr), expr->sort == SORT_POINTER);
    for (uint32_t i = 0; i < bindings->count; i++)
        if (bindings->items[i].variable == expr->variable &&
            bindings->items[i].in_memory == (expr->kind == EXPR_ADDRESS))
            return datum_of(head_state, snapshot->locals[i], expr->sort == SORT_POINTER);
    return OPEN;
}

static bool is_node(HeadState *head_state, Moment moment, const Link *link, Value pointer)
{
    return pointer.object && is_live(head_state, moment, pointer.object).value &&
           place_fits((Place){root_of(head_state, pointer.object), pointer.number}, link->node);
}

static Datum direct_successors(HeadState *head_state, Moment moment, const Link *link, Value node)
{
    uint64_t found = 0;
    VEC_EACH (field, link->fields) {
        Datum next = load(head_state, moment, (Value){node.object, node.number + *field}, 0);
        if (next.certainty != DATUM_KNOWN)
            return OPEN;
        found |= UINT64_C(1) << next.value;
    }
    return known(found);
}

/* The first landmark on each way from the node. */
static Datum next_landmarks(RunState *s, Moment moment, const Link *link, Value node)
{
    Arena *arena = s->recorder->run_arena;
    bool *is_seen = NEW_ARRAY(arena, bool, s->snapshots[MOMENT_NOW]->objects.count + 1);
    VEC(Value) work = {0};
    uint64_t found = 0;
    VEC_PUSH(arena, work, node);
    while (work.count > 0) {
        Value from = VEC_POP(work), to;
        VEC_EACH (field, link->fields) {
            uint32_t point = 0;
            if (!object_read(object_at(s, moment, from.object), from.number + *field, &to))
                return OPEN;
            while (point < s->landmarks && !same_value(s->head_state.points[point], to))
                point++;
            if (point < s->landmarks) {
                found |= UINT64_C(1) << point;
            } else if (to.object <= s->snapshots[MOMENT_NOW]->objects.count &&
                       !is_seen[to.object] && is_node(&s->head_state, moment, link, to)) {
                is_seen[to.object] = true;
                VEC_PUSH(arena, work, to);
            }
        }
    }
    return known(found);
}

static Datum successors(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    RunState *s = (RunState *)head_state;
    Value node = head_state->points[point];
    if (!is_node(head_state, moment, link, node))
        return known(0);
    return s->landmarks == MAX_POINTS ? direct_successors(head_state, moment, link, node)
                                      : next_landmarks(s, moment, link, node);
}

static bool can_be_reached(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    (void)moment, (void)link;
    return point < ((RunState *)head_state)->landmarks;
}

/* The quantified variables get to range over the nodes in the object. */
static void add_nodes(RunState *s, uint32_t number)
{
    const Type *root = root_of(&s->head_state, number);
    const Types *types = &s->facts->node_types;
    Universe *universe = (Universe *)&s->recorder->body->universe;
    for (uint32_t f = 0; f < types->count; f++)
        VEC_EACH (place, *universe_places(universe, types->items[f]))
            if (place->root == root)
                VEC_PUSH(s->recorder->run_arena, s->head_state.nodes[f],
                         (uint32_t)head_state_point(&s->head_state, (Value){number, place->offset})
                             .value);
}

static void choose(RunState *s, Indices *chosen, uint32_t number)
{
    if (number > 0 && number <= s->snapshots[MOMENT_NOW]->objects.count &&
        !indices_have(chosen, number))
        VEC_PUSH(s->recorder->run_arena, *chosen, number);
}

static void add_landmark(RunState *s, Value pointer)
{
    if (s->head_state.point_count < MAX_POINTS - SPARE_POINTS)
        head_state_point(&s->head_state, pointer);
}

/* What the object's fields point to can be asked about, and may be chosen in its turn. */
static void add_neighbours(RunState *s, Indices *chosen, uint32_t number, Moment moment)
{
    const CopiedObject *object = object_at(s, moment, number);
    for (uint32_t i = 0; object && object->copied && i < object->copied->cells.count; i++) {
        if (!object->values[i].object)
            continue;
        add_landmark(s, object->values[i]);
        if (chosen->count < NEAR_LANDMARKS)
            choose(s, chosen, object->values[i].object);
    }
}

/* Starts from the variables that the terms name. */
static Indices choose_roots(RunState *s)
{
    Indices chosen = {0};
    VEC_EACH (term, s->facts->observed) {
        bool at_loop_entry = (*term)->kind == EXPR_LOOP_ENTRY;
        const Expr *name = at_loop_entry ? (*term)->a : *term;
        Datum point = name->a || name->sort != SORT_POINTER
                          ? OPEN
                          : variable(&s->head_state, name, at_loop_entry);
        if (point.certainty == DATUM_KNOWN)
            choose(s, &chosen, s->head_state.points[point.value].object);
    }
    return chosen;
}

/* Much is true of all nodes but the last, so that one must be seen. */
static void choose_ends(RunState *s, Indices *chosen, Value start)
{
    VEC_EACH (link, s->facts->links) {
        Value last = start, next;
        if (!is_node(&s->head_state, MOMENT_NOW, *link, start))
            continue;
        for (uint32_t left = s->snapshots[MOMENT_NOW]->objects.count; left > 0; left--, last = next)
            if (!object_read(object_at(s, MOMENT_NOW, last.object),
                             last.number + (*link)->fields.items[0], &next) ||
                same_value(next, start) || !is_node(&s->head_state, MOMENT_NOW, *link, next))
                break;
        if (chosen->count < NEAR_LANDMARKS + END_LANDMARKS)
            choose(s, chosen, last.object);
    }
}

static void add_landmarks(RunState *s)
{
    Indices chosen = choose_roots(s);
    uint32_t done = 0;
    for (uint32_t round = 0; round <= RANDOM_LANDMARKS; round++) {
        for (uint32_t point = 0; round == 1 && point < s->head_state.point_count; point++)
            choose_ends(s, &chosen, s->head_state.points[point]);
        if (round > 0)
            choose(s, &chosen,
                   1 + random_below(&s->recorder->random, s->snapshots[MOMENT_NOW]->objects.count));
        for (; done < chosen.count; done++) {
            add_nodes(s, chosen.items[done]);
            for (Moment moment = MOMENT_NOW; moment < MOMENT_COUNT; moment++)
                add_neighbours(s, &chosen, chosen.items[done], moment);
        }
    }
    s->landmarks =
        s->head_state.point_count < MAX_POINTS ? s->head_state.point_count : MAX_POINTS - 1;
}

HeadState *run_state(Recorder *recorder, Machine *machine, const LoopFacts *facts,
                     const HeapSnapshot *now, const HeapSnapshot *at_loop_entry,
                     uint32_t shown_whole)
{
    static const StateSource source = {variable, load,       is_live,       is_on_stack,
                                       root_of,  successors, can_be_reached};
    RunState *s = NEW(recorder->run_arena, RunState);
    *s = (RunState){
        {.source = &source}, recorder, facts, machine, {now, at_loop_entry, recorder->old},
        MAX_POINTS};
    s->head_state.nodes = NEW_ARRAY(recorder->run_arena, Indices, facts->node_types.count);
    head_state_point(&s->head_state, (Value){0, 0});
    for (uint32_t i = 0; i < recorder->bystanders.count; i++)
        add_nodes(s, FIRST_BYSTANDER + i);
    if (now->objects.count > shown_whole)
        add_landmarks(s);
    else
        for (uint32_t number = 1; number <= now->objects.count; number++)
            add_nodes(s, number);
    return &s->head_state;
}
