/* Lists behind a header that also keeps the tail, as container libraries have them. */
#include <stdlib.h>

typedef struct item {
	struct item *prev, *next;
	int id;
} item_t;

typedef struct {
	item_t *head, *tail;
	size_t size;
} deque_t;

/*@ define items(d) = nodes(d->head, next);
    define deque(d) = \valid(d) && dlist(d->head, next, prev) &&
        (d->head == NULL ? d->tail == NULL
                         : d->head->prev == NULL && d->tail \in items(d) && d->tail->next == NULL);
*/

static void deque_unlink(deque_t *d, item_t *it)
{
	if (it->prev) it->prev->next = it->next; else d->head = it->next;
	if (it->next) it->next->prev = it->prev; else d->tail = it->prev;
	d->size--;
}

static void deque_push(deque_t *d, item_t *it)
{
	it->next = NULL;
	it->prev = d->tail;
	if (d->tail) d->tail->next = it; else d->head = it;
	d->tail = it;
	d->size++;
}

// expect: proved
/*@ requires deque(d);
    ensures  deque(d) && items(d) <= \old(items(d));
    ensures  \forall i \in \old(items(d)); \old(i->id) == id ? \freed(i) : i \in items(d);
*/
void deque_erase(deque_t *d, int id)
{
	item_t *it = d->head;
	while (it) {
		item_t *next = it->next;
		if (it->id == id) {
			deque_unlink(d, it);
			free(it);
		}
		it = next;
	}
}

// expect: proved
/*@ requires deque(d);
    ensures  deque(d) && items(d) == \old(items(d));
    ensures  d->head == \old(d->tail) && d->tail == \old(d->head);
*/
void deque_reverse(deque_t *d)
{
	item_t *it, *t;
	for (it = d->head; it; it = it->prev) {
		t = it->next;
		it->next = it->prev;
		it->prev = t;
	}
	t = d->head;
	d->head = d->tail;
	d->tail = t;
}

// expect: proved
/*@ requires deque(from) && deque(to) && from != to && disjoint(items(from), items(to));
    ensures  deque(from) && deque(to) && disjoint(items(from), items(to));
    ensures  items(from) + items(to) == \old(items(from) + items(to));
    ensures  \forall i \in items(from); i->id >= limit;
*/
void deque_move_below(deque_t *from, deque_t *to, int limit)
{
	for (item_t *it = from->head, *next; it; it = next) {
		next = it->next;
		if (it->id < limit) {
			deque_unlink(from, it);
			deque_push(to, it);
		}
	}
}

// expect: proved
/*@ requires deque(d);
    assigns  \nothing;
    ensures  \result != NULL ==> deque(\result) && \fresh(\result) && \fresh(items(\result));
*/
deque_t *deque_dup(const deque_t *d)
{
	deque_t *copy = calloc(1, sizeof *copy);
	if (!copy)
		return NULL;
	for (item_t *it = d->head; it; it = it->next) {
		item_t *n = malloc(sizeof *n);
		if (!n) {
			while ((n = copy->head)) {
				copy->head = n->next;
				free(n);
			}
			free(copy);
			return NULL;
		}
		n->id = it->id;
		deque_push(copy, n);
	}
	return copy;
}

// expect: proved
/*@ requires deque(d);
    ensures  deque(d) && items(d) <= \old(items(d)) && \freed(\old(items(d)) - items(d));
*/
void deque_trim(deque_t *d, size_t most)
{
	while (d->size > most && d->tail) {
		item_t *last = d->tail;
		deque_unlink(d, last);
		free(last);
	}
}

// expect: proved
/*@ requires deque(d) && \valid(n) && n \notin items(d);
    requires \forall i \in items(d); i->next ==> i->id <= i->next->id;
    ensures  deque(d) && items(d) == \old(items(d)) + {n};
    ensures  \forall i \in items(d); i->next ==> i->id <= i->next->id;
*/
void deque_insert_from_back(deque_t *d, item_t *n)
{
	item_t *at = d->tail;
	while (at && at->id > n->id)
		at = at->prev;
	n->prev = at;
	n->next = at ? at->next : d->head;
	if (n->next) n->next->prev = n; else d->tail = n;
	if (at) at->next = n; else d->head = n;
}

// expect: proved
/*@ requires deque(d);
    assigns  \nothing;
    ensures  \result == NULL ? \forall i \in items(d); i->id != id : \result \in items(d);
*/
item_t *deque_rfind(deque_t *d, int id)
{
	item_t *it = d->tail;
	while (it != NULL && it->id != id)
		it = it->prev;
	return it;
}

// expect: proved
/*@ requires deque(d);
    assigns  \nothing;
*/
int deque_is_symmetric(deque_t *d)
{
	item_t *l = d->head, *r = d->tail;
	while (l != r) {
		if (l->id != r->id)
			return 0;
		if (l->next == r)
			break;
		l = l->next;
		r = r->prev;
	}
	return 1;
}

