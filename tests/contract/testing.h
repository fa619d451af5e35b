/* cmocka, with a World as the state of each group of tests. */
#ifndef HEAPCHECK_TESTS_CONTRACT_TESTING_H
#define HEAPCHECK_TESTS_CONTRACT_TESTING_H

#include <string.h>

#include "program/expr.h"
#include "program/expr_print.h"
#include "world.h"

#include <cmocka.h>

static inline int set_up(void **state)
{
    *state = world_new(arena_new(NULL));
    return 0;
}

static inline int tear_down(void **state)
{
    arena_free(((World *)*state)->arena);
    return 0;
}

static inline Reading read_comment(World *world, const char *comment)
{
    return world_read(world, comment, strlen(comment));
}

/* The clauses, which must be free of errors. */
static inline Reading read_sound(World *world, const char *clauses)
{
    Reading reading = read_comment(world, arena_format(world->arena, "/*@ %s */", clauses));
    if (reading.errors.count)
        fail_msg("%s: %s", clauses, reading.errors.items[0].message);
    assert_true(reading.is_sound);
    return reading;
}

/* The first predicate of the clauses, printed. */
static inline const char *reprint(World *world, const char *clauses)
{
    Reading reading = read_sound(world, clauses);
    return expr_print(world->arena, reading_predicate(&reading), &world->function,
                      reading.annotation->place != PLACE_FUNCTION);
}

#endif
