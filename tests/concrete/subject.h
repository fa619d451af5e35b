/* A function under test, read from a snippet of C. */
#ifndef HEAPCHECK_TESTS_CONCRETE_SUBJECT_H
#define HEAPCHECK_TESTS_CONCRETE_SUBJECT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "concrete/search.h"

typedef struct {
    Arena *arena;
    const Program *program;
} Subjects;

/* A group's set-up and tear-down. The state is a Subjects with the functions of `name`, a file in
 * the folder data/. */
int read_subjects(void **state, const char *name);
int drop_subjects(void **state);

const Function *subject(const Subjects *subjects, const char *name);

/* With a budget that is ample for small functions. */
SearchOutcome search_subject(const Subjects *subjects, const char *name, uint32_t max_objects);

#endif
