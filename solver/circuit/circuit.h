/* Ground DGRA formulas, as proofs of programs build them: Boolean gates over equalities of named
 * nodes and reachability between them in graphs of which nothing else is said, and over linear
 * inequalities.
 *
 * Gates are hash-consed and simplified, and only those that an assertion or assumption uses reach
 * the kernel. Gates, nodes and assertions may be added between queries; what was learnt stays. */
#ifndef HEAPCHECK_SOLVER_CIRCUIT_CIRCUIT_H
#define HEAPCHECK_SOLVER_CIRCUIT_CIRCUIT_H

#include <stdbool.h>

#include "solver/arithmetic/linear.h"
#include "support/deadline.h"
#include "support/text.h"
#include "support/vec.h"

typedef struct Circuit Circuit;

/* A gate or its negation. Structurally equal gates are equal numbers. */
typedef uint32_t Bit;
enum { BIT_FALSE = 0, BIT_TRUE = 1 };

/* It lives as long as the arena. */
Circuit *circuit_new(Arena *arena);

static inline Bit bit_not(Bit bit)
{
    return bit ^ 1;
}

/* A free variable. The search tries false first. */
Bit bit_new(Circuit *circuit);

/* The same, with a static string to call it by in a script. */
Bit bit_new_as(Circuit *circuit, const char *name);
Bit bit_and(Circuit *circuit, Bit a, Bit b);
Bit bit_or(Circuit *circuit, Bit a, Bit b);
Bit bit_implies(Circuit *circuit, Bit a, Bit b);
Bit bit_iff(Circuit *circuit, Bit a, Bit b);
Bit bit_choose(Circuit *circuit, Bit condition, Bit then, Bit otherwise);
Bit bit_all(Circuit *circuit, const Bit *bits, size_t count);
Bit bit_any(Circuit *circuit, const Bit *bits, size_t count);

/* Each relation is reflexive and transitive, over nodes of its own that count from 0. */
typedef enum {
    RELATION_EQUALITY, /* also symmetric */
    RELATION_REACH,    /* the closure of a graph */
    RELATION_CHAIN,    /* the closure of a function: of two nodes that one reaches, one reaches the
                          other */
} RelationKind;

typedef uint32_t Relation;
Relation relation_new(Circuit *circuit, RelationKind kind);
uint32_t relation_add_node(Circuit *circuit, Relation relation);
Bit bit_related(Circuit *circuit, Relation relation, uint32_t from, uint32_t to);

/* A mathematical integer. */
typedef uint32_t Unknown;

Unknown unknown_new(Circuit *circuit);

/* That a sum of multiples of unknowns is at most the limit. The numbers keep to the limits of
 * linear.h. */
Bit bit_at_most(Circuit *circuit, const Monomial *monomials, size_t count, Wide limit);

void circuit_assert(Circuit *circuit, Bit bit);

/* The same, with a static string and a line that say in a script what it stands for. */
void circuit_assert_as(Circuit *circuit, Bit bit, const char *text, uint32_t line);

/* Asserts that one of the bits holds, without making a gate. */
void circuit_assert_any(Circuit *circuit, const Bit *bits, size_t count);

/* A clause that holds for all values of its variables. It must outlive the circuit. */
typedef struct {
    const char *name;
    const char *clause; /* as in "equal(x,y) & marked(x) -> marked(y) | !live(y)" */
} Axiom;

/* Asserts an instance of the axiom: one bit for each of its atoms, with the premises negated. */
void circuit_assert_instance(Circuit *circuit, const Axiom *axiom, const Bit *bits, size_t count);

/* What a predicate of the axioms means: a bit for each argument, or for each two. */
typedef struct {
    const char *name;
    uint32_t number, rows, columns;
    Bit *bits; /* row by row */
} Predicate;

/* A predicate of one argument has one column. All its bits are false until they are set, which must
 * happen before the next query. */
Predicate *predicate_new(Circuit *circuit, const char *name, uint32_t rows, uint32_t columns);

static inline Bit *predicate_at(const Predicate *predicate, uint32_t row, uint32_t column)
{
    return &predicate->bits[(size_t)row * predicate->columns + column];
}

/* Asserts all instances of the axiom, with each predicate of its clause found by name among these.
 * None is made until the search needs it. */
void circuit_assert_for_all(Circuit *circuit, const Axiom *axiom,
                            const Predicate *const *predicates, size_t count);

typedef enum { CIRCUIT_SAT, CIRCUIT_UNSAT, CIRCUIT_UNDECIDED } CircuitAnswer;

/* Undecided once the deadline has passed, or after `max_conflicts` closed branches (0: no limit).
 * The same calls give the same answers and models. */
CircuitAnswer circuit_solve(Circuit *circuit, const Bit *assumptions, size_t count,
                            uint64_t max_conflicts, Deadline deadline);

/* From now on, in this process and in those that it forks, the independent checker verifies each
 * CIRCUIT_UNSAT. One that it refuses is CIRCUIT_UNDECIDED. Call it before the first query. */
void circuits_certify(void);

/* How many refutations of this thread the checker has refused. */
uint64_t circuits_refusals(void);

/* The value of any bit in the last model, also of a gate that was made after it. The relations have
 * their properties on all pairs of nodes; a variable that nothing constrains is false. */
bool circuit_value(Circuit *circuit, Bit bit);

/* Likewise; one that nothing constrains is 0. Where a few rounds of branching find no integers, the
 * model is one in the rationals, and this is rounded down. */
Wide circuit_unknown_value(const Circuit *circuit, Unknown unknown);

/* After CIRCUIT_UNSAT and until the next query: whether the refutation used this assumption. */
bool circuit_core_has(const Circuit *circuit, Bit assumption);

/* Appends inputs, as they are in the last model, that are enough to make this true bit true. */
void circuit_justify(Circuit *circuit, Bit bit, Arena *arena, Indices *inputs);

/* Makes the next model unlike the last: for seed 0 as unlike as can be, else at random. */
void circuit_stir(Circuit *circuit, uint64_t seed);

/* Appends the query's normal form: what the assertions and assumptions use, with variables,
 * relations and nodes renamed by first use. Equal bytes mean equal answers. */
void circuit_normal_form(Circuit *circuit, const Bit *assumptions, size_t count, Text *bytes);

#endif
