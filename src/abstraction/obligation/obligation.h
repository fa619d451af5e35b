/* What must be shown of one piece of a function.
 *
 * A piece starts at the function's entry or at a loop's head, and goes as far as a return or the
 * next head. Its formula holds every way through it, with guards at the joins. It also holds the
 * ways that lead to it, each loop on them passed in one step that changes what the loop may change
 * and assumes its invariants. So what a loop leaves alone needs no invariant. */
#ifndef HEAPCHECK_ABSTRACTION_OBLIGATION_OBLIGATION_H
#define HEAPCHECK_ABSTRACTION_OBLIGATION_OBLIGATION_H

#include "abstraction/encode/logic.h"
#include "program/result.h"

typedef VEC(const Link *) Links;

typedef struct {
    Bindings bindings; /* for the written invariants and the inferred ones */
    Exprs inferred;
    /* What a counter-model must give a value to at the head, for inference to learn from it. */
    Exprs observed;
    Links links;
    Types node_types;
} LoopFacts;

typedef struct {
    Body *body;
    uint32_t effort; /* from 0: how many nodes are named beyond those that plainly matter */
    bool alloc_succeeds;
    LoopFacts *loops;
    const Frame *frame;       /* which the writes must keep to, or NULL */
    const Keepings *keepings; /* to be shown at each return, or NULL */
    bool is_for_callers;      /* only those two are in question; the contract is taken to hold */
} Task;

/* Control at a loop's head. */
typedef struct {
    uint32_t loop;
    Bit is_reached;
    Scope scope;
} Visit;

typedef struct {
    Rule rule;
    Location location;
    const char *before, *subject,
        *after; /* what is to be shown, in three parts or just the second */
    Bit fails;
    const Visit *arrival; /* for an inferred invariant: where it is to hold, and which it is */
    uint32_t invariant;
} Goal;

typedef struct {
    Logic logic;
    VEC(Goal) goals;
    VEC(const Visit *) heads; /* where invariants are assumed, in the order of the code */
    Indices arrivals;         /* the loops at which the piece ends */
    bool is_complete;         /* else it grew too large, or the time ran out */
} Obligation;

/* The formula is satisfiable if some goal may fail. `start` is a loop, or NO_LOOP for the entry. */
Obligation *obligation_new(Arena *arena, const Task *task, uint32_t start, Deadline deadline);

/* The formula is satisfiable if the `requires` may hold. */
Obligation *obligation_of_requires(Arena *arena, const Task *task, Deadline deadline);

#endif
