/* Walks down and up trees, and lists whose nodes own lists. */
#include <stdbool.h>
#include <stdlib.h>

struct tnode {
    struct tnode *left, *right, *parent;
    int key;
};

/*@ define all(t) = nodes(t, left|right);
    define parented(t) = \forall n \in all(t);
        (n->left ==> n->left->parent == n) && (n->right ==> n->right->parent == n);
    define ordered(t) = \forall n \in all(t);
        (\forall l \in all(n->left); l->key < n->key) && (\forall r \in all(n->right); n->key < r->key);
*/

// expect: proved
/*@ requires tree(t, left|right) && ordered(t);
    assigns  \nothing;
    ensures  \result <==> \exists n \in all(t); n->key == key;
*/
bool tree_has(const struct tnode *t, int key)
{
    while (t && t->key != key)
        t = key < t->key ? t->left : t->right;
    return t != NULL;
}

// expect: proved
/*@ requires tree(t, left|right) && ordered(t) && t != NULL;
    assigns  \nothing;
    ensures  \result \in all(t) && \forall n \in all(t); \result->key <= n->key;
*/
struct tnode *tree_min(struct tnode *t)
{
    while (t->left)
        t = t->left;
    return t;
}

// expect: proved
/*@ requires tree(root, left|right) && parented(root) && (root ==> root->parent == NULL);
    ensures  tree(\result, left|right) && parented(\result) && (\result ==> \result->parent == NULL);
    ensures  \old(all(root)) <= all(\result);
*/
struct tnode *tree_add(struct tnode *root, int key)
{
    struct tnode *above = NULL, *n = root;
    while (n) {
        above = n;
        n = key < n->key ? n->left : n->right;
    }
    if (!(n = calloc(1, sizeof *n)))
        return root;
    n->key = key;
    n->parent = above;
    if (!above)
        return n;
    if (key < above->key)
        above->left = n;
    else
        above->right = n;
    return root;
}

// expect: proved
/*@ requires \valid(root) && tree(*root, left|right) && ordered(*root) && outside(root, all(*root));
    ensures  tree(*root, left|right) && ordered(*root);
*/
void tree_add_ordered(struct tnode **root, int key)
{
    while (*root) {
        if ((*root)->key == key)
            return;
        root = key < (*root)->key ? &(*root)->left : &(*root)->right;
    }
    struct tnode *n = calloc(1, sizeof *n);
    if (n) {
        n->key = key;
        *root = n;
    }
}

// expect: proved
/*@ requires tree(root, left|right) && parented(root) && n \in all(root) && root->parent == NULL;
    assigns  \nothing;
    ensures  \result == root;
*/
struct tnode *tree_root(struct tnode *root, struct tnode *n)
{
    while (n->parent)
        n = n->parent;
    return n;
}

// expect: proved
/*@ requires \valid(root) && tree(*root, left|right) && outside(root, all(*root));
    ensures  tree(*root, left|right) && all(*root) <= \old(all(*root));
    ensures  \freed(\old(all(*root)) - all(*root));
*/
void tree_delete(struct tnode **root, int key)
{
    struct tnode **at = root, *n;
    while ((n = *at) && n->key != key)
        at = key < n->key ? &n->left : &n->right;
    if (!n)
        return;
    if (n->left && n->right) {
        for (at = &n->right; (*at)->left; at = &(*at)->left)
            ;
        n->key = (*at)->key;
        n = *at;
    }
    *at = n->left ? n->left : n->right;
    free(n);
}

// expect: proved
/*@ requires tree(t, left|right);
    ensures  list(\result, right) && nodes(\result, right) == \old(all(t));
*/
struct tnode *tree_to_vine(struct tnode *t)
{
    struct tnode *vine = NULL;
    while (t) {
        struct tnode *r = t->right;
        if (r) {
            t->right = r->left;
            r->left = t;
            t = r;
        } else {
            r = t->left;
            t->left = NULL;
            t->right = vine;
            vine = t;
            t = r;
        }
    }
    return vine;
}

// expect: proved
/*@ requires tree(a, left|right) && tree(b, left|right) && disjoint(all(a), all(b));
    ensures  tree(\result, left|right) && all(\result) == \old(all(a) + all(b));
*/
struct tnode *tree_join(struct tnode *a, struct tnode *b)
{
    if (!a)
        return b;
    struct tnode *n = a;
    while (n->right)
        n = n->right;
    n->right = b;
    return a;
}

// expect: proved
/*@ requires tree(t, left|right);
    ensures  \freed(\old(all(t)));
*/
void tree_free_half_recursive(struct tnode *t)
{
    while (t) {
        struct tnode *r = t->right;
        tree_free_half_recursive(t->left);
        free(t);
        t = r;
    }
}

// expect: proved
/*@ requires tree(t, left|right);
    ensures  tree(t, left|right) && all(t) == \old(all(t));
*/
void tree_flatten(struct tnode *t)
{
    for (; t; t = t->right) {
        if (!t->left)
            continue;
        struct tnode *last = t->left;
        while (last->right)
            last = last->right;
        last->right = t->right;
        t->right = t->left;
        t->left = NULL;
    }
}

struct set {
    struct set *up;
};

// expect: proved
/*@ requires list(s, up) && s != NULL;
    ensures  \result \in \old(nodes(s, up)) && \result->up == NULL;
    ensures  \forall n \in \old(nodes(s, up)); n == \result || n->up == \result;
*/
struct set *find_and_compress(struct set *s)
{
    struct set *root = s;
    while (root->up)
        root = root->up;
    while (s != root) {
        struct set *up = s->up;
        s->up = root;
        s = up;
    }
    return root;
}

struct word {
    struct word *next;
    int count;
};

struct line {
    struct line *next;
    struct word *words;
};

/*@ define text(h) = list(h, next) && (\forall l \in nodes(h, next); list(l->words, next));
    define unshared(h) = \forall k, l \in nodes(h, next);
        k != l ==> disjoint(nodes(k->words, next), nodes(l->words, next));
*/

// expect: proved
/*@ requires text(h);
    assigns  \nothing;
*/
int count_words(const struct line *h)
{
    int total = 0;
    for (; h; h = h->next)
        for (const struct word *w = h->words; w; w = w->next)
            total += w->count;
    return total;
}

// expect: proved
/*@ requires text(h) && unshared(h);
    ensures  \freed(\old(nodes(h, next)));
*/
void free_text(struct line *h)
{
    while (h) {
        struct line *l = h;
        h = h->next;
        while (l->words) {
            struct word *w = l->words;
            l->words = w->next;
            free(w);
        }
        free(l);
    }
}
