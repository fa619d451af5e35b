/* Pointers in unions. */
#include <stdlib.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

struct expr {
    int kind;
    union {
        long number;
        struct {
            struct expr *left, *right;
        } sum;
    } as;
};

// expect: proved
/*@ requires \valid(left) && \valid(right);
    assigns  \nothing;
    ensures  \result ==> \fresh(\result) && \result->as.sum.left == left && \result->as.sum.right == right;
*/
struct expr *sum_new(struct expr *left, struct expr *right)
{
    struct expr *e = malloc(sizeof *e);
    if (!e)
        return NULL;
    e->kind = 1;
    e->as.sum.left = left;
    e->as.sum.right = right;
    return e;
}

// expect: proved
/*@ requires \valid(e) && (e->kind == 1 ==> \valid(e->as.sum.left)); */
int left_kind(struct expr *e)
{
    return e->kind == 1 ? e->as.sum.left->kind : 0;
}

// expect: not-proved
/*@ requires \valid(e) && \valid(e->as.sum.left); */
int overwritten_by_number(struct expr *e, unsigned k)
{
    if (RARELY(k))
        e->as.number = 1;
    return e->as.sum.left->kind;
}

// expect: proved
/*@ requires \valid(e); */
void grow_left(struct expr *e)
{
    e->as.sum.left = calloc(1, sizeof *e);
}

// expect: not-proved
/*@ requires \valid(e); */
void lose_left(struct expr *e, unsigned k)
{
    e->as.sum.left = calloc(1, sizeof *e);
    if (RARELY(k))
        e->as.number = 0;
}

struct item {
    int key;
    union {
        struct item *next, *next_free;
    };
};

// expect: proved
/*@ requires list(used, next) && used && list(spare, next_free);
    requires disjoint(nodes(used, next), nodes(spare, next));
    ensures  list(\result, next_free) && \result == used;
*/
struct item *retire(struct item *used, struct item *spare)
{
    used->next_free = spare;
    return used;
}

struct value {
    struct value *next;
    int kind;
    union {
        int number;
        struct item *item;
    };
};

// expect: proved
/*@ requires list(h, next);
    ensures  list(h, next) && nodes(h, next) == \old(nodes(h, next));
*/
void reset_all(struct value *h, struct item *item)
{
    for (; h; h = h->next) {
        if (h->kind)
            h->item = item;
        else
            h->number = 0;
    }
}

// expect: proved
/*@ requires list(h, next) && \forall v \in nodes(h, next); v->kind ==> \valid(v->item); */
int sum_keys(struct value *h)
{
    int sum = 0;
    for (; h; h = h->next)
        sum += h->kind ? h->item->key : h->number;
    return sum;
}
