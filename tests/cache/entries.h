/* Numbered entries whose right values are known, and a way to meddle with their file. */
#ifndef HEAPCHECK_TESTS_ENTRIES_H
#define HEAPCHECK_TESTS_ENTRIES_H

#include "cache/cache.h"
#include "scratch.h"

void put_entries(Arena *arena, Cache *cache, uint32_t first, uint32_t count);

/* How many of them are there. One with a wrong value fails the test. */
uint32_t count_entries(Arena *arena, Cache *cache, uint32_t first, uint32_t count);

/* The same two, each as a run of its own that has no trouble. */
void store_entries(Arena *arena, const char *path, uint32_t first, uint32_t count);
uint32_t stored_entries(Arena *arena, const char *path, uint32_t first, uint32_t count);

void run_sql(const char *path, const char *sql);

#endif
