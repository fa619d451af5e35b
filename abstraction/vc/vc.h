/* What must be shown of one piece of a function.
 *
 * A piece starts at the function's entry, a loop's head or a cut point, and goes as far as a return
 * or the next head. Its formula holds every way through it, with guards at the joins. It also holds
 * the ways that lead to it, each loop on them passed in one step that changes what the loop may
 * change and assumes its invariants. So what a loop leaves alone needs no invariant. A cut point is
 * passed in the same way, with all the code before it for its loop. */
#ifndef HEAPCHECK_ABSTRACTION_VC_VC_H
#define HEAPCHECK_ABSTRACTION_VC_VC_H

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
    const Frame *frame;            /* which the writes must keep to, or NULL */
    const AllocationPosts *posts;  /* to be shown at each return, or NULL */
    const struct Ranking *ranking; /* which must fall, or NULL */
    bool ignores_frames_of_links;  /* calls keep no paths, which takes far fewer names */
    bool gives_verdict;  /* its formulas are held against runs, and its doubts are listed */
    struct Guard *guard; /* if it does */
    bool is_for_callers; /* only those three are in question; the contract is taken to hold */
} Task;

/* Control at a loop's head. */
typedef struct {
    uint32_t loop;
    Bit is_reached;
    Scope scope;
    bool is_entering;
} HeadVisit;

typedef struct {
    Rule rule;
    Location location;
    const char *before, *subject,
        *after; /* what is to be shown, in three parts or just the second */
    Bit fails;

} Goal;

typedef enum {
    DOUBT_INDEX,
    DOUBT_LIBRARY,
    DOUBT_SIZE,
    DOUBT_ALLOCATOR,
    DOUBT_CAST,
    DOUBT_CHARACTER,
    DOUBT_ELEMENT,
    DOUBT_DIVISOR,
    DOUBT_QUOTIENT,
    DOUBT_READ_ONLY,
    DOUBT_WHOLE,
    DOUBT_APART,
    DOUBT_OVERLAP,
    DOUBT_KINDS,
} DoubtKind;

/* What the proof takes on trust unless `fails` is refuted; see doubt.h. */
typedef struct {
    DoubtKind kind;
    Location location;
    Bit is_reached, fails;
    Bit is_broken; /* it does not merely go unproved: the formula knows that it is false */
} Doubt;

/* Control before and after a callee's `ensures` is assumed. */
typedef struct {
    const Instruction *call;
    Bit is_reached, is_passed;
} VacuityCheck;

/* Where the formula stands after an instruction, or at the start of a block. Zeroed, it says that
 * control never gets there. */
typedef struct {
    Bit is_live;
    State state;
    State first_event, end_event; /* those that the step made */
    bool has_value;
} Progress;

/* How the formula follows the code, so that the guard can lay a run beside it. */
typedef struct {
    const Term *parameters, *values;
    Progress at_entry;
    State *joined;    /* for each block, before its loop is passed */
    Progress *starts; /* for each block */
    Progress *steps;  /* for each value */
} Route;

typedef struct {
    Logic logic;
    Route route;
    Bit fails;          /* if it is assumed, so does one of the goals */
    Bit fails_for_room; /* likewise, where \valid asks for the room that is in doubt */
    VEC(Goal) goals;
    VEC(Doubt) doubts;
    VEC(VacuityCheck) vacuity_checks;
    VEC(const HeadVisit *) heads;    /* where invariants are assumed, in the order of the code */
    VEC(const HeadVisit *) arrivals; /* where the piece ends at a head */
    bool is_complete;                /* else the time ran out */
} Vc;

/* The formula is satisfiable with `fails` if some goal may fail. Pieces are numbered as in
 * Body.piece_starts. */
Vc *vc_new(Arena *arena, const Task *task, uint32_t piece, Deadline deadline);

/* The same without the inferred invariants, with its logic still open and no goal asserted. */
Vc *vc_begin(Arena *arena, const Task *task, uint32_t piece, Deadline deadline);

/* That an invariant holds at the loop's head if the way leads through it, as an assumption. */
Bit vc_assumes(Vc *vc, uint32_t loop, const Expr *invariant);

/* That the invariant may fail at the arrival. */
Bit vc_breaks(Vc *vc, const HeadVisit *arrival, const Expr *invariant);

/* The formula is satisfiable if the `requires` may hold. It has no goals. */
Vc *vc_of_requires(Arena *arena, const Task *task, Deadline deadline);

#endif
