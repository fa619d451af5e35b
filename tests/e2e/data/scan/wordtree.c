/* A search tree without a head: each operation returns the new root. */
#include <stdlib.h>
#include <string.h>

struct word {
    char *text;
    struct word *left, *right;
};

static void *must(void *pointer)
{
    if (!pointer)
        abort();
    return pointer;
}

struct word *word_add(struct word *root, const char *text)
{
    if (!root) {
        root = must(calloc(1, sizeof *root));
        root->text = must(strdup(text));
        return root;
    }
    int order = strcmp(text, root->text);
    if (order < 0)
        root->left = word_add(root->left, text);
    else if (order > 0)
        root->right = word_add(root->right, text);
    return root;
}

struct word *word_find(struct word *root, const char *text)
{
    while (root && strcmp(text, root->text) != 0)
        root = strcmp(text, root->text) < 0 ? root->left : root->right;
    return root;
}

// expect: violated leak
struct word *word_drop_least(struct word *root)
{
    if (!root)
        return NULL;
    if (root->left) {
        root->left = word_drop_least(root->left);
        return root;
    }
#ifdef MENDED
    struct word *rest = root->right;
#else
    struct word *rest = root->left;
#endif
    free(root->text);
    free(root);
    return rest;
}

void word_free(struct word *root)
{
    if (!root)
        return;
    word_free(root->left);
    word_free(root->right);
    free(root->text);
    free(root);
}
