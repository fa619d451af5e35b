/* Which objects are alive in a state. Nothing dead comes back: what a loop or a call brings to life
 * is born there, and so differs from every pointer that there was before. */
#include "abstraction/encode/heap.h"

#include "abstraction/encode/array.h"
#include "abstraction/encode/axioms.h"

static Bit fact_about(Heap *heap, ObjectFacts *facts, uint32_t atom, Bit holds)
{
    Pointers *pointers = heap->pointers;
    VEC_EACH (fact, *facts)
        if (fact->atom == atom)
            return fact->holds;
    VEC_EACH (fact, *facts) {
        Bit same = ptr_same_object(pointers, ptr_name(pointers, atom, 0),
                                   ptr_name(pointers, fact->atom, 0));
        if (same == BIT_FALSE || holds == fact->holds)
            continue;
        ASSERT_INSTANCE(heap->circuit, AXIOM_OBJECT_CONGRUENCE, bit_not(same), bit_not(holds),
                        fact->holds);
        ASSERT_INSTANCE(heap->circuit, AXIOM_OBJECT_CONGRUENCE, bit_not(same), bit_not(fact->holds),
                        holds);
    }
    VEC_PUSH(heap->arena, *facts, (ObjectFact){atom, holds});
    return holds;
}

typedef Bit AtomQuestion(Heap *heap, State state, uint32_t atom);

static Bit ask_cases(Heap *heap, AtomQuestion *ask, State state, Ptr p)
{
    Bit answer = BIT_FALSE;
    EACH_CASE (c, heap->pointers, p) {
        const Atom *atom = case_atom(heap->pointers, c);
        if (atom->places->count > 0)
            answer = bit_or(heap->circuit, answer,
                            bit_and(heap->circuit, c->guard, ask(heap, state, atom->object)));
    }
    return answer;
}

static Bit atom_was_born(Heap *heap, State state, uint32_t id)
{
    Atom atom = heap->pointers->atoms.items[id];
    Event *event = &heap->events.items[state];
    TableKey key = {state, id, 1};
    Bit born;
    if (table_get(&heap->liveness, key, &born))
        return born;
    born = ptr_has_root(heap->pointers, ptr_name(heap->pointers, id, 0),
                        &event->havoc->effects->allocates);
    if (born != BIT_FALSE) {
        bool may_be_new = atom.kind == ATOM_VALUE && atom.epoch >= event->epoch;
        born = may_be_new ? bit_and(heap->circuit, born, bit_new(heap->circuit)) : BIT_FALSE;
        fact_about(heap, &event->born, id, born);
    }
    return table_put(heap->arena, &heap->liveness, key, born);
}

Bit heap_was_born(Heap *heap, State havoc, Ptr p)
{
    return ask_cases(heap, atom_was_born, havoc, p);
}

Bit heap_may_free(Heap *heap, State state, Ptr p)
{
    const Havoc *havoc = heap->events.items[state].havoc;
    Bit by_type = ptr_has_root(heap->pointers, p, &havoc->effects->frees);
    if (by_type == BIT_FALSE || !havoc->may_free)
        return by_type;
    return bit_and(heap->circuit, by_type, havoc->may_free(havoc, p));
}

static Bit atom_is_live(Heap *heap, State state, uint32_t id);

static Bit live_at_start(Heap *heap, uint32_t id)
{
    AtomKind kind = heap->pointers->atoms.items[id].kind;
    Bit is_live = kind == ATOM_VALUE    ? bit_new(heap->circuit)
                  : kind == ATOM_STATIC ? BIT_TRUE
                                        : BIT_FALSE;
    return fact_about(heap, &heap->events.items[FIRST_STATE].alive, id, is_live);
}

