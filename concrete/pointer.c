/* The places that a pending pointer may point at, and the choice among them. */
#include "concrete/pointer.h"

#include "concrete/choice.h"
#include "concrete/memory.h"
#include "concrete/number.h"

static Value add_pending(Machine *machine, Pending pending)
{
    VEC_PUSH(machine->arena, machine->pending, pending);
    return (Value){PENDING, machine->pending.count - 1};
}

Value new_pending(Machine *machine, const Type *target, Time time)
{
    if (machine->input)
        return number_value(0);
    return add_pending(machine, (Pending){.target = target, .time = time});
}

Value new_garbage(Machine *machine, const Type *target)
{
    if (machine->input)
        return new_object(machine, ORIGIN_GARBAGE, target);
    return add_pending(machine, (Pending){.target = target, .is_garbage = true});
}

bool narrow_pending(Machine *machine, Value pointer, const Type *target)
{
    if (resolve(machine, pointer).object != PENDING)
        return false;
    Pending *pending = &machine->pending.items[pointer.number];
    if (pending->target->kind == TYPE_VOID)
        pending->target = target;
    return pending->target == target;
}

bool set_has(const Machine *machine, MemberSet set, Value pointer)
{
    for (uint32_t i = 0; i < set.count; i++)
        if (same_value(machine->members.items[set.first + i], pointer))
            return true;
    return false;
}

Offsets embedded_offsets(Machine *machine, const Type *outer, const Type *inner)
{
    if (outer->size > 0 && inner->size > outer->size)
        return (Offsets){0};
    const Type *pair[] = {outer, inner};
    uint32_t known = map_get(&machine->embedding_index, (const void *)pair, sizeof pair);
    if (known != MAP_ABSENT)
        return machine->embeddings.items[known];
    Offsets offsets = {0};
    if (inner->kind == TYPE_VOID)
        VEC_PUSH(machine->arena, offsets, 0);
    else
        type_offsets_of(machine->arena, outer, inner, &offsets);
    map_put(machine->arena, &machine->embedding_index, (const void *)pair, sizeof pair,
            machine->embeddings.count);
    VEC_PUSH(machine->arena, machine->embeddings, offsets);
    return offsets;
}

/* As type_holds_at, but every element of an array counts, and not just the first. */
static bool lies_at(const Type *outer, int64_t offset, const Type *inner)
{
    if (type_holds_at(outer, offset, inner))
        return true;
    if (outer->kind == TYPE_ARRAY)
        return outer->target->size > 0 && offset > 0 &&
               lies_at(outer->target, offset % outer->target->size, inner);
    VEC_EACH (member, outer->members)
        if (offset >= member->offset && offset < member->offset + member->type->size &&
            lies_at(member->type, offset - member->offset, inner))
            return true;
    return false;
}

bool points_at(const Machine *machine, Value pointer, const Type *target)
{
    const Object *object = object_of(machine, pointer);
    const Type *type = object->type;
    int64_t offset = value_plus(pointer, -object->start).number;
    if (object->origin == ORIGIN_NONE)
        return false;
    if (type == target && offset == 0)
        return true;
    if (object->origin == ORIGIN_FUNCTION || target->kind == TYPE_FUNCTION)
        return object->origin == ORIGIN_FUNCTION &&
               (target->kind == TYPE_FUNCTION || target->kind == TYPE_VOID);
    if (target->kind == TYPE_VOID)
        return true;
    if (room_at(machine, pointer) == 0)
        return false;
    const Cell *cell = type_cell_at(type, offset);
    if (cell && cell->kind == CELL_BYTES && target->kind == TYPE_INT && target->size == 1)
        return true;
    /* An allocation takes any type where it has none, and one that starts with its own. */
    if (object->origin == ORIGIN_HEAP &&
        (type == machine->program->bytes || is_behind_header(machine, pointer) ||
         (offset == 0 && object->made_by->opcode == OP_ALLOC && type_holds_at(target, 0, type))))
        return room_at(machine, pointer) >= target->size;
    return lies_at(type, offset, target);
}

