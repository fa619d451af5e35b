/* Nothing is proved by way of an `ensures` that cannot hold. */
#include <stdlib.h>

struct link {
    struct link *next;
};

struct item {
    int key;
    struct link link;
};

/*@ assigns \nothing;
    ensures \fresh(\result) && \valid(container_of(\result, struct item, link));
*/
struct link *item_new(void);

// expect: not-proved
/*@ ensures \result == NULL; */
struct link *new_is_null(void)
{
    return item_new();
}

// expect: proved
/*@ ensures \valid(\result); */
struct link *new_is_valid(void)
{
    return item_new();
}

/* Its `assigns` forbids what its `ensures` promises. */
/*@ requires \valid(l);
    assigns  \nothing;
    ensures  l->next == NULL;
*/
void cut(struct link *l);

// expect: unknown vacuous
/*@ requires \valid(l);
    ensures  l->next == l;
*/
void cut_ring(struct link *l)
{
    l->next = l;
    cut(l);
    l->next->next = NULL;
}

/*@ assigns \nothing;
    ensures false;
*/
void die(void);

// expect: proved
/*@ requires l == NULL || \valid(l);
    ensures  \valid(l);
*/
void insist(struct link *l)
{
    if (l == NULL)
        die();
}

/* A call that no run reaches need not be passed. */
// expect: proved
/*@ requires \valid(l) && l->next == l; */
void cut_if_open(struct link *l)
{
    if (l->next != l)
        cut(l);
}

/* `touch` knows of links alone, and its caller of the items around them. */
// expect: proved
/*@ requires \valid(l) && \valid(l->next);
    ensures  \valid(l);
*/
void touch(struct link *l)
{
    l->next->next = NULL;
}

// expect: violated ensures
/*@ requires \valid(a) && \valid(b) && a != b && a->link.next == &b->link && b->link.next != NULL;
    ensures  b->link.next != NULL;
*/
void touch_item(struct item *a, struct item *b)
{
    touch(&a->link);
}
