/* Walks with a pointer to the link. */
#include <stdlib.h>

struct hook {
	int prio;
	struct hook *next;
};

/*@ define hooks(p) = nodes(p, next); */

// expect: proved
/*@ requires \valid(head) && list(*head, next) && h \in hooks(*head);
    ensures  list(*head, next) && hooks(*head) == \old(hooks(*head)) - {h};
*/
void hook_unregister(struct hook **head, struct hook *h)
{
	while (*head != h)
		head = &(*head)->next;
	*head = h->next;
}

/* The hook may not be registered. */
// expect: violated null-deref
/*@ requires \valid(head) && list(*head, next) && \valid(h); */
void hook_remove(struct hook **head, struct hook *h)
{
	struct hook **pp;

	for (pp = head; (*pp)->prio != h->prio; pp = &(*pp)->next)
		;
	*pp = (*pp)->next;
}

// expect: proved
/*@ requires \valid(head) && list(*head, next);
    requires \valid(h) && h \notin hooks(*head) && outside(head, {h});
    ensures  list(*head, next) && hooks(*head) == \old(hooks(*head)) + {h};
    ensures  h->next == NULL;
*/
void hook_append(struct hook **head, struct hook *h)
{
	struct hook **pp = head;

	while (*pp)
		pp = &(*pp)->next;
	h->next = NULL;
	*pp = h;
}

/* The hook after a removed one is never looked at. */
// expect: violated ensures
/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next) && (\forall h \in hooks(*head); h->prio >= 0);
*/
void hook_prune(struct hook **head)
{
	for (struct hook **pp = head; *pp; pp = &(*pp)->next) {
		struct hook *h = *pp;

		if (h->prio < 0) {
			*pp = h->next;
			free(h);
			if (!*pp)
				break;
		}
	}
}

// expect: proved
/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next) && list(\result, next) && disjoint(hooks(*head), hooks(\result));
    ensures  hooks(*head) + hooks(\result) == \old(hooks(*head));
    ensures  \forall h \in hooks(\result); h->prio == prio;
*/
struct hook *hook_extract(struct hook **head, int prio)
{
	struct hook *taken = NULL, *h;

	while ((h = *head) != NULL) {
		if (h->prio != prio) {
			head = &h->next;
			continue;
		}
		*head = h->next;
		h->next = taken;
		taken = h;
	}
	return taken;
}

// expect: violated use-after-free
/*@ requires \valid(head) && list(*head, next); */
void hook_clear(struct hook **head)
{
	while (*head) {
		struct hook *h = *head;

		*head = NULL;
		head = &h->next;
		free(h);
	}
}

static struct hook **find_link(struct hook **pp, int prio)
{
	while (*pp && (*pp)->prio != prio)
		pp = &(*pp)->next;
	return pp;
}

// expect: proved
/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next) && hooks(*head) <= \old(hooks(*head));
    ensures  \result == 0 ==> (\forall h \in hooks(*head); h->prio != prio);
*/
int hook_delete(struct hook **head, int prio)
{
	struct hook **pp = find_link(head, prio), *h = *pp;

	if (!h)
		return 0;
	*pp = h->next;
	free(h);
	return 1;
}

// expect: proved
/*@ requires list(first, next);
    ensures  list(\result, next) && hooks(\result) == \old(hooks(first));
*/
struct hook *hook_swap_pairs(struct hook *first)
{
	struct hook **pp = &first, *a, *b;

	while ((a = *pp) && (b = a->next)) {
		a->next = b->next;
		b->next = a;
		*pp = b;
		pp = &a->next;
	}
	return first;
}