static bool is_excluded(const Machine *machine, uint32_t pending, Value value,
                        const Type *container)
{
    VEC_EACH (exclusion, machine->exclusions)
        if (exclusion->pending == pending && exclusion->container == container &&
            same_value(exclusion->value, value))
            return true;
    return false;
}

static bool has_room_for(Machine *machine, const Type *type)
{
    bool has_room = !is_counted(type) || machine->entry_objects < machine->bounds.objects;
    machine->wanted_more |= !has_room;
    return has_room;
}

/* Whether the pointer's object could be a part of a `container` that starts at the pointer. */
static bool can_widen(Machine *machine, Value pointer, const Type *container)
{
    const Object *object = object_of(machine, pointer);
    int64_t offset = value_plus((Value){0, object->start}, -pointer.number).number;
    if (machine->input || object->origin != ORIGIN_ENTRY || offset < 0 ||
        offset >= container->size ||
        (offset > 0 && (object->died != NEVER || object->is_said_whole)) ||
        is_excluded(machine, NO_VALUE, pointer, container))
        return false;
    bool fits = object->type->kind == TYPE_VOID
                    ? !object->writes && !object->initial
                    : object->type != container && type_holds_at(container, offset, object->type);
    return fits && (is_counted(object->type) || has_room_for(machine, container));
}

static void widen(Machine *machine, Value pointer, const Type *container)
{
    machine->entry_objects +=
        is_counted(container) && !is_counted(object_of(machine, pointer)->type);
    object_of(machine, pointer)->type = container;
    object_of(machine, pointer)->start = pointer.number;
    object_of(machine, pointer)->is_aliased = true;
}

bool may_point_at(Machine *machine, Value pointer, const Type *target, Want want)
{
    if (points_at(machine, pointer, target))
        return true;
    if (!can_widen(machine, pointer, target))
        return false;
    if (want == WANT_TRUE || (want == WANT_EITHER && choose_rarely(machine, 8))) {
        widen(machine, pointer, target);
        return true;
    }
    VEC_PUSH(machine->arena, machine->exclusions, (Exclusion){NO_VALUE, pointer, target});
    return false;
}

static bool can_be(Machine *machine, uint32_t index, Value value)
{
    const Pending *pending = &machine->pending.items[index];
    const Object *object = object_of(machine, value);
    if (is_excluded(machine, index, value, NULL))
        return false;
    if (pending->is_garbage)
        return is_null(value);
    /* The address of a member of NULL is no value that anyone may hand over. */
    if (object->origin == ORIGIN_NONE || object->origin == ORIGIN_DANGLING)
        return value.object != 0 || value.number == 0;
    return object->escaped <= pending->time && (points_at(machine, value, pending->target) ||
                                                can_widen(machine, value, pending->target));
}

static Value bind(Machine *machine, uint32_t index, Value value)
{
    Pending *pending = &machine->pending.items[index];
    if (!points_at(machine, value, pending->target) && can_widen(machine, value, pending->target))
        widen(machine, value, pending->target);
    Object *object = object_of(machine, value);
    object->is_aliased |= object->origin != ORIGIN_ENTRY || object->type != pending->target ||
                          !is_counted(object->type);
    pending->is_settled = true;
    pending->value = value;
    return value;
}

static void offer(Machine *machine, PointerOptionKind kind, Value value)
{
    VEC_PUSH(machine->arena, machine->places, (PointerOption){kind, value});
}

static void offer_alias(Machine *machine, uint32_t index, const Wish *wish, Value value)
{
    if (!same_value(value, wish->end) && !set_has(machine, wish->avoid, value) &&
        !is_excluded(machine, index, value, NULL))
        offer(machine, object_of(machine, value)->died ? PLACE_ALIAS : PLACE_DANGLING, value);
}

