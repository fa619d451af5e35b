/* Looking after a cache's file. Unlike a run, these do not shrug off trouble: each returns NULL, or
 * a sentence that names the file and what is wrong with it. A failure changes nothing. */
#ifndef HEAPCHECK_CACHE_UPKEEP_H
#define HEAPCHECK_CACHE_UPKEEP_H

#include "cache/cache.h"

typedef struct {
    int64_t entries[CACHE_KIND_COUNT]; /* of this build, by kind */
    int64_t of_other_builds;
    int64_t bytes; /* the size of the file */
} CacheStats;

/* A file that does not exist counts as empty, here and in `cache_prune`. */
const char *cache_stats(Arena *arena, const char *path, CacheStats *stats);

/* Removes the entries of other builds, and those not used in the last `days` days (all, for 0).
 * Then it gives the space back. */
const char *cache_prune(Arena *arena, const char *path, uint32_t days, int64_t *removed);

/* Adds the intact entries of `other`, which keeps them. Where both have an entry, the one that
 * was used later stays, and on the same day that of `other`. */
const char *cache_merge(Arena *arena, const char *path, const char *other, int64_t *added);

#endif
