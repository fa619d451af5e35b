/* A balanced tree with parent pointers and a size. */
#include <stdlib.h>

struct avl_node {
    struct avl_node *left, *right, *parent;
    int height, key;
};

struct avl {
    struct avl_node *root;
    size_t size;
};

static int height(const struct avl_node *node)
{
    return node ? node->height : 0;
}

static void measure(struct avl_node *node)
{
    int left = height(node->left), right = height(node->right);
    node->height = 1 + (left > right ? left : right);
}

static void replace(struct avl *tree, struct avl_node *old, struct avl_node *new)
{
    struct avl_node *parent = old->parent;
    *(!parent ? &tree->root : parent->left == old ? &parent->left : &parent->right) = new;
    if (new)
        new->parent = parent;
}

static struct avl_node *rotate(struct avl *tree, struct avl_node *top, int to_left)
{
    struct avl_node **down = to_left ? &top->right : &top->left, *child = *down;
    struct avl_node **inner = to_left ? &child->left : &child->right;
    replace(tree, top, child);
    *down = *inner;
    if (*down)
        (*down)->parent = top;
    *inner = top;
    top->parent = child;
    measure(top);
    measure(child);
    return child;
}

static void rebalance(struct avl *tree, struct avl_node *node)
{
    for (; node; node = node->parent) {
        int tilt = height(node->right) - height(node->left);
        struct avl_node *child = tilt > 0 ? node->right : node->left;
        measure(node);
        if (tilt < 2 && tilt > -2)
            continue;
        if ((height(child->right) - height(child->left)) * tilt < 0)
            rotate(tree, child, tilt < 0);
        node = rotate(tree, node, tilt > 0);
    }
}

struct avl_node *avl_insert(struct avl *tree, int key)
{
    struct avl_node **link = &tree->root, *parent = NULL;
    while (*link && (*link)->key != key) {
        parent = *link;
        link = key < parent->key ? &parent->left : &parent->right;
    }
    if (*link)
        return *link;
    struct avl_node *node = *link = calloc(1, sizeof *node);
    if (!node)
        return NULL;
    node->key = key;
    node->parent = parent;
    tree->size++;
    rebalance(tree, node);
    return node;
}

/* The tree must not be empty. */
// expect: violated type-invariant
int avl_take_least(struct avl *tree)
{
    struct avl_node *node = tree->root;
    while (node->left)
        node = node->left;
    int key = node->key;
#ifdef MENDED
    replace(tree, node, node->right);
#else
    *(node->parent ? &node->parent->left : &tree->root) = node->right;
#endif
    rebalance(tree, node->parent);
    tree->size--;
    free(node);
    return key;
}

struct avl_node *avl_next(struct avl_node *node)
{
    if (node->right) {
        for (node = node->right; node->left;)
            node = node->left;
        return node;
    }
    while (node->parent && node->parent->right == node)
        node = node->parent;
    return node->parent;
}
