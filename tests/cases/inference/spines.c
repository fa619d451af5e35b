/* A path along some of a link's fields is a path along the link. */
#include <stddef.h>
struct tree { struct tree *left, *right; int key; };

// expect: proved
//@ requires tree(t, left|right);
//@ ensures list(t, left);
void spine_is_a_list(struct tree *t) {}

// expect: proved
//@ requires tree(t, left|right);
//@ ensures nodes(t, right) <= nodes(t, left|right);
void spine_is_inside(struct tree *t) {}

// expect: proved
//@ requires tree(t, left|right) && t;
//@ ensures \result \in nodes(t, left) && !\result->left;
struct tree *minimum(struct tree *t) { while (t->left) t = t->left; return t; }

// expect: proved
//@ requires list(t, left) && t;
//@ assigns \nothing;
//@ ensures \result \in nodes(t, left);
struct tree *leftmost(struct tree *t) { return t->left ? leftmost(t->left) : t; }

// expect: proved
//@ requires tree(t, left|right) && t;
//@ ensures \result \in nodes(t, left|right);
struct tree *use(struct tree *t) { return leftmost(t); }

/* The right child is no part of the left spine. */
// expect: violated ensures
//@ requires tree(t, left|right);
//@ ensures nodes(t, left|right) <= nodes(t, left);
void all_on_the_spine(struct tree *t) {}

/* Without a cycle, a spine may still dangle. */
// expect: violated ensures
//@ requires acyclic(t, left|right);
//@ ensures list(t, left);
void dangling_spine(struct tree *t) {}
