/* A hash table from three numbers to one, for memoising in hot loops, where a Map's copies of its
 * keys would cost too much. A zeroed table is empty. */
#ifndef HEAPCHECK_SUPPORT_TABLE_H
#define HEAPCHECK_SUPPORT_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/arena.h"

typedef struct {
    uint32_t a, b, c;
} TableKey;

typedef struct {
    struct TableSlot *slots;
    uint32_t count, capacity;
} Table;

bool table_get(const Table *table, TableKey key, uint32_t *value);

/* The value must not be UINT32_MAX. Returns it. */
uint32_t table_put(Arena *arena, Table *table, TableKey key, uint32_t value);

#endif
