/* Pages sit on a recency ring and on a dirty ring, in the manner of a kernel. */
#include <stddef.h>
#include <stdlib.h>

#define container_of(ptr, type, member) ({                  \
	const __typeof__(((type *)0)->member) *mptr_ = (ptr);   \
	(type *)((char *)mptr_ - offsetof(type, member)); })

#define POISON_NEXT ((void *)0x100)
#define POISON_PREV ((void *)0x122)

struct list_head {
	struct list_head *next, *prev;
};

struct page {
	unsigned long flags;
	struct list_head lru;
	struct list_head dirty;
};

static inline void link_between(struct list_head *n, struct list_head *a, struct list_head *b)
{
	b->prev = n;
	n->next = b;
	n->prev = a;
	a->next = n;
}

static inline void list_del(struct list_head *n)
{
	n->next->prev = n->prev;
	n->prev->next = n->next;
	n->next = POISON_NEXT;
	n->prev = POISON_PREV;
}

// expect: proved
/*@ requires list_head(lru, struct page, lru) && \valid(p) && &p->lru \in list_head_items(lru);
    ensures  list_head(lru, struct page, lru) && lru->next == &p->lru;
    ensures  \unchanged(list_head_items(lru));
*/
void page_accessed(struct list_head *lru, struct page *p)
{
	list_del(&p->lru);
	link_between(&p->lru, lru, lru->next);
}

// expect: proved
/*@ requires list_head(lru, struct page, lru) && list_head(dirty, struct page, dirty);
    requires disjoint(nodes(lru, next), nodes(dirty, next));
    requires \valid(p) && &p->lru \in list_head_items(lru) && &p->dirty \in list_head_items(dirty);
    ensures  list_head(lru, struct page, lru) && list_head(dirty, struct page, dirty);
    ensures  list_head_items(lru) == \old(list_head_items(lru) - {&p->lru}) && \freed(p);
*/
void page_discard(struct list_head *lru, struct list_head *dirty, struct page *p)
{
	list_del(&p->dirty);
	list_del(&p->lru);
	free(p);
}

/* The page is still on the dirty ring. */
// expect: violated ensures
/*@ requires list_head(lru, struct page, lru) && list_head(dirty, struct page, dirty);
    requires disjoint(nodes(lru, next), nodes(dirty, next));
    requires \valid(p) && &p->lru \in list_head_items(lru) && &p->dirty \in list_head_items(dirty);
    ensures  list_head(dirty, struct page, dirty);
*/
void page_evict(struct list_head *lru, struct list_head *dirty, struct page *p)
{
	list_del(&p->lru);
	free(p);
}

// expect: proved
/*@ requires list_head(dirty, struct page, dirty);
    assigns  \nothing;
    ensures  \result != NULL ==> \valid(\result) && &\result->dirty == dirty->prev;
    ensures  \result == NULL <==> list_head_items(dirty) == \empty;
*/
struct page *oldest_dirty(struct list_head *dirty)
{
	return dirty->prev == dirty ? NULL : container_of(dirty->prev, struct page, dirty);
}

/* The wrong member is named. */
// expect: not-proved
/*@ requires list_head(dirty, struct page, dirty) && dirty->next != dirty;
    ensures  \valid(\result);
*/
struct page *newest_dirty(struct list_head *dirty)
{
	return container_of(dirty->next, struct page, lru);
}

/* On an empty ring the first entry is the head, which is in no page. */
// expect: not-proved
/*@ requires list_head(lru, struct page, lru); */
unsigned long first_flags(struct list_head *lru)
{
	return container_of(lru->next, struct page, lru)->flags;
}

/* The second removal follows the poison. */
// expect: not-proved
/*@ requires list_head(lru, struct page, lru) && \valid(p) && &p->lru \in list_head_items(lru); */
void page_isolate(struct list_head *lru, struct page *p)
{
	list_del(&p->lru);
	if (p->flags & 4)
		list_del(&p->lru);
}

// expect: violated invalid-free
/*@ requires list_head(lru, struct page, lru) && lru->next != lru; */
void shrink_one(struct list_head *lru)
{
	struct list_head *victim = lru->prev;

	list_del(victim);
	free(victim);
}

// expect: proved
/*@ requires list_head(lru, struct page, lru);
    ensures  list_head(lru, struct page, lru);
    ensures  \result ==> \fresh(\result) && lru->prev == &\result->lru;
    ensures  \result ==> ring(&\result->dirty, next);
    ensures  !\result ==> \unchanged(list_head_items(lru));
*/
struct page *page_alloc(struct list_head *lru)
{
	struct page *p = calloc(1, sizeof(*p));

	if (!p)
		return NULL;
	p->dirty.next = p->dirty.prev = &p->dirty;
	link_between(&p->lru, lru->prev, lru);
	return p;
}
