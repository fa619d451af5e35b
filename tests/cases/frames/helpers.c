/* Small functions that call each other, most of them without an `assigns`. */
#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define container_of(p, T, m) ((T *)((char *)(p)-offsetof(T, m)))

struct link {
    struct link *next;
};
struct emp {
    int id;
    char name[32];
    struct link by_id, by_dept;
};
struct slist {
    struct link *first;
};
/*@ define K(s) = nodes(s->first, next);
    define staff(s) = \valid(s) && list(s->first, next) && (\forall n \in K(s); \valid(container_of(n, struct emp, by_id))); */

// expect: proved
/*@ requires \valid(s) && list(s->first, next) && \valid(n) && n \notin K(s);
    assigns s->first, n->next;
    ensures list(s->first, next) && s->first == n && K(s) == \old(K(s)) + {n}; */
void sl_push(struct slist *s, struct link *n)
{
    n->next = s->first;
    s->first = n;
}

// expect: proved
/*@ requires \valid(s) && list(s->first, next);
    assigns s->first;
    ensures list(s->first, next) && \result == \old(s->first) && K(s) == \old(K(s)) - {\result}; */
struct link *sl_pop(struct slist *s)
{
    struct link *n = s->first;
    if (n)
        s->first = n->next;
    return n;
}

// expect: proved
/*@ requires staff(s) && \valid(name); ensures staff(s); */
bool hire(struct slist *s, const char *name)
{
    struct emp *e = malloc(sizeof *e);
    if (!e)
        return false;
    snprintf(e->name, sizeof e->name, "%s", name);
    sl_push(s, &e->by_id);
    return true;
}

// expect: proved
/*@ requires staff(s); ensures staff(s); */
void fire(struct slist *s)
{
    struct link *l = sl_pop(s);
    if (l)
        free(container_of(l, struct emp, by_id));
}

// expect: violated invalid-free
/*@ requires staff(s); ensures staff(s); */
void fire_bad(struct slist *s)
{
    free(sl_pop(s));
}

// expect: proved
/*@ requires \valid(e); assigns {e}; ensures \freed(e); */
void emp_free(struct emp *e)
{
    free(e);
}

// expect: proved
/*@ requires staff(s); ensures staff(s) && s->first == NULL; */
void fire_all(struct slist *s)
{
    struct link *l = sl_pop(s);
    if (l) {
        emp_free(container_of(l, struct emp, by_id));
        fire_all(s);
    }
}

// expect: proved
/*@ requires \valid(e) && \valid(name); assigns e->name; */
void rename_emp(struct emp *e, const char *name)
{
    strncpy(e->name, name, sizeof e->name - 1);
    e->name[31] = 0;
}

// expect: proved
/*@ requires staff(s) && s->first != NULL; ensures staff(s) && K(s) == \old(K(s)); */
void anonymise(struct slist *s)
{
    rename_emp(container_of(s->first, struct emp, by_id), "nobody");
}

struct n {
    int v;
    struct n *next;
};
/*@ define L(p) = nodes(p, next); */

// expect: proved
/*@ requires \valid(n); ensures \freed(n); */
void nfree(struct n *n)
{
    free(n);
}

// expect: proved
/*@ requires list(p, next); ensures \freed(\old(L(p))); */
void lfree(struct n *p)
{
    if (p) {
        lfree(p->next);
        nfree(p);
    }
}

// expect: proved
/*@ requires list(p, next) && p != NULL; ensures list(p, next) && L(p) == {p}; */
void keep_first(struct n *p)
{
    lfree(p->next);
    p->next = NULL;
}

// expect: proved
/*@ requires list(p, next); ensures \result == 0; */
int with_dummy(struct n *p)
{
    struct n d = { 0, p };
    struct n *q = &d;
    lfree(q->next);
    return d.v;
}
static struct n *g1, *g2, sentinel;

