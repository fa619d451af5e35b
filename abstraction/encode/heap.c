/* Events, and the values of cells. */
#include "abstraction/encode/heap.h"

#include "abstraction/encode/array.h"
#include "abstraction/encode/axioms.h"
#include "abstraction/encode/offset.h"

static State add_event(Heap *heap, Event event)
{
    event.epoch = heap->epoch;
    VEC_PUSH(heap->arena, heap->events, event);
    return heap->events.count - 1;
}

void heap_init(Heap *heap, Pointers *pointers, Integers *integers)
{
    *heap = (Heap){.arena = pointers->arena,
                   .circuit = pointers->circuit,
                   .pointers = pointers,
                   .integers = integers};
    add_event(heap, (Event){.kind = EVENT_START});
}

int64_t heap_size_of(const Heap *heap, uint32_t width)
{
    if (width == STRING_WIDTH)
        return UNBOUNDED_SIZE;
    return width ? (width + 7) / 8 : heap->pointers->universe->program->pointer_size;
}

State heap_span(Heap *heap, State state, Ptr address)
{
    const Event *event = &heap->events.items[state];
    while (event->kind != EVENT_START && event->kind != EVENT_JOIN &&
           !(event->kind == EVENT_HAVOC && event->havoc->is_loop &&
             ptr_is_among(heap->pointers, address, &event->havoc->effects->writes) != BIT_FALSE))
        event = &heap->events.items[state = event->before];
    TableKey key = {state, address, 0};
    State span = state;
    if (event->kind != EVENT_JOIN || table_get(&heap->spans, key, &span))
        return span;
    State one = heap_span(heap, event->before, address),
          other = heap_span(heap, event->otherwise, address);
    return table_put(heap->arena, &heap->spans, key, one > other ? one : other);
}

static void note_access(Heap *heap, State state, Ptr address, bool is_write)
{
    Pointers *pointers = heap->pointers;
    VEC_PUSH(heap->arena, heap->accesses, (Access){state, address, pointers->depth, is_write});
    EACH_CASE (c, pointers, address) {
        Ptr name = ptr_name(pointers, c->atom, c->delta);
        table_put(heap->arena, &heap->logged, (TableKey){heap_span(heap, state, name), name, 0}, 1);
    }
}

bool heap_was_accessed(Heap *heap, State state, Ptr address)
{
    uint32_t found;
    return table_get(&heap->logged, (TableKey){heap_span(heap, state, address), address, 0},
                     &found);
}

static State add_write(Heap *heap, Event write)
{
    write.address = ptr_followed(heap->pointers, write.address);
    ptr_mention(heap->pointers, write.address);
    if (write.value.width == 0)
        note_access(heap, write.before, write.address, true);
    return add_event(heap, write);
}

State heap_store(Heap *heap, State state, Ptr address, Term value)
{
    return add_write(heap, (Event){.kind = EVENT_STORE,
                                   .before = state,
                                   .address = address,
                                   .value = value,
                                   .size = heap_size_of(heap, value.width)});
}

State heap_havoc_cell(Heap *heap, State state, Ptr address, uint32_t width, int64_t size)
{
    return add_write(heap, (Event){.kind = EVENT_HAVOC_CELL,
                                   .before = state,
                                   .address = address,
                                   .value.width = width,
                                   .size = size});
}

Ptr heap_new_object(Heap *heap, AtomKind kind, const Type *type)
{
    return ptr_object(heap->pointers, kind, type, ++heap->epoch);
}

State heap_allocate(Heap *heap, State state, Ptr object, bool is_zeroed)
{
    return add_event(
        heap,
        (Event){.kind = EVENT_ALLOC, .before = state, .address = object, .is_zeroed = is_zeroed});
}

State heap_free(Heap *heap, State state, Ptr object)
{
    ptr_mention(heap->pointers, object);
    return add_event(heap, (Event){.kind = EVENT_FREE, .before = state, .address = object});
}

