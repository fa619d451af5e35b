/* Windows of a terminal multiplexer, each on two lists of sys/queue.h. */
#include <sys/queue.h>
#include <stdlib.h>

struct window {
	unsigned		 id;
	TAILQ_ENTRY(window)	 entry;
	LIST_ENTRY(window)	 alert;
};
TAILQ_HEAD(windows, window);
LIST_HEAD(alerts, window);

struct session {
	struct window		*current;
	struct windows		 windows;
	struct alerts		 alerts;
};

/*@ define wins(s) = tailq_items(&s->windows, entry);
    define alerted(s) = bsd_list_items(&s->alerts, alert);
    define session_ok(s) = \valid(s) && tailq(&s->windows, entry) &&
                           bsd_list(&s->alerts, alert) && alerted(s) <= wins(s);
*/

// expect: proved
/*@ requires tailq(q, entry);
    ensures  tailq(q, entry);
    ensures  tailq_items(q, entry) == \old(tailq_items(q, entry)) - {\result};
    ensures  \result == NULL <==> \old(q->tqh_first) == NULL;
*/
struct window *
window_pop_last(struct windows *q)
{
	struct window	*w;

	if ((w = TAILQ_LAST(q, windows)) != NULL)
		TAILQ_REMOVE(q, w, entry);
	return (w);
}

// expect: proved
/*@ requires session_ok(s) && s->current \in wins(s);
    assigns  s->current;
    ensures  s->current \in wins(s);
*/
void
session_previous(struct session *s)
{
	struct window	*w = TAILQ_PREV(s->current, windows, entry);

	if (w == NULL)
		w = TAILQ_LAST(&s->windows, windows);
	s->current = w;
}

// expect: violated null-deref
/*@ requires tailq(q, entry) && w \in tailq_items(q, entry);
    ensures  tailq(q, entry);
*/
void
window_move_up(struct windows *q, struct window *w)
{
	struct window	*before = TAILQ_PREV(w, windows, entry);

	TAILQ_REMOVE(q, w, entry);
	TAILQ_INSERT_BEFORE(before, w, entry);
}

// expect: proved
/*@ requires session_ok(s) && w \in alerted(s);
    ensures  session_ok(s) && \freed(w);
    ensures  wins(s) == \old(wins(s)) - {w} && alerted(s) == \old(alerted(s)) - {w};
*/
void
window_destroy(struct session *s, struct window *w)
{
	LIST_REMOVE(w, alert);
	TAILQ_REMOVE(&s->windows, w, entry);
	free(w);
}

/* The window may be alerted already. */
// expect: violated ensures
/*@ requires session_ok(s) && w \in wins(s);
    ensures  session_ok(s) && w \in alerted(s);
*/
void
window_alert(struct session *s, struct window *w)
{
	LIST_INSERT_HEAD(&s->alerts, w, alert);
}

/* A head cannot be moved by copying it: the first window points back at the old one. */
// expect: violated ensures
/*@ requires \valid(to) && tailq(from, entry) && to != from;
    ensures  tailq(to, entry) && tailq_items(to, entry) == \old(tailq_items(from, entry));
*/
void
windows_move(struct windows *to, struct windows *from)
{
	*to = *from;
	TAILQ_INIT(from);
}

// expect: proved
/*@ ensures \result != NULL ==> \fresh(\result) && session_ok(\result) && wins(\result) == \empty;
*/
struct session *
session_create(void)
{
	struct session	*s;

	if ((s = calloc(1, sizeof *s)) == NULL)
		return (NULL);
	TAILQ_INIT(&s->windows);
	return (s);
}

/* Zeroes make an empty LIST, but not an empty TAILQ. */
// expect: violated null-deref
/*@ requires \valid(w); */
struct session *
session_create_with(struct window *w)
{
	struct session	*s;

	if ((s = calloc(1, sizeof *s)) == NULL)
		return (NULL);
	TAILQ_INSERT_TAIL(&s->windows, w, entry);
	return (s);
}
