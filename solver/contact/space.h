/* The points that a model may have, which are never listed: a kernel is asked for them one by one.
 *
 * A point is a truth assignment to the regions. A fact is a Ref to an atom, or to its negation. The
 * kernel describes two points that may touch, `here` and `there`, under the assumed facts and
 * under restrictions. Each query that fails blames the facts that made it fail. */
#ifndef HEAPCHECK_SOLVER_CONTACT_SPACE_H
#define HEAPCHECK_SOLVER_CONTACT_SPACE_H

#include "solver/contact/formula.h"
#include "solver/contact/inequalities.h"

/* One bit for each term node: whether the point lies in it. */
typedef const uint64_t *Point;

static inline bool point_in(Point point, Ref term)
{
    return node_value(point, term);
}

typedef struct {
    Arena *arena;
    const ContactFormula *formula;
    Kernel *kernel;
    Inequalities *inequalities;

    Literal there_offset; /* a term's literal for `here` is its Ref */
    Literal *selectors;   /* by atom, for its negation; LITERAL_FALSE until it is encoded */
    Refs selected;        /* by variable: the fact that it selects, or 0 */
    Literals assumptions; /* the facts' selectors, then those of the restrictions */
    Literals clause;
    Refs blamed;
    bool *is_blamed; /* by atom */
} Space;

Space *space_new(Arena *arena, const ContactFormula *formula);

static inline Literal space_there(const Space *space, Ref term)
{
    return node_literal(term, space->there_offset);
}

/* Assumes that a term is empty or that two do not touch. A certain fact is one that every later
 * query assumes too; it is never blamed. */
void space_assume(Space *space, Ref fact, bool certain);

/* A selector for clauses that hold while it is assumed. */
Literal space_new_selector(Space *space);
void space_retire(Space *space, Literal selector);

/* Assumes the selector until `space_lift` goes back to the count of assumptions before it. */
void space_restrict(Space *space, Literal selector);
void space_lift(Space *space, uint32_t assumption_count);

/* The next query tries points like this one first or, for NULL, points in few regions. Those make
 * plain models and sparse linear programs. */
void space_lean_toward(Space *space, Point goal);

/* Whether two points exist that make the literals true. If not, it blames the facts. */
bool space_find(Space *space, const Literal *literals, size_t count);

/* The same, but undecided after so many conflicts, unless that is 0. */
KernelAnswer space_search(Space *space, const Literal *literals, size_t count,
                          uint64_t max_conflicts);

/* Like space_find, where failing proves nothing that matters. */
bool space_try(Space *space, const Literal *literals, size_t count);

/* The points that the last successful query found. */
Point space_point_here(const Space *space, Arena *arena);
Point space_point_there(const Space *space, Arena *arena);

void space_blame(Space *space, Ref fact);
void space_forgive(Space *space);

#endif
