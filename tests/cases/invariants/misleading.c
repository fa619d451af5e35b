/* Invariants that hold, or hold on small heaps, around loops that are wrong. */
#include <stdlib.h>

struct node {
    struct node *next;
    int data;
};

/*@ define all(p) = nodes(p, next); */

// expect: violated ensures
/*@ requires list(head, next);
    ensures  list(\result, next) && all(\result) == \old(all(head));
*/
struct node *reverse(struct node *head)
{
    struct node *done = NULL;

    //@ loop invariant list(head, next) && list(done, next) && disjoint(all(head), all(done));
    while (head != NULL && head->next != NULL) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}

/* An invariant is checked, never just assumed. */
// expect: violated invariant
/*@ requires list(head, next);
    ensures  \result == NULL;
*/
struct node *last(struct node *head)
{
    //@ loop invariant false;
    while (head != NULL && head->next != NULL)
        head = head->next;
    return head;
}

// expect: not-proved
/*@ requires list(head, next); */
int length(struct node *head)
{
    int n = 0;

    //@ loop invariant list(head, next) && n < 500;
    for (; head != NULL; head = head->next)
        n++;
    return n;
}
