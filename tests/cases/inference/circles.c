/* Rings with and without a sentinel, singly and doubly linked. */
#include <stdlib.h>
#include <urcu/list.h>

struct player {
	int score;
	struct player *next;
};

// expect: proved
/*@ requires ring(p, next);
    ensures  \result \in \old(nodes(p, next)) && \result->next == \result;
    ensures  \freed(\old(nodes(p, next)) - {\result});
*/
struct player *josephus(struct player *p, int step)
{
	while (p->next != p) {
		for (int i = 1; i < step; i++)
			p = p->next;
		struct player *out = p->next;
		p->next = out->next;
		free(out);
	}
	return p;
}

// expect: proved
/*@ requires ring(p, next);
    ensures  ring(p, next) && nodes(p, next) == \old(nodes(p, next));
*/
void ring_reverse(struct player *p)
{
	struct player *prev = p, *cur = p->next;
	while (cur != p) {
		struct player *after = cur->next;
		cur->next = prev;
		prev = cur;
		cur = after;
	}
	p->next = prev;
}

// expect: proved
/*@ requires ring(p, next);
    ensures  \result == NULL ? \old(p->next) == p : ring(\result, next);
    ensures  nodes(\result, next) == \old(nodes(p, next)) - {p};
*/
struct player *ring_leave(struct player *p)
{
	struct player *before = p;
	while (before->next != p)
		before = before->next;
	before->next = p->next;
	return before == p ? NULL : before;
}

// expect: proved
/*@ requires ring(p, next);
    assigns  \nothing;
    ensures  \result \in nodes(p, next) && \forall q \in nodes(p, next); q->score <= \result->score;
*/
struct player *ring_best(struct player *p)
{
	struct player *best = p;
	for (struct player *q = p->next; q != p; q = q->next)
		if (q->score > best->score)
			best = q;
	return best;
}

// expect: proved
/*@ requires ring(p, next) && p->next != p;
    ensures  ring(p, next) && ring(\result, next) && disjoint(nodes(p, next), nodes(\result, next));
    ensures  nodes(p, next) + nodes(\result, next) == \old(nodes(p, next));
*/
struct player *ring_halve(struct player *p)
{
	struct player *slow = p, *fast = p;
	while (fast->next != p && fast->next->next != p) {
		fast = fast->next->next;
		slow = slow->next;
	}
	if (fast->next != p)
		fast = fast->next;
	struct player *second = slow->next;
	fast->next = second;
	slow->next = p;
	return second;
}

// expect: proved
/*@ requires n > 0;
    assigns  \nothing;
    ensures  ring(\result, next) && \fresh(nodes(\result, next));
*/
struct player *ring_make(int n)
{
	struct player *first = NULL, *last = NULL;
	for (int i = 0; i < n; i++) {
		struct player *p = malloc(sizeof *p);
		if (!p)
			exit(1);
		p->score = 0;
		if (!first)
			first = p;
		else
			last->next = p;
		last = p;
	}
	last->next = first;
	return first;
}

// expect: proved
/*@ requires ring(sentinel, next);
    ensures  ring(sentinel, next) && nodes(sentinel, next) <= \old(nodes(sentinel, next));
    ensures  \forall q \in nodes(sentinel, next) - {sentinel}; q->score > 0;
*/
void ring_filter(struct player *sentinel)
{
	struct player *p = sentinel;
	while (p->next != sentinel) {
		struct player *q = p->next;
		if (q->score > 0) {
			p = q;
		} else {
			p->next = q->next;
			free(q);
		}
	}
}

struct timer {
	long due;
	struct cds_list_head node;
};

/*@ define timers(h) = list_head(h, struct timer, node);
    define due(n) = container_of(n, struct timer, node)->due;
*/

// expect: proved
/*@ requires timers(h) && \valid(t) && &t->node \notin nodes(h, next);
    requires \forall n \in list_head_items(h); n->next != h ==> due(n) <= due(n->next);
    ensures  timers(h) && list_head_items(h) == \old(list_head_items(h)) + {&t->node};
    ensures  \forall n \in list_head_items(h); n->next != h ==> due(n) <= due(n->next);
*/
void timer_arm(struct cds_list_head *h, struct timer *t)
{
	struct timer *at;
	cds_list_for_each_entry_reverse(at, h, node)
		if (at->due <= t->due)
			break;
	cds_list_add(&t->node, &at->node);
}

// expect: proved
/*@ requires timers(h);
    ensures  timers(h) && list_head_items(h) == \old(list_head_items(h));
*/
void timers_reverse(struct cds_list_head *h)
{
	struct cds_list_head *pos, *tmp;
	cds_list_for_each_safe(pos, tmp, h)
		cds_list_move(pos, h);
}

// expect: proved
/*@ requires timers(h);
    ensures  timers(h) && list_head_items(h) <= \old(list_head_items(h));
    ensures  \forall n \in list_head_items(h); due(n) > now;
    ensures  \freed(\old(list_head_items(h)) - list_head_items(h));
*/
void timers_expire(struct cds_list_head *h, long now)
{
	struct timer *t, *tmp;
	CDS_LIST_HEAD(expired);
	cds_list_for_each_entry_safe(t, tmp, h, node)
		if (t->due <= now)
			cds_list_move(&t->node, &expired);
	while (!cds_list_empty(&expired)) {
		t = cds_list_first_entry(&expired, struct timer, node);
		cds_list_del(&t->node);
		free(t);
	}
}

// expect: proved
/*@ requires timers(h);
    ensures  timers(h) && \old(list_head_items(h)) <= list_head_items(h);
*/
int timers_add(struct cds_list_head *h, int n)
{
	while (n-- > 0) {
		struct timer *t = calloc(1, sizeof *t);
		if (!t)
			return -1;
		cds_list_add_tail(&t->node, h);
	}
	return 0;
}

// expect: proved
/*@ requires timers(h);
    ensures  timers(h) && list_head_items(h) == \old(list_head_items(h));
*/
void timers_sort(struct cds_list_head *h)
{
	CDS_LIST_HEAD(unsorted);
	cds_list_splice(h, &unsorted);
	CDS_INIT_LIST_HEAD(h);
	while (!cds_list_empty(&unsorted)) {
		struct timer *t = cds_list_entry(unsorted.next, struct timer, node), *at;
		cds_list_del(&t->node);
		cds_list_for_each_entry(at, h, node)
			if (at->due > t->due)
				break;
		cds_list_add_tail(&t->node, &at->node);
	}
}

// expect: proved
/*@ requires dring(h, next, prev);
    ensures  dring(h, next, prev) && nodes(h, next) == \old(nodes(h, next));
*/
void turn_around(struct cds_list_head *h)
{
	struct cds_list_head *p = h;
	do {
		struct cds_list_head *n = p->next;
		p->next = p->prev;
		p->prev = n;
		p = n;
	} while (p != h);
}

// expect: proved
/*@ requires timers(a) && timers(b) && disjoint(nodes(a, next), nodes(b, next));
    ensures  timers(a) && b->next == b;
    ensures  list_head_items(a) == \old(list_head_items(a) + list_head_items(b));
*/
void timers_merge(struct cds_list_head *a, struct cds_list_head *b)
{
	struct cds_list_head *at = a->next;
	while (!cds_list_empty(b)) {
		struct timer *t = cds_list_first_entry(b, struct timer, node);
		if (at != a && cds_list_entry(at, struct timer, node)->due <= t->due) {
			at = at->next;
		} else {
			cds_list_del(&t->node);
			cds_list_add_tail(&t->node, at);
		}
	}
}
