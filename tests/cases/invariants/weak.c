/* Reversal, append and free-all, each with an invariant that holds but needs more. */
#include <stdlib.h>

struct node {
    struct node *next;
    int data;
};

/*@ define all(p) = nodes(p, next); */

// expect: proved
/*@ requires list(head, next);
    ensures  list(\result, next) && all(\result) == \old(all(head));
*/
struct node *reverse(struct node *head)
{
    struct node *done = NULL;

    //@ loop invariant list(done, next);
    while (head != NULL) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(all(a), all(b));
    ensures  list(\result, next) && all(\result) == \old(all(a) + all(b));
*/
struct node *append(struct node *a, struct node *b)
{
    if (a == NULL)
        return b;
    struct node *last = a;
    //@ loop invariant last != NULL;
    while (last->next != NULL)
        last = last->next;
    last->next = b;
    return a;
}

// expect: proved
/*@ requires list(head, next);
    ensures  \freed(\old(all(head)));
*/
void free_all(struct node *head)
{
    //@ loop invariant list(head, next);
    while (head != NULL) {
        struct node *rest = head->next;
        free(head);
        head = rest;
    }
}
