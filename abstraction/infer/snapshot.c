/* Copying objects out of the interpreter, and making up what it leaves open. */
#include "abstraction/infer/snapshot.h"

#include "abstraction/encode/integer.h"

enum { BYSTANDERS = 3, MAX_BYSTANDERS = 64, MAX_CELLS_COPIED_WHOLE = 64 };

/* What an uninitialised pointer is taken to be, by the object that the interpreter gives it. */
typedef struct Garbage {
    uint32_t object;
    Value value;
} Garbage;

/* A wide struct's other cells come up in no guess. */
static bool is_worth_copying(const Recorder *recorder, const Type *type, const Cell *cell)
{
    return type->cells.count <= MAX_CELLS_COPIED_WHOLE ||
           (cell->kind == CELL_POINTER && types_have(&recorder->node_types, cell->type->target)) ||
           places_have(&recorder->used, (Place){type, cell->offset});
}

static void give_cells(Recorder *recorder, CopiedObject *object)
{
    VEC_EACH (known, recorder->copied)
        if ((*known)->type == object->type)
            object->copied = *known;
    if (!object->copied) {
        CopiedCells *copied = NEW(recorder->arena, CopiedCells);
        copied->type = object->type;
        for (uint32_t i = 0; i < object->type->cells.count; i++)
            if (is_worth_copying(recorder, object->type, &object->type->cells.items[i]))
                VEC_PUSH(recorder->arena, copied->cells, i);
        VEC_PUSH(recorder->arena, recorder->copied, copied);
        object->copied = copied;
    }
    object->values = NEW_ARRAY(recorder->run_arena, Value, object->copied->cells.count);
}

static const Cell *copied_cell(const CopiedObject *object, uint32_t index)
{
    return &object->type->cells.items[object->copied->cells.items[index]];
}

const CopiedObject *snapshot_object(const Recorder *recorder, const HeapSnapshot *snapshot,
                                    uint32_t number)
{
    assert(number > 0);
    if (number >= FIRST_BYSTANDER)
        return &recorder->bystanders.items[number - FIRST_BYSTANDER];
    return number <= snapshot->objects.count ? &snapshot->objects.items[number - 1] : NULL;
}

bool object_read(const CopiedObject *object, int64_t offset, Value *value)
{
    const Cell *cell = object && object->is_live ? type_cell_at(object->type, offset) : NULL;
    if (!cell || cell->kind == CELL_BYTES)
        return false;
    const Indices *cells = &object->copied->cells;
    uint32_t wanted = (uint32_t)(cell - object->type->cells.items);
    uint32_t index = cells->count == object->type->cells.count ? wanted : 0;
    while (index < cells->count && cells->items[index] != wanted)
        index++;
    if (index < cells->count)
        *value = object->values[index];
    return index < cells->count;
}

/* NULL, or some pointer to a `pointee` in an object that was there at entry or in a bystander. */
static Value stray_pointer(Recorder *recorder, const Type *pointee)
{
    uint32_t old_count = recorder->old->objects.count;
    for (int attempt = 0; attempt < 4 && random_below(&recorder->random, 5) > 0; attempt++) {
        uint32_t pick = random_below(&recorder->random, old_count + recorder->bystanders.count);
        uint32_t number = pick < old_count ? pick + 1 : FIRST_BYSTANDER + pick - old_count;
        const CopiedObject *object = snapshot_object(recorder, recorder->old, number);
        Offsets offsets = {0};
        if (pick < old_count && (!object->is_live || object->is_on_stack))
            continue;
        if (pointee->kind == TYPE_VOID)
            VEC_PUSH(recorder->run_arena, offsets, 0);
        else
            type_offsets_of(recorder->run_arena, object->type, pointee, &offsets);
        if (offsets.count > 0)
            return (Value){number, offsets.items[random_below(&recorder->random, offsets.count)]};
    }
    return (Value){0, 0};
}

/* The interpreter lets an uninitialised pointer lead nowhere, but a proof lets it lead anywhere. */
static Value settle(Recorder *recorder, Machine *machine, Value value, const Type *type)
{
    if (!value.object || !recorder->old || type->kind != TYPE_POINTER ||
        !machine_object(machine, value.object).is_garbage)
        return value;
    VEC_EACH (garbage, recorder->garbage)
        if (garbage->object == value.object)
            return garbage->value;
    uint32_t other = 1 + random_below(&recorder->random, machine_object_count(machine));
    ObjectView view = machine_object(machine, other);
    Value settled = view.is_fresh && view.is_live && view.type == type->target
                        ? (Value){other, 0}
                        : stray_pointer(recorder, type->target);
    VEC_PUSH(recorder->arena, recorder->garbage, (Garbage){value.object, settled});
    return settled;
}

