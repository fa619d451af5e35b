/* Heaps in formulas. A state is the event that led to it, and a read looks back through the events
 * for the one that decides it. Only where it finds none does it name a new value. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_HEAP_H
#define HEAPCHECK_ABSTRACTION_ENCODE_HEAP_H

#include "abstraction/analysis/effects.h"
#include "abstraction/encode/integer.h"
#include "abstraction/encode/pointer.h"

typedef uint32_t State;
enum { FIRST_STATE = 0 };

/* A pointer with up to so many cases is read case by case, which reuses their values. One with
 * more is read as a whole, which names at most one new value. */
enum { MAX_SPLIT = 3 };

/* A read of this width gives the number of bytes before the next NUL. */
enum { STRING_WIDTH = 61 };

/* A pointer if `width` is 0, else an integer. */
typedef struct {
    uint32_t id, width;
} Term;

typedef struct {
    Ptr address;
    Term value;
} Read;

/* An unknown predicate on objects, by its value at each atom that was asked about. */
typedef struct {
    uint32_t atom;
    Bit holds;
} ObjectFact;

typedef VEC(ObjectFact) ObjectFacts;

/* What a loop or a call may do. */
typedef struct Havoc {
    const Effects *effects;
    bool is_loop;
    bool is_framed; /* it is worth asking which nodes it leaves alone */
    /* Hints, on which no proof rests: pointers into objects that its frame names singly, and
     * whether the frame has nothing else. */
    Ptrs listed;
    bool lists_all;
    /* Both may be NULL. They narrow the effects down to particular cells and objects. */
    Bit (*may_write)(const struct Havoc *havoc, Ptr address);
    Bit (*may_free)(const struct Havoc *havoc, Ptr object);
    /* May be NULL. Gives what it leaves in a cell that it writes, if that is not `unknown`. */
    Term (*writes)(const struct Havoc *havoc, Ptr address, Term unknown);
    void *context;
} Havoc;

typedef enum {
    EVENT_START,
    EVENT_STORE,
    EVENT_HAVOC_CELL, /* a store of some value */
    EVENT_ALLOC,
    EVENT_FREE,
    EVENT_JOIN,
    EVENT_HAVOC,
} EventKind;

typedef struct {
    EventKind kind;
    State before, otherwise; /* a join is `before` under its condition */
    Bit condition;
    Ptr address;
    Term value;   /* a havoc of a cell has only the width */
    int64_t size; /* of what a store or havoc of a cell covers */
    bool is_zeroed;
    Epoch epoch;
    const Havoc *havoc;
    VEC(Read) reads;         /* the values that were named here */
    ObjectFacts alive, born; /* at the start, and after a havoc for what it may free or allocate */
} Event;

typedef struct {
    State state;
    Ptr address;
    uint32_t depth;
    bool is_write;
} Access;

/* What the formula has been told of a state: a value, or whether an object is alive. */
typedef struct {
    State state;
    Ptr address;
    bool is_of_liveness;
    Term value;
    Bit is_live;
} HeapObservation;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    Pointers *pointers;
    Integers *integers;
    VEC(Event) events;
    Epoch epoch; /* the latest */
    ObjectFacts on_heap;
    Table values, liveness, logged, spans;
    VEC(Access) accesses;    /* of pointer cells */
    bool keeps_observations; /* for the guard */
    VEC(HeapObservation) observations;
    Table observed;
} Heap;

void heap_init(Heap *heap, Pointers *pointers, Integers *integers);

State heap_store(Heap *heap, State state, Ptr address, Term value);

/* A `size` beyond the width's own overwrites more of a CELL_BYTES. */
State heap_havoc_cell(Heap *heap, State state, Ptr address, uint32_t width, int64_t size);

/* The object, which is from `heap_new_object`, comes to life. */
State heap_allocate(Heap *heap, State state, Ptr object, bool is_zeroed);
State heap_free(Heap *heap, State state, Ptr object);
State heap_join(Heap *heap, Bit condition, State then, State otherwise);
State heap_havoc(Heap *heap, State state, const Havoc *havoc);

Ptr heap_new_object(Heap *heap, AtomKind kind, const Type *type);

/* Any value where the access is not valid. */
Term heap_read(Heap *heap, State state, Ptr address, uint32_t width);

/* Whether p points to a live object, at whatever place. */
Bit heap_is_live(Heap *heap, State state, Ptr p);
Bit heap_is_valid(Heap *heap, State state, Ptr p, const Type *pointee);
/* Whether the address has a cell of that width, live or not. */
Bit heap_has_cell(Heap *heap, Ptr address, uint32_t width);
Bit heap_can_access(Heap *heap, State state, Ptr address, uint32_t width);

/* Of the state that a havoc made: */
Bit heap_was_born(Heap *heap, State havoc, Ptr p);
Bit heap_may_write(Heap *heap, State havoc, Ptr address);
Bit heap_may_free(Heap *heap, State havoc, Ptr p);

/* Whether its object comes to be only after the epoch. */
Bit heap_is_unborn(Heap *heap, Epoch epoch, Ptr p);
Bit heap_is_on_stack(Heap *heap, Ptr p);
/* Of a live object. Nothing is known of one that existed at entry, until a contract says it. */
Bit heap_is_on_heap(Heap *heap, Ptr p);

/* Takes note that an unknown pointer leads to a literal, and asks whether p is such a one. */
void heap_make_static(Heap *heap, Ptr p);
Bit heap_is_unnamed_static(Heap *heap, Ptr p);

/* The last loop before the state that may have overwritten the pointer cell, or FIRST_STATE. */
State heap_span(Heap *heap, State state, Ptr address);

/* Whether the pointer cell was read or written in the same span. */
bool heap_was_accessed(Heap *heap, State state, Ptr address);

void heap_observe(Heap *heap, HeapObservation observation);

/* Call after the last question. */
void heap_close(Heap *heap);

Term term_choose(Heap *heap, Bit condition, Term then, Term otherwise);
Bit terms_match(Heap *heap, Term a, Term b);

/* The number of bytes in an access. */
int64_t heap_size_of(const Heap *heap, uint32_t width);

#endif
