/* Correct code whose contracts reach objects through casts, and twins that are wrong. */
#include <stddef.h>
#include <stdlib.h>

#define container_of(p, T, m) ((T *)((char *)(p)-offsetof(T, m)))

struct list_head { struct list_head *next, *prev; };
struct timer { struct list_head link; int deadline; };
struct counter { long hits, misses; };
struct job { int cost; struct job *parent; };
struct cell { struct cell *next; void *data; };
struct shape { int kind; };
struct circle { struct shape shape; int radius; };
struct header { int kind; int length; };
struct packet { int kind; int length; char *payload; };

/*@ define jobs(h) = list(h, next) && \forall c \in nodes(h, next); \valid((struct job *)c->data); */

// expect: proved
/*@ requires \valid((struct counter *)context);
    assigns  ((struct counter *)context)->misses;
    ensures  ((struct counter *)context)->misses == \old(((struct counter *)context)->misses) + 1;
*/
void count_miss(void *context)
{
    struct counter *counter = context;
    counter->misses++;
}

// expect: violated assigns
/*@ requires \valid((struct counter *)context);
    assigns  ((struct counter *)context)->misses;
*/
void count_both(void *context)
{
    struct counter *counter = context;
    counter->hits++;
    counter->misses++;
}

// expect: proved
/*@ requires jobs(h); assigns \nothing; */
int total_cost(struct cell *h)
{
    int total = 0;
    for (; h; h = h->next)
        total += ((struct job *)h->data)->cost;
    return total;
}

// expect: proved
/*@ requires jobs(h); ensures jobs(\result); */
struct cell *reverse_jobs(struct cell *h)
{
    struct cell *done = NULL;
    while (h) {
        struct cell *next = h->next;
        h->next = done;
        done = h;
        h = next;
    }
    return done;
}

// expect: violated null-deref
/*@ requires jobs(h); */
int parents_cost(struct cell *h)
{
    int total = 0;
    for (; h; h = h->next)
        total += ((struct job *)h->data)->parent->cost;
    return total;
}

// expect: proved
/*@ requires list_head(h, struct timer, link); assigns \nothing; */
int latest(struct list_head *h)
{
    int most = 0;
    for (struct list_head *p = h->next; p != h; p = p->next)
        if (container_of(p, struct timer, link)->deadline > most)
            most = container_of(p, struct timer, link)->deadline;
    return most;
}

// expect: proved
/*@ requires list_head(h, struct timer, link) && \valid(t) && &t->link \notin nodes(h, next);
    ensures  list_head(h, struct timer, link);
*/
void arm(struct list_head *h, struct timer *t)
{
    t->link.next = h->next;
    t->link.prev = h;
    h->next->prev = &t->link;
    h->next = &t->link;
}

// expect: proved
/*@ requires \valid(s) && (s->kind == 1 ==> \valid((struct circle *)s)); assigns \nothing; */
int radius_of(struct shape *s)
{
    return s->kind == 1 ? ((struct circle *)s)->radius : 0;
}

/* A packet starts as a header does, but has none in it. Its payload may be NULL. */
// expect: not-proved
/*@ requires \valid(h) && (h->kind == 7 ==> \valid((struct packet *)h)); */
char first_byte(struct header *h)
{
    return h->kind == 7 ? *((struct packet *)h)->payload : 0;
}

/* The two may be neighbours in an array. */
// expect: not-proved
/*@ requires \valid(a) && \valid(b); ensures \result == 0; */
int are_neighbours(struct job *a, struct job *b)
{
    return a + 1 == b;
}

/*@ requires \valid(pair); assigns pair[1].cost; */
void reprice_second(struct job *pair);

// expect: not-proved
/*@ requires \valid(a) && \valid(b) && a != b; ensures \unchanged(b->cost); */
void reprice_next(struct job *a, struct job *b)
{
    reprice_second(a);
}

// expect: unknown vacuous
/*@ requires \valid((struct job *)p) && p == NULL; */
void contradicts_itself(void *p)
{
}

/* The number exists, but the search does not find it. */
// expect: unknown unsupported
/*@ requires k * k == 4242777u * 4242777u; */
void needs_rare_number(unsigned k)
{
}

/* Any object can be read as bytes, so such an input exists. */
// expect: not-proved
/*@ requires flag ==> \valid((struct job *)p) && *(char *)p == 0; ensures !flag; */
void views_first_byte(void *p, int flag)
{
}

static const struct counter no_counts;

// expect: not-proved
/*@ requires true; */
void counts_in_constant(void)
{
    void *context = (void *)&no_counts;
    ((struct counter *)context)->hits = 1;
}

/* The one object is a header and a packet. */
// expect: not-proved
/*@ requires \valid((struct header *)p);
    requires ((struct header *)p)->kind == 7 ==> \valid((struct packet *)p);
    ensures  \result != 7;
*/
int kind_of(void *p)
{
    return ((struct header *)p)->kind;
}

struct tagged { int kind; void *data; };

/* These two start alike too, but the tag is outside them. */
// expect: proved
/*@ requires \valid(t) && (t->kind == 1 ==> \valid((struct packet *)t->data));
    requires t->kind == 2 ==> \valid((struct header *)t->data);
*/
int length_of(struct tagged *t)
{
    if (t->kind == 1)
        return ((struct packet *)t->data)->length;
    return t->kind == 2 ? ((struct header *)t->data)->length : 0;
}

/*@ requires \valid(h); assigns \nothing; */
int header_length(struct header *h);

/* This is right in C. It is not followed, and must not be blamed. */
// expect: unknown unsupported
/*@ requires \valid(p); */
int packet_length(struct packet *p)
{
    return header_length((struct header *)p);
}

// expect: proved
/*@ requires context == &t->deadline; ensures \result == t; */
struct timer *same_timer(struct timer *t, void *context)
{
    return t;
}
