/* Recursive callees with no contract, whose callers need more than what they may change. */
#include <stdlib.h>

struct tree {
    struct tree *left, *right;
    int key;
};

struct item {
    struct item *next;
    int key;
};

static struct tree *find(struct tree *t, int key)
{
    if (t == NULL || t->key == key)
        return t;
    return find(key < t->key ? t->left : t->right, key);
}

static struct tree *find_near(struct tree *t, int key)
{
    if (t == NULL || t->key == key || (t->key == 48611 && !t->left))
        return t;
    return find_near(key < t->key ? t->left : t->right, key);
}

static void free_tree(struct tree *t)
{
    if (t == NULL)
        return;
    free_tree(t->left);
    free_tree(t->right);
    free(t);
}

static void free_leftwards(struct tree *t)
{
    if (t == NULL)
        return;
    free_leftwards(t->left);
    free(t);
}

static struct tree *insert(struct tree *t, int key)
{
    if (t == NULL) {
        t = calloc(1, sizeof *t);
        if (t)
            t->key = key;
    } else if (key < t->key) {
        t->left = insert(t->left, key);
    } else {
        t->right = insert(t->right, key);
    }
    return t;
}

static void mirror(struct tree *t)
{
    if (!t)
        return;
    struct tree *left = t->left;
    t->left = t->right;
    t->right = left;
    mirror(t->left);
    mirror(t->right);
}

static int contains(const struct item *h, int key)
{
    return h && (h->key == key || contains(h->next, key));
}

static struct item *without(struct item *h, int key)
{
    if (!h)
        return NULL;
    struct item *rest = without(h->next, key);
    if (h->key == key) {
        free(h);
        return rest;
    }
    h->next = rest;
    return h;
}

static struct item *joined(struct item *a, struct item *b)
{
    if (!a)
        return b;
    a->next = joined(a->next, b);
    return a;
}

static int is_odd(const struct item *h);

static int is_even(const struct item *h)
{
    return !h || is_odd(h->next);
}

static int is_odd(const struct item *h)
{
    return h && is_even(h->next);
}

// expect: proved
/*@ requires tree(t, left|right); assigns \nothing;
    ensures  \result == NULL || (\result \in nodes(t, left|right) && \result->key == key);
*/
struct tree *lookup(struct tree *t, int key)
{
    return find(t, key);
}

// expect: not-proved
/*@ requires tree(t, left|right); ensures \result == NULL || \result->key == key; */
struct tree *lookup_near(struct tree *t, int key)
{
    return find_near(t, key);
}

// expect: proved
/*@ requires \valid(root) && tree(*root, left|right) && outside(root, nodes(*root, left|right));
    ensures  *root == NULL && \freed(\old(nodes(*root, left|right)));
*/
void clear(struct tree **root)
{
    free_tree(*root);
    *root = NULL;
}

// expect: violated ensures
/*@ requires tree(t, left|right); ensures \freed(\old(nodes(t, left|right))); */
void clear_leftwards(struct tree *t)
{
    free_leftwards(t);
}

// expect: violated use-after-free
/*@ requires dag(t, left|right); */
void clear_shared(struct tree *t)
{
    free_tree(t);
}

// expect: proved
/*@ requires tree(t, left|right);
    ensures  tree(\result, left|right) && \old(nodes(t, left|right)) <= nodes(\result, left|right);
*/
struct tree *add(struct tree *t, int key)
{
    return insert(t, key);
}

// expect: proved
/*@ requires tree(t, left|right);
    ensures  tree(t, left|right) && nodes(t, left|right) == \old(nodes(t, left|right));
*/
void flip(struct tree *t)
{
    mirror(t);
}

// expect: proved
/*@ requires list(h, next); assigns \nothing;
    ensures  \result || \forall n \in nodes(h, next); n->key != key;
*/
int has(const struct item *h, int key)
{
    return contains(h, key);
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && nodes(\result, next) <= \old(nodes(h, next));
*/
struct item *drop(struct item *h, int key)
{
    return without(h, key);
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(nodes(a, next), nodes(b, next));
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(a, next) + nodes(b, next));
*/
struct item *concatenate(struct item *a, struct item *b)
{
    return joined(a, b);
}

// expect: proved
/*@ requires list(h, next); assigns \nothing; */
int parity(const struct item *h)
{
    return is_odd(h);
}

static void walk(struct item *h, int depth)
{
    if (!h)
        return;
    if (depth == 5000)
        free(h);
    walk(h->next, depth + 1);
}

// expect: unknown use-after-free
/*@ requires list(h, next); */
void walk_far(struct item *h)
{
    walk(h, 0);
}