State heap_join(Heap *heap, Bit condition, State then, State otherwise)
{
    if (condition == BIT_TRUE || then == otherwise)
        return then;
    if (condition == BIT_FALSE)
        return otherwise;
    return add_event(heap, (Event){.kind = EVENT_JOIN,
                                   .before = then,
                                   .otherwise = otherwise,
                                   .condition = condition});
}

State heap_havoc(Heap *heap, State state, const Havoc *havoc)
{
    heap->epoch++;
    return add_event(heap, (Event){.kind = EVENT_HAVOC, .before = state, .havoc = havoc});
}

Term term_choose(Heap *heap, Bit condition, Term then, Term otherwise)
{
    if (then.width == 0)
        return (Term){ptr_choose(heap->pointers, condition, then.id, otherwise.id), 0};
    return (Term){int_choose(heap->integers, condition, then.id, otherwise.id), then.width};
}

Bit terms_match(Heap *heap, Term a, Term b)
{
    return a.width ? int_compare(heap->integers, OPERATOR_EQ, a.id, b.id)
                   : ptr_equal(heap->pointers, a.id, b.id);
}

static Term zero(Heap *heap, uint32_t width)
{
    return (Term){width ? int_constant(heap->integers, width, 0) : NULL_PTR, width};
}

static bool holds_pointer_to(const void *context, Place place)
{
    const Cell *cell = place_cell(place);
    return cell && cell->kind == CELL_POINTER && cell->offset == place.offset &&
           cell->type->target == context;
}

/* Any pointer that a cell at the address can hold. */
static Ptr unknown_pointer(Heap *heap, Ptr address, Epoch epoch)
{
    Pointers *pointers = heap->pointers;
    Types pointees = {0};
    EACH_CASE (c, pointers, address) {
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++) {
            const Type *pointee = place_pointee(pointers->universe, case_place(pointers, c, i));
            if (pointee)
                types_add(heap->arena, &pointees, pointee);
        }
    }
    if (pointees.count <= 1)
        return pointees.count ? ptr_unknown_to(pointers, pointees.items[0], epoch) : NULL_PTR;
    Places *places = NEW(heap->arena, Places);
    VEC_EACH (pointee, pointees)
        places_add_all(heap->arena, places, universe_places(pointers->universe, *pointee));
    Ptr value = ptr_unknown(pointers, places, NULL, epoch);
    VEC_EACH (pointee, pointees) {
        Bit clause[2] = {bit_not(ptr_is_at(pointers, address, holds_pointer_to, *pointee))};
        clause[1] =
            ptr_is_representable(pointers, value, universe_places(pointers->universe, *pointee));
        ASSERT_INSTANCE(heap->circuit, AXIOM_CELL_IS_WELL_TYPED, clause[0], clause[1]);
    }
    return value;
}

/* Otherwise, freeing one node's string could kill another's, though the two differ. */
static Ptr as_owned(Heap *heap, Ptr address, Ptr value)
{
    Pointers *pointers = heap->pointers;
    Bit is_owned = ptr_is_among(pointers, address, &pointers->universe->owning_cells);
    if (is_owned != BIT_FALSE)
        ASSERT_INSTANCE(heap->circuit, AXIOM_OWNED_IS_WHOLE, bit_not(is_owned),
                        ptr_is_no_interior(pointers, value));
    return value;
}

static bool holds_bool(const void *context, Place place)
{
    (void)context;
    const Cell *cell = place_cell(place);
    return cell && cell->kind == CELL_INT && cell->type->is_bool;
}

static Term unknown_value(Heap *heap, Ptr address, uint32_t width, Epoch epoch)
{
    if (width == 0)
        return (Term){as_owned(heap, address, unknown_pointer(heap, address, epoch)), 0};
    Bit is_bool = width == 8 ? ptr_is_at(heap->pointers, address, holds_bool, NULL) : BIT_FALSE;
    if (is_bool == BIT_FALSE)
        return (Term){int_unknown(heap->integers, width), width};
    Int flag = int_from_bit(heap->integers, bit_new(heap->circuit), width);
    return (Term){int_choose(heap->integers, is_bool, flag, int_unknown(heap->integers, width)),
                  width};
}

