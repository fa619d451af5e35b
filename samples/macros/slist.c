/* Each operation of SLIST in sys/queue.h that has no loop keeps its list well formed, with the
 * right members in the right place. */
#include <stddef.h>
#include <sys/queue.h>

struct item {
    int value;
    SLIST_ENTRY(item) link;
};
SLIST_HEAD(head, item);

/*@ define ok(h) = slist(h, link);
    define items(h) = slist_items(h, link);
    define first(h) = h->slh_first;
    define after(e) = e->link.sle_next;
    define is_spare(e, h) = \valid(e) && e \notin items(h);
*/

/*@ requires \valid(head);
    ensures  ok(head) && items(head) == \empty;
*/
void slist_init(struct head *head)
{
    SLIST_INIT(head);
}

/*@ ensures  \result; */
int slist_initializer(void)
{
    struct head head = SLIST_HEAD_INITIALIZER(head);

    //@ assert ok(&head);
    return SLIST_EMPTY(&head);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  first(head) == item && after(item) == \old(first(head));
*/
void slist_insert_head(struct head *head, struct item *item)
{
    SLIST_INSERT_HEAD(head, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(at) == item && after(item) == \old(after(at));
*/
void slist_insert_after(struct head *head, struct item *at, struct item *item)
{
    (void)head;
    SLIST_INSERT_AFTER(at, item, link);
}

/*@ requires ok(head) && first(head) != NULL;
    ensures  ok(head) && items(head) == \old(items(head) - {first(head)});
*/
void slist_remove_head(struct head *head)
{
    SLIST_REMOVE_HEAD(head, link);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  \result <==> items(head) == \empty;
*/
int slist_empty(struct head *head)
{
    return SLIST_EMPTY(head);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  nodes(\result, link.sle_next) == items(head);
*/
struct item *slist_first(struct head *head)
{
    return SLIST_FIRST(head);
}

/*@ requires ok(head) && item \in items(head);
    assigns  \nothing;
    ensures  \result == after(item) && {\result} <= items(head) - {item};
*/
struct item *slist_next(struct head *head, struct item *item)
{
    (void)head;
    return SLIST_NEXT(item, link);
}
