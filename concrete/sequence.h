/* A sequence of calls of a program's functions one after the other, from its start, each on the
 * heap that the last has left. Whoever drives it plays the caller, and may look at the heap in
 * between. Nothing in it is invented but what that caller passes, so any fault is that of a real
 * program. */
#ifndef HEAPCHECK_CONCRETE_SEQUENCE_H
#define HEAPCHECK_CONCRETE_SEQUENCE_H

#include "concrete/search.h"

typedef struct Sequence Sequence;

Sequence *sequence_new(Arena *arena, const Program *program, bool alloc_succeeds);

/* Goes back to the start of the program. */
void sequence_restart(Sequence *sequence);

/* The work done so far, over all restarts. */
uint64_t sequence_steps(const Sequence *sequence);

/* What the caller provides. Storage that is not zeroed must be written before it is read. */
Value sequence_storage(Sequence *sequence, const Type *type, bool is_zeroed);
Value sequence_string(Sequence *sequence, const char *text);
Value sequence_callback(Sequence *sequence);
void sequence_preset(Sequence *sequence, Value address, int64_t size, uint64_t number);

Value sequence_global(Sequence *sequence, const Global *global);

typedef struct {
    const Function *function;
    const Value *arguments;
    uint64_t seed; /* of all that the call is given from outside */
    bool may_fail_allocations;
} SequenceCall;

typedef enum {
    CALL_RETURNED,
    CALL_FAULTED,
    CALL_ENDLESS,
    CALL_LOST, /* it stopped the program, or depends on something that is not known */
} CallEnd;

typedef struct {
    CallEnd end;
    Value result;
    uint32_t entered; /* the time */
    bool has_failed_allocation;

    /* Of a fault. */
    Rule rule;
    const Instruction *site;
    const Function *culprit; /* the innermost running function that was not handed the trouble */
    Value address;
    Value stored; /* by a store of a pointer */
    bool stores_pointer;
    Value loaded_from; /* where the pointer at fault was read, or NULL */
    bool is_handed;    /* it is an argument of the sequence's call, or some function's result */
} CallOutcome;

/* Only after CALL_RETURNED may the sequence go on. */
CallOutcome sequence_call(Sequence *sequence, SequenceCall call);

typedef enum {
    HELD_NOWHERE,
    HELD_BY_CALLER,
    HELD_IN_GLOBAL,
    HELD_ON_STACK,
    HELD_ON_HEAP
} ObjectHolding;

typedef struct {
    const Type *type;
    const Global *global;
    ObjectHolding holding;
    uint32_t born, died; /* times */
    bool is_live;
    bool is_spoken_for; /* a pool, a callback or an integer may have the only pointer to it */
} SequenceObject;

/* Objects are numbered from 0 up to below this. */
uint32_t sequence_object_count(const Sequence *sequence);
SequenceObject sequence_object(const Sequence *sequence, uint32_t object);

typedef struct {
    int64_t offset;
    Value target;
} HeldPointer;

typedef VEC(HeldPointer) HeldPointers;

/* Appends the object's pointers to objects, by offset. */
void sequence_pointers(Sequence *sequence, uint32_t object, Arena *arena, HeldPointers *pointers);

/* False if the cell at that address has no known value. */
bool sequence_peek(Sequence *sequence, Value address, const Cell *cell, Value *value);

/* Whether the program itself has stored anything there. */
bool sequence_has_written(Sequence *sequence, Value address);

/* A counter that is meant to be the number of nodes that some links lead to. */
typedef struct {
    Value counter, first; /* the addresses of it and of the pointer to the first node */
    int64_t size;
    Offsets links;
    bool has_sentinel; /* the nodes end at one in the object of `first` */
} NodeCount;

/* What is wrong with a sequence, as its driver sees it. */
typedef struct {
    uint32_t call; /* the one to blame, counted from 0; later ones show what follows from it */
    const Function *culprit;
    Rule rule;
    const char *message; /* NULL if that call has faulted */
    Value subject;       /* the lost object, or the address of the cell that is wrong */
    Value target;        /* what that cell should no longer point to, or NULL */
    Indices lost;        /* objects that nothing leads to in the end */
    /* What shows the flaw if no fault and no leak does: a count, or what `subject` should hold. */
    const NodeCount *count;
    const Value *wanted;
} Charge;

/* Replays the sequence, and ends it. The finding's story starts with the calls that built the
 * input; the failure is for the reproducer. False if the replay goes another way. */
bool sequence_explain(Arena *arena, Sequence *sequence, const Charge *charge, Finding *finding,
                      const Failure **failure);

#endif
