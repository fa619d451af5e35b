/* Each operation of TAILQ in sys/queue.h that has no loop keeps its list well formed, with the
 * right members in the right place. */
#include <stddef.h>
#include <sys/queue.h>

struct item {
    int value;
    TAILQ_ENTRY(item) link;
};
TAILQ_HEAD(head, item);

/*@ define ok(h) = tailq(h, link);
    define items(h) = tailq_items(h, link);
    define first(h) = h->tqh_first;
    define after(e) = e->link.tqe_next;
    define is_spare(e, h) = \valid(e) && e \notin items(h);
*/

/*@ requires \valid(head);
    ensures  ok(head) && items(head) == \empty;
*/
void tailq_init(struct head *head)
{
    TAILQ_INIT(head);
}

/*@ ensures  \result; */
int tailq_initializer(void)
{
    struct head head = TAILQ_HEAD_INITIALIZER(head);

    //@ assert ok(&head);
    return TAILQ_EMPTY(&head);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  first(head) == item && after(item) == \old(first(head));
*/
void tailq_insert_head(struct head *head, struct item *item)
{
    TAILQ_INSERT_HEAD(head, item, link);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(item) == NULL;
*/
void tailq_insert_tail(struct head *head, struct item *item)
{
    TAILQ_INSERT_TAIL(head, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(at) == item && after(item) == \old(after(at));
*/
void tailq_insert_after(struct head *head, struct item *at, struct item *item)
{
    TAILQ_INSERT_AFTER(head, at, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(item) == at;
*/
void tailq_insert_before(struct head *head, struct item *at, struct item *item)
{
    (void)head;
    TAILQ_INSERT_BEFORE(at, item, link);
}

/*@ requires ok(head) && item \in items(head);
    ensures  ok(head) && items(head) == \old(items(head)) - {item};
*/
void tailq_remove(struct head *head, struct item *item)
{
    TAILQ_REMOVE(head, item, link);
}

/*@ requires ok(head) && ok(other) && head != other && disjoint(items(head), items(other));
    ensures  ok(head) && items(head) == \old(items(head) + items(other));
    ensures  ok(other) && items(other) == \empty;
*/
void tailq_concat(struct head *head, struct head *other)
{
    TAILQ_CONCAT(head, other, link);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  \result <==> items(head) == \empty;
*/
int tailq_empty(struct head *head)
{
    return TAILQ_EMPTY(head);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  nodes(\result, link.tqe_next) == items(head);
*/
struct item *tailq_first(struct head *head)
{
    return TAILQ_FIRST(head);
}

/*@ requires ok(head) && item \in items(head);
    assigns  \nothing;
    ensures  \result == after(item) && {\result} <= items(head) - {item};
*/
struct item *tailq_next(struct head *head, struct item *item)
{
    (void)head;
    return TAILQ_NEXT(item, link);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  first(head) == NULL ==> \result == NULL;
    ensures  first(head) != NULL ==> \result \in items(head) && after(\result) == NULL;
*/
struct item *tailq_last(struct head *head)
{
    return TAILQ_LAST(head, head);
}

/*@ requires ok(head) && item \in items(head);
    assigns  \nothing;
    ensures  item == first(head) ==> \result == NULL;
    ensures  item != first(head) ==> \result \in items(head) && after(\result) == item;
*/
struct item *tailq_prev(struct head *head, struct item *item)
{
    (void)head;
    return TAILQ_PREV(item, head, link);
}
