/* A ring with a sentinel, in the style of the Linux kernel, and a count of its waiters. */
#include <stddef.h>

struct link {
    struct link *next, *prev;
};

struct wait_queue {
    struct link head;
    unsigned long waiting;
};

/*@ define waiters(q) = nodes(&q->head, next) - {&q->head};
    define queue_ok(q) = \valid(q) && dring(&q->head, next, prev) && q->waiting == \card(waiters(q));
*/

// expect: proved
/*@ requires queue_ok(q) && \valid(w) && w \notin nodes(&q->head, next);
    ensures  queue_ok(q) && q->waiting == \old(q->waiting) + 1;
*/
void wait_add(struct wait_queue *q, struct link *w)
{
    w->prev = q->head.prev;
    w->next = &q->head;
    q->head.prev->next = w;
    q->head.prev = w;
    q->waiting++;
}

// expect: proved
/*@ requires queue_ok(q) && w \in waiters(q);
    ensures  queue_ok(q) && w \notin waiters(q);
*/
void wait_remove(struct wait_queue *q, struct link *w)
{
    w->prev->next = w->next;
    w->next->prev = w->prev;
    q->waiting--;
}

// expect: violated ensures
/*@ requires queue_ok(q);
    ensures  queue_ok(q);
*/
struct link *wait_wake_one(struct wait_queue *q)
{
    struct link *w = q->head.next;
    w->prev->next = w->next;
    w->next->prev = w->prev;
    q->waiting--;
    return w;
}

// expect: proved
/*@ requires dring(head, next, prev);
    assigns  \nothing;
    ensures  \result == \card(nodes(head, next)) - 1;
*/
size_t ring_count(const struct link *head)
{
    size_t n = 0;
    for (const struct link *pos = head->next; pos != head; pos = pos->next)
        n++;
    return n;
}

// expect: proved
/*@ requires queue_ok(q) && i < q->waiting;
    assigns  \nothing;
    ensures  \result \in waiters(q);
*/
struct link *wait_from_back(struct wait_queue *q, unsigned long i)
{
    struct link *w = q->head.prev;
    for (; i; i--)
        w = w->prev;
    return w;
}
