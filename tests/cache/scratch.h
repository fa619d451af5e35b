/* Tests that run in an empty folder of their own, and get an arena as their state. */
#ifndef HEAPCHECK_TESTS_SCRATCH_H
#define HEAPCHECK_TESTS_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/vec.h"

int scratch_enter(void **state);
int scratch_leave(void **state);

#define SCRATCH_TEST(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_leave)

/* Writes the file, and makes its folders. */
void put_file(Arena *arena, const char *path, const char *contents);

#define assert_contains(text, part) assert_contains_at(text, part, __FILE__, __LINE__)
void assert_contains_at(const char *text, const char *part, const char *file, int line);

#endif
