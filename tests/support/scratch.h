/* Tests that each get an arena as their state, and an empty current folder. */
#ifndef HEAPCHECK_TESTS_SUPPORT_SCRATCH_H
#define HEAPCHECK_TESTS_SUPPORT_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/arena.h"

int enter_scratch(void **state);
int leave_scratch(void **state);

#define SCRATCH_TEST(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

void put_file(const char *path, const char *contents);
void assert_contains(const char *text, const char *part);

#endif
