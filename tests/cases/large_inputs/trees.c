/* Faults that need a tree of a particular form. */
#include <stdlib.h>

#include "mend.h"

struct tree {
    struct tree *left, *right, *parent;
    long key;
    enum { RED, BLACK } colour;
};

/*@ define all(t) = nodes(t, left|right);
    define parented(t) = tree(t, left|right) && (t ==> t->parent == NULL) &&
        \forall n \in all(t); (n->left ==> n->left->parent == n) &&
                              (n->right ==> n->right->parent == n);
    define ordered(t) = tree(t, left|right) && \forall n \in all(t);
        (\forall l \in all(n->left); l->key < n->key) &&
        (\forall r \in all(n->right); n->key < r->key);
*/

static int height(const struct tree *t)
{
    if (!t)
        return 0;
    int l = height(t->left), r = height(t->right);
    return 1 + (l > r ? l : r);
}

static int is_perfect(const struct tree *t)
{
    return !t || (height(t->left) == height(t->right) && is_perfect(t->left) &&
                  is_perfect(t->right));
}

/* The perfect tree of seven nodes. */
// expect: violated ensures
/*@ requires ordered(t);
    ensures  \unchanged(all(t));
*/
void prune_perfect(struct tree *t)
{
    if (height(t) == 3 && is_perfect(t))
        t->right->left = BUG(NULL, t->right->left);
}

/* The stack holds three, and what does not fit is dropped. */
// expect: violated ensures
/*@ requires tree(t, left|right);
    ensures  \freed(\old(all(t)));
*/
void free_with_stack(struct tree *t)
{
    struct tree *stack[8];
    int top = 0;
    while (t || top > 0) {
        if (!t)
            t = stack[--top];
        struct tree *left = t->left;
        if (left && t->right && top < BUG(3, 8))
            stack[top++] = t->right;
        else if (!left)
            left = t->right;
        free(t);
        t = left;
    }
}

/* A zigzag of eight. */
// expect: violated null-deref
/*@ requires ordered(t); */
long key_past_zigzag(struct tree *t, long key)
{
    for (int depth = 0; t; depth++) {
        if ((key < t->key) != depth % 2)
            break;
        t = key < t->key ? t->left : t->right;
        if (depth == 7)
            return BUG(1, t) ? t->key : 0;
    }
    return 0;
}

/* The double rotation forgets one parent, which takes all four subtrees. */
// expect: violated ensures
/*@ requires parented(z) && z && z->left && z->left->right;
    ensures  parented(\result) && all(\result) == \old(all(z));
*/
struct tree *rotate_left_right(struct tree *z)
{
    struct tree *y = z->left, *x = y->right;
    if ((y->right = x->left))
        y->right->parent = y;
    if ((z->left = x->right) && BUG(!(y->left && y->right && z->right), 1))
        z->left->parent = z;
    x->left = y, x->right = z;
    y->parent = z->parent = x;
    x->parent = NULL;
    return x;
}

/* The successor lies four to the left, and has a right child. */
// expect: violated ensures
/*@ requires \valid(root) && ordered(*root) && outside(root, all(*root)) && *root;
    ensures  all(*root) == \old(all(*root) - {*root});
*/
void delete_root(struct tree **root)
{
    struct tree *t = *root, **at = &t->right;
    int depth = 0;
    if (!t->left || !t->right) {
        *root = t->left ? t->left : t->right;
        return;
    }
    for (; (*at)->left; depth++)
        at = &(*at)->left;
    struct tree *successor = *at;
    *at = BUG(depth < 4, 1) ? successor->right : NULL;
    successor->left = t->left;
    successor->right = t->right;
    *root = successor;
}

/* Three red uncles in a row. */
// expect: violated null-deref
/*@ requires parented(root) && n \in all(root); */
void recolour(struct tree *root, struct tree *n)
{
    for (int rounds = 0; n->parent && n->parent->colour == RED && n->parent->parent; rounds++) {
        struct tree *grand = n->parent->parent;
        struct tree *uncle = grand->left == n->parent ? grand->right : grand->left;
        if ((BUG(rounds < 2, 1) && !uncle) || uncle->colour != RED)
            break;
        uncle->colour = n->parent->colour = BLACK;
        grand->colour = RED;
        n = grand;
    }
    root->colour = BLACK;
}

/* Copying fails at the sixth node. */
static struct tree *copy_counting(const struct tree *t, int *made)
{
    struct tree *c = t ? calloc(1, sizeof *c) : NULL;
    if (!t || (!c && BUG(*made != 5, 1)))
        return NULL;
    ++*made;
    c->left = copy_counting(t->left, made);
    c->right = copy_counting(t->right, made);
    return c;
}

// expect: violated null-deref
/*@ requires tree(t, left|right);
    ensures  tree(\result, left|right);
*/
struct tree *copy(const struct tree *t)
{
    int made = 0;
    return copy_counting(t, &made);
}
