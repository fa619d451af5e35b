/* Faults around calls, mostly of functions known only by their contracts; frames; leaks. */
#include <stdlib.h>
#include <string.h>

#include "mend.h"

struct n {
    struct n *next;
    int key;
    void *data;
};
struct t {
    struct t *l, *r;
    int key;
};

/*@ define N(p) = nodes(p, next);
    define T(p) = nodes(p, l|r); */

/*@ requires list(p, next);
    assigns N(p)->next;
    ensures list(\result, next) && N(\result) == \old(N(p)); */
struct n *list_reverse(struct n *p);

/*@ requires list(a, next) && list(b, next) && disjoint(N(a), N(b));
    assigns N(a)->next;
    ensures list(\result, next) && N(\result) == \old(N(a) + N(b)); */
struct n *list_concat(struct n *a, struct n *b);

/*@ requires list(p, next);
    assigns N(p);
    ensures \freed(\old(N(p))); */
void list_free(struct n *p);

/*@ requires list(p, next);
    assigns \nothing;
    ensures list(\result, next) && \fresh(N(\result)); */
struct n *list_copy(struct n *p);

/*@ requires list(p, next);
    assigns \nothing;
    ensures \result == NULL || \result \in N(p) && \result->key == k; */
struct n *list_find(struct n *p, int k);

/*@ requires \valid(h) && list(*h, next) && x \in N(*h) && outside(h, N(*h));
    assigns *h, N(*h)->next;
    ensures list(*h, next) && N(*h) == \old(N(*h)) - {x}; */
void list_unlink(struct n **h, struct n *x);

/*@ requires list(p, next) && \valid(a) && \valid(b) && a != b;
    requires outside(a, N(p)) && outside(b, N(p));
    assigns *a, *b, N(p)->next;
    ensures list(*a, next) && list(*b, next) && disjoint(N(*a), N(*b));
    ensures N(*a) + N(*b) == \old(N(p)); */
void list_split(struct n *p, struct n **a, struct n **b);

// expect: violated ensures
/*@ requires list(p, next);
    ensures list(\result, next) && N(\result) == \old(N(p)); */
struct n *ignores_result(struct n *p)
{
    BUG(, p =) list_reverse(p);
    return p;
}

// expect: violated requires
/*@ requires list(a, next) && list(b, next) && disjoint(N(a), N(b)); */
void frees_twice(struct n *a, struct n *b)
{
    struct n *c = list_concat(a, b);
    list_free(c);
    BUG(list_free(b), );
}

// expect: violated use-after-free
/*@ requires list(p, next); */
int found_then_freed(struct n *p)
{
    struct n *f = list_find(p, 3);
    int k = f ? f->key : 0;
    list_free(p);
    return BUG(f && f != p ? f->key : 0, k);
}

// expect: violated leak
/*@ requires list(p, next); */
void copy_leaks_tail(struct n *p)
{
    struct n *c = list_copy(p);
    if (c && c->next && c->next->next)
        BUG(c->next->next = NULL, );
    list_free(c);
}

// expect: violated leak
/*@ requires list(p, next);
    ensures list(\result, next); */
struct n *copy_split_leak(struct n *p)
{
    struct n *a, *b;
    list_split(list_copy(p), &a, &b);
    if (BUG(!b || !b->next || !a, 1))
        list_free(b);
    return a;
}

// expect: violated ensures
/*@ requires list(p, next);
    ensures list(\result, next) && N(\result) == \old(N(p)); */
struct n *three_way(struct n *p)
{
    struct n *a, *b, *c, *d;
    list_split(p, &a, &b);
    list_split(b, &c, &d);
    if (BUG(a && a->next && c && c->next && d && d->next, 0))
        return list_concat(a, c);
    return list_concat(list_concat(a, c), list_reverse(d));
}

// expect: violated requires
/*@ requires \valid(h) && list(*h, next) && outside(h, N(*h)); */
void unlink_twice(struct n **h)
{
    struct n *a = list_find(*h, 1), *b = list_find(*h, 1);
    if (a)
        list_unlink(h, a);
    if (b && BUG(1, a != b))
        list_unlink(h, b);
}

// expect: violated assigns
/*@ requires list(a, next) && list(b, next) && disjoint(N(a), N(b));
    assigns N(a)->next; */
struct n *frame_by_callee(struct n *a, struct n *b)
{
    return BUG(list_concat(b, a), list_concat(a, b));
}

// expect: violated ensures
/*@ requires list(a, next) && list(b, next);
    ensures \unchanged(N(b)); */
