/* Containers whose operations have only contracts, used several times in a row. */
#include <stddef.h>
#include <sys/queue.h>
#include <urcu/list.h>

struct n { struct n *next, *prev; int k; };
struct dl { struct n *head, *tail; };
/*@ define it(l) = nodes(l->head, next);
    define ok(l) = \valid(l) && dlist(l->head, next, prev) && (l->head ? l->head->prev == NULL && l->tail \in it(l) && l->tail->next == NULL : l->tail == NULL); */

/*@ requires ok(l) && x \in it(l); assigns *l, it(l); ensures ok(l) && it(l) == \old(it(l)) - {x} && \valid(x); */
void del(struct dl *l, struct n *x);

/*@ requires ok(l) && \valid(x) && x \notin it(l); assigns *l, it(l), {x}; ensures ok(l) && it(l) == \old(it(l)) + {x} && l->tail == x; */
void add(struct dl *l, struct n *x);

// expect: proved
/*@ requires ok(a) && ok(b) && a != b && disjoint(it(a), it(b)) && x \in it(a);
    ensures ok(a) && ok(b) && it(a) == \old(it(a)) - {x} && it(b) == \old(it(b)) + {x}; */
void move(struct dl *a, struct dl *b, struct n *x) { del(a, x); add(b, x); }

// expect: proved
/*@ requires ok(a) && ok(b) && a != b && disjoint(it(a), it(b)) && x \in it(a) && y \in it(b);
    ensures ok(a) && ok(b) && it(a) == \old(it(a)) - {x} + {y} && it(b) == \old(it(b)) - {y} + {x}; */
void swap(struct dl *a, struct dl *b, struct n *x, struct n *y) { del(a, x); del(b, y); add(b, x); add(a, y); }

struct j { TAILQ_ENTRY(j) e; int k; };
TAILQ_HEAD(q, j);
/*@ define js(h) = tailq_items(h, e); */
/*@ requires tailq(h, e); assigns *h, js(h); ensures tailq(h, e) && \result == \old(h->tqh_first) && js(h) == \old(js(h)) - {\result} && (\result ==> \valid(\result)); */
struct j *pop(struct q *h);
/*@ requires tailq(h, e) && \valid(x) && x \notin js(h); assigns *h, js(h), {x}; ensures tailq(h, e) && js(h) == \old(js(h)) + {x}; */
void put(struct q *h, struct j *x);

// expect: proved
/*@ requires tailq(a, e) && tailq(b, e) && a != b && disjoint(js(a), js(b));
    ensures tailq(a, e) && tailq(b, e) && js(a) + js(b) == \old(js(a) + js(b)); */
void hand(struct q *a, struct q *b) { struct j *x = pop(a); if (x) put(b, x); }

// expect: proved
/*@ requires tailq(a, e) && tailq(b, e) && a != b && disjoint(js(a), js(b));
    ensures tailq(a, e) && tailq(b, e) && js(a) == \empty && js(b) == \old(js(a) + js(b)); */
void hand_all(struct q *a, struct q *b) { struct j *x; while ((x = pop(a))) put(b, x); }

// expect: proved
/*@ requires tailq(a, e) && tailq(b, e) && a != b && disjoint(js(a), js(b)); assigns *a, *b, js(a), js(b);
    ensures tailq(a, e) && tailq(b, e) && js(a) == \empty && js(b) == \old(js(a) + js(b)); */
void hand_rec(struct q *a, struct q *b) { struct j *x = pop(a); if (x) { put(b, x); hand_rec(a, b); } }

/*@ define rs(h) = nodes(h, next); */
/*@ requires dring(h, next, prev) && x \in rs(h) && x != h; assigns rs(h); ensures dring(h, next, prev) && rs(h) == \old(rs(h)) - {x} && \valid(x); */
void rdel(struct cds_list_head *h, struct cds_list_head *x);
/*@ requires dring(h, next, prev) && \valid(x) && x \notin rs(h); assigns rs(h), {x}; ensures dring(h, next, prev) && rs(h) == \old(rs(h)) + {x}; */
void radd(struct cds_list_head *h, struct cds_list_head *x);

// expect: proved
/*@ requires dring(a, next, prev) && dring(b, next, prev) && disjoint(rs(a), rs(b)) && x \in rs(a) && x != a;
    ensures dring(a, next, prev) && dring(b, next, prev) && rs(a) == \old(rs(a)) - {x} && rs(b) == \old(rs(b)) + {x}; */
void rmove(struct cds_list_head *a, struct cds_list_head *b, struct cds_list_head *x) { rdel(a, x); radd(b, x); }

// expect: proved
/*@ requires dring(a, next, prev) && dring(b, next, prev) && disjoint(rs(a), rs(b));
    ensures dring(a, next, prev) && dring(b, next, prev) && a->next == a && rs(b) == \old(rs(b) + rs(a)) - {a}; */
void rall(struct cds_list_head *a, struct cds_list_head *b) { while (a->next != a) { struct cds_list_head *x = a->next; rdel(a, x); radd(b, x); } }

// expect: violated requires
/*@ requires ok(a) && ok(b) && a != b && x \in it(a); */
void move_between_overlapping(struct dl *a, struct dl *b, struct n *x) { del(a, x); add(b, x); }

// expect: violated ensures
/*@ requires tailq(a, e) && tailq(b, e) && a != b && disjoint(js(a), js(b));
    ensures js(a) + js(b) == \old(js(a) + js(b)); */
void hand_second(struct q *a, struct q *b) { pop(a); struct j *x = pop(a); if (x) put(b, x); }
