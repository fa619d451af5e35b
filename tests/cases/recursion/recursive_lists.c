/* Lists by recursion. */
#include <stdlib.h>

struct n {
    int v;
    struct n *next;
};
struct d {
    struct d *next, *prev;
    int v;
};
/*@ define L(p) = nodes(p, next); */

// expect: proved
/*@ requires list(p, next) && list(acc, next) && disjoint(L(p), L(acc));
    ensures list(\result, next) && L(\result) == \old(L(p) + L(acc)); */
struct n *rev_onto(struct n *p, struct n *acc)
{
    if (!p)
        return acc;
    struct n *rest = p->next;
    p->next = acc;
    return rev_onto(rest, p);
}

// expect: proved
/*@ requires list(p, next);
    assigns L(p)->next;
    ensures list(\result, next) && L(\result) == \old(L(p)) && (p != NULL ==> p->next == NULL); */
struct n *rev(struct n *p)
{
    if (!p || !p->next)
        return p;
    struct n *r = rev(p->next);
    p->next->next = p;
    p->next = NULL;
    return r;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(L(a), L(b));
    ensures list(\result, next) && L(\result) == \old(L(a) + L(b)); */
struct n *merge(struct n *a, struct n *b)
{
    if (!a || !b)
        return a ? a : b;
    if (a->v <= b->v) {
        a->next = merge(a->next, b);
        return a;
    }
    b->next = merge(a, b->next);
    return b;
}

// expect: proved
/*@ requires list(p, next);
    assigns L(p)->next;
    ensures list(p, next) && list(\result, next) && disjoint(L(p), L(\result)) && L(p) + L(\result) == \old(L(p)); */
struct n *unzip(struct n *p)
{
    if (!p || !p->next)
        return NULL;
    struct n *q = p->next;
    p->next = q->next;
    q->next = unzip(p->next);
    return q;
}

// expect: proved
/*@ requires list(p, next);
    ensures list(\result, next) && L(\result) == \old(L(p)); */
struct n *msort(struct n *p)
{
    if (!p || !p->next)
        return p;
    struct n *q = unzip(p);
    p = msort(p);
    return merge(p, msort(q));
}

/*@ define sorted(p) = \forall a \in L(p); a->next != NULL ==> a->v <= a->next->v; */

// expect: proved
/*@ requires list(p, next) && sorted(p) && \valid(x) && x \notin L(p);
    assigns L(p)->next, x->next;
    ensures list(\result, next) && sorted(\result) && L(\result) == \old(L(p)) + {x} && (\result == x || \result == p); */
struct n *ins(struct n *p, struct n *x)
{
    if (!p || x->v <= p->v) {
        x->next = p;
        return x;
    }
    p->next = ins(p->next, x);
    return p;
}

// expect: proved
/*@ requires list(p, next);
    assigns L(p)->next;
    ensures list(\result, next) && sorted(\result) && L(\result) == \old(L(p)); */
struct n *isort(struct n *p)
{
    return p ? ins(isort(p->next), p) : NULL;
}

// expect: proved
/*@ requires \valid(pp) && list(*pp, next) && outside(pp, L(*pp));
    assigns *pp, L(*pp);
    ensures list(*pp, next) && L(*pp) <= \old(L(*pp)) && \freed(\old(L(*pp)) - L(*pp));
    ensures \forall a \in L(*pp); a->v != v; */
void purge(struct n **pp, int v)
{
    struct n *p = *pp;
    if (!p)
        return;
    if (p->v == v) {
        *pp = p->next;
        free(p);
        purge(pp, v);
    } else
        purge(&p->next, v);
}

// expect: proved
/*@ requires list(p, next); assigns L(p)->v; ensures \forall a \in L(p); a->v == 0; */
void zero(struct n *p)
{
    if (p) {
        p->v = 0;
        zero(p->next);
    }
}

// expect: proved
/*@ requires list(p, next); assigns \nothing;
    ensures \result <==> (\exists a \in L(p); a->v == v); */
int has(const struct n *p, int v)
{
    return p && (p->v == v || has(p->next, v));
}

// expect: proved
/*@ requires list(p, next) && p != NULL; assigns \nothing; ensures \result \in L(p) && \result->next == NULL; */
struct n *last(struct n *p)
{
    return p->next ? last(p->next) : p;
}

// expect: proved
/*@ requires list(p, next) && p != NULL; ensures ring(p, next) && L(p) == \old(L(p)); */
void close_up(struct n *p)
{
    last(p)->next = p;
}

// expect: violated ensures
/*@ requires list(p, next) && list(q, next) && p != NULL; ensures list(p, next); */
void join(struct n *p, struct n *q)
{
    last(p)->next = q;
}

// expect: proved
/*@ requires list(p, next);
    assigns nodes(p, next)->prev;
    ensures dlist(p, next, prev) && (p != NULL ==> p->prev == before); */
void relink(struct d *p, struct d *before)
{
    if (p) {
        p->prev = before;
        relink(p->next, p);
    }
}

// expect: proved
/*@ requires dlist(p, next, prev) && \valid(x) && x \notin nodes(p, next);
    assigns nodes(p, next), {x};
    ensures dlist(\result, next, prev) && nodes(\result, next) == \old(nodes(p, next)) + {x}; */
struct d *dappend(struct d *p, struct d *x)
{
    if (!p) {
        x->next = NULL;
        return x;
    }
    p->next = dappend(p->next, x);
    p->next->prev = p;
    return p;
}

// expect: proved
/*@ requires dring(x, next, prev);
    assigns x->prev->next, x->next->prev, x->next, x->prev;
    ensures x->next == x && x->prev == x;
    ensures \old(x->next) != x ==> dring(\old(x->next), next, prev) && nodes(\old(x->next), next) == \old(nodes(x, next)) - {x}; */
void unring(struct d *x)
{
    x->prev->next = x->next;
    x->next->prev = x->prev;
    x->next = x->prev = x;
}

// expect: proved
/*@ requires dring(h, next, prev) && \valid(x) && x \notin nodes(h, next);
    assigns h->next, h->next->prev, x->next, x->prev;
    ensures dring(h, next, prev) && h->next == x && nodes(h, next) == \old(nodes(h, next)) + {x}; */
void enring(struct d *h, struct d *x)
{
    x->next = h->next;
    x->prev = h;
    h->next->prev = x;
    h->next = x;
}

// expect: proved
/*@ requires dring(h, next, prev) && x \in nodes(h, next) && x != h;
    ensures dring(h, next, prev) && h->next == x && nodes(h, next) == \old(nodes(h, next)); */
void to_front(struct d *h, struct d *x)
{
    unring(x);
    enring(h, x);
}

// expect: proved
/*@ requires dring(a, next, prev) && dring(b, next, prev) && disjoint(nodes(a, next), nodes(b, next)) && a->next != a;
    ensures dring(a, next, prev) && dring(b, next, prev) && nodes(a, next) + nodes(b, next) == \old(nodes(a, next) + nodes(b, next)); */
void migrate(struct d *a, struct d *b)
{
    struct d *x = a->next;
    unring(x);
    enring(b, x);
}

// expect: violated requires
/*@ requires dring(h, next, prev); ensures dring(h, next, prev); */
void last_to_front(struct d *h)
{
    struct d *x = h->prev;
    unring(x);
    enring(h, x);
}

// expect: proved
/*@ requires list(p, next) && reach(p, end, next);
    assigns segment(p, end, next);
    ensures \freed(\old(segment(p, end, next))) && list(end, next); */
void free_upto(struct n *p, struct n *end)
{
    if (p != end) {
        free_upto(p->next, end);
        free(p);
    }
}

// expect: proved
/*@ requires list(p, next) && \valid(lo) && \valid(hi) && lo != hi && outside(lo, L(p)) && outside(hi, L(p));
    assigns *lo, *hi, L(p)->next;
    ensures list(*lo, next) && list(*hi, next) && disjoint(L(*lo), L(*hi)) && L(*lo) + L(*hi) == \old(L(p)); */
void part(struct n *p, int k, struct n **lo, struct n **hi)
{
    if (!p) {
        *lo = *hi = NULL;
        return;
    }
    part(p->next, k, lo, hi);
    struct n **to = p->v < k ? lo : hi;
    p->next = *to;
    *to = p;
}