static Bit live_after_havoc(Heap *heap, State state, uint32_t id)
{
    Circuit *circuit = heap->circuit;
    Bit before = atom_is_live(heap, heap->events.items[state].before, id);
    Bit born = atom_was_born(heap, state, id);
    Bit may_die = before == BIT_FALSE ? BIT_FALSE
                                      : heap_may_free(heap, state, ptr_name(heap->pointers, id, 0));
    if (born == BIT_FALSE && may_die == BIT_FALSE)
        return before;
    /* A loop frees no global and no local: that is a fault in its body. */
    bool is_spared = heap->events.items[state].havoc->is_loop &&
                     (heap->pointers->atoms.items[id].kind == ATOM_STATIC ||
                      heap->pointers->atoms.items[id].kind == ATOM_STACK);
    Bit alive = fact_about(heap, &heap->events.items[state].alive, id,
                           is_spared ? BIT_TRUE : bit_new(circuit));
    return bit_choose(circuit, born, alive,
                      bit_and(circuit, before, bit_or(circuit, alive, bit_not(may_die))));
}

static Bit live_after(Heap *heap, State state, uint32_t id)
{
    Event event = heap->events.items[state];
    if (event.kind == EVENT_START)
        return live_at_start(heap, id);
    if (event.kind == EVENT_HAVOC)
        return live_after_havoc(heap, state, id);
    Bit before = atom_is_live(heap, event.before, id);
    if (event.kind == EVENT_JOIN)
        return bit_choose(heap->circuit, event.condition, before,
                          atom_is_live(heap, event.otherwise, id));
    Bit same = ptr_same_object(heap->pointers, ptr_name(heap->pointers, id, 0), event.address);
    return event.kind == EVENT_ALLOC ? bit_or(heap->circuit, before, same)
                                     : bit_and(heap->circuit, before, bit_not(same));
}

static Bit atom_is_live(Heap *heap, State state, uint32_t id)
{
    if (heap->pointers->atoms.items[id].is_static)
        state = FIRST_STATE;
    while (heap->events.items[state].kind == EVENT_STORE ||
           heap->events.items[state].kind == EVENT_HAVOC_CELL)
        state = heap->events.items[state].before;
    TableKey key = {state, id, 0};
    Bit is_live;
    if (table_get(&heap->liveness, key, &is_live))
        return is_live;
    is_live = live_after(heap, state, id);
    return table_put(heap->arena, &heap->liveness, key, is_live);
}

Bit heap_is_live(Heap *heap, State state, Ptr p)
{
    ptr_mention(heap->pointers, p);
    Bit is_live = ask_cases(heap, atom_is_live, state, p);
    heap_observe(heap, (HeapObservation){state, p, .is_of_liveness = true, .is_live = is_live});
    return is_live;
}

Bit heap_is_valid(Heap *heap, State state, Ptr p, const Type *pointee)
{
    Bit fits = ptr_fits(heap->pointers, ptr_followed(heap->pointers, p), pointee);
    if (fits == BIT_FALSE)
        return fits;
    fits = bit_and(heap->circuit, fits, ptr_element_exists(heap->pointers, p));
    return bit_and(heap->circuit, fits, heap_is_live(heap, state, p));
}

Bit heap_is_unborn(Heap *heap, Epoch epoch, Ptr p)
{
    Bit unborn = BIT_FALSE;
    for (State state = 0; state < heap->events.count; state++) {
        Event event = heap->events.items[state];
        if (event.epoch > epoch && event.kind == EVENT_ALLOC)
            unborn =
                bit_or(heap->circuit, unborn, ptr_same_object(heap->pointers, p, event.address));
        if (event.epoch > epoch && event.kind == EVENT_HAVOC)
            unborn = bit_or(heap->circuit, unborn, heap_was_born(heap, state, p));
    }
    return unborn;
}

Bit heap_is_on_stack(Heap *heap, Ptr p)
{
    Pointers *pointers = heap->pointers;
    Bit on_stack = BIT_FALSE;
    for (uint32_t id = 0; id < pointers->atoms.count; id++)
        if (pointers->atoms.items[id].kind == ATOM_STACK && pointers->atoms.items[id].object == id)
            on_stack = bit_or(heap->circuit, on_stack,
                              ptr_same_object(pointers, p, ptr_name(pointers, id, 0)));
    return on_stack;
}

