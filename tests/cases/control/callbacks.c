/* A scheduler whose policy is a table of functions. */
#include <stdlib.h>

struct work {
	struct work *next;
	int urgent;
};

typedef struct work *(*enqueue_fn)(struct work *queue, struct work *w);

static struct work *put_first(struct work *queue, struct work *w)
{
	w->next = queue;
	return w;
}

static struct work *put_second(struct work *queue, struct work *w)
{
	if (!queue)
		return put_first(queue, w);
	w->next = queue->next;
	queue->next = w;
	return queue;
}

static struct work *put_alone(struct work *queue, struct work *w)
{
	w->next = NULL;
	return w;
}

static const struct policy {
	enqueue_fn enqueue;
	void (*release)(void *);
} lifo = { .enqueue = put_first, .release = free };

/*@ define can_add(q, w) = list(q, next) && \valid(w) && w \notin nodes(q, next); */

// expect: proved
/*@ requires can_add(queue, w);
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(queue, next)) + {w};
*/
struct work *submit(struct work *queue, struct work *w)
{
	enqueue_fn put = w->urgent ? put_first : put_second;

	return put(queue, w);
}

// expect: violated ensures
/*@ requires can_add(queue, w);
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(queue, next)) + {w};
*/
struct work *preempt(struct work *queue, struct work *w)
{
	enqueue_fn put = w->urgent ? put_alone : put_first;

	return (*put)(queue, w);
}

static struct work *apply(const struct policy *p, struct work *queue, struct work *w)
{
	return p->enqueue(queue, w);
}

// expect: proved
/*@ requires can_add(queue, w);
    ensures  \result == w && list(w, next);
*/
struct work *submit_lifo(struct work *queue, struct work *w)
{
	return apply(&lifo, queue, w);
}

// expect: violated use-after-free
/*@ requires list(queue, next) && queue != NULL; */
struct work *retire(struct work *queue)
{
	lifo.release(queue);
	return queue->next;
}

/* Nothing is known of the callback, which may unlink or free. */
// expect: not-proved
/*@ requires list(queue, next) && queue != NULL && run != NULL;
    ensures  list(queue, next);
*/
void run_first(struct work *queue, void (*run)(struct work *))
{
	run(queue);
}
