/* Objects that only a cast, a void *, a container_of at offset 0 or an index speaks of. Each fault
 * needs a number that the search does not find, so only the prover and its guard stand in the way
 * of a wrong proof. */
#include <stddef.h>
#include <stdlib.h>

#define RARE(k) ((k) * (k) == 4242777u * 4242777u)
#define container_of(p, T, m) ((T *)((char *)(p)-offsetof(T, m)))

struct list_head { struct list_head *next, *prev; };
struct timer { struct list_head link; int *deadline; };
struct job { int cost; struct job *parent; };
struct cell { struct cell *next; void *data; int kind; };
struct base { int kind; };
struct derived { struct base base; struct cell *cells; };

// expect: not-proved
/*@ requires list_head(h, struct timer, link); */
int first_deadline(struct list_head *h, unsigned k)
{
    return h->next != h && RARE(k) ? *container_of(h->next, struct timer, link)->deadline : 0;
}

// expect: not-proved
/*@ requires list(h, next) && \forall c \in nodes(h, next); \valid((struct job *)c->data); */
void drop_first(struct cell *h, unsigned k)
{
    if (h && RARE(k)) {
        free(h);
        free(h);
    }
}

// expect: not-proved
/*@ requires list(h, next);
    requires \forall c \in nodes(h, next); c->kind == 2 ==> \valid((struct job *)c->data);
    ensures  \result ==> \forall c \in nodes(h, next); c->kind != 2;
*/
int has_no_job(struct cell *h, unsigned k)
{
    return RARE(k);
}

// expect: not-proved
/*@ requires context == NULL || \valid((struct job *)context);
    ensures  \result == 0;
*/
int has_context(void *context, unsigned k)
{
    return context && RARE(k);
}

// expect: not-proved
/*@ requires \valid(b) && (b->kind == 1 ==> \valid((struct derived *)b)); */
int first_kind(struct base *b, unsigned k)
{
    return b->kind == 1 && RARE(k) ? ((struct derived *)b)->cells->kind : 0;
}

// expect: not-proved
/*@ requires \valid(slots) && (n == 2 ==> slots[1] == NULL); */
int second_cost(struct job **slots, int n, unsigned k)
{
    return n == 2 && RARE(k) ? slots[1]->cost : 0;
}

// expect: not-proved
/*@ requires \valid(jobs) && (n == 2 ==> jobs[1].cost == 0);
    ensures  \result == 0;
*/
int has_two_jobs(struct job *jobs, int n, unsigned k)
{
    return n == 2 && RARE(k);
}