static void assert_congruent(Heap *heap, Read one, Read other)
{
    if (one.value.width != other.value.width ||
        ptr_same_object(heap->pointers, one.address, other.address) == BIT_FALSE)
        return;
    Bit same = ptr_equal(heap->pointers, one.address, other.address);
    if (same != BIT_FALSE && one.value.width > 0) {
        int_congruent(heap->integers, same, one.value.id, other.value.id);
    } else if (same != BIT_FALSE) {
        ASSERT_INSTANCE(heap->circuit, AXIOM_READ_CONGRUENCE, bit_not(same),
                        ptr_equal(heap->pointers, one.value.id, other.value.id));
    }
}

static bool takes_width(const void *width, Place place)
{
    return place_takes(place, *(const uint32_t *)width);
}

static Provenance marks_of_cells(Pointers *pointers, Ptr address)
{
    Provenance marks = 0;
    EACH_CASE (c, pointers, address)
        for (uint32_t i = 0; i < case_atom(pointers, c)->places->count; i++)
            marks |= holders_marks_at(&pointers->universe->holders, pointers->universe,
                                      case_place(pointers, c, i));
    return marks;
}

/* The value that the event left at the address, about which nothing is known yet. */
static Term name_value(Heap *heap, State state, Ptr address, uint32_t width)
{
    if (ptr_is_at(heap->pointers, address, takes_width, &width) == BIT_FALSE)
        return zero(heap, width);
    Read read = {address, unknown_value(heap, address, width, heap->events.items[state].epoch)};
    if (width == 0 && state != FIRST_STATE)
        ptr_mark(heap->pointers, read.value.id,
                 IS_SECOND_HAND | marks_of_cells(heap->pointers, address));
    Event *event = &heap->events.items[state];
    VEC_EACH (other, event->reads)
        assert_congruent(heap, read, *other);
    VEC_PUSH(heap->arena, event->reads, read);
    return read.value;
}

static Term look_back(Heap *heap, State state, Ptr address, uint32_t width);

/* A new value under the condition, and otherwise the one before the event. */
static Term changed_if(Heap *heap, Bit condition, State state, Ptr address, uint32_t width)
{
    State before = heap->events.items[state].before;
    if (condition == BIT_TRUE)
        return name_value(heap, state, address, width);
    Term kept = look_back(heap, before, address, width);
    if (condition == BIT_FALSE)
        return kept;
    return term_choose(heap, condition, name_value(heap, state, address, width), kept);
}

static Term look_past_write(Heap *heap, State state, Ptr address, uint32_t width)
{
    Pointers *pointers = heap->pointers;
    Event write = heap->events.items[state];
    if (ptr_same_object(pointers, address, write.address) == BIT_FALSE)
        return look_back(heap, write.before, address, width);
    Bit hit = write.value.width == width ? ptr_equal(pointers, address, write.address) : BIT_FALSE;
    if (hit == BIT_TRUE && write.kind == EVENT_STORE)
        return write.value;
    Bit clash =
        ptr_may_clash(pointers, address, heap_size_of(heap, width), write.address, write.size);
    if (write.kind == EVENT_HAVOC_CELL)
        return changed_if(heap, bit_or(heap->circuit, hit, clash), state, address, width);
    Term missed = changed_if(heap, clash, state, address, width);
    return hit == BIT_FALSE ? missed : term_choose(heap, hit, write.value, missed);
}