// expect: proved
/*@ requires deque(d);
    ensures  deque(d) && items(d) == \old(items(d));
*/
void deque_sort(deque_t *d)
{
	for (item_t *it = d->head, *next; it; it = next) {
		item_t *at = it;
		next = it->next;
		while (at->prev && at->prev->id > it->id)
			at = at->prev;
		if (at == it)
			continue;
		deque_unlink(d, it);
		it->prev = at->prev;
		it->next = at;
		if (at->prev) at->prev->next = it; else d->head = it;
		at->prev = it;
	}
}

// expect: proved
/*@ requires deque(d);
    ensures  deque(d) && items(d) == \old(items(d));
*/
void deque_rotate(deque_t *d, int steps)
{
	while (steps-- > 0 && d->head) {
		item_t *first = d->head;
		deque_unlink(d, first);
		deque_push(d, first);
	}
}

struct msg {
	struct msg *link;
	int urgent;
};

struct fifo {
	struct msg *first;
	struct msg **end;
};

/*@ define msgs(q) = nodes(q->first, link);
    define fifo(q) = \valid(q) && list(q->first, link) &&
        (q->first == NULL ==> q->end == &q->first) &&
        (\forall m \in msgs(q); m->link == NULL ==> q->end == &m->link);
*/

// expect: proved
/*@ requires fifo(q);
    ensures  fifo(q) && \forall m \in msgs(q); m->urgent;
    ensures  \freed(\old(msgs(q)) - msgs(q));
*/
void fifo_keep_urgent(struct fifo *q)
{
	struct msg **at = &q->first, *m;
	while ((m = *at) != NULL) {
		if (m->urgent) {
			at = &m->link;
			continue;
		}
		*at = m->link;
		free(m);
	}
	q->end = at;
}

// expect: proved
/*@ requires fifo(q);
    ensures  fifo(q) && msgs(q) == \old(msgs(q));
*/
void fifo_reverse(struct fifo *q)
{
	struct msg *m = q->first;
	q->first = NULL;
	q->end = m ? &m->link : &q->first;
	while (m) {
		struct msg *after = m->link;
		m->link = q->first;
		q->first = m;
		m = after;
	}
}

// expect: proved
/*@ requires fifo(q) && list(more, link) && disjoint(msgs(q), nodes(more, link));
    ensures  fifo(q) && msgs(q) == \old(msgs(q) + nodes(more, link));
*/
void fifo_extend(struct fifo *q, struct msg *more)
{
	*q->end = more;
	while (*q->end)
		q->end = &(*q->end)->link;
}

static struct msg *pool, *active;

// expect: proved
/*@ requires list(pool, link) && list(active, link) && disjoint(nodes(pool, link), nodes(active, link));
    ensures  list(pool, link) && list(active, link) && disjoint(nodes(pool, link), nodes(active, link));
    ensures  nodes(pool, link) + nodes(active, link) == \old(nodes(pool, link) + nodes(active, link));
    ensures  \forall m \in nodes(active, link); m->urgent;
*/
void recycle(void)
{
	struct msg *prev = NULL, *m = active;
	while (m) {
		struct msg *after = m->link;
		if (m->urgent) {
			prev = m;
		} else {
			if (prev)
				prev->link = after;
			else
				active = after;
			m->link = pool;
			pool = m;
		}
		m = after;
	}
}

/*@ requires fifo(q);
    assigns  q->first, q->end;
    ensures  fifo(q) && \result == \old(q->first) && msgs(q) == \old(msgs(q)) - {\result};
*/
struct msg *fifo_pop(struct fifo *q);

/*@ requires fifo(q) && \valid(m) && m \notin msgs(q);
    assigns  q->first, q->end, msgs(q)->link, m->link;
    ensures  fifo(q) && msgs(q) == \old(msgs(q)) + {m};
*/
void fifo_push(struct fifo *q, struct msg *m);

// expect: proved
/*@ requires fifo(q);
    ensures  fifo(q) && q->first == NULL && \freed(\old(msgs(q)));
*/
void fifo_drain(struct fifo *q)
{
	struct msg *m;
	while ((m = fifo_pop(q)))
		free(m);
}

// expect: proved
/*@ requires fifo(a) && fifo(b) && a != b && disjoint(msgs(a), msgs(b));
    ensures  fifo(a) && fifo(b) && msgs(a) == \empty && msgs(b) == \old(msgs(a) + msgs(b));
*/
void fifo_transfer(struct fifo *a, struct fifo *b)
{
	for (struct msg *m; (m = fifo_pop(a)) != NULL;)
		fifo_push(b, m);
}
