/* Values from a run for some of a formula's unknown pointers and integers. */
#ifndef HEAPCHECK_ABSTRACTION_GUARD_ASSIGNMENT_H
#define HEAPCHECK_ABSTRACTION_GUARD_ASSIGNMENT_H

#include "abstraction/encode/logic.h"
#include "concrete/trace.h"

typedef struct {
    bool is_known;
    Value value;
} Assigned;

typedef struct {
    Arena *arena;
    Logic *logic;
    const Trace *trace;
    Assigned *atoms, *integers;
    uint32_t count; /* of those that are known */
    Table matches;
} Assignment;

Assignment assignment_new(Arena *arena, Logic *logic, const Trace *trace);

/* Takes note that the term has the value. If that leaves one unknown no choice, it is assigned. */
void assign_term(Assignment *assignment, Term term, Value value);

/* The same for what was read at an address which the formula may take for another type's. */
void assign_read(Assignment *assignment, Term term, Value value);

/* What the assigned atoms tell of a pointer, or of one of its cases. */
Assigned value_of_case(const Assignment *assignment, const Case *c);
Assigned value_of_pointer(const Assignment *assignment, Ptr p);

/* The condition under which the term can have the value. */
Bit term_can_be(Assignment *assignment, Term term, Value value);

/* Appends the facts that hold the formula to the assigned values. */
void state_assignment(Assignment *assignment, Indices *facts);

#endif
