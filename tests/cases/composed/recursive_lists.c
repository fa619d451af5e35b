/* Lists, written recursively and from smaller functions that have contracts. */
#include <stdlib.h>

struct c {
    struct c *next, *prev;
    int v;
};

/*@ define s(p) = nodes(p, next);
    define asc(p) = \forall n \in s(p); n->next ==> n->v <= n->next->v;
*/

// expect: proved
/*@ requires list(p, next); assigns s(p)->next;
    ensures list(\result, next) && s(\result) == \old(s(p)) && (p ==> p->next == NULL); */
struct c *rev(struct c *p)
{
    if (!p || !p->next)
        return p;
    struct c *r = rev(p->next);
    p->next->next = p;
    p->next = NULL;
    return r;
}

// expect: proved
/*@ requires list(p, next) && list(acc, next) && disjoint(s(p), s(acc)); assigns s(p)->next;
    ensures list(\result, next) && s(\result) == \old(s(p) + s(acc));
    ensures \forall a, b \in \old(s(p)); reach(a, b, next) <==> \old(reach(b, a, next));
    ensures \forall a \in \old(s(p)); reach(a, acc, next); */
struct c *rev_onto(struct c *p, struct c *acc)
{
    if (!p)
        return acc;
    struct c *rest = p->next;
    p->next = acc;
    return rev_onto(rest, p);
}

// expect: proved
/*@ requires list(p, next) && asc(p) && \valid(n) && n \notin s(p); assigns s(p)->next, n->next;
    ensures list(\result, next) && asc(\result) && s(\result) == \old(s(p)) + {n} && (\result == p || \result == n); */
struct c *ins(struct c *p, struct c *n)
{
    if (!p || n->v <= p->v) {
        n->next = p;
        return n;
    }
    p->next = ins(p->next, n);
    return p;
}

// expect: proved
/*@ requires list(p, next); assigns s(p)->next;
    ensures list(\result, next) && asc(\result) && s(\result) == \old(s(p)); */
struct c *isort(struct c *p) { return p ? ins(isort(p->next), p) : NULL; }

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(s(a), s(b)) && asc(a) && asc(b);
    assigns s(a)->next, s(b)->next;
    ensures list(\result, next) && asc(\result) && s(\result) == \old(s(a) + s(b)) && (\result == a || \result == b); */
struct c *mrg(struct c *a, struct c *b)
{
    if (!a || !b)
        return a ? a : b;
    if (a->v <= b->v) {
        a->next = mrg(a->next, b);
        return a;
    }
    b->next = mrg(a, b->next);
    return b;
}

// expect: proved
/*@ requires list(p, next); assigns s(p)->next;
    ensures list(p, next) && list(\result, next) && disjoint(s(p), s(\result)) && s(p) + s(\result) == \old(s(p));
    ensures p ==> \result == \old(p->next); */
struct c *odd_out(struct c *p)
{
    if (!p || !p->next)
        return NULL;
    struct c *second = p->next;
    p->next = second->next;
    second->next = odd_out(second->next);
    return second;
}

// expect: proved
/*@ requires list(p, next); assigns s(p)->next;
    ensures list(\result, next) && asc(\result) && s(\result) == \old(s(p)); */
struct c *msort(struct c *p)
{
    if (!p || !p->next)
        return p;
    struct c *q = odd_out(p);
    return mrg(msort(p), msort(q));
}

// expect: proved
/*@ requires \valid(at) && list(*at, next) && outside(at, s(*at)); assigns *at, s(*at);
    ensures list(*at, next) && s(*at) <= \old(s(*at)) && \freed(\old(s(*at)) - s(*at));
    ensures \forall n \in s(*at); n->v != v; */
void purge(struct c **at, int v)
{
    struct c *p = *at;
    if (!p)
        return;
    if (p->v != v) {
        purge(&p->next, v);
        return;
    }
    *at = p->next;
    free(p);
    purge(at, v);
}

// expect: proved
/*@ requires dlist(p, next, prev) && p && \valid(n) && n \notin s(p); assigns s(p)->next, {n};
    ensures dlist(p, next, prev) && s(p) == \old(s(p)) + {n}; */
void snoc(struct c *p, struct c *n)
{
    if (p->next) {
        snoc(p->next, n);
        return;
    }
    p->next = n;
    n->prev = p;
    n->next = NULL;
}

// expect: proved
/*@ requires list(p, next); assigns s(p); ensures \freed(\old(s(p))); */
void drop(struct c *p) { if (p) { drop(p->next); free(p); } }

/* Drops all that follows `at`, and leaves the front alone. */
// expect: proved
/*@ requires list(p, next) && at \in s(p);
    ensures list(p, next) && s(p) == \old(s(p) - s(at->next)) && \freed(\old(s(at->next))); */
void truncate_at(struct c *p, struct c *at)
{
    drop(at->next);
    at->next = NULL;
}

// expect: proved
/*@ requires list(p, next) && at \in s(p);
    ensures list(p, next) && s(p) == \old(s(p)); */
void sort_tail(struct c *p, struct c *at) { at->next = isort(at->next); }

// expect: proved
/*@ requires list(a, next) && list(b, next) && list(c, next) && disjoint(s(a), s(b), s(c));
    ensures list(\result, next) && asc(\result) && s(\result) == \old(s(a) + s(b)) && s(c) == \old(s(c)); */
struct c *sort_two(struct c *a, struct c *b, struct c *c) { return mrg(msort(rev_onto(a, NULL)), isort(b)); }
