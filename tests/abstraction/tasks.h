/* The prover's view of a function under test, and the formulas of its pieces. */
#ifndef HEAPCHECK_TESTS_ABSTRACTION_TASKS_H
#define HEAPCHECK_TESTS_ABSTRACTION_TASKS_H

#include "abstraction/prove.h"
#include "tests/concrete/subject.h"

typedef struct {
    Session session;
    Task task; /* its loops have their vocabularies, and no inferred invariants */
} TaskUnderTest;

TaskUnderTest *task_of(const Subjects *subjects, const char *name);

/* The same with cut points, or NULL if the function has no place for any. */
TaskUnderTest *cut_task_of(const Subjects *subjects, const char *name);

Vc *formula_of(TaskUnderTest *tested, uint32_t piece);

/* Whether the formula has a model in which the bit is true. */
bool can_hold(Vc *vc, Bit bit);

/* How many lines the location is below the function's name. */
int line_within(const TaskUnderTest *tested, Location location);

#endif
