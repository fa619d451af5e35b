/* Hash tables whose buckets are a member or a global. */
#include <stdlib.h>
#include <string.h>

#define BUCKETS 64

struct entry {
    unsigned key;
    struct entry *next;
};

struct table {
    struct entry *buckets[BUCKETS];
    int count;
};

/*@ define slots(t) = t->buckets[0 .. BUCKETS - 1];
    define entries(t) = nodes(slots(t), next);
*/

// expect: proved
/*@ requires \valid(t);
    ensures  lists(slots(t), next) && entries(t) == \empty;
*/
void init(struct table *t)
{
    memset(t, 0, sizeof *t);
}

// expect: proved
/*@ requires \valid(t);
    ensures  \forall i \in (0 .. BUCKETS - 1); t->buckets[i] == NULL;
*/
void init_by_loop(struct table *t)
{
    for (int i = 0; i < BUCKETS; i++)
        t->buckets[i] = NULL;
}

// expect: not-proved
/*@ requires \valid(t);
    ensures  \forall i \in (0 .. BUCKETS - 1); t->buckets[i] == NULL;
*/
void init_too_few(struct table *t)
{
    memset(t->buckets, 0, BUCKETS);
}

// expect: proved
/*@ requires \valid(t) && lists(slots(t), next);
    assigns  \nothing;
    ensures  \result != NULL ==> \result \in entries(t) && \result->key == key;
*/
struct entry *find(struct table *t, unsigned key)
{
    for (struct entry *e = t->buckets[key % BUCKETS]; e; e = e->next)
        if (e->key == key)
            return e;
    return NULL;
}

// expect: proved
/*@ requires \valid(t) && lists(slots(t), next) && \valid(e) && e \notin entries(t);
    ensures  lists(slots(t), next);
    ensures  entries(t) == \old(entries(t)) + {e};
*/
void insert(struct table *t, struct entry *e)
{
    e->next = t->buckets[e->key % BUCKETS];
    t->buckets[e->key % BUCKETS] = e;
}

// expect: not-proved
/*@ requires \valid(t) && lists(slots(t), next) && \valid(e) && e \notin entries(t);
    ensures  entries(t) == \old(entries(t)) + {e};
*/
void insert_and_lose(struct table *t, struct entry *e)
{
    e->next = NULL;
    t->buckets[e->key % BUCKETS] = e;
}

static struct entry *registry[BUCKETS];

// expect: proved
/*@ requires lists(registry[0 .. BUCKETS - 1], next);
    assigns  \nothing;
*/
int is_registered(unsigned key)
{
    struct entry *e = registry[key & (BUCKETS - 1)];
    while (e && e->key != key)
        e = e->next;
    return e != NULL;
}

// expect: violated use-after-free
/*@ requires \valid(t) && \valid(e) && i < BUCKETS; */
unsigned read_after_free(struct table *t, struct entry *e, unsigned i)
{
    t->buckets[i] = e;
    free(e);
    return t->buckets[i]->key;
}

// expect: proved
/*@ requires \valid(t) && lists(slots(t), next); */
unsigned key_in_fourth(struct table *t)
{
    return t->buckets[3] ? t->buckets[3]->key : 0;
}

struct small_table {
    int count;
    struct entry *buckets[4];
};

// expect: proved
/*@ requires \valid(t) && lists(t->buckets[0 .. 3], next); */
int is_in_small(struct small_table *t, unsigned key)
{
    struct entry *e = t->buckets[key % 4];
    while (e && e->key != key)
        e = e->next;
    return e != NULL;
}

// expect: violated invalid-deref
/*@ requires \valid(t) && lists(t->buckets[0 .. 2], next); */
unsigned key_in_unlisted(struct small_table *t)
{
    return t->buckets[3] ? t->buckets[3]->key : 0;
}
