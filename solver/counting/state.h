/* What the parts of the procedure for arithmetic and sizes share. It turns a query into a circuit.
 *
 * An element is *named* if it equals a term that stands in a membership or a singleton. Each named
 * element has a bit for each set. The others matter only by how many lie in each region of the Venn
 * diagram, and those numbers are unknowns. An `ite` that is no formula counts as a variable, with
 * one more formula that defines it. */
#ifndef HEAPCHECK_SOLVER_COUNTING_STATE_H
#define HEAPCHECK_SOLVER_COUNTING_STATE_H

#include "solver/circuit/circuit.h"
#include "solver/model/model.h"
#include "support/watchdog.h"

typedef struct {
    Monomials monomials;
    Wide constant;
} LinearSum;

/* The named elements of one sort. */
typedef struct {
    TermList terms;
    Bit **equal; /* of each to those before it */
    Bit *is_new; /* it equals none of those */
} NamedElements;

/* What a term stands for in the circuit. */
typedef struct {
    Bit bit;       /* of a formula */
    LinearSum sum; /* of an integer; of a measured set, how many unnamed members it has */
    uint32_t node; /* of another node, in the equality */
    bool is_element;
    uint32_t element; /* its place among the named ones */

    Bit *members;     /* of a set, for each named element */
    bool is_measured; /* its size matters, or whether it is empty */
    bool is_empty;    /* an assertion says so outright */
    Indices unnamed;  /* of a set variable: the values of those members, once there is a model */
} TermImage;

/* Unnamed elements that lie in just these set variables. */
typedef struct {
    Unknown size;
    TermList variables;
} VennRegion;

typedef struct {
    Arena *arena;
    SmtTerms *terms;
    Circuit *circuit;
    TermList formulas;    /* with the definitions */
    TermList used;        /* all that they are made of, operands first */
    TermList equations;   /* of integers, which change_basis is to make plain */
    TermImage **images;   /* by term index */
    NamedElements *named; /* by sort */
    Relation equality;
    TermList nodes; /* of that relation */
    Map indicators; /* from a bit to the unknown that is 1 if it holds, and else 0 */
    VEC(VennRegion) regions;
    const char *why_not; /* once this is set the circuit means nothing */
} Reduction;

static inline TermImage *image_in(const Reduction *reduction, SmtTerm term)
{
    watchdog_count(1);
    return reduction->images[term_index(term)];
}

static inline Bit bit_in(const Reduction *reduction, SmtTerm formula)
{
    return image_in(reduction, formula)->bit ^ term_is_negated(formula);
}

static inline bool is_set_variable(const SmtTerms *terms, SmtTerm term)
{
    return term_sort_kind(terms, term) == SORT_KIND_SET &&
           (term_kind(terms, term) == TERM_CONSTANT || term_kind(terms, term) == TERM_ITE);
}

static inline NamedElements *named_members(const Reduction *reduction, SmtTerm set)
{
    const SmtTerms *terms = reduction->terms;
    return &reduction->named[sort_info(&terms->sorts, term_sort(terms, set))->parts[0]];
}

/* survey.c: lists the terms, and marks the elements and the measured sets. */
void survey_terms(Reduction *reduction, TermList formulas);

/* The set whose size a TERM_CARD is, or that is empty just if an inclusion or an equality of sets
 * holds. TERM_FALSE for other terms. */
SmtTerm measured_set(SmtTerms *terms, SmtTerm term);

/* sums.c. A number that outgrows the limits of linear.h sets `why_not`. */
LinearSum sum_of_unknown(Reduction *reduction, Unknown unknown);
LinearSum sum_of_term(Reduction *reduction, SmtTerm term);
LinearSum sum_combine(Reduction *reduction, LinearSum a, Wide factor,
                      LinearSum b); /* a + factor b */
Bit sum_at_most(Reduction *reduction, LinearSum a, LinearSum b);
Bit sums_equal(Reduction *reduction, LinearSum a, LinearSum b);

/* Asserts the range of the remainder of a TERM_QUOTIENT or TERM_REMAINDER. */
void bound_remainder(Reduction *reduction, SmtTerm term);

/* basis.c: rewrites the sums of all terms, before any of them is in a bit. */
void change_basis(Reduction *reduction);

/* scalars.c: gives formulas, integers and nodes their images. What they say of sets stays free. */
void reduce_scalars(Reduction *reduction);
Bit elements_equal(Reduction *reduction, SmtTerm a, SmtTerm b);

/* regions.c: finds the regions, and the unnamed members of each measured set. */
void find_regions(Reduction *reduction);

/* sets.c: asserts what memberships, inclusions and sizes mean. */
void reduce_sets(Reduction *reduction);

/* realize.c: after CIRCUIT_SAT. NULL, with `why_not`, if the model is too large. */
SmtModel *realize_reduction(Reduction *reduction, Arena *arena);

#endif
