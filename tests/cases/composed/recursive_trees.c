/* Search trees and heaps, written recursively. */
#include <stdbool.h>
#include <stdlib.h>

struct t {
    struct t *l, *r, *up;
    int key, height;
};

/*@ define in(t) = nodes(t, l|r);
    define ok(t) = tree(t, l|r);
    define bst(t) = \forall n \in in(t);
        (\forall a \in in(n->l); a->key < n->key) && (\forall b \in in(n->r); n->key < b->key);
    define heap(t) = \forall n \in in(t); (n->l ==> n->key <= n->l->key) && (n->r ==> n->key <= n->r->key);
    define linked(t) = \forall n \in in(t); (n->l ==> n->l->up == n) && (n->r ==> n->r->up == n);
*/

// expect: proved
/*@ requires ok(t) && t && t->l; assigns in(t);
    ensures ok(\result) && in(\result) == \old(in(t)) && \result == \old(t->l) && \result->r == t; */
struct t *turn_right(struct t *t) { struct t *l = t->l; t->l = l->r; l->r = t; return l; }

// expect: proved
/*@ requires ok(t) && t && t->r; assigns in(t);
    ensures ok(\result) && in(\result) == \old(in(t)) && \result == \old(t->r) && \result->l == t; */
struct t *turn_left(struct t *t) { struct t *r = t->r; t->r = r->l; r->l = t; return r; }

static int height(const struct t *t) { return t ? t->height : 0; }

// expect: proved
/*@ requires ok(t) && t; assigns in(t);
    ensures ok(\result) && in(\result) == \old(in(t)); */
struct t *balance(struct t *t)
{
    if (t->l && height(t->l) > height(t->r) + 1) {
        if (t->l->r && height(t->l->r) > height(t->l->l))
            t->l = turn_left(t->l);
        return turn_right(t);
    }
    if (t->r && height(t->r) > height(t->l) + 1) {
        if (t->r->l && height(t->r->l) > height(t->r->r))
            t->r = turn_right(t->r);
        return turn_left(t);
    }
    return t;
}

// expect: proved
/*@ requires ok(t); assigns in(t);
    ensures ok(\result) && \old(in(t)) <= in(\result) && \fresh(in(\result) - \old(in(t))); */
struct t *avl_add(struct t *t, int key)
{
    if (!t) {
        if ((t = calloc(1, sizeof *t)))
            t->key = key;
        return t;
    }
    if (key < t->key)
        t->l = avl_add(t->l, key);
    else if (key > t->key)
        t->r = avl_add(t->r, key);
    return balance(t);
}

// expect: proved
/*@ requires ok(t) && t && \valid(min) && outside(min, in(t)); assigns in(t), *min;
    ensures ok(\result) && *min \in \old(in(t)) && \valid(*min) && in(\result) == \old(in(t)) - {*min}; */
struct t *take_min(struct t *t, struct t **min)
{
    if (!t->l) {
        *min = t;
        return t->r;
    }
    t->l = take_min(t->l, min);
    return balance(t);
}

// expect: proved
/*@ requires ok(t); assigns in(t);
    ensures ok(\result) && in(\result) <= \old(in(t)) && \freed(\old(in(t)) - in(\result)); */
struct t *avl_remove(struct t *t, int key)
{
    if (!t)
        return NULL;
    if (key < t->key) {
        t->l = avl_remove(t->l, key);
    } else if (key > t->key) {
        t->r = avl_remove(t->r, key);
    } else {
        struct t *l = t->l, *r = t->r;
        free(t);
        if (!r)
            return l;
        r = take_min(r, &t);
        t->l = l;
        t->r = r;
    }
    return balance(t);
}

// expect: proved
/*@ requires ok(t) && bst(t) && \valid(n) && n \notin in(t) && \forall m \in in(t); m->key != n->key;
    assigns in(t)->l, in(t)->r, n->l, n->r;
    ensures ok(\result) && bst(\result) && in(\result) == \old(in(t)) + {n}; */
