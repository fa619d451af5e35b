/* Contracts as formulas.
 *
 * A formula cannot say "for all nodes" exactly, so a predicate is translated for one side. As an
 * assumption it may say less than the predicate does: a universal fact is instantiated on the
 * names. As a goal it may ask more: a universal fact is asked of a fresh name. Both are sound. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_LOGIC_H
#define HEAPCHECK_ABSTRACTION_ENCODE_LOGIC_H

#include "abstraction/analysis/body.h"
#include "abstraction/encode/graph.h"

typedef struct {
    const Variable *variable;
    Term value, at_loop_entry; /* or with `in_memory` its address */
    bool in_memory;
} Local;

typedef VEC(Local) Locals;

/* What the names in a clause stand for. It must outlive the formula's making. */
typedef struct {
    State now, old, loop_entry;
    const Term *parameters;
    Term result;
    Locals locals;
} Scope;

typedef struct Bound {
    const Variable *variable;
    Ptr value; /* or an Int, for a variable over a range */
    const struct Bound *outer;
} Bound;

/* Where in a clause an expression stands. */
typedef struct {
    const Scope *scope;
    State state;
    bool at_loop_entry; /* locals have the values that they had then */
    const Bound *bound;
} Context;

/* These mean something only if `is_readable`. */
typedef struct {
    Term term;
    Bit is_readable;
} Scalar;

typedef struct {
    Bit is_true, is_readable;
} Truth;

typedef struct Set {
    ExprKind kind;
    Bit is_readable;
    const struct Set *a, *b;
    Bit condition;  /* of a CHOICE */
    Ptr start, end; /* the element, the ends of NODES and SEGMENT, or the two Ints of a RANGE */
    View *view;
    const Expr *union_of; /* an EXPR_UNION_OF is read anew for each question, in this context */
    Context context;
} Set;

typedef enum { SIDE_ASSUME, SIDE_PROVE } Side;

/* The `index`th fresh name of each goal that needs so many. */
typedef struct {
    const Type *pointee;
    uint32_t index;
    Ptr name;
} Skolem;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    Body *body;
    uint32_t effort;
    Integers integers;
    Pointers pointers;
    Heap heap;
    Graphs graphs;
    Ptrs globals; /* as in Body.globals */
    Table functions, quantified;
    const Variable *unbound; /* a variable that a clause uses and its scope lacks */
    Bit asks_for_room;       /* a switch: \valid is false of an atom that lacks its room */
    /* The predicate that is being translated has met memory of which the formula has no picture. It
     * may then be true or false, readable or not. */
    Bit is_lost;
    /* Goals are refuted one at a time, so they share their fresh names. */
    VEC(Skolem) skolems;
    uint32_t skolems_in_use;
    bool shares_skolems;
    Map witnesses; /* of assumed EXISTS, by the predicate and what it depends on */
    VEC(struct Universal *) universals;
    VEC(struct RangeFact) range_facts;
    Indices skolem_indices;
    VEC(struct Candidates) candidates;
    VEC(struct ShapeFact) shape_facts;
    VEC(struct Spine) spines;
    VEC(struct BackLink) back_links;
    VEC(struct Predecessor) predecessors;
    struct Counts *counts; /* once a set has a size */
    uint64_t closed_extent;
    uint32_t closed_liveness;
} Logic;

void logic_init(Logic *logic, Arena *arena, Body *body, uint32_t effort);

/* Instantiates what is assumed and defines what was left open. False if the time is up. */
bool logic_close(Logic *logic, Deadline deadline);

/* The same for what was claimed after that. False also if it needs more names or integers, and the
 * formula is then of no more use. */
bool logic_extend(Logic *logic, Deadline deadline);

Ptr logic_global(Logic *logic, const Global *global);
Ptr logic_function(Logic *logic, const Function *function);

static inline Context context_of(const Scope *scope)
{
    return (Context){.scope = scope, .state = scope->now};
}

Context context_binding(Logic *logic, Context context, const Variable *variable, Ptr value);

/* The context within an OLD, LOOP_ENTRY or HERE. */
Context context_within(Context context, ExprKind kind);

/* Adds to Logic.is_lost. */
void lose_track_if(Logic *logic, Bit condition);

Scalar encode_scalar(Logic *logic, const Expr *expr, Context context);
Truth evaluate_truth(Logic *logic, const Expr *expr, Context context);

/* Of a set, or of a pointer as the set of itself. */
const Set *evaluate_set(Logic *logic, const Expr *expr, Context context);
Bit set_holds(Logic *logic, const Set *set, Ptr p);

/* A comparison of two terms of one width. */
Bit terms_compare(Logic *logic, Operator comparison, Term a, Term b);

/* VALID, FRESH, FREED or WHOLE. */
Bit pointer_has_status(Logic *logic, ExprKind status, Ptr p, const Type *pointee, Context context);

/* Whether a predicate speaks of all or some members of a set, itself or through its connectives. */
bool is_quantified(Logic *logic, const Expr *expr);

/* Whether the predicate is readable and has the wanted value. */
Bit claim(Logic *logic, const Expr *expr, bool wanted, Side side, Context context);

/* A clause, as an assumption and as a goal. */
Bit clause_assumed(Logic *logic, const Expr *clause, const Scope *scope);
Bit clause_proved(Logic *logic, const Expr *clause, const Scope *scope);

/* Starts a goal, and gives it a fresh name for any pointer to a `pointee`. */
Ptr goal_skolem(Logic *logic, const Type *pointee);
bool logic_is_skolem(const Logic *logic, uint32_t atom);

#endif
