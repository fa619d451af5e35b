/* Timers chained through pointers to links. */
#include <stdlib.h>

struct timer {
	unsigned long expires;
	struct timer *next;
};

struct wheel {
	int armed;
	struct timer *soon, *late;
};

/*@ define chain(p) = nodes(p, next);
    define link_of(pp, head) = pp == head || (\exists t \in chain(*head); pp == &t->next);
*/

// expect: proved
/*@ requires \valid(head) && list(*head, next) && link_of(pp, head) && *pp != NULL;
    ensures  list(*head, next) && \result == \old(*pp);
    ensures  chain(*head) == \old(chain(*head)) - {\result};
*/
struct timer *timer_unlink(struct timer **head, struct timer **pp)
{
	struct timer *t = *pp;

	*pp = t->next;
	t->next = NULL;
	return t;
}

/* Nothing says that the link belongs to this chain. */
// expect: violated ensures
/*@ requires \valid(head) && list(*head, next) && \valid(pp) && *pp \in chain(*head);
    ensures  chain(*head) == \old(chain(*head) - {*pp});
*/
void timer_skip(struct timer **head, struct timer **pp)
{
	*pp = (*pp)->next;
}

// expect: proved
/*@ requires \valid(w) && list(w->soon, next) && list(w->late, next);
    requires disjoint(chain(w->soon), chain(w->late));
    requires \valid(t) && t \notin chain(w->soon) + chain(w->late);
    ensures  list(w->soon, next) && list(w->late, next);
    ensures  disjoint(chain(w->soon), chain(w->late));
    ensures  t \in (t->expires < 256 ? chain(w->soon) : chain(w->late));
*/
void wheel_add(struct wheel *w, struct timer *t)
{
	struct timer **slot = t->expires < 256 ? &w->soon : &w->late;

	t->next = *slot;
	*slot = t;
	w->armed = 1;
}

static void push(struct timer **where, struct timer *t)
{
	t->next = *where;
	*where = t;
}

// expect: proved
/*@ requires \valid(a) && \valid(b) && a != b;
    ensures  list(\result, next) && chain(\result) == {a, b} && \result == b;
*/
struct timer *timer_pair(struct timer *a, struct timer *b)
{
	struct timer *local = NULL;

	push(&local, a);
	push(&local, b);
	return local;
}

/* One head may be handed in twice. */
// expect: violated ensures
/*@ requires \valid(dst) && \valid(src) && list(*src, next);
    ensures  chain(*dst) == \old(chain(*src));
*/
void timer_hand_over(struct timer **dst, struct timer **src)
{
	*dst = *src;
	*src = NULL;
}

/* The place for the answer may be a link of the chain. */
// expect: violated ensures
/*@ requires list(first, next) && first != NULL && \valid(out);
    ensures  list(first, next);
*/
void timer_peek(struct timer *first, struct timer **out)
{
	*out = first;
}

// expect: proved
/*@ requires list(first, next) && first != NULL && \valid(out) && outside(out, chain(first));
    assigns  *out;
    ensures  list(first, next) && *out == first->next;
    ensures  \unchanged(chain(first));
*/
void timer_peek_second(struct timer *first, struct timer **out)
{
	*out = first->next;
}

// expect: violated use-after-free
/*@ requires \valid(head) && list(*head, next) && *head != NULL;
*/
int timer_cancel_first(struct timer **head)
{
	struct timer **rest = &(*head)->next;

	free(*head);
	*head = *rest;
	return 0;
}