static void offer_object(Machine *machine, uint32_t index, const Wish *wish, uint32_t id)
{
    const Pending *pending = &machine->pending.items[index];
    const Object *object = &machine->objects.items[id];
    if (object->escaped > pending->time || object->origin == ORIGIN_FUNCTION ||
        (object->global && object->global->is_constant) ||
        (wish->not_dangling && !is_live_at(object, pending->time)))
        return;
    if (object->type == pending->target) {
        offer_alias(machine, index, wish, (Value){id, object->start});
        return;
    }
    Offsets inside = embedded_offsets(machine, object->type, pending->target);
    VEC_EACH (offset, inside)
        offer_alias(machine, index, wish, (Value){id, object->start + *offset});
    if (object->origin != ORIGIN_ENTRY || inside.count > 0)
        return;
    Offsets around = embedded_offsets(machine, pending->target, object->type);
    VEC_EACH (offset, around)
        if (can_widen(machine, (Value){id, object->start - *offset}, pending->target))
            offer_alias(machine, index, wish, (Value){id, object->start - *offset});
}

static void offer_members(Machine *machine, uint32_t index, const Wish *wish)
{
    machine->steps += wish->within.count;
    for (uint32_t i = 0; i < wish->within.count; i++) {
        Value member = machine->members.items[wish->within.first + i];
        if (!same_value(member, wish->end) && !set_has(machine, wish->avoid, member) &&
            can_be(machine, index, member))
            offer(machine, PLACE_MEMBER, member);
    }
}

static void list_places(Machine *machine, uint32_t index, const Wish *wish)
{
    const Pending *pending = &machine->pending.items[index];
    bool is_code = pending->target->kind == TYPE_FUNCTION;
    machine->places.count = 0;
    if ((!wish->not_null || !is_null(wish->end)) && !wish->goes_on &&
        can_be(machine, index, wish->end))
        offer(machine, PLACE_END, wish->end);
    if (wish->is_confined) {
        offer_members(machine, index, wish);
        return;
    }
    if (machine->may_allocate && pending->time > 0 && !is_code) {
        uint32_t allocated = 0;
        VEC_EACH (object, machine->objects)
            allocated += object->born == pending->time;
        if (allocated <= machine->bounds.objects)
            offer(machine, PLACE_ALLOCATED, wish->end);
        else
            machine->wanted_more = true;
    }
    if (has_room_for(machine, pending->target))
        offer(machine, PLACE_NEW, wish->end);
    if (is_code)
        return;
    for (uint32_t id = POISON + 1; id < machine->objects.count; id++)
        offer_object(machine, index, wish, id);
    if (!wish->not_dangling)
        offer(machine, PLACE_DANGLING, number_value(0));
    machine->steps += machine->objects.count;
}

/* Random runs should mostly build large, well formed heaps, so each kind of place has a weight,
 * however many places there are of it. */
static uint32_t pick_at_random(Machine *machine, const Type *target)
{
    const Temper *temper = &machine->chooser.temper;
    bool grows = machine->entry_objects < temper->objects || !is_counted(target);
    uint32_t weights[] = {[PLACE_END] = 64 * (ALWAYS - temper->grow),
                          [PLACE_NEW] = grows ? 64 * temper->grow : 32,
                          [PLACE_ALLOCATED] = 512,
                          [PLACE_MEMBER] = 512,
                          [PLACE_ALIAS] = 1 + 64 * temper->alias,
                          [PLACE_DANGLING] = 1 + 16 * temper->alias};
    uint32_t counts[COUNT_OF(weights)] = {0}, total = 0, picked = 0;
    VEC_EACH (place, machine->places)
        counts[place->kind]++;
    for (size_t kind = 0; kind < COUNT_OF(weights); kind++) {
        weights[kind] = counts[kind] ? 1 + 16 * weights[kind] / counts[kind] : 0;
        total += weights[kind] * counts[kind];
    }
    uint32_t drawn = draw_below(machine, total);
    while (drawn >= weights[machine->places.items[picked].kind])
        drawn -= weights[machine->places.items[picked++].kind];
    return picked;
}

/* An object that a callee without a body allocated, during its call at `time`. */
static Value allocated_by_callee(Machine *machine, const Type *type, Time time)
{
    Value pointer = new_object(machine, ORIGIN_ENTRY, type);
    Object *object = object_of(machine, pointer);
    machine->entry_objects -= is_counted(type);
    object->size = number_value((uint64_t)room_at(machine, pointer));
    object->origin = ORIGIN_HEAP;
    object->born = object->escaped = time;
    object->made_by = top_frame(machine)->call;
    return pointer;
}