// expect: proved
/*@ requires list(g1, next) && list(g2, next) && disjoint(L(g1), L(g2)); ensures g1 == NULL && g2 == NULL; */
void shutdown_all(void)
{
    lfree(g1);
    g1 = NULL;
    lfree(g2);
    g2 = NULL;
}

// expect: proved
/*@ requires list(&sentinel, next); ensures L(&sentinel) == {&sentinel}; */
void reset_sentinel(void)
{
    lfree(sentinel.next);
    sentinel.next = NULL;
}

// expect: proved
/*@ ensures \result == NULL || (\fresh(\result) && \result->next == next && \result->v == v); */
struct n *cons(int v, struct n *next)
{
    struct n *n = malloc(sizeof *n);
    if (n) {
        n->v = v;
        n->next = next;
    }
    return n;
}

// expect: proved
/*@ ensures list(\result, next) && \fresh(L(\result)); */
struct n *three(void)
{
    struct n *a = cons(1, NULL);
    if (!a)
        return NULL;
    struct n *b = cons(2, a);
    if (!b) {
        lfree(a);
        return NULL;
    }
    struct n *c = cons(3, b);
    if (!c)
        lfree(b);
    return c;
}

// expect: proved
/*@ requires list(p, next); ensures list(\result, next) && \fresh(L(\result)); */
struct n *lcopy(const struct n *p)
{
    if (!p)
        return NULL;
    struct n *r = lcopy(p->next);
    struct n *c = cons(p->v, r);
    if (!c)
        lfree(r);
    return c;
}

// expect: proved
/*@ requires list(p, next); assigns \nothing; */
void copy_and_free(struct n *p)
{
    lfree(lcopy(p));
}

// expect: proved
/*@ requires list(p, next) && \valid(out) && outside(out, L(p)) && \valid(err); ensures list(*out, next) && list(p, next); */
void copy_out(struct n *p, struct n **out, int *err)
{
    *out = lcopy(p);
    *err = p && !*out;
}
/*@ requires list(p, next); assigns \nothing; ensures \result == 0 || \result == 1; */
int odd(struct n *p);

// expect: proved
/*@ requires list(p, next); assigns \nothing; ensures \result == 0 || \result == 1; */
int even(struct n *p)
{
    return p ? odd(p->next) : 1;
}
int odd(struct n *p)
{
    return p ? even(p->next) : 0;
}
/*@ requires list(p, next); ensures list(\result, next) && L(\result) <= \old(L(p)) && \freed(\old(L(p)) - L(\result)); */
struct n *drop1(struct n *p);

// expect: proved
/*@ requires list(p, next); ensures \result == p && list(p, next) && L(p) <= \old(L(p)) && \freed(\old(L(p)) - L(p)); */
struct n *keep1(struct n *p)
{
    if (p)
        p->next = drop1(p->next);
    return p;
}
struct n *drop1(struct n *p)
{
    if (!p)
        return NULL;
    struct n *r = p->next;
    free(p);
    return keep1(r);
}

// expect: proved
/*@ requires c; assigns \nothing; */
void must(bool c)
{
    assert(c);
}

// expect: proved
/*@ assigns \nothing; ensures c; */
void or_die(bool c)
{
    if (!c)
        exit(1);
}

// expect: proved
/*@ ensures \fresh(\result); */
struct n *checked(void)
{
    struct n *n = malloc(sizeof *n);
    or_die(n != NULL);
    must(n != NULL);
    return n;
}

// expect: proved
/*@ ensures \fresh(\result); */
struct n *checked2(void)
{
    struct n *n = malloc(sizeof *n);
    if (!n)
        or_die(false);
    return n;
}

// expect: proved
/*@ requires size > 0; assigns \nothing; ensures \fresh(\result); */
void *xmalloc(size_t size)
{
    void *p = malloc(size);
    if (!p)
        abort();
    return p;
}

