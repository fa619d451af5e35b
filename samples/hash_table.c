/* A chained hash table that owns its entries and their keys. */
#include <stdlib.h>
#include <string.h>

struct entry {
    char *key;
    unsigned hash;
    struct entry *next;
};

struct table {
    struct entry **slots;
    size_t size;
};

/*@ define buckets(t) = t->slots[0 .. t->size - 1];
    define entries(t) = nodes(buckets(t), next);
    define table_ok(t) = \valid(t) && t->size > 0 && \valid(t->slots + (0 .. t->size - 1))
        && lists(buckets(t), next) && owns(t->slots, entries(t), entries(t)->key);
*/

/*@ requires \valid(t) && size > 0;
    assigns  *t;
    ensures  \result == 0 ==> table_ok(t) && entries(t) == \empty;
*/
int table_init(struct table *t, size_t size)
{
    t->slots = calloc(size, sizeof *t->slots);
    t->size = size;
    return t->slots ? 0 : -1;
}

/*@ requires table_ok(t);
    assigns  \nothing;
    ensures  \result != NULL ==> \result \in entries(t) && \result->hash == hash;
*/
struct entry *table_find(const struct table *t, unsigned hash)
{
    struct entry *e = t->slots[hash % t->size];
    while (e != NULL && e->hash != hash)
        e = e->next;
    return e;
}

/*@ requires table_ok(t) && \string(key);
    ensures  table_ok(t) && entries(t) == \old(entries(t)) + {\result};
*/
struct entry *table_add(struct table *t, const char *key, unsigned hash)
{
    struct entry *e = malloc(sizeof *e);
    if (e == NULL)
        return NULL;
    e->key = strdup(key);
    if (e->key == NULL) {
        free(e);
        return NULL;
    }
    e->hash = hash;
    e->next = t->slots[hash % t->size];
    t->slots[hash % t->size] = e;
    return e;
}

/*@ requires table_ok(t);
    ensures  table_ok(t) && entries(t) <= \old(entries(t));
*/
void table_drop_first(struct table *t, unsigned hash)
{
    struct entry *e = t->slots[hash % t->size];
    if (e == NULL)
        return;
    t->slots[hash % t->size] = e->next;
    free(e->key);
    free(e);
}
