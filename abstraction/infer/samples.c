/* Evidence from concrete runs.
 *
 * An input has only the objects that the run or its contract touches, while an invariant speaks of
 * all. So each run gets some bystanders: nodes that nothing leads to, whose links lead anywhere. */
#include <string.h>

#include "abstraction/infer/examples.h"
#include "support/random.h"

enum { MAX_OBJECTS = 40, BYSTANDERS = 3, MAX_VISITS_PER_RUN = 24 };

typedef struct {
    const Type *type;
    bool is_live, is_on_stack;
    Value *cells;
} Object;

typedef struct {
    Object objects[MAX_OBJECTS + 1];
    uint32_t count; /* the highest number in use */
    Value *locals;
} Snapshot;

typedef struct {
    Arena *arena, *run_arena;
    const Body *body;
    Examples *examples;
    Random random;
    Snapshot *old, **at_entries;
    Object bystanders[MAX_POINTS];
    uint32_t bystander_count;
    uint32_t *visits; /* of each loop, in this run */
    struct {
        bool is_set;
        Value value;
    } garbage[MAX_OBJECTS + 1];
    bool has_faulted;
} Sampler;

typedef struct {
    HeadState head_state;
    const Sampler *sampler;
    const Vocabulary *vocabulary;
    Machine *machine;
    const Snapshot *snapshots[MOMENT_COUNT];
} SampleState;

static const Datum OPEN = {0, DATUM_OPEN};
enum { FIRST_BYSTANDER = 1 << 20 };

static const Object *object_at(const SampleState *s, Moment moment, uint32_t number)
{
    if (number >= FIRST_BYSTANDER)
        return &s->sampler->bystanders[number - FIRST_BYSTANDER];
    return number <= s->snapshots[moment]->count ? &s->snapshots[moment]->objects[number] : NULL;
}

static const Type *root_of(HeadState *head_state, uint32_t number)
{
    SampleState *s = (SampleState *)head_state;
    const Type *bytes = s->sampler->body->program->bytes;
    const Object *object = object_at(s, MOMENT_NOW, number);
    return object && object->type ? object->type : bytes;
}

static Datum is_live(HeadState *head_state, Moment moment, uint32_t number)
{
    const Object *object = object_at((SampleState *)head_state, moment, number);
    return known(object && object->is_live);
}

static bool is_on_stack(HeadState *head_state, uint32_t number)
{
    const Object *object = object_at((SampleState *)head_state, MOMENT_NOW, number);
    return object && object->is_on_stack;
}

static Datum datum_of(HeadState *head_state, Value value, bool is_pointer)
{
    return is_pointer ? head_state_point(head_state, value) : known((uint64_t)value.number);
}

static Datum load(HeadState *head_state, Moment moment, Value address, uint32_t width)
{
    const Object *object = object_at((SampleState *)head_state, moment, address.object);
    const Cell *cell =
        object && object->is_live ? type_cell_at(object->type, address.number) : NULL;
    if (!cell || cell->kind == CELL_BYTES)
        return OPEN;
    return datum_of(head_state, object->cells[cell - object->type->cells.items], width == 0);
}

static Datum variable(HeadState *head_state, const Expr *expr, bool at_loop_entry)
{
    SampleState *s = (SampleState *)head_state;
    const Bindings *bindings = &s->vocabulary->facts.bindings;
    const Snapshot *snapshot = s->snapshots[at_loop_entry ? MOMENT_LOOP_ENTRY : MOMENT_NOW];
    if (expr->kind == EXPR_PARAM || expr->kind == EXPR_GLOBAL)
        return datum_of(head_state, machine_evaluate(s->machine, expr), expr->sort == SORT_POINTER);
    for (uint32_t i = 0; i < bindings->count; i++)
        if (bindings->items[i].variable == expr->variable &&
            bindings->items[i].in_memory == (expr->kind == EXPR_ADDRESS))
            return datum_of(head_state, snapshot->locals[i], expr->sort == SORT_POINTER);
    return OPEN;
}

static Datum successors(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    Value node = head_state->points[point];
    uint64_t found = 0;
    if (node.object == 0 || !is_live(head_state, moment, node.object).value ||
        !place_fits((Place){root_of(head_state, node.object), node.number}, link->node))
        return known(0);
    VEC_EACH (field, link->fields) {
        Datum next = load(head_state, moment, (Value){node.object, node.number + *field}, 0);
        if (next.certainty != DATUM_KNOWN)
            return OPEN;
        found |= UINT64_C(1) << next.value;
    }
    return known(found);
}