struct t *bst_add(struct t *t, struct t *n)
{
    if (!t) {
        n->l = n->r = NULL;
        return n;
    }
    if (n->key < t->key)
        t->l = bst_add(t->l, n);
    else
        t->r = bst_add(t->r, n);
    return t;
}

// expect: proved
/*@ requires ok(a) && ok(b) && disjoint(in(a), in(b)) && heap(a) && heap(b);
    assigns in(a)->l, in(a)->r, in(b)->l, in(b)->r;
    ensures ok(\result) && in(\result) == \old(in(a) + in(b)) && heap(\result) && (\result == a || \result == b); */
struct t *skew_meld(struct t *a, struct t *b)
{
    if (!a || !b)
        return a ? a : b;
    if (b->key < a->key)
        return skew_meld(b, a);
    struct t *r = a->r;
    a->r = a->l;
    a->l = skew_meld(r, b);
    return a;
}

// expect: proved
/*@ requires ok(t); assigns in(t); ensures \freed(\old(in(t))); */
void fell(struct t *t) { if (t) { fell(t->l); fell(t->r); free(t); } }

// expect: proved
/*@ requires ok(t); assigns \nothing;
    ensures ok(\result) && \fresh(in(\result)) && linked(\result) && (\result ==> \result->up == up); */
struct t *copy(const struct t *t, struct t *up)
{
    struct t *c = t ? malloc(sizeof *c) : NULL;
    if (!c)
        return NULL;
    c->key = t->key;
    c->up = up;
    c->l = copy(t->l, c);
    c->r = copy(t->r, c);
    if ((t->l && !c->l) || (t->r && !c->r)) {
        fell(c);
        return NULL;
    }
    return c;
}

// expect: proved
/*@ requires ok(t) && list(rest, r) && disjoint(in(t), nodes(rest, r)); assigns in(t);
    ensures list(\result, r) && nodes(\result, r) == \old(in(t) + nodes(rest, r)); */
struct t *flatten(struct t *t, struct t *rest)
{
    if (!t)
        return rest;
    struct t *l = t->l;
    t->r = flatten(t->r, rest);
    t->l = NULL;
    return flatten(l, t);
}

// expect: proved
/*@ requires ok(t) && \valid(lo) && \valid(hi) && lo != hi && outside(lo, in(t)) && outside(hi, in(t));
    assigns in(t), *lo, *hi;
    ensures ok(*lo) && ok(*hi) && disjoint(in(*lo), in(*hi)) && in(*lo) + in(*hi) == \old(in(t)); */
void split(struct t *t, int key, struct t **lo, struct t **hi)
{
    if (!t) {
        *lo = *hi = NULL;
    } else if (t->key < key) {
        split(t->r, key, &t->r, hi);
        *lo = t;
    } else {
        split(t->l, key, lo, &t->l);
        *hi = t;
    }
}

// expect: proved
/*@ requires ok(t); assigns in(t)->up; ensures linked(t) && (t ==> t->up == up); */
void relink(struct t *t, struct t *up) { if (t) { t->up = up; relink(t->l, t); relink(t->r, t); } }

// expect: proved
/*@ requires ok(t) && bst(t); assigns \nothing; ensures \result <==> \exists n \in in(t); n->key == key; */
bool has(const struct t *t, int key) { return t && (t->key == key || has(key < t->key ? t->l : t->r, key)); }

// expect: proved
/*@ requires \valid(at) && ok(*at); assigns *at, in(*at);
    ensures ok(*at) && in(*at) <= \old(in(*at)) && \freed(\old(in(*at)) - in(*at));
    requires outside(at, in(*at)); */
void drop_leaves(struct t **at)
{
    struct t *t = *at;
    if (!t)
        return;
    if (!t->l && !t->r) {
        free(t);
        *at = NULL;
        return;
    }
    drop_leaves(&t->l);
    drop_leaves(&t->r);
}
