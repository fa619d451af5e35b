/* The textbook singly linked list. No loop has a written invariant: they are inferred. */
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

/*@ requires list(head, next);
    ensures  list(\result, next);
    ensures  nodes(\result, next) == \old(nodes(head, next));
*/
struct node *reverse(struct node *head)
{
    struct node *reversed = NULL;

    while (head != NULL) {
        struct node *rest = head->next;
        head->next = reversed;
        reversed = head;
        head = rest;
    }
    return reversed;
}

/*@ requires list(front, next) && list(back, next);
    requires disjoint(nodes(front, next), nodes(back, next));
    ensures  list(\result, next);
    ensures  nodes(\result, next) == \old(nodes(front, next) + nodes(back, next));
*/
struct node *append(struct node *front, struct node *back)
{
    struct node *last = front;

    if (front == NULL)
        return back;
    while (last->next != NULL)
        last = last->next;
    last->next = back;
    return front;
}

/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next);
    ensures  \forall n \in nodes(*head, next); n->value != value;
*/
void remove_value(struct node **head, int value)
{
    struct node **link = head;

    while (*link != NULL) {
        struct node *node = *link;
        if (node->value == value) {
            *link = node->next;
            free(node);
        } else {
            link = &node->next;
        }
    }
}

/*@ requires list(head, next);
    ensures  \freed(\old(nodes(head, next)));
*/
void free_all(struct node *head)
{
    while (head != NULL) {
        struct node *rest = head->next;
        free(head);
        head = rest;
    }
}

/* BUG: the node that moves is not cut off from the one before it, so the list becomes a cycle. */
/*@ requires list(head, next);
    ensures  list(\result, next);
*/
struct node *move_last_to_front(struct node *head)
{
    struct node *last = head;

    if (head == NULL || head->next == NULL)
        return head;
    while (last->next != NULL)
        last = last->next;
    last->next = head;
    return last;
}
