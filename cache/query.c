/* The key of a formula. It stands apart so that users of the other keys link no solver. */
#include "cache/cache.h"

#include "solver/statistics.h"

CacheKey cache_key_of_query(Arena *scratch, Circuit *circuit, const Bit *assumptions, size_t count)
{
    PhaseId outer = statistics_enter(PHASE_KEYS);
    Text form = {.arena = arena_child(scratch)};
    circuit_normal_form(circuit, assumptions, count, &form);
    CacheKey key = cache_key(form.bytes, form.length);
    arena_free(form.arena);
    statistics_enter(outer);
    return key;
}
