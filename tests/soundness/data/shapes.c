/* Each claim is false only because of nodes that neither the code nor the contract names. */
#include "node.h"

// expect: not-proved
//@ requires dag(t, left|right) && t && tree(t->left, left|right) && tree(t->right, left|right);
//@ requires t->left \notin nodes(t->right, left|right) && t->right \notin nodes(t->left, left|right);
//@ ensures tree(t, left|right);
void paths_meet(struct tree *t)
{
}

// expect: not-proved
//@ requires \valid(nodes(a, next)) && a && !reach1(a, a, next) && !reach1(a->next, a->next, next);
//@ ensures list(a, next);
void lasso(struct node *a)
{
}

// expect: not-proved
//@ requires acyclic(a, next) && \valid(a) && \valid(a->next) && \valid(a->next->next);
//@ ensures list(a, next);
void dangling_end(struct node *a)
{
}

// expect: not-proved
//@ requires ring(a, next) && ring(a, prev) && nodes(a, next) == nodes(a, prev);
//@ requires a->next->prev == a && a->prev->next == a;
//@ requires a->next->next->prev == a->next && a->prev->prev->next == a->prev;
//@ ensures dring(a, next, prev);
void two_orders(struct dnode *a)
{
}

// expect: not-proved
//@ requires dlist(a, next, prev) && b \in nodes(a, next);
//@ ensures nodes(b, prev) <= nodes(a, next);
void before_the_first(struct dnode *a, struct dnode *b)
{
}

// expect: not-proved
//@ requires ring(a, next) && b \in nodes(a, next) && c \in nodes(a, next);
//@ requires a != b && b != c && a != c && a->next != b && a->next != c && b->next != c;
//@ ensures b \in segment(a, c, next);
void order_on_a_ring(struct node *a, struct node *b, struct node *c)
{
}

// expect: not-proved
//@ requires dring(a, next, prev) && dring(b, next, prev) && a != b && a->next != b && b->next != a;
//@ ensures reach(a, b, next);
void splice_within_one_ring(struct dnode *a, struct dnode *b)
{
    struct dnode *after_a = a->next, *after_b = b->next;
    a->next = after_b;
    after_b->prev = a;
    b->next = after_a;
    after_a->prev = b;
}

// expect: not-proved
//@ requires dag(t, left|right) && u \in nodes(t, left|right) && v \in nodes(u->left, left|right);
//@ requires v \notin nodes(u->right, left|right) && t != u;
//@ ensures v \notin nodes(t, left|right);
void another_way_down(struct tree *t, struct tree *u, struct tree *v)
{
    u->left = NULL;
}

// expect: not-proved
//@ requires tree(t, left|right) && u \in nodes(t, left|right);
//@ ensures u \in nodes(t, left) + nodes(t, right);
void zigzag(struct tree *t, struct tree *u)
{
}

// expect: not-proved
//@ requires list(a, next);
//@ ensures (\forall n \in nodes(a, next); n->key > 0) || (\forall n \in nodes(a, next); n->key <= 0);
void one_name_for_two_quantifiers(struct node *a)
{
}

// expect: not-proved
//@ requires list(a, next) && (\forall m \in nodes(a, next); \exists n \in nodes(a, next); m->key == n->key);
//@ ensures a ==> \exists n \in nodes(a, next); \forall m \in nodes(a, next); m->key == n->key;
void quantifiers_exchanged(struct node *a)
{
}

// expect: not-proved
//@ requires list(a, next) && list(b, next);
//@ ensures nodes(a, next) <= nodes(b, next) <==> disjoint(nodes(a, next), nodes(b, next)) ==> !a;
void quantifiers_in_an_equivalence(struct node *a, struct node *b)
{
}

// expect: not-proved
//@ requires acyclic(a, next) && \valid(a) && a->key == 1;
//@ ensures \exists n \in nodes(a, next); n->key == 1;
void unreadable_member(struct node *a)
{
}

// expect: not-proved
//@ requires list(a, next) && (\forall n \in nodes(a, next); n->next ==> n->key <= n->next->key);
//@ ensures \forall m, n \in nodes(a, next); m->key <= n->key ==> reach(m, n, next);
void equal_keys(struct node *a)
{
}

// expect: not-proved
//@ requires list(a, next);
//@ ensures list(\result, next) && nodes(\result, next) == \old(nodes(a, next));
struct node *reverse_a_thousand(struct node *a)
{
    struct node *done = NULL;
    for (int i = 0; a && i < 1000; i++) {
        struct node *rest = a->next;
        a->next = done;
        done = a;
        a = rest;
    }
    return done;
}

// expect: not-proved
//@ requires list(a, next);
//@ ensures a ==> \result != 0;
unsigned short count_wraps(struct node *a)
{
    unsigned short count = 0;
    for (; a; a = a->next)
        count++;
    return count;
}

// expect: not-proved
//@ requires list(a, next);
//@ ensures \result >= 0;
int sum_of_counts_wraps(struct node *a)
{
    unsigned sum = 0, count = 0;
    for (; a; a = a->next)
        sum += count++;
    return (int)sum;
}

// expect: not-proved
//@ requires list(a, next) && b \in nodes(a, next);
//@ ensures nodes(b->next, next) <= segment(a, b, next);
void beyond_a_segment(struct node *a, struct node *b)
{
}
