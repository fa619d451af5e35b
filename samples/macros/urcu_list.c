/* Each operation of liburcu's urcu/list.h that has no loop keeps its ring well formed, with the
 * right members in the right place. The Linux kernel's list_head works the same way. */
#include <urcu/list.h>

struct item {
    int value;
    struct cds_list_head link;
};

/*@ define ok(h) = list_head(h, struct item, link);
    define items(h) = list_head_items(h);
    define is_member(e, h) = \valid(e) && &e->link \in items(h);
    define is_spare(e, h) = \valid(e) && &e->link \notin nodes(h, next);
    define is_alone(e) = e->link.next == &e->link && e->link.prev == &e->link;
    define apart(g, h) = disjoint(nodes(g, next), nodes(h, next));
*/

/*@ requires \valid(head);
    ensures  ok(head) && items(head) == \empty;
*/
void ring_init(struct cds_list_head *head)
{
    CDS_INIT_LIST_HEAD(head);
}

/*@ ensures  \result; */
int ring_initializers(void)
{
    CDS_LIST_HEAD(declared);
    struct cds_list_head assigned = CDS_LIST_HEAD_INIT(assigned);

    //@ assert ok(&declared) && ok(&assigned);
    return cds_list_empty(&declared) && cds_list_empty(&assigned);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {&item->link};
    ensures  head->next == &item->link;
*/
void ring_add(struct cds_list_head *head, struct item *item)
{
    cds_list_add(&item->link, head);
}

/*@ requires ok(head) && is_spare(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) + {&item->link};
    ensures  head->prev == &item->link;
*/
void ring_add_tail(struct cds_list_head *head, struct item *item)
{
    cds_list_add_tail(&item->link, head);
}

/*@ requires ok(head) && is_member(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) - {&item->link};
*/
void ring_del(struct cds_list_head *head, struct item *item)
{
    (void)head;
    cds_list_del(&item->link);
}

/*@ requires ok(head) && is_member(item, head);
    ensures  ok(head) && items(head) == \old(items(head)) - {&item->link};
    ensures  is_alone(item);
*/
void ring_del_init(struct cds_list_head *head, struct item *item)
{
    (void)head;
    cds_list_del_init(&item->link);
}

/*@ requires ok(from) && ok(to) && apart(from, to) && is_member(item, from);
    ensures  ok(from) && items(from) == \old(items(from)) - {&item->link};
    ensures  ok(to) && items(to) == \old(items(to)) + {&item->link};
    ensures  to->next == &item->link;
*/
void ring_move(struct cds_list_head *from, struct cds_list_head *to, struct item *item)
{
    (void)from;
    cds_list_move(&item->link, to);
}

/*@ requires ok(head) && is_member(out, head) && is_spare(in, head);
    ensures  ok(head) && items(head) == \old(items(head)) - {&out->link} + {&in->link};
    ensures  in->link.next == \old(out->link.next);
*/
void ring_replace(struct cds_list_head *head, struct item *out, struct item *in)
{
    (void)head;
    cds_list_replace(&out->link, &in->link);
}

/*@ requires ok(head) && is_member(out, head) && is_spare(in, head);
    ensures  ok(head) && items(head) == \old(items(head)) - {&out->link} + {&in->link};
    ensures  in->link.next == \old(out->link.next) && is_alone(out);
*/
void ring_replace_init(struct cds_list_head *head, struct item *out, struct item *in)
{
    (void)head;
    cds_list_replace_init(&out->link, &in->link);
}

/* Nothing is promised of `other`: its head still points at the members that it gave away. */
/*@ requires ok(head) && ok(other) && apart(head, other);
    ensures  ok(head) && items(head) == \old(items(head) + items(other));
*/
void ring_splice(struct cds_list_head *head, struct cds_list_head *other)
{
    cds_list_splice(other, head);
}

/*@ requires ok(head);
    assigns  \nothing;
    ensures  \result <==> items(head) == \empty;
*/
int ring_empty(struct cds_list_head *head)
{
    return cds_list_empty(head);
}

/*@ requires ok(head) && link \in items(head);
    assigns  \nothing;
    ensures  \valid(\result) && &\result->link == link;
*/
struct item *ring_entry(struct cds_list_head *head, struct cds_list_head *link)
{
    (void)head;
    return cds_list_entry(link, struct item, link);
}

/*@ requires ok(head) && items(head) != \empty;
    assigns  \nothing;
    ensures  is_member(\result, head) && &\result->link == head->next;
*/
struct item *ring_first_entry(struct cds_list_head *head)
{
    return cds_list_first_entry(head, struct item, link);
}
