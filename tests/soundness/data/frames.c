/* Each caller counts on something that its callee may change far from any named node. */
#include "node.h"

#define container_of(p, T, member) ((T *)((char *)(p)-offsetof(T, member)))

struct item {
    int value;
    struct node link;
};

struct node sentinel;

//@ requires list(a, next);
//@ ensures list(a, next) && nodes(a, next) <= \old(nodes(a, next));
//@ assigns nodes(a, next)->next;
void shorten(struct node *a);

//@ requires list(a, next);
//@ ensures \freed(\old(nodes(a, next)));
void free_all(struct node *a)
{
    if (a) {
        free_all(a->next);
        free(a);
    }
}

//@ requires list(a, next);
void free_some(struct node *a)
{
    if (a && a->next && a->next->next)
        free(a->next->next);
}

//@ requires tree(t, left|right);
//@ ensures tree(t, left|right) && nodes(t, left|right) <= \old(nodes(t, left|right));
//@ assigns nodes(t, left|right)->left;
void prune(struct tree *t);

//@ requires \valid(a);
void cut_far_away(struct node *a)
{
    if (a->next == &sentinel)
        sentinel.next = NULL;
}

// expect: not-proved
//@ requires list(a, next) && list(b, next) && a \notin nodes(b, next) && b \notin nodes(a, next);
//@ ensures nodes(b, next) == \old(nodes(b, next));
void shared_tail(struct node *a, struct node *b)
{
    shorten(a);
}

// expect: not-proved
//@ requires list(a, next) && list(b, next) && a \notin nodes(b, next) && b \notin nodes(a, next);
//@ ensures list(b, next);
void shared_tail_freed(struct node *a, struct node *b)
{
    free_all(a);
}

// expect: not-proved
//@ requires list(a, next) && b \in nodes(a, next) && c \in nodes(b, next);
//@ ensures reach(a, c, next);
void beyond_the_cut(struct node *a, struct node *b, struct node *c)
{
    shorten(b);
}

// expect: not-proved
//@ requires dag(t, left|right) && t && tree(t->left, left|right) && tree(t->right, left|right);
//@ requires t->left \notin nodes(t->right, left|right) && t->right \notin nodes(t->left, left|right);
//@ ensures nodes(t->right, left|right) == \old(nodes(t->right, left|right));
void shared_subtree(struct tree *t)
{
    prune(t->left);
}

// expect: not-proved
//@ requires \valid(a) && list(b, next) && a \notin nodes(b, next);
//@ ensures nodes(b, next) == \old(nodes(b, next));
void global_in_the_middle(struct node *a, struct node *b)
{
    cut_far_away(a);
}

// expect: not-proved
//@ requires list(a, next) && &sentinel \in nodes(a, next);
void distant_global_freed(struct node *a)
{
    free_all(a);
}

// expect: not-proved
//@ requires list(a, next);
void distant_local_freed(struct node *a)
{
    struct node local = {0}, *last = a;
    while (last && last->next)
        last = last->next;
    if (last)
        last->next = &local;
    free_all(a);
}

// expect: not-proved
//@ requires list(a, next);
void embedded_nodes_of_a_loop_freed(struct node *a, int n)
{
    struct item *item;
    while (n-- > 0 && (item = malloc(sizeof *item))) {
        item->link.next = a;
        a = &item->link;
    }
    free_all(a);
    abort();
}

// expect: not-proved
//@ requires list(a, next) && list(b, next) && a \notin nodes(b, next);
//@ assigns nodes(a, next) - nodes(b, next);
void beyond_its_own_frame(struct node *a, struct node *b)
{
    if (b && b->next && b->next->next && b->next->next != a)
        shorten(a);
}

// expect: not-proved
//@ requires list(a, next) && (\forall n \in nodes(a, next); \valid(container_of(n, struct item, link)));
void embedded_nodes_freed(struct node *a)
{
    free_all(a);
}

// expect: not-proved
//@ requires list(a, next) && (\forall n \in nodes(a, next); \valid(container_of(n, struct item, link)));
void distant_embedded_node_freed(struct node *a)
{
    free_some(a);
}

// expect: not-proved
//@ requires list(a, next) && list(b, next) && disjoint(nodes(a, next), nodes(b, next)) && a;
//@ ensures nodes(b, next) == \old(nodes(b, next));
void joined_between_two_calls(struct node *a, struct node *b, int n)
{
    while (n-- > 0) {
        shorten(a);
        if (n == 1000)
            a->next = b;
    }
}

// expect: not-proved
//@ requires list(a, next) && list(b, next) && a \notin nodes(b, next) && b \notin nodes(a, next);
//@ ensures nodes(b, next) == \old(nodes(b, next));
void call_on_one_branch(struct node *a, struct node *b, int k)
{
    if (k == 1)
        shorten(NULL);
    else if (k == 2)
        shorten(a);
}

// expect: not-proved
//@ requires ring(r, next) && b \in nodes(r, next) && c \in nodes(r, next) && r != b && r != c;
//@ ensures reach(r, c, next);
void ring_opened_and_shortened(struct node *r, struct node *b, struct node *c)
{
    struct node *second = r->next;
    r->next = NULL;
    shorten(b);
    r->next = second;
}
