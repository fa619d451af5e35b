/* The kernel of all three logics: a KE tableau, whose only branching rule is the cut on a literal,
 * run the way SAT solvers run theirs. Linear rules are watched clauses, each closed branch gives a
 * lemma and a backjump, and theories add the instances of their rules on demand.
 *
 * Variables and clauses may be added between queries; what was learnt stays. The same calls give
 * the same answers and models. A kernel whose work a watchdog has ended is of no more use. */
#ifndef HEAPCHECK_SOLVER_KERNEL_KERNEL_H
#define HEAPCHECK_SOLVER_KERNEL_KERNEL_H

#include <stdbool.h>

#include "support/deadline.h"
#include "support/vec.h"

typedef struct Kernel Kernel;

/* Twice a variable's number, plus one if it is negated. Variable 0 is always false. */
typedef uint32_t Literal;
enum { LITERAL_FALSE = 0, LITERAL_TRUE = 1 };
typedef VEC(Literal) Literals;

static inline Literal literal_not(Literal literal)
{
    return literal ^ 1;
}

static inline uint32_t literal_variable(Literal literal)
{
    return literal >> 1;
}

static inline bool literal_is_negated(Literal literal)
{
    return literal & 1;
}

/* It lives as long as the arena. */
Kernel *kernel_new(Arena *arena);

/* A fresh variable, as its positive literal; theories may call this during the search. Variables
 * are numbered in order, and until conflicts suggest better they are cut in order, false first. */
Literal kernel_new_variable(Kernel *kernel);

/* The same, but a model may leave it without a value. Then a clause with two such literals may not
 * be satisfied yet: the caller must know that values for them exist, as for a gate's output. */
Literal kernel_new_optional_variable(Kernel *kernel);

/* From now on a model gives this literal's variable a value, though it was made optional. */
void kernel_require(Kernel *kernel, Literal literal);

/* The next cut on this literal's variable tries the literal first. */
void kernel_prefer(Kernel *kernel, Literal literal);

/* Adds a clause of the input, between queries. It may be empty, repeat a literal or be trivial. */
void kernel_add_clause(Kernel *kernel, const Literal *literals, size_t count);

typedef enum { KERNEL_SAT, KERNEL_UNSAT, KERNEL_UNDECIDED } KernelAnswer;

/* Undecided once the deadline has passed, after `max_conflicts` closed branches (0: no limit), or
 * if a theory gives up. After KERNEL_SAT the open branch, and so the state of each theory, stands
 * until the next clause, lemma or query. */
KernelAnswer kernel_solve(Kernel *kernel, const Literal *assumptions, size_t count,
                          uint64_t max_conflicts, Deadline deadline);

/* The literal's value in the last model. A variable that had none there is false. */
bool kernel_model_value(const Kernel *kernel, Literal literal);

/* After KERNEL_UNSAT and until the next query: assumptions that the clauses already contradict. */
const Literal *kernel_core(const Kernel *kernel, size_t *count);

typedef struct {
    uint64_t clauses, cuts, propagations, conflicts, restarts;
} KernelStatistics;

/* Totals over all queries. */
KernelStatistics kernel_statistics(const Kernel *kernel);

/* Theories. Any callback may be NULL. All but `retract` may call any function here except
 * kernel_add_clause and kernel_solve; none calls back or shortens the branch before the callback
 * has returned. */
typedef struct {
    void *self;
    /* A literal of an observed variable is on the branch. They come in the branch's order, so
     * kernel_value may already know of later ones. */
    void (*assign)(void *self, Literal literal);
    /* Takes back the latest `assign` that still stands. */
    void (*retract)(void *self, Literal literal);
    /* Before each cut: the clauses are saturated, and `assign` has told everything. */
    void (*saturate)(void *self);
    /* Every variable that needs a value has one. The branch is a model unless some theory now adds
     * a literal or a lemma, or makes or requires a variable. Theories are asked in order, until one
     * does. */
    void (*final_check)(void *self);
} Theory;

enum { KERNEL_MAX_THEORIES = 8 };

/* Returns the theory's number. */
uint32_t kernel_add_theory(Kernel *kernel, Theory theory);

/* Tells the theory of this variable's values from now on. If it has one already, the theories
 * are told the branch again from there; for a fresh variable this costs nothing. */
void kernel_observe(Kernel *kernel, uint32_t theory, Literal literal);

typedef enum { TRUTH_FALSE = -1, TRUTH_OPEN = 0, TRUTH_TRUE = 1 } BranchValue;

/* The literal's value on the present branch. */
BranchValue kernel_value(const Kernel *kernel, Literal literal);

/* The same for all literals, as an array that follows the branch until the next variable is made.
 */
const int8_t *kernel_values(const Kernel *kernel);

/* From a callback: a valid clause whose literals after the first are all false on the branch. Puts
 * the first on the branch, and keeps the clause only while it is there. Returns false if the branch
 * is closed, as it is when the first is false too; further calls then do nothing. The tag is for
 * the proof log. */
bool kernel_imply(Kernel *kernel, const Literal *clause, size_t count, uint32_t tag);

/* A valid clause that is kept for good, at any time and whatever its literals' values. From a
 * callback it takes effect when that returns. */
void kernel_add_lemma(Kernel *kernel, const Literal *literals, size_t count, uint32_t tag);

/* From a callback: the present query ends undecided. */
void kernel_give_up(Kernel *kernel);

/* Proofs. Each learnt clause follows by unit propagation from the clauses logged before it and from
 * LITERAL_TRUE. KERNEL_UNSAT comes after a learnt clause of the core's negations, which is empty if
 * no assumption is to blame. */
typedef enum { PROOF_INPUT, PROOF_LEMMA, PROOF_LEARNT } ProofStep;

typedef struct {
    void *self;
    /* A lemma is logged exactly as given, but one of kernel_imply only if a learnt clause may rest
     * on it. Only lemmas have a tag. */
    void (*step)(void *self, ProofStep step, const Literal *literals, size_t count, uint32_t tag);
} ProofLog;

/* Call it before the first clause. */
void kernel_log_proof(Kernel *kernel, ProofLog log);

#endif