static Bit atom_is_on_heap(Heap *heap, State state, uint32_t id)
{
    Atom atom = heap->pointers->atoms.items[id];
    if (atom.kind != ATOM_VALUE || atom.is_static)
        return atom.kind == ATOM_ALLOCATED ? BIT_TRUE : BIT_FALSE;
    Bit was_given = fact_about(heap, &heap->on_heap, id, bit_new(heap->circuit));
    return bit_choose(heap->circuit, atom_is_live(heap, state, id), was_given,
                      bit_not(heap_is_on_stack(heap, ptr_name(heap->pointers, id, 0))));
}

Bit heap_is_on_heap(Heap *heap, Ptr p)
{
    return ask_cases(heap, atom_is_on_heap, FIRST_STATE, p);
}

void heap_make_static(Heap *heap, Ptr p)
{
    heap->pointers->atoms.items[ptr_cases(heap->pointers, p).items[0].atom].is_static = true;
}

Bit heap_is_unnamed_static(Heap *heap, Ptr p)
{
    Bit is_static = BIT_FALSE;
    EACH_CASE (c, heap->pointers, p)
        if (case_atom(heap->pointers, c)->is_static)
            is_static = bit_or(heap->circuit, is_static, c->guard);
    return is_static;
}

/* No object is at NULL or at a poison value. */
static void exclude_constants(Heap *heap, const ObjectFacts *facts)
{
    Pointers *pointers = heap->pointers;
    for (uint32_t id = 0; id < pointers->atoms.count; id++) {
        if (pointers->atoms.items[id].kind > ATOM_POISON)
            continue;
        VEC_EACH (fact, *facts) {
            Bit is_constant =
                ptr_equal(pointers, ptr_name(pointers, fact->atom, 0), ptr_name(pointers, id, 0));
            ASSERT_INSTANCE(heap->circuit, AXIOM_NO_OBJECT_AT_CONSTANT, bit_not(fact->holds),
                            bit_not(is_constant));
        }
    }
}

/* What a havoc brings to life is no pointer of an earlier epoch, was not alive, and is born once.
 */
static void close_births(Heap *heap, State state)
{
    for (uint32_t id = 0; id < heap->pointers->atoms.count; id++)
        if (heap->pointers->atoms.items[id].object == id)
            heap_was_born(heap, state, ptr_name(heap->pointers, id, 0));
    VEC_EACH (fact, heap->events.items[state].born) {
        if (fact->holds == BIT_FALSE)
            continue;
        ASSERT_INSTANCE(heap->circuit, AXIOM_BORN_ONCE, bit_not(fact->holds),
                        bit_not(atom_is_live(heap, FIRST_STATE, fact->atom)));
        for (State earlier = 0; earlier < state; earlier++)
            if (heap->events.items[earlier].kind == EVENT_HAVOC)
                ASSERT_INSTANCE(heap->circuit, AXIOM_BORN_ONCE, bit_not(fact->holds),
                                bit_not(atom_was_born(heap, earlier, fact->atom)));
    }
    exclude_constants(heap, &heap->events.items[state].born);
}

void heap_close(Heap *heap)
{
    for (uint32_t id = 0; id < heap->pointers->atoms.count; id++) {
        const Atom *atom = &heap->pointers->atoms.items[id];
        if (atom->kind > ATOM_POISON && atom->kind != ATOM_VALUE)
            atom_is_live(heap, FIRST_STATE, atom->object);
    }
    for (State state = 0; state < heap->events.count; state++)
        if (heap->events.items[state].kind == EVENT_HAVOC &&
            heap->events.items[state].havoc->effects->allocates.count > 0)
            close_births(heap, state);
    exclude_constants(heap, &heap->events.items[FIRST_STATE].alive);
}
