/* Open addressing with linear probing, at most half full. */
#include "support/table.h"

typedef struct TableSlot {
    TableKey key;
    uint32_t successor; /* of the value; 0 in a free slot */
} TableSlot;

static TableSlot *probe(const Table *table, TableKey key)
{
    uint64_t hash = (key.a * UINT64_C(0x9e3779b97f4a7c15)) ^
                    (key.b * UINT64_C(0xc2b2ae3d27d4eb4f)) ^ (key.c * UINT64_C(0x165667b19e3779f9));
    for (uint32_t index = (uint32_t)(hash >> 32);; index++) {
        TableSlot *slot = &table->slots[index & (table->capacity - 1)];
        if (!slot->successor ||
            (slot->key.a == key.a && slot->key.b == key.b && slot->key.c == key.c))
            return slot;
    }
}

bool table_get(const Table *table, TableKey key, uint32_t *value)
{
    if (table->count == 0)
        return false;
    const TableSlot *slot = probe(table, key);
    *value = slot->successor - 1;
    return slot->successor != 0;
}

static void enlarge(Arena *arena, Table *table)
{
    size_t capacity = table->capacity ? (size_t)table->capacity * 4 : 64;
    Table larger = {NEW_ARRAY(arena, TableSlot, capacity > UINT32_MAX ? SIZE_MAX : capacity),
                    table->count, (uint32_t)capacity};
    for (uint32_t i = 0; i < table->capacity; i++)
        if (table->slots[i].successor)
            *probe(&larger, table->slots[i].key) = table->slots[i];
    *table = larger;
}

uint32_t table_put(Arena *arena, Table *table, TableKey key, uint32_t value)
{
    if (table->count >= table->capacity / 2)
        enlarge(arena, table);
    TableSlot *slot = probe(table, key);
    table->count += !slot->successor;
    *slot = (TableSlot){key, value + 1};
    return value;
}
