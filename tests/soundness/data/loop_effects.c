/* Each loop changes something in a way that is easy to overlook. */
#include "node.h"

struct point {
    int x, y;
};

struct record {
    unsigned low : 3, high : 13;
    int cells[4];
    struct point corner;
    struct node *slots[2];
};

struct node *head;
struct point origin;

static struct point point_at(int k)
{
    return (struct point){k, k};
}

static void clear(struct node **where)
{
    *where = NULL;
}

//@ requires true;
void forget_head(void)
{
    head = NULL;
}

//@ requires true;
void move_origin(void)
{
    origin.y = 1;
}

// expect: not-proved
//@ requires \valid(r);
//@ ensures \unchanged(r->corner.y);
void struct_from_call(struct record *r, int n)
{
    for (int i = 0; i < n; i++)
        r->corner = point_at(i);
}

// expect: not-proved
//@ requires \valid(r);
void backwards_index(struct record *r, int n)
{
    int *last = &r->cells[3], first = r->cells[0];
    for (int i = 0; i < n && i < 4; i++)
        last[-i] = 0;
    assert(first == r->cells[0]);
}

// expect: not-proved
//@ requires \valid(r);
void bit_field(struct record *r, int n)
{
    unsigned high = r->high;
    for (int i = 0; i < n; i++)
        r->high = i;
    assert(high == r->high);
}

// expect: not-proved
//@ requires \valid(r);
void chosen_slot(struct record *r, int n)
{
    struct node *second = r->slots[1];
    for (int i = 0; i < n; i++)
        r->slots[i & 1] = NULL;
    assert(second == r->slots[1]);
}

// expect: not-proved
//@ requires \valid(r);
//@ ensures \unchanged(r->corner.y);
void wiped(struct record *r, int n)
{
    while (n-- > 0)
        memset(r, 0, sizeof *r);
}

// expect: not-proved
//@ requires \valid(pp);
//@ ensures \unchanged(*pp);
void global_through_callee(struct node **pp, int n)
{
    while (n-- > 0)
        forget_head();
}

// expect: not-proved
//@ requires \valid(p);
//@ ensures \unchanged(p->y);
void global_struct_through_callee(struct point *p, int n)
{
    while (n-- > 0)
        move_origin();
}

// expect: not-proved
//@ requires list(a, next);
//@ ensures nodes(a, next) == \old(nodes(a, next));
void link_through_helper(struct node *a)
{
    for (struct node *n = a; n; n = n->next)
        if (n->key == 77)
            clear(&n->next);
}

// expect: not-proved
//@ requires list(a, next) && \valid(k);
//@ ensures \forall n \in nodes(a, next); \unchanged(n->key);
void key_through_alias(struct node *a, int *k, int n)
{
    while (n-- > 0)
        *k = n;
}

// expect: not-proved
//@ requires list(a, next) && \valid(pp);
//@ ensures nodes(a, next) == \old(nodes(a, next));
void link_through_alias(struct node *a, struct node **pp, int n)
{
    while (n-- > 0)
        *pp = NULL;
}

// expect: not-proved
//@ requires \valid(a) && \valid(b);
//@ ensures \unchanged(b->key);
void in_the_condition(struct node *a, struct node *b)
{
    while (a->key-- > 1000)
        ;
}

// expect: not-proved
//@ requires \valid(a);
//@ ensures \unchanged(a->key);
void in_an_inner_loop(struct node *a, int n)
{
    for (int i = 0; i < n; i++)
        for (int j = 1000; j < i; j++)
            a->key = j;
}

// expect: not-proved
//@ requires \valid(a);
//@ ensures \unchanged(a->key);
void before_an_inner_loop(struct node *a, int n)
{
    for (int i = 0;; i++) {
        for (int j = 0; j < n; j++)
            if (j == 1000 - i)
                return;
        a->key = i;
    }
}

// expect: not-proved
//@ requires true;
void swapped_variables(int n)
{
    int a = 0, b = 0, c = 0, d = 1;
    //@ loop invariant a == 0 && b == 0;
    while (n-- > 0) {
        a = b;
        b = c;
        c = d;
    }
}

// expect: not-proved
//@ requires true;
void variable_that_only_an_annotation_reads(int n)
{
    int seen = 0;
    while (n-- > 1000)
        seen = 1;
    //@ assert seen == 0;
    return;
}

// expect: not-proved
//@ requires true;
void frees_what_alloca_gave(int n)
{
    struct node *last = NULL;
    while (n-- > 0)
        last = alloca(sizeof *last);
    free(last);
}

// expect: not-proved
//@ requires true;
void chain_from_alloca(int n)
{
    struct node *top = NULL;
    //@ loop invariant list(top, next) && (top ==> !\old(\valid(top)));
    while (n-- > 0) {
        struct node *pushed = alloca(sizeof *pushed);
        pushed->next = top;
        top = pushed;
    }
    assert(!top);
}

// expect: not-proved
//@ requires true;
void new_node_of_an_earlier_round(int n)
{
    struct node *last = NULL;
    while (n-- > 0) {
        struct node *made = calloc(1, sizeof *made);
        if (!made)
            abort();
        if (last)
            last->key = 1;
        made->next = last;
        last = made;
    }
    assert(!last || !last->next || last->next->key == 0);
    abort();
}

// expect: not-proved
//@ requires \valid(a);
//@ ensures \valid(a);
void released_by_realloc(struct node *a, int n)
{
    struct node *moved = a;
    while (n-- > 0)
        if (!(moved = realloc(moved, sizeof *moved)))
            abort();
    head = moved;
}

// expect: not-proved
//@ requires \valid(a);
//@ ensures \valid(a);
void released_untyped(struct node *a, int n)
{
    void *block = a;
    while (n-- > 0) {
        free(block);
        block = NULL;
    }
}

// expect: not-proved
//@ requires true;
void empty_branches(int k, struct node *a)
{
    switch (k) {
    case 1:
    default:
        break;
    }
    if (k == 2)
        goto next;
next:
    for (; k == 3;)
        break;
    if (k != 1 && k != 2 && k != 3)
        a->key = 0;
}

// expect: not-proved
//@ requires true;
int local_of_an_earlier_round(int n)
{
    struct node *last = NULL;
    int sum = 0;
    while (n-- > 0) {
        struct node local = {n, NULL};
        if (last)
            sum += last->key;
        last = &local;
    }
    return sum;
}

// expect: not-proved
//@ requires true;
void frees_a_local_of_the_loop(int n)
{
    struct node *last = NULL;
    for (;;) {
        struct node local = {0};
        free(last);
        if (n-- == 0)
            return;
        last = &local;
    }
}

// expect: not-proved
//@ requires true;
void static_local(void)
{
    static int calls = 0;
    assert(calls++ == 0);
}
