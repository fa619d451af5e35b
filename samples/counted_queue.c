/* A queue that keeps its length, and code that trusts it. `\card` is the size of a set. */
#include <stdlib.h>

struct packet {
    struct packet *next;
    int bytes;
};

struct queue {
    struct packet *head, *tail;
    size_t length;
};

/*@ define packets(q) = nodes(q->head, next);
    define queue_ok(q) = \valid(q) && list(q->head, next) && q->length == \card(packets(q))
        && (q->head != NULL ==> q->tail \in packets(q) && q->tail->next == NULL);
*/

/*@ requires queue_ok(q) && \valid(p) && p \notin packets(q);
    ensures  queue_ok(q) && packets(q) == \old(packets(q)) + {p};
*/
void queue_put(struct queue *q, struct packet *p)
{
    p->next = NULL;
    if (q->length++ == 0)
        q->head = p;
    else
        q->tail->next = p;
    q->tail = p;
}

/* The walk needs no test for NULL, since the length is right. */
/*@ requires queue_ok(q) && i < q->length;
    assigns  \nothing;
    ensures  \result \in packets(q) && \card(segment(q->head, \result, next)) == i;
*/
struct packet *queue_at(const struct queue *q, size_t i)
{
    struct packet *p = q->head;

    while (i-- > 0)
        p = p->next;
    return p;
}

/* BUG: the packets that are dropped are still counted. */
/*@ requires queue_ok(q) && keep > 0;
    ensures  queue_ok(q);
*/
void queue_truncate(struct queue *q, size_t keep)
{
    if (q->length <= keep)
        return;
    q->tail = queue_at(q, keep - 1);
    while (q->tail->next != NULL) {
        struct packet *dropped = q->tail->next;

        q->tail->next = dropped->next;
        free(dropped);
    }
}
