/* The loops of a first course on lists, without invariants. benchmarks/prover.py times each. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

//@ define all(head) = nodes(head, next);

/*@ requires list(head, next);
    ensures  list(\result, next) && all(\result) == \old(all(head));
*/
struct node *reversal(struct node *head)
{
    struct node *done = NULL;
    while (head) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}

/*@ requires list(a, next) && list(b, next) && disjoint(all(a), all(b));
    ensures  list(\result, next) && all(\result) == \old(all(a) + all(b));
*/
struct node *concatenation(struct node *a, struct node *b)
{
    if (!a)
        return b;
    struct node *last = a;
    while (last->next)
        last = last->next;
    last->next = b;
    return a;
}

/*@ requires list(head, next) && \valid(item) && item \notin all(head);
    ensures  list(\result, next) && all(\result) == \old(all(head)) + {item};
*/
struct node *insertion(struct node *head, struct node *item)
{
    if (!head || item->key <= head->key) {
        item->next = head;
        return item;
    }
    struct node *before = head;
    while (before->next && before->next->key < item->key)
        before = before->next;
    item->next = before->next;
    before->next = item;
    return head;
}

/*@ requires list(head, next) && item \in all(head);
    ensures  list(\result, next) && all(\result) == \old(all(head)) - {item};
*/
struct node *removal(struct node *head, struct node *item)
{
    if (head == item)
        return item->next;
    struct node *before = head;
    while (before->next != item)
        before = before->next;
    before->next = item->next;
    return head;
}

/*@ requires list(head, next);
    ensures  list(\result, next) && \fresh(all(\result)) && \unchanged(all(head));
*/
struct node *copying(const struct node *head)
{
    struct node *first = NULL, *last = NULL;
    for (; head; head = head->next) {
        struct node *copy = malloc(sizeof *copy);
        if (!copy)
            abort();
        copy->key = head->key;
        copy->next = NULL;
        if (last)
            last->next = copy;
        else
            first = copy;
        last = copy;
    }
    return first;
}

/*@ requires list(head, next);
    ensures  list(\result, next) && all(\result) <= \old(all(head));
    ensures  \freed(\old(all(head)) - all(\result));
*/
struct node *filtering(struct node *head, int key)
{
    struct node *before = NULL, *at = head;
    while (at) {
        struct node *rest = at->next;
        if (at->key != key) {
            before = at;
        } else {
            if (before)
                before->next = rest;
            else
                head = rest;
            free(at);
        }
        at = rest;
    }
    return head;
}

/*@ requires list(head, next);
    ensures  \freed(\old(all(head)));
*/
void disposal(struct node *head)
{
    while (head) {
        struct node *rest = head->next;
        free(head);
        head = rest;
    }
}

struct halves {
    struct node *low, *high;
};

/*@ requires list(head, next) && \valid(out);
    ensures  list(out->low, next) && list(out->high, next);
    ensures  disjoint(all(out->low), all(out->high));
    ensures  all(out->low) + all(out->high) == \old(all(head));
*/
void partition(struct node *head, int pivot, struct halves *out)
{
    struct node *low = NULL, *high = NULL;
    while (head) {
        struct node *rest = head->next;
        if (head->key < pivot) {
            head->next = low;
            low = head;
        } else {
            head->next = high;
            high = head;
        }
        head = rest;
    }
    out->low = low;
    out->high = high;
}

/*@ requires list(a, next) && list(b, next) && disjoint(all(a), all(b));
    ensures  list(\result, next) && all(\result) == \old(all(a) + all(b));
*/
struct node *merging(struct node *a, struct node *b)
{
    struct node start, *last = &start;
    while (a && b) {
        if (a->key <= b->key) {
            last->next = a;
            a = a->next;
        } else {
            last->next = b;
            b = b->next;
        }
        last = last->next;
    }
    last->next = a ? a : b;
    return start.next;
}

/*@ requires list(head, next);
    ensures  list(\result, next) && all(\result) == \old(all(head));
*/
struct node *insertion_sort(struct node *head)
{
    struct node *sorted = NULL;
    while (head) {
        struct node *item = head, **link = &sorted;
        head = head->next;
        while (*link && (*link)->key < item->key)
            link = &(*link)->next;
        item->next = *link;
        *link = item;
    }
    return sorted;
}
