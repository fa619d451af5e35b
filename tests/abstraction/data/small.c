/* The tests name lines by how far they are below the function's name. */
#include <stdlib.h>

struct node {
    int key;
    struct node *next;
};

/*@ requires \valid(n); */
int second_key(struct node *n)
{
    struct node *second = n->next;
    return second->key;
}

/*@ requires list(n, next); ensures \result == 0 || \result == 1; */
int has_second(struct node *n)
{
    if (!n)
        return 0;
    return n->next != NULL;
}

/*@ requires \valid(a) && \valid(b); */
void free_both(struct node *a, struct node *b)
{
    free(a);
    free(b);
}

/*@ requires \valid(n); assigns n->key; */
void reset(struct node *n)
{
    n->key = 0;
    n->next = NULL;
}

/*@ requires \valid(n); */
void attach_two(struct node *n)
{
    n->next = calloc(1, sizeof *n);
    n->next = calloc(1, sizeof *n);
}

/*@ requires \valid(n); assigns n->key; ensures n->key == 1; */
void mark(struct node *n);

/*@ requires \valid(a); */
void mark_both(struct node *a, struct node *b)
{
    mark(a);
    mark(b);
}

/*@ requires \valid(a) && \valid(b) && \valid(c); */
void mark_one(struct node *a, struct node *b, struct node *c, int which)
{
    if (which == 0)
        mark(a);
    else if (which == 1)
        mark(b);
    else
        mark(c);
}

/*@ requires list(n, next); */
void clear_keys(struct node *n)
{
    for (struct node *p = n; p; p = p->next)
        p->key = 0;
}

/*@ requires list(n, next); */
void clear_keys_with_invariants(struct node *n)
{
    /*@ loop invariant list(p, next);
        loop invariant p == n; */
    for (struct node *p = n; p; p = p->next)
        p->key = 0;
}

/*@ requires \valid(n) && n == NULL; */
void impossible(struct node *n)
{
    n->key = 0;
}
