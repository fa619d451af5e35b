/* The walk over a piece's blocks, which the files of this folder share. */
#ifndef HEAPCHECK_ABSTRACTION_VC_EXECUTION_H
#define HEAPCHECK_ABSTRACTION_VC_EXECUTION_H

#include "abstraction/vc/vc.h"

typedef struct {
    Bit path;    /* the branches that lead here */
    Bit is_live; /* and no assumption or goal on the way has failed */
    State state;
} Control;

/* A frame's items as they were evaluated at some entry. */
typedef struct {
    const Frame *frame;
    const Set **sets;
    Bit is_lost; /* an item lies where the formula cannot follow it, so it may cover anything */
} Region;

typedef struct {
    Arena *arena;
    Circuit *circuit;
    const Task *task;
    Body *body;
    Vc *vc;
    Logic *logic;
    Heap *heap;
    Pointers *pointers;
    Term *values;
    Scope entry;
    const Region *region; /* of the task's frame */
    Ptrs stack_objects;
    Ptrs holders; /* cells in which callees may have left new objects */

    /* Before the present instruction: the number of atoms, and Control.is_live. */
    uint32_t first_new_atom;
    Bit was_live;
    Provenance marks_at_large; /* 0 until doubt_call.c has worked them out */
    Control control;
    bool has_goals; /* inside the piece, and not on the way to it */
    Location location;
} Execution;

static inline Term operand(const Execution *x, const Instruction *instruction, uint32_t position)
{
    return x->values[instruction->operands.items[position]];
}

void execution_assume(Execution *x, Bit holds);

/* A goal at the present location, which is then assumed. */
void execution_require(Execution *x, Rule rule, Bit holds, const char *what);

/* A goal that is not assumed afterwards, as one with fresh names must not be. */
void execution_add_goal(Execution *x, Goal goal, Bit holds);

/* Whether goals of the function's own contract are wanted here. */
bool execution_checks_contract(const Execution *x);

/* The entry's scope at the present state, with locals. */
Scope *execution_scope(Execution *x, const Bindings *bindings);

Ptr execution_unknown_pointer(Execution *x, const Places *places, const Target *target);
Term execution_unknown(Execution *x, const Instruction *value);

/* Requires that the analysis has foreseen the marks of p; see analysis/provenance.h. */
void execution_require_marks(Execution *x, Ptr p, Provenance expected);

/* Requires that a pointer which leaves the function's hands is a proper one for its type. */
void execution_require_proper(Execution *x, Term value, const Type *type);

void execute_instruction(Execution *x, ValueId id);
Term execute_memory(Execution *x, ValueId id);
/* Whether the function has reason to think of such structs around what it frees. */
bool is_suspected_container(const Body *body, const Type *root);

/* Whether p, which points to a `pointee`, is known to be a mere part of its object. */
Bit is_known_part(Execution *x, Ptr p, const Target *target, const Type *pointee);

void execute_free(Execution *x, const Instruction *release);
Term execute_invocation(Execution *x, ValueId id);
void execute_return(Execution *x, const Instruction *exit);
void store_initial_values(Execution *x);

/* The phis of the head hold their values on arrival. `entered` is the scope in which the loop was
 * entered, or NULL if that is now. */
void arrive_at_head(Execution *x, uint32_t loop, const Scope *entered);

/* Passing a loop: forget what it may change, then assume its written invariants. */
void forget_loop(Execution *x, uint32_t loop);
void assume_at_head(Execution *x, uint32_t loop, const Scope *entered);

const Region *region_new(Logic *logic, const Frame *frame, const Scope *scope);
/* Says whether all its items start from single pointers. If so it lists those, and else only the
 * ones that point at a link. */
bool region_list(Logic *logic, const Region *region, Ptrs *elements);

/* Whether it covers some part of the cell, which is all that a caller goes by. */
Bit region_touches(Logic *logic, const Region *region, Ptr address);

/* Whether it surely covers the access. UNBOUNDED_SIZE asks about all of an array. */
Bit region_covers(Logic *logic, const Region *region, Ptr address, int64_t size);

/* Whether the item stands for all of any array that it touches. */
bool item_names_array(const Assignable *item);

/* With `or_a_part`, also if it covers only some struct within the object. */
Bit region_covers_object(Logic *logic, const Region *region, Ptr p, bool or_a_part);

/* Whether the task's frame permits it now. Objects that did not exist at entry are free. */
Bit may_assign(Execution *x, Ptr address, int64_t size);
/* The same, if `*p` for a number wider than a character covers no other element. */
Bit stays_in_named_numbers(Execution *x, Ptr address, int64_t size);
/* Of a write to plain data, whose size is a mathematical integer. */
Bit may_assign_bytes(Execution *x, Ptr address, Int count);
Bit may_release(Execution *x, Ptr p);

/* Whether the object satisfies one of the ways, in the scope of a return. */
Bit is_kept(Logic *logic, const AllocationPost *post, Ptr object, Side side, const Scope *scope);

void check_for_leaks(Execution *x, const Scope *scope);

#endif
