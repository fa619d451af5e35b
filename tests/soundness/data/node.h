#include <alloca.h>
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct node {
    int key;
    struct node *next;
};

struct dnode {
    struct dnode *next, *prev;
};

struct tree {
    int key;
    struct tree *left, *right;
};
