/* Pointers kept in integers. Each function is wrong. */
#include <stdint.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

/* A marked link is no longer a link. */
// expect: unknown unsupported
/*@ requires list(head, next) && head != NULL;
    ensures  list(head, next);
*/
void mark_deleted(struct node *head)
{
    head->next = (struct node *)((uintptr_t)head->next | 1);
}

// expect: unknown unsupported
/*@ requires \valid(n); */
int free_through_tag(struct node *n)
{
    uintptr_t tagged = (uintptr_t)n | 2;

    free((void *)(tagged & ~(uintptr_t)3));
    return n->key;
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  list(head, next);
*/
void close_through_handle(struct node *head)
{
    long handle = (long)head;

    ((struct node *)handle)->next = head;
}

struct xnode {
    uintptr_t both;
    int key;
};

/* At the end of the list the neighbour is NULL. */
// expect: unknown unsupported
/*@ requires \valid(n); */
int xor_neighbour_key(struct xnode *before, struct xnode *n)
{
    return ((struct xnode *)(n->both ^ (uintptr_t)before))->key;
}

// expect: not-proved
/*@ requires \valid(a) && \valid(b) && a->next == b && b->next == NULL;
    ensures  list(b, next);
*/
void xor_swap_links(struct node *a, struct node *b)
{
    uintptr_t *x = (uintptr_t *)&a->next, *y = (uintptr_t *)&b->next;

    *x ^= *y;
    *y ^= *x;
    *x ^= *y;
}
