/* GMP keeps digits on the C heap, so each array leaves word with its arena to clear it. */
#include "solver/contact/integers.h"

#include "support/watchdog.h"

typedef struct {
    mpz_ptr items;
    size_t count;
} Integers;

static void clear(void *data)
{
    const Integers *integers = data;
    for (size_t i = 0; i < integers->count; i++)
        mpz_clear(integers->items + i);
}

mpz_ptr integers_new(Arena *arena, size_t count)
{
    watchdog_count(count);
    Integers *integers = NEW(arena, Integers);
    integers->items = arena_alloc(arena, count, sizeof(mpz_t));
    arena_defer(arena, clear, integers);
    for (; integers->count < count; integers->count++)
        mpz_init(integers->items + integers->count);
    return integers->items;
}
