/* Recursive sorts whose loops are in helpers that have no contract. */
#include <stddef.h>

struct entry {
    const char *name;
    int rank;
    struct entry *next;
};

static struct entry *weave(struct entry *a, struct entry *b)
{
    struct entry head, *last = &head;

    while (a != NULL && b != NULL) {
        if (a->rank <= b->rank) {
            last->next = a;
            a = a->next;
        } else {
            last->next = b;
            b = b->next;
        }
        last = last->next;
    }
    last->next = a != NULL ? a : b;
    return head.next;
}

static struct entry *cut_in_half(struct entry *first)
{
    struct entry *slow = first, *fast = first->next;

    while (fast != NULL && fast->next != NULL) {
        slow = slow->next;
        fast = fast->next->next;
    }
    fast = slow->next;
    slow->next = NULL;
    return fast;
}

// expect: proved
/*@ requires list(first, next);
    assigns  nodes(first, next)->next;
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(first, next));
*/
struct entry *sort_entries(struct entry *first)
{
    if (first == NULL || first->next == NULL)
        return first;
    struct entry *second = cut_in_half(first);
    return weave(sort_entries(first), sort_entries(second));
}

// expect: proved
/*@ requires list(first, next);
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(first, next));
*/
struct entry *sort_without_frame(struct entry *first)
{
    if (first == NULL || first->next == NULL)
        return first;
    struct entry *second = cut_in_half(first);
    first = sort_without_frame(first);
    second = sort_without_frame(second);
    return weave(first, second);
}

// expect: proved
/*@ requires list(first, next);
    assigns  nodes(first, next)->next;
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(first, next));
*/
struct entry *quick_sort(struct entry *first)
{
    struct entry *low = NULL, *high = NULL, *e, *after, **end;

    if (first == NULL)
        return NULL;
    for (e = first->next; e != NULL; e = after) {
        after = e->next;
        if (e->rank < first->rank) {
            e->next = low;
            low = e;
        } else {
            e->next = high;
            high = e;
        }
    }
    first->next = quick_sort(high);
    low = quick_sort(low);
    for (end = &low; *end != NULL; end = &(*end)->next)
        ;
    *end = first;
    return low;
}
