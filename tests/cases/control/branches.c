/* Forty branches in a row, which have 2^40 paths. */
#include <stddef.h>

struct node {
    struct node *next;
    unsigned long seen;
};

#define FIVE(step, i) step(i) step(i + 1) step(i + 2) step(i + 3) step(i + 4)
#define TWENTY(step, i) FIVE(step, i) FIVE(step, i + 5) FIVE(step, i + 10) FIVE(step, i + 15)
#define FORTY(step) TWENTY(step, 0) TWENTY(step, 20)

#define NOTE(i)                                                                                    \
    if (flags >> (i) & 1)                                                                          \
        n->seen++;                                                                                 \
    else                                                                                           \
        head->seen = (i);

#define FLIP(i)                                                                                    \
    if (flags >> (i) & 1) {                                                                        \
        struct node *other = a;                                                                    \
        a = b;                                                                                     \
        b = other;                                                                                 \
    }

#define TOGGLE(i)                                                                                  \
    if (flags >> (i) & 1)                                                                          \
        n->next = head;                                                                            \
    else if (head != NULL)                                                                         \
        n->next = head->next;

// expect: proved
/*@ requires list(head, next) && head != NULL && \valid(n) && n \notin nodes(head, next);
    ensures  list(n, next);
*/
void count_flags(struct node *head, struct node *n, unsigned long long flags)
{
    FORTY(NOTE)
    n->next = head;
}

// expect: proved
/*@ requires \valid(a) && \valid(b) && a != b;
    ensures  list(\result, next);
*/
struct node *order_pair(struct node *a, struct node *b, unsigned long long flags)
{
    FORTY(FLIP)
    a->next = b;
    b->next = NULL;
    return a;
}

// expect: proved
/*@ requires list(head, next) && \valid(n) && n \notin nodes(head, next) && n->next == NULL;
    ensures  list(n, next);
*/
void choose_successor(struct node *head, struct node *n, unsigned long long flags)
{
    FORTY(TOGGLE)
}

// expect: violated ensures
/*@ requires \valid(a) && \valid(b);
    ensures  list(\result, next);
*/
struct node *order_aliases(struct node *a, struct node *b, unsigned long long flags)
{
    FORTY(FLIP)
    b->next = NULL;
    a->next = b;
    return a;
}

/* Each way through fails, on inputs that grow and shrink again as they are completed. */
// expect: violated ensures
//@ requires \valid(a) && \valid(b) && a != b;
//@ ensures list(\result, next);
struct node *pick_unlinked(struct node *a, struct node *b, unsigned long long flags)
{
    FORTY(FLIP)
    return a;
}