static bool can_be_reached(HeadState *head_state, Moment moment, const Link *link, uint32_t point)
{
    (void)head_state, (void)moment, (void)link, (void)point;
    return true;
}

/* NULL, or some pointer to a `pointee` in an object that was there at entry or in a bystander. */
static Value stray_pointer(Sampler *sampler, const Type *pointee)
{
    uint32_t old_count = sampler->old->count;
    for (int attempt = 0; attempt < 4 && random_below(&sampler->random, 5) > 0; attempt++) {
        uint32_t pick = random_below(&sampler->random, old_count + sampler->bystander_count);
        const Object *object = pick < old_count ? &sampler->old->objects[pick + 1]
                                                : &sampler->bystanders[pick - old_count];
        Offsets offsets = {0};
        if (pick < old_count && (!object->is_live || object->is_on_stack))
            continue;
        if (pointee->kind == TYPE_VOID)
            VEC_PUSH(sampler->run_arena, offsets, 0);
        else
            type_offsets_of(sampler->run_arena, object->type, pointee, &offsets);
        if (offsets.count > 0)
            return (Value){pick < old_count ? pick + 1 : FIRST_BYSTANDER + pick - old_count,
                           offsets.items[random_below(&sampler->random, offsets.count)]};
    }
    return (Value){0, 0};
}

/* The interpreter lets an uninitialised pointer lead nowhere, but a proof lets it lead anywhere. */
static Value settle(Sampler *sampler, Machine *machine, Value value, const Type *type)
{
    if (!value.object || value.object > MAX_OBJECTS || !sampler->old ||
        type->kind != TYPE_POINTER || !machine_object(machine, value.object).is_garbage)
        return value;
    if (!sampler->garbage[value.object].is_set) {
        sampler->garbage[value.object].is_set = true;
        uint32_t other = 1 + random_below(&sampler->random, machine_object_count(machine));
        ObjectView view = machine_object(machine, other);
        sampler->garbage[value.object].value =
            view.is_fresh && view.is_live && view.type == type->target
                ? (Value){other, 0}
                : stray_pointer(sampler, type->target);
    }
    return sampler->garbage[value.object].value;
}

static Snapshot *take_snapshot(Sampler *sampler, Machine *machine, const Bindings *bindings)
{
    Snapshot *snapshot = NEW(sampler->run_arena, Snapshot);
    snapshot->locals = NEW_ARRAY(sampler->run_arena, Value, bindings->count);
    for (uint32_t i = 0; i < bindings->count; i++)
        snapshot->locals[i] =
            settle(sampler, machine, machine_value(machine, bindings->items[i].value),
                   bindings->items[i].variable->type);
    for (; snapshot->count < machine_object_count(machine) && snapshot->count < MAX_OBJECTS;
         snapshot->count++) {
        ObjectView view = machine_object(machine, snapshot->count + 1);
        Object *object = &snapshot->objects[snapshot->count + 1];
        *object = (Object){view.type, view.is_live && view.type,
                           view.is_live && !view.is_fresh && !view.was_live, NULL};
        if (!object->is_live)
            continue;
        object->cells = NEW_ARRAY(sampler->run_arena, Value, view.type->cells.count);
        for (uint32_t i = 0; i < view.type->cells.count; i++)
            if (view.type->cells.items[i].kind != CELL_BYTES)
                object->cells[i] =
                    settle(sampler, machine,
                           machine_cell(machine, snapshot->count + 1, &view.type->cells.items[i]),
                           view.type->cells.items[i].type);
    }
    return snapshot;
}

static void add_bystanders(Sampler *sampler)
{
    Universe *universe = (Universe *)&sampler->body->universe;
    Types types = {0};
    sampler->bystander_count = 0;
    for (uint32_t loop = 0; loop < sampler->body->loops.loops.count; loop++)
        VEC_EACH (type, sampler->examples[loop].vocabulary->facts.node_types)
            types_add(sampler->run_arena, &types, *type);
    VEC_EACH (type, types) {
        const Places *places = universe_places(universe, *type);
        for (int i = 0; i < BYSTANDERS && sampler->bystander_count < MAX_POINTS; i++)
            sampler->bystanders[sampler->bystander_count++] =
                (Object){.type = places->items[random_below(&sampler->random, places->count)].root,
                         .is_live = i > 0};
    }
    for (uint32_t i = 0; i < sampler->bystander_count; i++) {
        Object *object = &sampler->bystanders[i];
        object->cells = NEW_ARRAY(sampler->run_arena, Value, object->type->cells.count);
        for (uint32_t c = 0; c < object->type->cells.count; c++) {
            const Cell *cell = &object->type->cells.items[c];
            uint64_t number = cell->type->is_bool ? random_below(&sampler->random, 2)
                                                  : (uint64_t)random_below(&sampler->random, 6) - 2;
            object->cells[c] = cell->kind == CELL_POINTER
                                   ? stray_pointer(sampler, cell->type->target)
                                   : (Value){0, (int64_t)word_truncate(number, cell_width(cell))};
        }
    }
}