static Value realise(Machine *machine, PointerOption place, Pending pending)
{
    if (place.kind == PLACE_NEW && pending.target->kind == TYPE_FUNCTION)
        return new_object(machine, ORIGIN_FUNCTION, machine->program->bytes);
    if (place.kind == PLACE_NEW)
        return new_object(machine, ORIGIN_ENTRY, pending.target);
    if (place.kind == PLACE_ALLOCATED)
        return allocated_by_callee(machine, pending.target, pending.time);
    machine->oddness += place.kind == PLACE_ALIAS ? 1 : place.kind == PLACE_DANGLING ? 3 : 0;
    if (place.kind == PLACE_DANGLING && is_null(place.value))
        return new_object(machine, ORIGIN_DANGLING, pending.target);
    return place.value;
}

Value settle_pending(Machine *machine, Value pointer, const Wish *wish)
{
    static const Wish anything;
    uint32_t index = (uint32_t)pointer.number;
    Pending pending = machine->pending.items[index];
    if (pending.is_garbage)
        return bind(machine, index, new_object(machine, ORIGIN_GARBAGE, pending.target));
    bool at_random = machine->chooser.strategy == CHOOSE_AT_RANDOM;
    if (at_random && machine->chooser.temper.grow == ALWAYS && !(wish && wish->is_confined) &&
        has_room_for(machine, pending.target))
        return bind(machine, index, realise(machine, (PointerOption){.kind = PLACE_NEW}, pending));
    list_places(machine, index, wish ? wish : &anything);
    at_random &= machine->places.count > 0;
    uint32_t picked = at_random ? pick_at_random(machine, pending.target)
                                : choose_among(machine, machine->places.count);
    return bind(machine, index, realise(machine, machine->places.items[picked], pending));
}

static bool chooses_equal(Machine *machine, const Pending *pending, Value value)
{
    if (is_null(value) && !pending->is_garbage)
        return !choose_rarely(machine, machine->chooser.temper.grow) ||
               (machine->owes_requires && !has_room_for(machine, pending->target));
    if (!choose_rarely(machine, 4))
        return false;
    machine->oddness += pending->is_garbage ? 3 : 1;
    return true;
}

bool pointers_equal(Machine *machine, Value a, Value b, Want want)
{
    a = resolve(machine, a);
    b = resolve(machine, b);
    if (same_value(a, b))
        return true;
    if (a.object != PENDING && b.object != PENDING)
        return a.object <= POISON && b.object <= POISON && a.number == b.number;
    if (a.object != PENDING)
        return pointers_equal(machine, b, a, want);
    uint32_t index = (uint32_t)a.number;
    /* What a callee returns may be what was there before it, but not the other way round. */
    if (b.object == PENDING &&
        machine->pending.items[b.number].time > machine->pending.items[index].time)
        return pointers_equal(machine, b, a, want);
    b = settle(machine, b, NULL);
    if (!can_be(machine, index, b))
        return false;
    if (want == WANT_TRUE ||
        (want == WANT_EITHER && chooses_equal(machine, &machine->pending.items[index], b))) {
        (void)bind(machine, index, b);
        return true;
    }
    VEC_PUSH(machine->arena, machine->exclusions, (Exclusion){index, b, NULL});
    return false;
}

bool compare_pointers(Machine *machine, Operator op, Value a, Value b, Want want)
{
    if (op == OPERATOR_EQ)
        return pointers_equal(machine, a, b, want);
    if (op == OPERATOR_NE)
        return !pointers_equal(machine, a, b, want_opposite(want));
    a = settle(machine, a, NULL);
    b = settle(machine, b, NULL);
    if (a.object != b.object)
        return a.object < b.object;
    bool is_strict = op == OPERATOR_ULT || op == OPERATOR_SLT;
    return is_strict ? a.number < b.number : a.number <= b.number;
}
