/* Closed programs in the manner of verification benchmarks. */
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

typedef struct node {
    int h;
    struct node *n, *p;
} *List;

static List fresh(int h, List n)
{
    List x = malloc(sizeof *x);
    if (!x)
        exit(1);
    x->h = h;
    x->n = n;
    x->p = NULL;
    return x;
}

// expect: proved
//@ requires true;
void ones_then_twos(void)
{
    List a = fresh(3, NULL), p;
    while (__VERIFIER_nondet_int())
        a = fresh(2, a);
    while (__VERIFIER_nondet_int())
        a = fresh(1, a);
    for (p = a; p->h == 1; p = p->n)
        ;
    while (p->h == 2)
        p = p->n;
    if (p->h != 3)
        reach_error();
    for (; a; a = p) {
        p = a->n;
        free(a);
    }
}

// expect: proved
//@ requires true;
void all_the_flag(void)
{
    int flag = __VERIFIER_nondet_int();
    List a = NULL, p;
    while (__VERIFIER_nondet_int())
        a = fresh(flag ? 1 : 2, a);
    for (; a; a = p) {
        if (flag ? a->h != 1 : a->h != 2)
            reach_error();
        p = a->n;
        free(a);
    }
}

// expect: proved
//@ requires true;
void circular_both_ways(void)
{
    List x = fresh(0, NULL), y;
    x->n = x->p = x;
    while (__VERIFIER_nondet_int()) {
        y = fresh(0, x->n);
        y->n->p = y;
        y->p = x;
        x->n = y;
        if (__VERIFIER_nondet_int())
            x = y;
    }
    for (y = x->p; y != x;) {
        List z = y;
        y = y->p;
        free(z);
    }
    free(x);
}

// expect: proved
//@ requires true;
void freed_from_the_back(void)
{
    List first = NULL, last = NULL;
    while (__VERIFIER_nondet_int()) {
        first = fresh(0, first);
        if (first->n)
            first->n->p = first;
        else
            last = first;
    }
    while (last) {
        first = last->p;
        free(last);
        last = first;
    }
}

// expect: proved
//@ requires true;
void queue_in_use(void)
{
    List head = NULL, tail = NULL, x;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            x = fresh(1, NULL);
            if (tail)
                tail->n = x;
            else
                head = x;
            tail = x;
        } else if (head) {
            x = head;
            if (!(head = x->n))
                tail = NULL;
            free(x);
        }
    }
    for (; head; head = x) {
        x = head->n;
        free(head);
    }
}

// expect: proved
//@ requires true;
void sorted_by_insertion(void)
{
    List a = NULL, p, *at;
    while (__VERIFIER_nondet_int()) {
        int h = __VERIFIER_nondet_int();
        for (at = &a; *at && (*at)->h < h; at = &(*at)->n)
            ;
        *at = fresh(h, *at);
    }
    for (; a; a = p) {
        p = a->n;
        if (p && p->h < a->h)
            reach_error();
        free(a);
    }
}

// expect: proved
//@ requires true;
void all_point_to_the_first(void)
{
    List a = fresh(0, NULL), p = a;
    a->p = a;
    while (__VERIFIER_nondet_int()) {
        p = p->n = fresh(0, NULL);
        p->p = a;
    }
    for (p = a->n; p; p = a->n) {
        if (p->p != a)
            reach_error();
        p->p->n = p->n;
        free(p);
    }
    free(a);
}

struct leaf {
    struct leaf *l, *r;
};

// expect: proved
//@ requires true;
void grown_and_felled(void)
{
    struct leaf *root = calloc(1, sizeof *root), *n, *up;
    while (root && __VERIFIER_nondet_int()) {
        for (n = root; n->l && n->r;)
            n = __VERIFIER_nondet_int() ? n->l : n->r;
        if (!n->l)
            n->l = calloc(1, sizeof *n);
        else
            n->r = calloc(1, sizeof *n);
    }
    while (root) {
        for (up = NULL, n = root; n->l || n->r; n = n->l ? n->l : n->r)
            up = n;
        if (!up)
            root = NULL;
        else if (up->l == n)
            up->l = NULL;
        else
            up->r = NULL;
        free(n);
    }
}
