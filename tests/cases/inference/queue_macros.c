/* The loops of sys/queue.h, as a network daemon has them. */
#include <sys/queue.h>
#include <stdlib.h>

#define TAILQ_FOREACH_SAFE(var, head, field, tvar)			\
	for ((var) = TAILQ_FIRST(head);					\
	    (var) != NULL && ((tvar) = TAILQ_NEXT(var, field), 1);	\
	    (var) = (tvar))

struct peer {
	TAILQ_ENTRY(peer)	 entry;
	int			 idle;
};
TAILQ_HEAD(peers, peer);

struct route {
	int			 metric;
	SLIST_ENTRY(route)	 next;
};
SLIST_HEAD(routes, route);

struct update {
	STAILQ_ENTRY(update)	 q;
	int			 seq;
};
STAILQ_HEAD(updates, update);

// expect: proved
/*@ requires tailq(h, entry);
    ensures  tailq(h, entry) && tailq_items(h, entry) == \empty;
    ensures  \freed(\old(tailq_items(h, entry)));
*/
void
peers_clear(struct peers *h)
{
	struct peer	*p;

	while ((p = TAILQ_FIRST(h)) != NULL) {
		TAILQ_REMOVE(h, p, entry);
		free(p);
	}
}

// expect: proved
/*@ requires tailq(h, entry);
    ensures  tailq(h, entry) && tailq_items(h, entry) <= \old(tailq_items(h, entry));
    ensures  \forall p \in tailq_items(h, entry); !p->idle;
*/
void
peers_expire(struct peers *h)
{
	struct peer	*p, *tmp;

	TAILQ_FOREACH_SAFE(p, h, entry, tmp) {
		if (p->idle) {
			TAILQ_REMOVE(h, p, entry);
			free(p);
		}
	}
}

/* Once a peer has moved, the walk goes on in the other queue. */
// expect: violated ensures
/*@ requires tailq(h, entry) && tailq(idle, entry) && h != idle;
    requires disjoint(tailq_items(h, entry), tailq_items(idle, entry));
    ensures  \forall p \in tailq_items(h, entry); !p->idle;
*/
void
peers_park(struct peers *h, struct peers *idle)
{
	struct peer	*p;

	TAILQ_FOREACH(p, h, entry) {
		if (p->idle) {
			TAILQ_REMOVE(h, p, entry);
			TAILQ_INSERT_TAIL(idle, p, entry);
		}
	}
}

// expect: proved
/*@ requires tailq(h, entry) && \valid(n) && n \notin tailq_items(h, entry);
    ensures  tailq(h, entry) && tailq_items(h, entry) == \old(tailq_items(h, entry)) + {n};
*/
void
peers_insert(struct peers *h, struct peer *n)
{
	struct peer	*p;

	TAILQ_FOREACH(p, h, entry)
		if (p->idle > n->idle)
			break;
	if (p == NULL)
		TAILQ_INSERT_TAIL(h, n, entry);
	else
		TAILQ_INSERT_BEFORE(p, n, entry);
}

// expect: proved
/*@ requires tailq(h, entry);
    assigns  \nothing;
    ensures  \result == NULL || (\result \in tailq_items(h, entry) && \result->idle);
*/
struct peer *
peers_last_idle(struct peers *h)
{
	struct peer	*p;

	TAILQ_FOREACH_REVERSE(p, h, peers, entry)
		if (p->idle)
			return (p);
	return (NULL);
}

// expect: proved
/*@ requires slist(h, next) && r \in slist_items(h, next);
    ensures  slist(h, next) && slist_items(h, next) == \old(slist_items(h, next)) - {r};
*/
void
route_withdraw(struct routes *h, struct route *r)
{
	SLIST_REMOVE(h, r, route, next);
	free(r);
}

// expect: violated null-deref
/*@ requires slist(h, next) && \valid(r); */
void
route_forget(struct routes *h, struct route *r)
{
	SLIST_REMOVE(h, r, route, next);
}

// expect: proved
/*@ requires stailq(h, q) && u \in stailq_items(h, q);
    ensures  stailq(h, q) && stailq_items(h, q) == \old(stailq_items(h, q)) - {u};
*/
void
update_cancel(struct updates *h, struct update *u)
{
	STAILQ_REMOVE(h, u, update, q);
}

/* Unlinking by hand forgets the tail. */
// expect: violated ensures
/*@ requires stailq(h, q);
    ensures  stailq(h, q);
*/
void
update_coalesce(struct updates *h)
{
	struct update	*u, *dup;

	STAILQ_FOREACH(u, h, q) {
		dup = STAILQ_NEXT(u, q);
		if (dup != NULL && dup->seq == u->seq) {
			STAILQ_NEXT(u, q) = STAILQ_NEXT(dup, q);
			free(dup);
		}
	}
}
