/* Hash chains with pprev, and objects that are on two lists at once. */
#include <stdlib.h>
#include <sys/queue.h>
#include <urcu/list.h>

struct hnode {
	struct hnode *next, **pprev;
};

struct hhead {
	struct hnode *first;
};

struct inode {
	unsigned long ino;
	int dirty;
	struct hnode hash;
};

#define inode_of(p) ((struct inode *)((char *)(p) - __builtin_offsetof(struct inode, hash)))

/*@ define hashed(h) = nodes(h->first, next);
    define inode(n) = container_of(n, struct inode, hash);
    define hlist(h) = \valid(h) && list(h->first, next) && (h->first ==> h->first->pprev == &h->first) &&
        (\forall n \in hashed(h); \valid(inode(n)) && (n->next ==> n->next->pprev == &n->next));
*/

static void hdel(struct hnode *n)
{
	*n->pprev = n->next;
	if (n->next)
		n->next->pprev = n->pprev;
}

static void hadd(struct hnode *n, struct hhead *h)
{
	n->next = h->first;
	if (h->first)
		h->first->pprev = &n->next;
	h->first = n;
	n->pprev = &h->first;
}

// expect: proved
/*@ requires hlist(h);
    assigns  \nothing;
    ensures  \result ? &\result->hash \in hashed(h) && \result->ino == ino
                     : \forall n \in hashed(h); inode(n)->ino != ino;
*/
struct inode *ilookup(struct hhead *h, unsigned long ino)
{
	struct inode *i;
	for (i = h->first ? inode_of(h->first) : NULL; i; i = i->hash.next ? inode_of(i->hash.next) : NULL)
		if (i->ino == ino)
			break;
	return i;
}

// expect: proved
/*@ requires hlist(h);
    ensures  hlist(h) && hashed(h) <= \old(hashed(h)) && \forall n \in hashed(h); inode(n)->dirty;
*/
void ievict(struct hhead *h)
{
	struct hnode *n, *after;
	for (n = h->first; n && (after = n->next, 1); n = after)
		if (!inode_of(n)->dirty) {
			hdel(n);
			free(inode_of(n));
		}
}

// expect: proved
/*@ requires hlist(from) && hlist(to) && from != to && disjoint(hashed(from), hashed(to));
    ensures  hlist(from) && hlist(to) && hashed(from) + hashed(to) == \old(hashed(from) + hashed(to));
    ensures  \forall n \in hashed(from); (inode(n)->ino & 1) == 0;
*/
void irehash(struct hhead *from, struct hhead *to)
{
	struct hnode *n = from->first;
	while (n) {
		struct hnode *after = n->next;
		if (inode_of(n)->ino & 1) {
			hdel(n);
			hadd(n, to);
		}
		n = after;
	}
}

struct buf {
	SLIST_ENTRY(buf) spare;
	STAILQ_ENTRY(buf) io;
	TAILQ_ENTRY(buf) lru;
	int busy;
};
SLIST_HEAD(spares, buf);
STAILQ_HEAD(ioq, buf);
TAILQ_HEAD(lru, buf);

// expect: proved
/*@ requires tailq(l, lru) && slist(s, spare) && disjoint(tailq_items(l, lru), slist_items(s, spare));
    ensures  tailq(l, lru) && slist(s, spare);
    ensures  tailq_items(l, lru) + slist_items(s, spare) == \old(tailq_items(l, lru) + slist_items(s, spare));
*/
int reclaim(struct lru *l, struct spares *s, int wanted)
{
	struct buf *b;
	int got = 0;
	while (got < wanted && (b = TAILQ_LAST(l, lru)) != NULL && !b->busy) {
		TAILQ_REMOVE(l, b, lru);
		SLIST_INSERT_HEAD(s, b, spare);
		got++;
	}
	return got;
}

// expect: proved
/*@ requires tailq(l, lru) && stailq(q, io) && stailq_items(q, io) == \empty;
    ensures  tailq(l, lru) && stailq(q, io) && tailq_items(l, lru) == \old(tailq_items(l, lru));
    ensures  stailq_items(q, io) <= tailq_items(l, lru);
    ensures  \forall b \in tailq_items(l, lru); b->busy <==> b \in stailq_items(q, io);
*/
void schedule_busy(struct lru *l, struct ioq *q)
{
	struct buf *b;
	TAILQ_FOREACH(b, l, lru)
		if (b->busy)
			STAILQ_INSERT_TAIL(q, b, io);
}

// expect: proved
/*@ requires tailq(l, lru) && stailq(q, io) && stailq_items(q, io) <= tailq_items(l, lru);
    ensures  tailq(l, lru) && stailq(q, io) && stailq_items(q, io) == \empty;
    ensures  tailq_items(l, lru) == \old(tailq_items(l, lru) - stailq_items(q, io));
*/
void discard_scheduled(struct lru *l, struct ioq *q)
{
	while (!STAILQ_EMPTY(q)) {
		struct buf *b = STAILQ_FIRST(q);
		STAILQ_REMOVE_HEAD(q, io);
		TAILQ_REMOVE(l, b, lru);
		free(b);
	}
}

// expect: proved
/*@ requires stailq(q, io);
    ensures  stailq(q, io) && \forall b \in stailq_items(q, io); b->busy;
*/
void cancel_idle(struct ioq *q)
{
	struct buf *b;
again:
	STAILQ_FOREACH(b, q, io)
		if (!b->busy) {
			STAILQ_REMOVE(q, b, buf, io);
			free(b);
			goto again;
		}
}

// expect: proved
/*@ requires tailq(l, lru);
    assigns  tailq_items(l, lru)->busy;
    ensures  \forall b \in tailq_items(l, lru); b->busy == 0;
*/
void release_backwards(struct lru *l)
{
	struct buf *b;
	TAILQ_FOREACH_REVERSE(b, l, lru, lru)
		b->busy = 0;
}

struct port {
	int up;
	struct cds_list_head sibling;
};

struct bridge {
	struct cds_list_head ports;
	int count;
	struct port *root;
};

/*@ define ports(b) = list_head_items(&b->ports);
    define bridge(b) = \valid(b) && list_head(&b->ports, struct port, sibling) &&
        (b->root == NULL || &b->root->sibling \in ports(b));
*/

// expect: proved
/*@ requires bridge(b);
    ensures  bridge(b) && ports(b) <= \old(ports(b));
*/
void bridge_prune(struct bridge *b)
{
	struct port *p, *tmp;
	cds_list_for_each_entry_safe(p, tmp, &b->ports, sibling) {
		if (p->up)
			continue;
		if (b->root == p)
			b->root = NULL;
		cds_list_del(&p->sibling);
		b->count--;
		free(p);
	}
}

// expect: proved
/*@ ensures \result ==> \fresh(\result) && bridge(\result) && \fresh(ports(\result));
    assigns \nothing;
*/
struct bridge *bridge_new(int n)
{
	struct port *p, *tmp;
	struct bridge *b = calloc(1, sizeof *b);
	if (!b)
		return NULL;
	CDS_INIT_LIST_HEAD(&b->ports);
	for (; b->count < n; b->count++) {
		if (!(p = calloc(1, sizeof *p)))
			goto undo;
		cds_list_add_tail(&p->sibling, &b->ports);
	}
	return b;
undo:
	cds_list_for_each_entry_safe(p, tmp, &b->ports, sibling)
		free(p);
	free(b);
	return NULL;
}
