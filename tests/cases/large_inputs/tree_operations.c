/* Textbook operations on trees, each with a slip that takes five to eight nodes to show. */
#include <stdlib.h>

#include "mend.h"

struct t {
    struct t *left, *right, *up;
    int key;
};
struct root {
    struct t *top;
    unsigned count;
};

/*@ define all(t) = nodes(t, left|right);
    define ups(t) = \forall n \in all(t); (n->left ==> n->left->up == n) && (n->right ==> n->right->up == n);
    define ok(r) = \valid(r) && tree(r->top, left|right) && (r->top ==> r->top->up == NULL) && ups(r->top);
    define bst(t) = \forall n \in all(t); (\forall l \in all(n->left); l->key < n->key) && (\forall g \in all(n->right); n->key < g->key);
*/
static void transplant(struct root *r, struct t *u, struct t *v)
{
    if (!u->up)
        r->top = v;
    else if (u == u->up->left)
        u->up->left = v;
    else
        u->up->right = v;
    if (v)
        v->up = u->up;
}

// expect: violated ensures
/*@ requires ok(r) && z \in all(r->top);
    ensures ok(r) && all(r->top) == \old(all(r->top)) - {z}; */
void clrs_delete(struct root *r, struct t *z)
{
    if (!z->left)
        transplant(r, z, z->right);
    else if (!z->right)
        transplant(r, z, z->left);
    else {
        struct t *y = z->right;
        while (y->left)
            y = y->left;
        if (y->up != z) {
            transplant(r, y, BUG(y->up->up == z ? NULL : y->right, y->right));
            y->right = z->right;
            y->right->up = y;
        }
        transplant(r, z, y);
        y->left = z->left;
        y->left->up = y;
    }
}

// expect: violated ensures
/*@ requires tree(t, left|right) && bst(t);
    ensures tree(\result, left|right) && all(\result) == \old(all(t)) && bst(\result); */
struct t *splay(struct t *t, int key)
{
    struct t N, *l, *r, *y;
    if (!t)
        return t;
    N.left = N.right = NULL;
    l = r = &N;
    for (;;) {
        if (key < t->key) {
            if (!t->left)
                break;
            if (key < t->left->key) {
                y = t->left;
                t->left = y->right;
                y->right = t;
                t = y;
                if (!t->left)
                    break;
            }
            r->left = t;
            r = t;
            t = t->left;
        } else if (key > t->key) {
            if (!t->right)
                break;
            if (key > t->right->key) {
                y = t->right;
                t->right = BUG(l != &N && r != &N ? NULL : y->left, y->left);
                y->left = t;
                t = y;
                if (!t->right)
                    break;
            }
            l->right = t;
            l = t;
            t = t->right;
        } else
            break;
    }
    l->right = t->left;
    r->left = t->right;
    t->left = N.right;
    t->right = N.left;
    return t;
}

// expect: violated ensures
/*@ requires tree(t, left|right);
    ensures \forall n \in \old(all(t)); \unchanged(n->left) && \unchanged(n->right); */
int morris_find(struct t *t, int key)
{
    int found = 0;
    while (t) {
        if (!t->left) {
            found |= t->key == key;
            t = t->right;
            continue;
        }
        struct t *p = t->left;
        int steps = 0;
        while (p->right && p->right != t)
            p = p->right, steps++;
        if (!p->right) {
            p->right = t;
            t = t->left;
        } else {
            if (BUG(steps < 4 || !found, 1))
                p->right = NULL;
            found |= t->key == key;
            t = t->right;
        }
    }
    return found;
}

// expect: violated leak
/*@ requires tree(t, left|right);
    assigns \nothing;
    ensures tree(\result, left|right) && \fresh(all(\result)); */
struct t *clone(const struct t *t);

/*@ requires tree(t, left|right);
    assigns all(t);
    ensures \freed(\old(all(t))); */
void destroy(struct t *t)
{
    if (t) {
        destroy(t->left);
        destroy(t->right);
        free(t);
    }
}
struct t *clone(const struct t *t)
{
    if (!t)
        return NULL;
    struct t *n = calloc(1, sizeof *n);
    if (!n)
        return NULL;
    n->left = clone(t->left);
    if (t->left && !n->left) {
        free(n);
        return NULL;
    }
    n->right = clone(t->right);
    if (t->right && !n->right) {
        if (BUG(n->left && n->left->left && n->left->right, 0))
            free(n->left);
        else
            destroy(n->left);
        free(n);
        return NULL;
    }
    return n;
}

// expect: violated ensures
/*@ requires tree(a, left|right) && tree(b, left|right) && disjoint(all(a), all(b));
    ensures tree(\result, left|right) && all(\result) == \old(all(a) + all(b)); */
struct t *skew_merge(struct t *a, struct t *b)
{
    struct t *top = NULL, **at = &top;
    int swaps = 0;
    while (a && b) {
        if (b->key < a->key) {
            struct t *x = a;
            a = b;
            b = x;
            swaps++;
        }
        *at = a;
        struct t *rest = a->right;
        a->right = BUG(swaps == 4 ? NULL : a->left, a->left);
        at = &a->left;
        a = rest;
    }
    *at = a ? a : b;
    return top;
}

// expect: violated use-after-free
/*@ requires ok(r);
    ensures \freed(\old(all(r->top))); */
void free_by_parents(struct root *r)
{
    struct t *n = r->top;
    while (n) {
        if (n->left)
            n = n->left;
        else if (n->right)
            n = n->right;
        else {
            struct t *p = n->up;
            if (p && p->left == n)
                p->left = NULL;
            else if (p &&
                     BUG(!(p->up && p->up->left == p && p->up->right && p->up->up && p->up->up->up),
                         1))
                p->right = NULL;
            free(n);
            n = p;
        }
    }
    r->top = NULL;
}
struct g {
    struct g *child, *sibling;
    int v;
};

static struct g *meld(struct g *a, struct g *b)
{
    if (!a)
        return b;
    if (!b)
        return a;
    if (b->v < a->v) {
        struct g *x = a;
        a = b;
        b = x;
    }
    b->sibling = a->child;
    a->child = b;
    return a;
}

// expect: violated ensures
/*@ requires h && tree(h, child|sibling) && !h->sibling;
    ensures tree(\result, child|sibling) && nodes(\result, child|sibling) == \old(nodes(h, child|sibling)) - {h}; */
struct g *pairing_pop(struct g *h)
{
    struct g *pairs = NULL, *c = h->child, *out = NULL;
    while (c) {
        struct g *a = c, *b = c->sibling;
        c = b ? b->sibling : NULL;
        a->sibling = NULL;
        if (b)
            b->sibling = NULL;
        a = meld(a, b);
        a->sibling =
            BUG(pairs && pairs->sibling && pairs->sibling->sibling && !b ? pairs->sibling : pairs,
                pairs);
        pairs = a;
    }
    while (pairs) {
        struct g *n = pairs->sibling;
        pairs->sibling = NULL;
        out = meld(out, pairs);
        pairs = n;
    }
    return out;
}