/* Small, like the numbers of a run; but in some runs far beyond any bound that the code keeps. */
static Value stray_number(const Recorder *recorder, uint32_t pick, const Cell *cell)
{
    enum { WIDE_SHARE = 3, WIDE_SHIFT = 28 };
    uint64_t number = cell->type->is_bool ? pick : (uint64_t)pick - 2;
    if (!cell->type->is_bool && recorder->runs % WIDE_SHARE == 0)
        number += number << WIDE_SHIFT;
    return (Value){0, (int64_t)word_truncate(number, cell_width(cell))};
}

static uint32_t pick_number(Random *random, const Cell *cell)
{
    return random_below(random, cell->type->is_bool ? 2 : 6);
}

/* The interpreter reads an uninitialised integer as zero. One cell has one value throughout a run.
 */
static Value unset_number(const Recorder *recorder, uint32_t object, const Cell *cell)
{
    uint64_t key[] = {recorder->runs, object, (uint64_t)cell->offset};
    return stray_number(recorder, pick_number(&(Random){hash_bytes(key, sizeof key)}, cell), cell);
}

static CopiedObject copy_object(Recorder *recorder, Machine *machine, uint32_t number)
{
    ObjectView view = machine_object(machine, number);
    CopiedObject object = {.type = view.type,
                           .is_live = view.is_live && view.type,
                           .is_on_stack = view.is_live && !view.is_fresh && !view.was_live};
    if (!object.is_live)
        return object;
    give_cells(recorder, &object);
    for (uint32_t i = 0; i < object.copied->cells.count; i++) {
        const Cell *cell = copied_cell(&object, i);
        if (cell->kind == CELL_INT && machine_cell_is_unset(machine, number, cell))
            object.values[i] = unset_number(recorder, number, cell);
        else if (cell->kind != CELL_BYTES)
            object.values[i] =
                settle(recorder, machine, machine_cell(machine, number, cell), cell->type);
    }
    return object;
}

HeapSnapshot *take_snapshot(Recorder *recorder, Machine *machine, const Bindings *bindings)
{
    HeapSnapshot *snapshot = NEW(recorder->run_arena, HeapSnapshot);
    snapshot->locals = NEW_ARRAY(recorder->run_arena, Value, bindings->count);
    for (uint32_t i = 0; i < bindings->count; i++)
        snapshot->locals[i] =
            settle(recorder, machine, machine_value(machine, bindings->items[i].value),
                   bindings->items[i].variable->type);
    VEC_RESERVE(recorder->run_arena, snapshot->objects, machine_object_count(machine));
    while (snapshot->objects.count < machine_object_count(machine))
        VEC_PUSH(recorder->run_arena, snapshot->objects,
                 copy_object(recorder, machine, snapshot->objects.count + 1));
    return snapshot;
}

static void fill_bystander(Recorder *recorder, CopiedObject *object)
{
    give_cells(recorder, object);
    for (uint32_t i = 0; i < object->copied->cells.count; i++) {
        const Cell *cell = copied_cell(object, i);
        uint32_t pick = pick_number(&recorder->random, cell);

        object->values[i] = cell->kind == CELL_POINTER ? stray_pointer(recorder, cell->type->target)
                                                       : stray_number(recorder, pick, cell);
    }
}

/* The first of each type is dead. */
static void add_bystanders(Recorder *recorder)
{
    VEC_EACH (type, recorder->node_types) {
        const Places *places = universe_places((Universe *)&recorder->body->universe, *type);
        for (int i = 0; i < BYSTANDERS && recorder->bystanders.count < MAX_BYSTANDERS; i++)
            VEC_PUSH(recorder->arena, recorder->bystanders,
                     (CopiedObject){
                         .type = places->items[random_below(&recorder->random, places->count)].root,
                         .is_live = i > 0});
    }
    VEC_EACH (object, recorder->bystanders)
        fill_bystander(recorder, object);
}

void recorder_start_run(Recorder *recorder, Machine *machine)
{
    arena_free(recorder->run_arena);
    recorder->run_arena = arena_child(recorder->arena);
    recorder->runs++;
    recorder->old = NULL;
    recorder->bystanders.count = recorder->garbage.count = 0;
    recorder->old = take_snapshot(recorder, machine, &(Bindings){0});
    VEC_EACH (object, recorder->old->objects)
        object->is_live &= !object->is_on_stack;
    add_bystanders(recorder);
}
