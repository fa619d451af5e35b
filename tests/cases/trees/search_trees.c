/* Search trees, recursively and with parents. */
#include <stdlib.h>

struct bst {
    int key, height;
    struct bst *kid[2];
};
struct tn {
    struct tn *l, *r, *up;
    int key;
};
struct dir {
    struct dir *child, *sibling;
};

/*@ define T(t) = nodes(t, l|r);
    define parents(t) = \forall n \in T(t); (n->l != NULL ==> n->l->up == n) && (n->r != NULL ==> n->r->up == n);
    define rooted(t) = tree(t, l|r) && parents(t) && (t != NULL ==> t->up == NULL);
*/

// expect: proved
/*@ requires tree(t, l|r) && t != NULL && t->l != NULL;
    assigns t->l, t->l->r;
    ensures tree(\result, l|r) && T(\result) == \old(T(t)) && \result == \old(t->l);
*/
struct tn *rot_right(struct tn *t)
{
    struct tn *p = t->l;
    t->l = p->r;
    p->r = t;
    return p;
}

// expect: proved
/*@ requires tree(t, l|r) && t != NULL && t->r != NULL;
    assigns t->r, t->r->l;
    ensures tree(\result, l|r) && T(\result) == \old(T(t)) && \result == \old(t->r);
*/
struct tn *rot_left(struct tn *t)
{
    struct tn *p = t->r;
    t->r = p->l;
    p->l = t;
    return p;
}

// expect: proved
/*@ requires tree(t, l|r) && t != NULL && t->l != NULL && t->l->r != NULL;
    ensures tree(\result, l|r) && T(\result) == \old(T(t));
*/
struct tn *rot_left_right(struct tn *t)
{
    t->l = rot_left(t->l);
    return rot_right(t);
}

// expect: violated requires
/*@ requires tree(t, l|r) && t != NULL && t->r != NULL;
    ensures tree(\result, l|r);
*/
struct tn *rot_right_left(struct tn *t)
{
    t->r = rot_right(t->r);
    return rot_left(t);
}

// expect: proved
/*@ requires tree(t, l|r);
    assigns \nothing;
    ensures tree(\result, l|r) && \fresh(T(\result));
*/
struct tn *clone(const struct tn *t)
{
    if (!t)
        return NULL;
    struct tn *c = malloc(sizeof *c);
    if (!c)
        abort();
    c->key = t->key;
    c->l = clone(t->l);
    c->r = clone(t->r);
    return c;
}

// expect: proved
/*@ requires tree(t, l|r);
    ensures tree(\result, l|r) && \old(T(t)) <= T(\result) && \fresh(T(\result) - \old(T(t)));
*/
struct tn *insert(struct tn *t, int key)
{
    if (!t) {
        t = calloc(1, sizeof *t);
        if (t)
            t->key = key;
    } else if (key < t->key)
        t->l = insert(t->l, key);
    else if (key > t->key)
        t->r = insert(t->r, key);
    return t;
}

// expect: proved
/*@ requires tree(t, l|r) && t != NULL;
    assigns T(t);
    ensures tree(\result, l|r) && T(\result) <= \old(T(t)) && \freed(\old(T(t)) - T(\result));
*/
struct tn *delete_min(struct tn *t)
{
    if (!t->l) {
        struct tn *r = t->r;
        free(t);
        return r;
    }
    t->l = delete_min(t->l);
    return t;
}

// expect: proved
/*@ requires tree(a, l|r) && tree(b, l|r) && disjoint(T(a), T(b));
    assigns T(a), T(b);
    ensures tree(\result, l|r) && T(\result) == \old(T(a) + T(b));
*/
struct tn *skew_merge(struct tn *a, struct tn *b)
{
    if (!a)
        return b;
    if (!b)
        return a;
    if (b->key < a->key) {
        struct tn *t = a;
        a = b;
        b = t;
    }
    struct tn *m = skew_merge(a->r, b);
    a->r = a->l;
    a->l = m;
    return a;
}

