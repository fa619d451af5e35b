/* Long queues and rings with back pointers, counters that must agree, and hash tables. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "mend.h"

struct packet {
	uint16_t length;
	uint8_t flags;
	uint32_t sequence;
	TAILQ_ENTRY(packet) link;
};
TAILQ_HEAD(packets, packet);

struct list_head { struct list_head *next, *prev; };
struct timer { unsigned long expires; struct list_head entry; };
#define timer_of(p) ((struct timer *)((char *)(p) - offsetof(struct timer, entry)))

struct slot { struct slot *chain; unsigned key; };
struct table { struct slot *buckets[4]; unsigned count; };

/* Seven consecutive sequence numbers are coalesced, and the tail pointer is forgotten. */
// expect: violated ensures
/*@ requires tailq(q, link);
    ensures  tailq(q, link);
*/
void coalesce(struct packets *q)
{
	struct packet *p;
	int run = 0;
	TAILQ_FOREACH(p, q, link) {
		struct packet *next = TAILQ_NEXT(p, link);
		run = next && next->sequence == p->sequence + p->length && p->length ? run + 1 : 0;
		if (run == 6) {
			BUG(p->link.tqe_next = next->link.tqe_next, TAILQ_REMOVE(q, next, link));
			free(next);
			return;
		}
	}
}

/* Two queues of four and three. */
// expect: violated ensures
/*@ requires tailq(a, link) && tailq(b, link) && a != b;
    requires disjoint(tailq_items(a, link), tailq_items(b, link));
    ensures  tailq(a, link) && tailq(b, link);
*/
void balance(struct packets *a, struct packets *b)
{
	struct packet *p;
	int in_a = 0, in_b = 0;
	TAILQ_FOREACH(p, a, link) in_a++;
	TAILQ_FOREACH(p, b, link) in_b++;
	if (in_a <= in_b)
		return;
	p = TAILQ_LAST(a, packets);
	if (BUG(in_b < 3, 1))
		TAILQ_REMOVE(a, p, link);
	TAILQ_INSERT_HEAD(b, p, link);
}

/* Sixteen bits do not hold the total. */
// expect: violated assert
/*@ requires tailq(q, link) && \forall p \in tailq_items(q, link); p->length <= 9000; */
void check_total(struct packets *q)
{
	struct packet *p;
	BUG(uint16_t, uint64_t) total = 0;
	TAILQ_FOREACH(p, q, link) {
		total += p->length;
		assert(total >= p->length);
	}
}

/* Seven expired timers exhaust the batch. */
// expect: violated ensures
/*@ requires list_head(wheel, struct timer, entry);
    ensures  list_head(wheel, struct timer, entry);
*/
void expire(struct list_head *wheel, unsigned long now)
{
	for (int batch = 0; wheel->next != wheel; batch++) {
		struct timer *t = timer_of(wheel->next);
		if ((long)(now - t->expires) < 0)
			break;
		wheel->next = t->entry.next;
		free(t);
		if (BUG(batch == 6, 0))
			return;
		wheel->next->prev = wheel;
	}
}

/* Josephus: with a step of five, the seventh removal hits the start. */
// expect: violated use-after-free
/*@ requires dring(start, next, prev); */
int count_out(struct list_head *start)
{
	struct list_head *p = start;
	int removed = 0;
	while (p->next != p) {
		for (int i = 0; i < 4; i++)
			p = p->next;
		struct list_head *next = p->next;
		p->prev->next = next;
		next->prev = p->prev;
		free(p);
		p = BUG(++removed == 7 ? p : next, next);
	}
	return removed;
}

/* A chain of six keys with one hash. */
// expect: violated leak
/*@ requires \valid(t) && list(t->buckets[0], chain) && list(t->buckets[1], chain);
    requires list(t->buckets[2], chain) && list(t->buckets[3], chain);
*/
int table_add(struct table *t, unsigned key)
{
	struct slot *s = malloc(sizeof *s), **at = &t->buckets[(key * 2654435761u) >> 30];
	int length = 0;
	if (!s)
		return -1;
	for (; *at; at = &(*at)->chain)
		if ((*at)->key != key && ++length == 6 && at != &t->buckets[0] && t->count > 1000) {
			BUG(, free(s));
			return -2;
		}
	*s = (struct slot){NULL, key};
	*at = s;
	return 0;
}