static void at_entry(void *context, Machine *machine)
{
    Sampler *sampler = context;
    arena_free(sampler->run_arena);
    sampler->run_arena = arena_child(sampler->arena);
    sampler->old = NULL;
    memset(sampler->garbage, 0, sizeof sampler->garbage);
    sampler->old = take_snapshot(sampler, machine, &(Bindings){0});
    for (uint32_t number = 1; number <= sampler->old->count; number++)
        sampler->old->objects[number].is_live &= !sampler->old->objects[number].is_on_stack;
    memset(sampler->visits, 0, sampler->body->loops.loops.count * sizeof *sampler->visits);
    add_bystanders(sampler);
}

static void add_nodes(SampleState *s, uint32_t number)
{
    const Type *root = root_of(&s->head_state, number);
    const Types *types = &s->vocabulary->facts.node_types;
    Universe *universe = (Universe *)&s->sampler->body->universe;
    for (uint32_t f = 0; f < types->count; f++)
        VEC_EACH (place, *universe_places(universe, types->items[f]))
            if (place->root == root)
                VEC_PUSH(s->sampler->run_arena, s->head_state.nodes[f],
                         (uint32_t)head_state_point(&s->head_state, (Value){number, place->offset})
                             .value);
}

static void at_loop_head(void *context, Machine *machine, BlockId head, bool entering)
{
    static const StateSource source = {variable, load,       is_live,       is_on_stack,
                                       root_of,  successors, can_be_reached};
    Sampler *sampler = context;
    uint32_t loop = sampler->body->loops.loop_at[head];
    Examples *examples = &sampler->examples[loop];
    const Vocabulary *vocabulary = examples->vocabulary;
    if (++sampler->visits[loop] > MAX_VISITS_PER_RUN || machine_object_count(machine) > MAX_OBJECTS)
        return;
    Snapshot *now = take_snapshot(sampler, machine, &vocabulary->facts.bindings);
    if (entering)
        sampler->at_entries[loop] = now;
    SampleState s = {{.source = &source},
                     sampler,
                     vocabulary,
                     machine,
                     {now, sampler->at_entries[loop], sampler->old}};
    s.head_state.nodes = NEW_ARRAY(sampler->run_arena, Indices, vocabulary->families.count);
    head_state_point(&s.head_state, (Value){0, 0});
    for (uint32_t i = 0; i < sampler->bystander_count; i++)
        add_nodes(&s, FIRST_BYSTANDER + i);
    for (uint32_t number = 1; number <= now->count; number++)
        add_nodes(&s, number);
    Valuation valuation = valuation_of(examples->evaluator, sampler->run_arena, &s.head_state);
    examples_add(examples, &valuation);
    for (uint32_t i = 0; i < vocabulary->seeds.count; i++)
        if (!examples->seed_fails[i])
            examples->seed_fails[i] =
                !machine_holds(machine, vocabulary->seeds.items[i], &vocabulary->facts.bindings);
}

static void at_end(void *context, RunEnd end)
{
    Sampler *sampler = context;
    sampler->has_faulted |= end == RUN_FAULTED;
}

bool gather_samples(Arena *arena, const Body *body, const SearchLimits *limits, uint32_t runs,
                    Examples *examples)
{
    Arena *scratch = arena_child(arena);
    Sampler *sampler = NEW(scratch, Sampler);
    *sampler = (Sampler){.arena = scratch,
                         .body = body,
                         .examples = examples,
                         .random = {runs},
                         .at_entries = NEW_ARRAY(scratch, Snapshot *, body->loops.loops.count),
                         .visits = NEW_ARRAY(scratch, uint32_t, body->loops.loops.count)};
    sample_runs(scratch, body->program, body->function, limits, runs, runs,
                &(Watcher){sampler, at_entry, at_loop_head, NULL, at_end});
    bool has_faulted = sampler->has_faulted;
    arena_free(scratch);
    return has_faulted;
}