// expect: proved
/*@ requires tree(t, l|r);
    assigns T(t);
    ensures tree(t, l|r) && T(t) == \old(T(t));
*/
void mirror(struct tn *t)
{
    if (!t)
        return;
    struct tn *l = t->l;
    t->l = t->r;
    t->r = l;
    mirror(t->l);
    mirror(t->r);
}

// expect: proved
/*@ requires dag(t, l|r); assigns \nothing; ensures \result == NULL || (\result \in T(t) && \result->key == key); */
struct tn *search(struct tn *t, int key)
{
    if (!t || t->key == key)
        return t;
    struct tn *f = search(t->l, key);
    return f ? f : search(t->r, key);
}

// expect: violated use-after-free
/*@ requires dag(t, l|r); */
void free_shared(struct tn *t)
{
    if (t && t->l && t->r) {
        free(t->l);
        t->r->key = 0;
    }
}

// expect: proved
/*@ requires \valid(pp) && tree(*pp, l|r) && outside(pp, T(*pp));
    assigns *pp, T(*pp);
    ensures *pp == NULL && \freed(\old(T(*pp)));
*/
void destroy(struct tn **pp)
{
    struct tn *t = *pp;
    if (!t)
        return;
    destroy(&t->l);
    destroy(&t->r);
    free(t);
    *pp = NULL;
}

// expect: proved
/*@ requires \valid(pp) && tree(*pp, l|r) && outside(pp, T(*pp));
    requires \valid(n) && n \notin T(*pp) && outside(pp, {n}) && n->l == NULL && n->r == NULL;
    assigns *pp, T(*pp);
    ensures tree(*pp, l|r) && T(*pp) == \old(T(*pp)) + {n};
*/
void hang(struct tn **pp, struct tn *n)
{
    if (!*pp)
        *pp = n;
    else
        hang(n->key < (*pp)->key ? &(*pp)->l : &(*pp)->r, n);
}

// expect: proved
/*@ requires \valid(root) && rooted(*root) && outside(root, T(*root)) && x \in T(*root) && x->r != NULL;
    ensures rooted(*root) && T(*root) == \old(T(*root));
*/
void rb_rotate_left(struct tn **root, struct tn *x)
{
    struct tn *y = x->r;
    if ((x->r = y->l))
        y->l->up = x;
    y->up = x->up;
    if (!x->up)
        *root = y;
    else if (x == x->up->l)
        x->up->l = y;
    else
        x->up->r = y;
    y->l = x;
    x->up = y;
}

// expect: violated ensures
/*@ requires \valid(root) && rooted(*root) && outside(root, T(*root)) && x \in T(*root) && x->l == NULL;
    ensures rooted(*root);
*/
void splice_out(struct tn **root, struct tn *x)
{
    struct tn **slot = !x->up ? root : x->up->l == x ? &x->up->l : &x->up->r;
    *slot = x->r;
    free(x);
}

/*@ define D(d) = nodes(d, child|sibling); */
/*@ requires tree(d, child|sibling); assigns D(d); ensures \freed(\old(D(d))); */
void free_forest(struct dir *d);

// expect: proved
/*@ requires \valid(d) && tree(d->child, child|sibling) && d \notin D(d->child);
    assigns {d}, D(d->child);
    ensures \freed(d) && \freed(\old(D(d->child)));
*/
void free_dir(struct dir *d)
{
    free_forest(d->child);
    free(d);
}

void free_forest(struct dir *d)
{
    if (!d)
        return;
    struct dir *rest = d->sibling;
    free_dir(d);
    free_forest(rest);
}

// expect: proved
/*@ requires tree(t, kid[0]|kid[1]) && t != NULL && (d == 0 || d == 1) && t->kid[0] != NULL && t->kid[1] != NULL;
    ensures tree(\result, kid[0]|kid[1]) && nodes(\result, kid[0]|kid[1]) == \old(nodes(t, kid[0]|kid[1]));
*/
struct bst *rotate(struct bst *t, int d)
{
    struct bst *s = t->kid[!d];
    t->kid[!d] = s->kid[d];
    s->kid[d] = t;
    return s;
}