static Term look_past(Heap *heap, State state, Ptr address, uint32_t width)
{
    Event event = heap->events.items[state];
    switch (event.kind) {
    case EVENT_START:
        return name_value(heap, state, address, width);
    case EVENT_STORE:
    case EVENT_HAVOC_CELL:
        return look_past_write(heap, state, address, width);
    case EVENT_ALLOC: {
        Bit is_zero =
            event.is_zeroed ? ptr_same_object(heap->pointers, address, event.address) : BIT_FALSE;
        if (is_zero == BIT_TRUE)
            return zero(heap, width);
        Term kept = look_back(heap, event.before, address, width);
        return term_choose(heap, is_zero, zero(heap, width), kept);
    }
    case EVENT_FREE:
        return look_back(heap, event.before, address, width);
    case EVENT_JOIN: {
        Term then = look_back(heap, event.before, address, width);
        return term_choose(heap, event.condition, then,
                           look_back(heap, event.otherwise, address, width));
    }
    default: {
        Bit changes = heap_may_write(heap, state, address);
        if (changes != BIT_TRUE)
            changes = bit_or(heap->circuit, changes, heap_was_born(heap, state, address));
        if (changes != BIT_TRUE && width == 0)
            note_access(heap, event.before, address, false);
        if (event.havoc->writes && changes != BIT_FALSE) {
            Term written =
                event.havoc->writes(event.havoc, address, name_value(heap, state, address, width));
            return term_choose(heap, changes, written,
                               look_back(heap, event.before, address, width));
        }
        return changed_if(heap, changes, state, address, width);
    }
    }
}

static Term look_back(Heap *heap, State state, Ptr address, uint32_t width)
{
    TableKey key = {state, address, width};
    Term value = {0, width};
    if (!table_get(&heap->values, key, &value.id)) {
        value = look_past(heap, state, address, width);
        table_put(heap->arena, &heap->values, key, value.id);
    }
    return value;
}

void heap_observe(Heap *heap, HeapObservation seen)
{
    TableKey key = {seen.state, seen.address, seen.is_of_liveness ? UINT32_MAX : seen.value.width};
    uint32_t found;
    if (!heap->keeps_observations || table_get(&heap->observed, key, &found))
        return;
    table_put(heap->arena, &heap->observed, key, 1);
    VEC_PUSH(heap->arena, heap->observations, seen);
}

static Term read_whole(Heap *heap, State state, Ptr address, uint32_t width)
{
    TableKey key = {state, address, 1};
    uint32_t depth;
    if (width == 0 && !(table_get(&heap->logged, key, &depth) && depth <= heap->pointers->depth)) {
        table_put(heap->arena, &heap->logged, key, heap->pointers->depth);
        note_access(heap, state, address, false);
    }
    Term value = look_back(heap, state, address, width);
    if (width != STRING_WIDTH)
        heap_observe(heap, (HeapObservation){.state = state, .address = address, .value = value});
    return value;
}

Term heap_read(Heap *heap, State state, Ptr address, uint32_t width)
{
    Pointers *pointers = heap->pointers;
    address = ptr_followed(pointers, address);
    ptr_mention(pointers, address);
    Cases cases = ptr_cases(pointers, address);
    if (cases.count == 1 || cases.count > MAX_SPLIT)
        return read_whole(heap, state, address, width);
    Term value = {0};
    EACH_CASE (c, pointers, address) {
        Term here = read_whole(heap, state, ptr_name(pointers, c->atom, c->delta), width);
        value = c == cases.items ? here : term_choose(heap, c->guard, here, value);
    }
    return value;
}

Bit heap_may_write(Heap *heap, State state, Ptr address)
{
    const Havoc *havoc = heap->events.items[state].havoc;
    Bit by_type = ptr_is_among(heap->pointers, address, &havoc->effects->writes);
    if (by_type == BIT_FALSE || !havoc->may_write)
        return by_type;
    return bit_and(heap->circuit, by_type, havoc->may_write(havoc, address));
}

Bit heap_has_cell(Heap *heap, Ptr address, uint32_t width)
{
    return ptr_is_at(heap->pointers, ptr_followed(heap->pointers, address), takes_width, &width);
}

Bit heap_can_access(Heap *heap, State state, Ptr address, uint32_t width)
{
    Bit is_live = heap_is_live(heap, state, address);
    is_live = bit_and(heap->circuit, is_live, ptr_element_exists(heap->pointers, address));
    return bit_and(heap->circuit, is_live, heap_has_cell(heap, address, width));
}
