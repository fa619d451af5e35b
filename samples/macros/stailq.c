/* Each operation of STAILQ in sys/queue.h that has no loop keeps its list well formed, with the
 * right members in the right place. */
#include <stddef.h>
#include <sys/queue.h>

struct item {
    int value;
    STAILQ_ENTRY(item) link;
};
STAILQ_HEAD(head, item);

/*@ define ok(h) = stailq(h, link);
    define items(h) = stailq_items(h, link);
    define first(h) = h->stqh_first;
    define after(e) = e->link.stqe_next;
    define is_spare(e, h) = \valid(e) && e \notin items(h);
*/

/*@ requires \valid(head);
    ensures  ok(head) && items(head) == \empty;
*/
void stailq_init(struct head *head)
{
    STAILQ_INIT(head);
}

/*@ ensures  \result; */
int stailq_initializer(void)
{
    struct head head = STAILQ_HEAD_INITIALIZER(head);

    //@ assert ok(&head);
    return STAILQ_EMPTY(&head);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  first(head) == item && after(item) == \old(first(head));
*/
void stailq_insert_head(struct head *head, struct item *item)
{
    STAILQ_INSERT_HEAD(head, item, link);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(item) == NULL;
*/
void stailq_insert_tail(struct head *head, struct item *item)
{
    STAILQ_INSERT_TAIL(head, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(at) == item && after(item) == \old(after(at));
*/
void stailq_insert_after(struct head *head, struct item *at, struct item *item)
{
    STAILQ_INSERT_AFTER(head, at, item, link);
}

/*@ requires ok(head) && first(head) != NULL;
    ensures  ok(head) && items(head) == \old(items(head) - {first(head)});
*/
void stailq_remove_head(struct head *head)
{
    STAILQ_REMOVE_HEAD(head, link);
}

/*@ requires ok(head) && ok(other) && head != other && disjoint(items(head), items(other));
    ensures  ok(head) && items(head) == \old(items(head) + items(other));
    ensures  ok(other) && items(other) == \empty;
*/
void stailq_concat(struct head *head, struct head *other)
{
    STAILQ_CONCAT(head, other);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  \result <==> items(head) == \empty;
*/
int stailq_empty(struct head *head)
{
    return STAILQ_EMPTY(head);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  nodes(\result, link.stqe_next) == items(head);
*/
struct item *stailq_first(struct head *head)
{
    return STAILQ_FIRST(head);
}

/*@ requires ok(head) && item \in items(head);
    assigns  \nothing;
    ensures  \result == after(item) && {\result} <= items(head) - {item};
*/
struct item *stailq_next(struct head *head, struct item *item)
{
    (void)head;
    return STAILQ_NEXT(item, link);
}