// expect: proved
/*@ requires list(p, next); ensures list(\result, next) && L(\result) == \old(L(p)) + {\result}; */
struct n *xcons(struct n *p)
{
    struct n *n = xmalloc(sizeof *n);
    n->next = p;
    return n;
}
struct it {
    struct n *cur, **prev;
};

// expect: proved
/*@ requires \valid(i) && \valid(h); assigns *i; ensures i->prev == h && i->cur == \old(*h); */
void it_begin(struct it *i, struct n **h)
{
    i->cur = *h;
    i->prev = h;
}

// expect: proved
/*@ requires \valid(i) && \valid(i->cur); assigns *i; ensures i->prev == &\old(i->cur)->next && i->cur == \old(i->cur->next); */
void it_next(struct it *i)
{
    i->prev = &i->cur->next;
    i->cur = i->cur->next;
}

// expect: proved
/*@ requires list(h, next) && h != NULL && h->next != NULL; ensures list(\result, next) && L(\result) == \old(L(h) - {h->next}); */
struct n *skip_second(struct n *h)
{
    struct it i;
    it_begin(&i, &h);
    it_next(&i);
    *i.prev = i.cur->next;
    return h;
}
struct q {
    struct n *head, **tail;
};
/*@ define qok(q) = \valid(q) && list(q->head, next) && (q->head == NULL ==> q->tail == &q->head) && (\forall x \in L(q->head); x->next == NULL ==> q->tail == &x->next); */

// expect: proved
/*@ requires \valid(q); ensures qok(q) && q->head == NULL; */
void qinit(struct q *q)
{
    q->head = NULL;
    q->tail = &q->head;
}

// expect: proved
/*@ requires qok(q) && \valid(x) && x \notin L(q->head); ensures qok(q) && L(q->head) == \old(L(q->head)) + {x}; */
void qput(struct q *q, struct n *x)
{
    x->next = NULL;
    *q->tail = x;
    q->tail = &x->next;
}

// expect: proved
/*@ requires qok(q); ensures qok(q) && \result == \old(q->head) && L(q->head) == \old(L(q->head)) - {\result}; */
struct n *qget(struct q *q)
{
    struct n *x = q->head;
    if (x && !(q->head = x->next))
        q->tail = &q->head;
    return x;
}

// expect: proved
/*@ requires qok(a) && qok(b) && a != b && disjoint(L(a->head), L(b->head)); ensures qok(a) && qok(b); */
void qmove(struct q *a, struct q *b)
{
    struct n *x = qget(a);
    if (x)
        qput(b, x);
}

// expect: proved
/*@ requires \valid(x) && \valid(y) && x != y; ensures list(\result, next) && L(\result) == {x, y}; */
struct n *qpair(struct n *x, struct n *y)
{
    struct q q;
    qinit(&q);
    qput(&q, x);
    qput(&q, y);
    return q.head;
}
struct rc {
    int refs;
    struct rc *l, *r;
};

// expect: proved
/*@ requires \valid(p) && p->refs > 0; assigns {p}; ensures \old(p->refs) == 1 ? \freed(p) : \valid(p) && p->refs == \old(p->refs) - 1; */
void unref(struct rc *p)
{
    if (--p->refs == 0)
        free(p);
}

// expect: proved
/*@ requires \valid(p) && p->refs == 2; ensures \freed(p); */
void unref2(struct rc *p)
{
    unref(p);
    unref(p);
}

// expect: proved
/*@ requires dag(p, l|r); assigns nodes(p, l|r)->refs; ensures \forall x \in nodes(p, l|r); x->refs == 1 || x->refs == \old(x->refs); */
void mark(struct rc *p)
{
    if (p && p->refs != 1) {
        p->refs = 1;
        mark(p->l);
        mark(p->r);
    }
}

// expect: proved
/*@ assigns \nothing; */
int main(void)
{
    struct n *l = three();
    l = drop1(l);
    struct n *c = lcopy(l);
    lfree(l);
    lfree(c);
    return 0;
}
