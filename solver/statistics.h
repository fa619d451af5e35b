/* Counters of the work that this thread has done, for --statistics. Nothing depends on them but the
 * report. They are plain numbers, so those of several processes can be added up. */
#ifndef HEAPCHECK_SOLVER_STATISTICS_H
#define HEAPCHECK_SOLVER_STATISTICS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* clang-format off */
#define EACH_COUNTER(X)                                                                            \
    X(FUNCTIONS, "functions")                                                                      \
    X(CONDITIONS, "verification conditions")                                                       \
    X(CACHED, "answers from the cache")                                                            \
    X(GROUND_TERMS, "ground terms")                                                                \
    X(GATES, "gates")                                                                              \
    X(QUERIES, "queries")                                                                          \
    X(ROUNDS, "rounds of the tableau")                                                             \
    X(VARIABLES, "variables")                                                                      \
    X(CLAUSES, "clauses")                                                                          \
    X(CUTS, "cuts")                                                                                \
    X(PROPAGATIONS, "propagations")                                                                \
    X(CONFLICTS, "conflicts")                                                                      \
    X(RESTARTS, "restarts")                                                                        \
    X(CERTIFIED, "refutations certified")                                                          \
    X(REFUSED, "refutations refused")

/* At each moment the thread is in one of these, so their times add up. */
#define EACH_PHASE(X)                                                                              \
    X(READING, "reading")                                                                          \
    X(RUNS, "searching for faults")                                                                \
    X(FORMULAS, "completing formulas")                                                             \
    X(KEYS, "keys for the cache")                                                                  \
    X(CLAUSIFYING, "clausifying")                                                                  \
    X(KERNEL, "the kernel's search")                                                               \
    X(MODELS, "checking models")                                                                   \
    X(CERTIFYING, "certifying")                                                                    \
    X(OTHER, "the rest")

#define AS_COUNTER(id, words) COUNT_##id,
#define AS_PHASE(id, words) PHASE_##id,
typedef enum { EACH_COUNTER(AS_COUNTER) COUNTERS } CounterId;
typedef enum { EACH_PHASE(AS_PHASE) PHASES } PhaseId;
/* clang-format on */

typedef struct {
    const char *name; /* of an axiom or a rule, or NULL in a free slot */
    uint64_t count;
} InstanceCount;

enum { INSTANCE_SLOTS = 512 };

typedef struct {
    uint64_t counts[COUNTERS];
    uint64_t nanoseconds[PHASES];            /* of CPU time */
    InstanceCount instances[INSTANCE_SLOTS]; /* hashed by the address of the name */
} Statistics;

extern _Thread_local Statistics statistics;

/* The name must be a static string. */
void statistics_count_instances(const char *name, uint64_t count);

/* From now on this process and those that it forks keep time, and can hand in their counters. Says
 * whether there was memory for it. */
bool statistics_start(void);

/* Charges the time so far to the present phase, and returns that phase. */
PhaseId statistics_enter(PhaseId phase);

/* Moves this thread's counters to the total of all the processes. */
void statistics_hand_in(void);

/* Hands in, and writes a line for each total that is not 0. */
void statistics_write(FILE *stream);

#endif
