/* Trees with parent pointers, and expressions that share subterms. */
#include <stdlib.h>

typedef struct rb_s {
    struct rb_s *parent, *left, *right;
    unsigned red : 1;
} rb_t;

typedef struct {
    rb_t *root;
} rbtree_t;

/*@ define below(n) = nodes(n, left|right);
    define rb_ok(t) =
        \valid(t) && tree(t->root, left|right) && (t->root ==> t->root->parent == NULL) &&
        (\forall n \in below(t->root);
            (n->left ==> n->left->parent == n) && (n->right ==> n->right->parent == n));
*/

static void replace_child(rbtree_t *t, rb_t *old, rb_t *with)
{
    if (old->parent == NULL) {
        t->root = with;
    } else if (old == old->parent->left) {
        old->parent->left = with;
    } else {
        old->parent->right = with;
    }
    if (with != NULL) {
        with->parent = old->parent;
    }
}

// expect: proved
/*@ requires rb_ok(t) && x \in below(t->root) && x->right != NULL;
    ensures  rb_ok(t) && \unchanged(below(t->root));
*/
void rb_rotate_left(rbtree_t *t, rb_t *x)
{
    rb_t *y = x->right;

    x->right = y->left;
    if (y->left != NULL) {
        y->left->parent = x;
    }
    replace_child(t, x, y);
    y->left = x;
    x->parent = y;
}

/* The subtree that changes sides keeps its old parent. */
// expect: violated ensures
/*@ requires rb_ok(t) && y \in below(t->root) && y->left != NULL;
    ensures  rb_ok(t) && \unchanged(below(t->root));
*/
void rb_rotate_right(rbtree_t *t, rb_t *y)
{
    rb_t *x = y->left;

    y->left = x->right;
    replace_child(t, y, x);
    x->right = y;
    y->parent = x;
}

// expect: proved
/*@ requires rb_ok(t) && n \in below(t->root) && (n->left == NULL || n->right == NULL);
    ensures  rb_ok(t) && below(t->root) == \old(below(t->root)) - {n} && \freed(n);
*/
void rb_splice_out(rbtree_t *t, rb_t *n)
{
    replace_child(t, n, n->left ? n->left : n->right);
    free(n);
}

// expect: proved
/*@ requires rb_ok(t) && p \in below(t->root) && \valid(n) && n \notin below(t->root);
    requires (slot == &p->left || slot == &p->right) && *slot == NULL;
    ensures  rb_ok(t) && below(t->root) == \old(below(t->root)) + {n} && n->red;
*/
void rb_link(rbtree_t *t, rb_t *n, rb_t *p, rb_t **slot)
{
    n->parent = p;
    n->left = n->right = NULL;
    n->red = 1;
    *slot = n;
}

// expect: violated null-deref
/*@ requires rb_ok(t) && n \in below(t->root) && n != t->root; */
rb_t *rb_uncle(rbtree_t *t, rb_t *n)
{
    rb_t *grand = n->parent->parent;

    return grand->left == n->parent ? grand->right : grand->left;
}

struct expr {
    char op;
    struct expr *lhs, *rhs;
};

// expect: proved
/*@ requires dag(e, lhs|rhs);
    assigns  \nothing;
    ensures  dag(\result, lhs|rhs) && nodes(e, lhs|rhs) <= nodes(\result, lhs|rhs);
*/
struct expr *square(struct expr *e)
{
    struct expr *product = malloc(sizeof *product);

    if (product == NULL) {
        return e;
    }
    product->op = '*';
    product->lhs = product->rhs = e;
    return product;
}

// expect: violated ensures
/*@ requires tree(e, lhs|rhs) && e != NULL;
    ensures  tree(e, lhs|rhs);
*/
void double_to_sum(struct expr *e)
{
    e->op = '+';
    e->rhs = e->lhs;
}

/* The operand may be shared. */
// expect: violated ensures
/*@ requires dag(e, lhs|rhs) && e != NULL && e->rhs != NULL;
    ensures  dag(e, lhs|rhs);
*/
void drop_operand(struct expr *e)
{
    free(e->rhs);
    e->rhs = NULL;
}
