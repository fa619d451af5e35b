/* Arrays of integers of any size that live in an arena.
 *
 * GMP keeps digits on the C heap, so each array leaves word with its arena to clear it. */
#include "solver/contact/integers.h"

#include "support/watchdog.h"

typedef struct {
    mpz_ptr items;
    size_t count;
} BigIntegers;

static void clear(void *data)
{
    const BigIntegers *integers = data;
    for (size_t i = 0; i < integers->count; i++)
        mpz_clear(integers->items + i);
}

mpz_ptr integers_new(Arena *arena, size_t count)
{
    watchdog_count(count);
    BigIntegers *integers = NEW(arena, BigIntegers);
    integers->items = arena_alloc(arena, count, sizeof(mpz_t));
    arena_defer(arena, clear, integers);
    for (; integers->count < count; integers->count++)
        mpz_init(integers->items + integers->count);
    return integers->items;
}
