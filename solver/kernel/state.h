/* The kernel's insides, shared by the files of this folder alone.
 *
 * Everything is a flat array that starts empty, since most kernels live for one small query. */
#ifndef HEAPCHECK_SOLVER_KERNEL_STATE_H
#define HEAPCHECK_SOLVER_KERNEL_STATE_H

#include <assert.h>

#include "solver/kernel/kernel.h"
#include "solver/statistics.h"
#include "solver/tuning.h"

/* Why a literal is on the branch: a kind in the low two bits, and above them the other literal of a
 * binary clause, a place in `store`, or a place in `explanations`. */
typedef uint32_t Reason;
typedef enum { REASON_NONE, REASON_BINARY, REASON_CLAUSE, REASON_THEORY } ReasonKind;
enum { REASON_LIMIT = 1 << 30 };

typedef struct {
    uint32_t level, position; /* on the branch */
    Reason reason;
    uint32_t heap_place; /* from 1; 0 if it is not in the heap */
    float activity;
    uint8_t negated_first : 1; /* the saved phase */
    uint8_t required : 1;
    uint8_t mark;            /* scratch; zero between calls */
    uint8_t observers, told; /* sets of theories */
} VariableState;

/* A clause of three literals or more, in `store`. The first two are watched. */
typedef struct {
    uint32_t size;
    uint32_t glue : 30; /* the number of levels that a learnt clause spans; 0 keeps it for good */
    uint32_t used : 1, dropped : 1;
    Literal literals[];
} StoredClause;

enum { CLAUSE_HEADER = sizeof(StoredClause) / sizeof(uint32_t), NO_CLAUSE = 0 };

/* The lemma by which a theory implied its first literal, in `explanations`. */
typedef struct {
    uint32_t size : 31, is_logged : 1;
    uint32_t tag;
    Literal literals[];
} TheoryReason;

enum { EXPLANATION_HEADER = sizeof(TheoryReason) / sizeof(uint32_t) };

/* A binary clause is nothing but its two watches, which have NO_CLAUSE. */
typedef struct {
    Literal blocker; /* another literal of the clause: while it is true there is nothing to do */
    uint32_t clause;
} Watch;

typedef struct {
    Watch *items;
    uint32_t count, capacity;
} Watches;

/* What a cut found, and its undoing restores. */
typedef struct {
    uint32_t branch_length, explanations_length, next_required;
} CutLevel;

struct Kernel {
    Arena *arena;

    VEC(VariableState) variables;
    int8_t *values;   /* a Truth for each literal */
    Watches *watches; /* for each literal, the clauses to visit when it becomes false */
    VEC(int8_t) model;

    Indices store;
    Watch *slab; /* room for short lists of watches */
    uint32_t slab_room;

    Literal *branch;
    uint32_t branch_length;
    uint32_t propagated, told; /* how much of the branch the clauses and the theories have seen */
    VEC(CutLevel) levels;
    Indices explanations; /* for each literal that a theory implied */
    bool closed;          /* by the clause in `conflict` */
    bool refuted;         /* whatever is assumed */
    bool given_up;
    uint32_t variables_reported;
    Literals conflict, core;

    Indices heap;     /* the variables that took part in conflicts, the most active first */
    Indices required; /* those that a model must give a value, in order */
    uint32_t next_required;
    float bump;

    Theory theories[KERNEL_MAX_THEORIES];
    uint32_t theory_count;
    Indices lemmas; /* those that wait to be attached: a count, then the literals */
    uint32_t lemmas_taken;
    uint32_t retell_from; /* a place on the branch, or UINT32_MAX */

    Literals scratch, learnt;
    Indices marked, level_stamps;
    uint32_t stamp;
    float recent_glue, usual_glue;
    uint64_t last_restart, next_reduction, reductions;
    KernelStatistics statistics, reported; /* the second is in the thread's counters already */
    ProofLog proof;
};

static inline Reason reason_make(ReasonKind kind, uint32_t payload)
{
    return payload << 2 | kind;
}

static inline VariableState *variable_of(const Kernel *kernel, Literal literal)
{
    return &kernel->variables.items[literal_variable(literal)];
}

static inline StoredClause *clause_at(const Kernel *kernel, uint32_t place)
{
    return (StoredClause *)(kernel->store.items + place);
}

static inline TheoryReason *explanation_at(const Kernel *kernel, uint32_t place)
{
    return (TheoryReason *)(kernel->explanations.items + place);
}

static inline void branch_extend(Kernel *kernel, Literal literal, Reason reason)
{
    assert(kernel->values[literal] == TRUTH_OPEN);
    VariableState *variable = variable_of(kernel, literal);
    variable->level = kernel->levels.count;
    variable->position = kernel->branch_length;
    variable->reason = reason;
    variable->negated_first = literal_is_negated(literal);
    kernel->values[literal] = TRUTH_TRUE;
    kernel->values[literal_not(literal)] = TRUTH_FALSE;
    kernel->branch[kernel->branch_length++] = literal;
}

static inline void log_step(const Kernel *kernel, ProofStep step, const Literal *literals,
                            size_t count, uint32_t tag)
{
    if (kernel->proof.step)
        kernel->proof.step(kernel->proof.self, step, literals, count, tag);
}

/* branch.c */
void branch_open_level(Kernel *kernel);
void branch_backtrack(Kernel *kernel, uint32_t level);
void branch_close(Kernel *kernel, const Literal *conflict, size_t count);
void branch_propagate(Kernel *kernel);

/* clauses.c */
void watches_enlarge(Kernel *kernel, Watches *watches);
/* Watches the first two literals, and returns the reason for implying the first. */
Reason clauses_attach(Kernel *kernel, const Literal *literals, uint32_t count, uint32_t glue);
/* Adds a clause on any branch, which it may extend, shorten or close. */
void clauses_add(Kernel *kernel, const Literal *literals, size_t count, uint32_t glue);
/* Goes back to the root, and drops most learnt clauses that lay idle since the last time. */
void clauses_reduce(Kernel *kernel);

static inline void watch(Kernel *kernel, Literal literal, Literal blocker, uint32_t clause)
{
    Watches *watches = &kernel->watches[literal];
    if (watches->count == watches->capacity)
        watches_enlarge(kernel, watches);
    watches->items[watches->count++] = (Watch){blocker, clause};
}

/* learn.c */
/* Learns from the closed branch and jumps back to an open one, or sets `refuted`. */
void learn_from_conflict(Kernel *kernel);
/* Fills `core` with an assumption that is false and those that make it so. */
void learn_core(Kernel *kernel, Literal failed);

/* order.c */
void order_insert(Kernel *kernel, uint32_t variable);
void order_bump(Kernel *kernel, uint32_t variable);
void order_decay(Kernel *kernel);
/* The literal to cut on, or LITERAL_FALSE if the branch is complete. */
Literal order_next_cut(Kernel *kernel);

/* theories.c: each of the first three returns whether the search has something new to look at. */
bool theories_catch_up(Kernel *kernel);
bool theories_saturate(Kernel *kernel);
bool theories_final_check(Kernel *kernel);
void theories_retract(Kernel *kernel, uint32_t branch_length);

#endif
