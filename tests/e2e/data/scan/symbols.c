/* A table of names with a fixed number of buckets, and a cache of the last one looked up. */
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 31 };

struct symbol {
    struct symbol *chain;
    int value;
    char name[];
};

struct table {
    struct symbol *recent;
    struct symbol *buckets[BUCKETS];
};

static struct symbol **place_of(struct table *table, const char *name)
{
    unsigned hash = 5381;
    for (const char *next = name; *next; next++)
        hash = hash * 33 + (unsigned char)*next;
    struct symbol **place = &table->buckets[hash % BUCKETS];
    while (*place && strcmp((*place)->name, name) != 0)
        place = &(*place)->chain;
    return place;
}

void table_init(struct table *table)
{
    memset(table, 0, sizeof *table);
}

int table_define(struct table *table, const char *name, int value)
{
    struct symbol **place = place_of(table, name);
    if (!*place) {
        if (!(*place = calloc(1, sizeof **place + strlen(name) + 1)))
            return -1;
        strcpy((*place)->name, name);
    }
    (*place)->value = value;
    return 0;
}

int table_value(struct table *table, const char *name)
{
    if (!table->recent || strcmp(table->recent->name, name) != 0)
        table->recent = *place_of(table, name);
    return table->recent ? table->recent->value : 0;
}

// expect: violated type-invariant
void table_undefine(struct table *table, const char *name)
{
    struct symbol **place = place_of(table, name), *symbol = *place;
    if (!symbol)
        return;
    *place = symbol->chain;
#ifdef MENDED
    if (table->recent == symbol)
        table->recent = NULL;
#endif
    free(symbol);
}