void shared_tail(struct n *a, struct n *b)
{
    BUG(list_reverse(a), );
}

// expect: violated invalid-free
/*@ requires list(p, next); */
void frees_dummy(struct n *p)
{
    struct n d = {p};
    list_free(BUG(&d, d.next));
}

/*@ requires list(p, next);
    assigns N(p)->key; */
static void odd(struct n *p);

// expect: violated null-deref
/*@ requires list(p, next);
    assigns N(p)->key; */
void even(struct n *p)
{
    if (p) {
        p->key = 0;
        odd(p->next);
        if (BUG(p->next && p->next->next, 0))
            p->next->next->next->key = 2;
    }
}

static void odd(struct n *p)
{
    if (p) {
        p->key = 1;
        even(p->next);
    }
}

// expect: violated invalid-deref
/*@ requires list(p, next);
    ensures true; */
int escapes(struct n *p)
{
    struct n *q;
    {
        struct n d = {p, 1};
        q = &d;
        BUG(, return q->key;)
    }
    return q->key;
}

// expect: violated ensures
/*@ requires list(p, next);
    ensures list(\result, next); */
struct n *returns_dummy(struct n *p)
{
    struct n d = {p, 1}, *q = &d;
    while (q->next && q->next->key)
        q = q->next;
    return BUG(q, q->next);
}
struct ops {
    void (*drop)(struct n *);
    int (*keep)(struct n *);
};

static void drop_free(struct n *p)
{
    free(p);
}

static int keep_odd(struct n *p)
{
    return p->key & 1;
}

static const struct ops ops = {drop_free, keep_odd};

// expect: violated use-after-free
/*@ requires list(p, next); */
void via_ops(struct n *p)
{
    while (p) {
        struct n *x = p->next;
        if (!ops.keep(p))
            ops.drop(p);
        p = BUG(p->next, x);
    }
}

// expect: violated double-free
/*@ requires list(p, next) && \forall a \in N(p); \valid(a->data) && outside(a->data, N(p)); */
void shared_payloads(struct n *p)
{
    for (; p; p = p->next)
        BUG(free(p->data), );
}

// expect: violated leak
/*@ requires \valid(p) && \valid(s); */
int rename_leak(struct n *p, const char *s)
{
    char *a = strdup(s);
    if (!a)
        return -1;
    char *b = realloc(a, 64);
    if (!b) {
        BUG(, free(a));
        return -1;
    }
    p->data = b;
    return 0;
}

// expect: violated leak
/*@ ensures \result == NULL || \fresh(\result); */
struct n *cycle_leak(int k)
{
    struct n *a = calloc(1, sizeof *a), *b = calloc(1, sizeof *b);
    if (a && b) {
        a->next = b;
        b->next = a;
        if (k != 0x5eed)
            return a;
        if (BUG(1, 0))
            return NULL;
    }
    free(a);
    free(b);
    return NULL;
}

// expect: violated assigns
/*@ requires tree(t, l|r);
    assigns T(t->l); */
void frame_subtree(struct t *t)
{
    if (t && t->l) {
        struct t *p = t->l, *q = t;
        while (p->r)
            q = p, p = p->r;
        if (BUG(1, q != t))
            q->r = p->r;
    }
}

// expect: violated assigns
/*@ requires list(p, next) && p;
    assigns N(p)->next, N(p)->key, N(p)->data; */
void free_needs_whole(struct n *p)
{
    struct n *v = p->next;
    if (v) {
        p->next = v->next;
        BUG(free(v), );
    }
}

// expect: violated ensures
/*@ requires list(p, next);
    ensures list(p, next); */
void spin_then_bug(struct n *p)
{
    for (struct n *q = p; q;) {
        if (q->key == 0)
            continue;
        if (q->key == 9 && q != p && !q->next) {
            q->next = BUG(p, NULL);
            return;
        }
        q = q->next;
    }
}

// expect: violated null-deref
/*@ requires list(p, next); */
void goto_loop(struct n *p, int k)
{
    if (k)
        goto mid;
top:
    if (!p)
        return;
mid:
    if (BUG(0, !p))
        return;
    p = p->next;
    goto top;
}
struct one {
    struct one *next;
};

// expect: violated assigns
/*@ requires list(p, next) && p;
    assigns nodes(p, next)->next; */
void free_only_field(struct one *p)
{
    struct one *v = p->next;
    if (v) {
        p->next = v->next;
        BUG(free(v), );
    }
}
