/* Stored results, under hashes of the very code that they are about. So an entry is right whichever
 * files that code came from, and needs no list of what might make it stale. */
#ifndef HEAPCHECK_DRIVER_WARM_RESULT_CACHE_H
#define HEAPCHECK_DRIVER_WARM_RESULT_CACHE_H

#include "driver/check/outcome.h"
#include "driver/settings.h"

/* What one function's result depends on: its body and contract, and each function, global and type
 * that those lead to. */
typedef struct {
    CacheKey exact;
    CacheKey unplaced;    /* the same, wherever in the files all that stands */
    VEC(Location) places; /* what `unplaced` leaves out */
    VEC(const Function *) with_caveats;
} ResultKey;

ResultKey result_key(Arena *arena, const Settings *settings, const Program *program,
                     const Function *function);

/* A recalled result has solved nothing, and taken no time. None is given if the settings ask for
 * files that only checking the function makes. */
bool result_cache_get(Cache *cache, Arena *arena, const Settings *settings, const ResultKey *key,
                      FunctionResult *result);
void result_cache_put(Cache *cache, Arena *scratch, const ResultKey *key, FunctionResult result);

/* The same for all results of a unit, under the key of its LinkPlan. */
bool outcome_cache_get(Cache *cache, Arena *arena, const Settings *settings, CacheKey plan,
                       FileOutcome *outcome);
void outcome_cache_put(Cache *cache, Arena *scratch, const Settings *settings, CacheKey plan,
                       FileOutcome outcome);

#endif
