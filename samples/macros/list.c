/* Each operation of LIST in sys/queue.h that has no loop keeps its list well formed, with the
 * right members in the right place. */
#include <stddef.h>
#include <sys/queue.h>

struct item {
    int value;
    LIST_ENTRY(item) link;
};
LIST_HEAD(head, item);

/*@ define ok(h) = bsd_list(h, link);
    define items(h) = bsd_list_items(h, link);
    define first(h) = h->lh_first;
    define after(e) = e->link.le_next;
    define is_spare(e, h) = \valid(e) && e \notin items(h);
*/

/*@ requires \valid(head);
    ensures  ok(head) && items(head) == \empty;
*/
void list_init(struct head *head)
{
    LIST_INIT(head);
}

/*@ ensures  \result; */
int list_initializer(void)
{
    struct head head = LIST_HEAD_INITIALIZER(head);

    //@ assert ok(&head);
    return LIST_EMPTY(&head);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  first(head) == item && after(item) == \old(first(head));
*/
void list_insert_head(struct head *head, struct item *item)
{
    LIST_INSERT_HEAD(head, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(at) == item && after(item) == \old(after(at));
*/
void list_insert_after(struct head *head, struct item *at, struct item *item)
{
    (void)head;
    LIST_INSERT_AFTER(at, item, link);
}

/*@ requires ok(head) && at \in items(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {item};
    ensures  after(item) == at;
*/
void list_insert_before(struct head *head, struct item *at, struct item *item)
{
    (void)head;
    LIST_INSERT_BEFORE(at, item, link);
}

/*@ requires ok(head) && item \in items(head);
    ensures  ok(head) && items(head) == \old(items(head)) - {item};
*/
void list_remove(struct head *head, struct item *item)
{
    (void)head;
    LIST_REMOVE(item, link);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  \result <==> items(head) == \empty;
*/
int list_empty(struct head *head)
{
    return LIST_EMPTY(head);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  nodes(\result, link.le_next) == items(head);
*/
struct item *list_first(struct head *head)
{
    return LIST_FIRST(head);
}

/*@ requires ok(head) && item \in items(head);
    assigns  \nothing;
    ensures  \result == after(item) && {\result} <= items(head) - {item};
*/
struct item *list_next(struct head *head, struct item *item)
{
    (void)head;
    return LIST_NEXT(item, link);
}
