/* A binary search tree. A recursive call is checked against the function's own contract. */
#include <stdlib.h>

struct tree {
    int key;
    struct tree *left, *right;
};

/*@ define members(t) = nodes(t, left|right); */

/*@ requires tree(root, left|right);
    assigns  \nothing;
    ensures  \result == NULL || (\result \in members(root) && \result->key == key);
*/
struct tree *tree_find(struct tree *root, int key)
{
    while (root != NULL && root->key != key)
        root = key < root->key ? root->left : root->right;
    return root;
}

/*@ requires tree(root, left|right) && root != NULL && root->left != NULL;
    ensures  tree(\result, left|right);
    ensures  members(\result) == \old(members(root));
*/
struct tree *tree_rotate_right(struct tree *root)
{
    struct tree *pivot = root->left;

    root->left = pivot->right;
    pivot->right = root;
    return pivot;
}

/*@ requires tree(root, left|right);
    assigns  members(root);
    ensures  \freed(\old(members(root)));
*/
void tree_destroy(struct tree *root)
{
    if (root == NULL)
        return;
    tree_destroy(root->left);
    tree_destroy(root->right);
    free(root);
}

/* BUG: when the key is there already, the new leaf is neither linked nor freed. */
/*@ requires \valid(root) && tree(*root, left|right);
    ensures  tree(*root, left|right);
*/
int tree_add(struct tree **root, int key)
{
    struct tree *leaf = calloc(1, sizeof *leaf);

    if (leaf == NULL)
        return -1;
    leaf->key = key;
    while (*root != NULL) {
        if ((*root)->key == key)
            return 0;
        root = key < (*root)->key ? &(*root)->left : &(*root)->right;
    }
    *root = leaf;
    return 1;
}
