/* The C around the lists. */
#include <errno.h>
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

struct conn {
    TAILQ_ENTRY(conn) link;
    LIST_ENTRY(conn) idle;
    union {
        uint32_t v4;
        unsigned char v6[16];
    } addr;
    char *buf;
    size_t cap;
    void (*on_close)(struct conn *);
    double last;
};
TAILQ_HEAD(connq, conn);
LIST_HEAD(connl, conn);
struct server {
    pthread_mutex_t lock;
    struct connq all;
    struct connl idle;
    int stats[4];
};

// expect: proved
/*@ requires \valid(s) && tailq(&s->all, link) && \valid(ip);
    ensures tailq(&s->all, link) && (\result != NULL ==> \result \in tailq_items(&s->all, link));
*/
struct conn *accept_conn(struct server *s, const unsigned char *ip)
{
    struct conn *c = malloc(sizeof *c);
    if (!c) {
        errno = ENOMEM;
        goto fail;
    }
    memset(c, 0, sizeof *c);
    memcpy(c->addr.v6, ip, 16);
    if (!(c->buf = malloc(c->cap = 256)))
        goto fail_conn;
    pthread_mutex_lock(&s->lock);
    TAILQ_INSERT_TAIL(&s->all, c, link);
    s->stats[c->addr.v4 & 3]++;
    pthread_mutex_unlock(&s->lock);
    return c;
fail_conn:
    free(c);
fail:
    fprintf(stderr, "accept: %s\n", strerror(errno));
    return NULL;
}

// expect: proved
/*@ requires \valid(s) && tailq(&s->all, link) && bsd_list(&s->idle, idle);
    requires bsd_list_items(&s->idle, idle) <= tailq_items(&s->all, link);
    ensures tailq(&s->all, link) && bsd_list(&s->idle, idle);
    ensures bsd_list_items(&s->idle, idle) <= tailq_items(&s->all, link);
*/
void reap_idle(struct server *s)
{
    struct conn *c = LIST_FIRST(&s->idle);
    if (!c)
        return;
    LIST_REMOVE(c, idle);
    TAILQ_REMOVE(&s->all, c, link);
    free(c);
}

// expect: proved
/*@ requires tailq(q, link);
    ensures tailq(q, link) && tailq_items(q, link) == \old(tailq_items(q, link));
*/
void swap_last_two(struct connq *q)
{
    struct conn *z = TAILQ_LAST(q, connq), *y = z ? TAILQ_PREV(z, connq, link) : NULL;
    if (!y)
        return;
    TAILQ_REMOVE(q, z, link);
    TAILQ_INSERT_BEFORE(y, z, link);
}

// expect: violated ensures
/*@ requires tailq(q, link) && \valid(out) && out != q; ensures tailq(out, link); */
void take_all(struct connq *q, struct connq *out)
{
    *out = *q;
    TAILQ_INIT(q);
}

// expect: proved
/*@ requires tailq(q, link) && c \in tailq_items(q, link);
    ensures tailq(q, link) && (\result != NULL ==> \result \in tailq_items(q, link));
*/
struct conn *duplicate(struct connq *q, struct conn *c)
{
    struct conn *d = malloc(sizeof *d);
    if (!d)
        return NULL;
    memcpy(d, c, sizeof *d);
    d->last = c->last * 0.5;
    TAILQ_INSERT_AFTER(q, c, d, link);
    return d;
}

struct buf {
    char *p;
    size_t n;
    struct buf *next;
};

// expect: proved
/*@ requires \valid(b) && (b->p == NULL || \valid(b->p)) && \valid(s) && n > 0;
    ensures \valid(b) && (\result == 0 ==> \valid(b->p));
*/
int grow(struct buf *b, const char *s, size_t n)
{
    char *p = realloc(b->p, b->n + n);
    if (!p)
        return -1;
    p[b->n] = 0;
    b->p = p;
    b->n += n;
    return 0;
}

// expect: violated use-after-free
/*@ requires \valid(b) && \valid(b->p); */
int grow_stale(struct buf *b)
{
    char *old = b->p, *p = realloc(b->p, 100);
    if (!p)
        return -1;
    b->p = p;
    return old[0];
}

// expect: violated leak
/*@ assigns \nothing; */
char *grow_lost(void)
{
    char *p = malloc(4);
    p = realloc(p, 8);
    return p;
}

struct word {
    struct word *next;
    size_t len;
    char text[];
};

// expect: proved
/*@ requires list(w, next) && \valid(s);
    assigns \nothing;
    ensures list(\result, next) && \old(nodes(w, next)) <= nodes(\result, next);
*/
struct word *intern(struct word *w, const char *s)
{
    size_t len = strlen(s);
    struct word *n = malloc(sizeof *n + len + 1);
    if (!n)
        return w;
    memcpy(n->text, s, len + 1);
    n->len = len;
    n->next = w;
    return n;
}

// expect: proved
/*@ requires list(w, next) && \valid(s);
    ensures list(\result, next);
*/
struct word *intern_packed(struct word *w, const char *s)
{
    struct word *n = malloc(offsetof(struct word, text) + strlen(s) + 1);
    if (!n)
        return w;
    strcpy(n->text, s);
    n->next = w;
    return n;
}

struct ops {
    struct buf *(*take)(struct buf **);
    void (*give)(struct buf **, struct buf *);
};
static struct buf *lifo_take(struct buf **h)
{
    struct buf *b = *h;
    if (b)
        *h = b->next;
    return b;
}
static void lifo_give(struct buf **h, struct buf *b)
{
    b->next = *h;
    *h = b;
}
static const struct ops lifo = { lifo_take, lifo_give };

// expect: proved
/*@ requires \valid(h) && list(*h, next) && outside(h, nodes(*h, next));
    ensures list(*h, next) && nodes(*h, next) == \old(nodes(*h, next));
*/
void swap_top(struct buf **h)
{
    const struct ops *o = &lifo;
    struct buf *a = o->take(h), *b = o->take(h);
    if (a)
        o->give(h, a);
    if (b)
        o->give(h, b);
}

struct pair {
    struct buf *front, *back;
};
static struct pair split(struct buf *b)
{
    struct pair p = { b, b->next };
    b->next = NULL;
    return p;
}

// expect: proved
/*@ requires list(b, next) && b != NULL;
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(b, next));
*/
struct buf *rejoin(struct buf *b)
{
    struct pair p = split(b);
    p.front->next = p.back;
    return p.front;
}

static void drop_buf(struct buf **p)
{
    free(*p);
}

// expect: proved
/*@ assigns \nothing; */
int scoped(void)
{
    __attribute__((cleanup(drop_buf))) struct buf *b = malloc(sizeof *b);
    if (!b)
        return -1;
    b->n = 1;
    return (int)b->n;
}

/*@ assigns \nothing; ensures \fresh(\result); */
void *xmalloc(size_t n);
/*@ requires p == NULL || \valid(p); ensures p == NULL || \freed(p); */
void xfree(void *p)
{
    free(p);
}

// expect: proved
/*@ requires list(b, next) && b != NULL;
    ensures list(\result, next) && \freed(b) && nodes(\result, next) - {\result} == \old(nodes(b->next, next));
*/
struct buf *renew(struct buf *b)
{
    struct buf *n = xmalloc(sizeof *n);
    *n = *b;
    xfree(b);
    return n;
}

// expect: proved
/*@ requires \valid(h) && list(*h, next) && outside(h, nodes(*h, next)) && \valid(b) && b \notin nodes(*h, next) && outside(h, {b});
    ensures list(*h, next) && nodes(*h, next) == \old(nodes(*h, next)) + {b};
*/
void atomic_push(struct buf **h, struct buf *b)
{
    b->next = __atomic_exchange_n(h, b, __ATOMIC_SEQ_CST);
}

struct table {
    struct buf *bucket[4];
};

// expect: proved
/*@ requires \valid(t) && list(t->bucket[0], next) && list(t->bucket[1], next) && \valid(b);
    requires b \notin nodes(t->bucket[0], next) + nodes(t->bucket[1], next);
    ensures list(t->bucket[0], next) && list(t->bucket[1], next);
*/
void table_add(struct table *t, struct buf *b)
{
    struct buf **slot = &t->bucket[b->n % 2];
    b->next = *slot;
    *slot = b;
}

struct cell {
    struct cell *next;
    void *data;
};

// expect: proved
/*@ requires list(l, next) && l != NULL && \valid(l->data) && outside(l->data, nodes(l, next));
    ensures list(\result, next) && \freed(l) && \freed(\old(l->data));
*/
struct cell *drop_cell(struct cell *l)
{
    struct cell *n = l->next;
    free(l->data);
    free(l);
    return n;
}

// expect: proved
/*@ requires list(l, next); ensures list(\result, next); */
struct cell *push_boxed(struct cell *l, int v)
{
    struct cell *c = xmalloc(sizeof *c);
    int *box = xmalloc(sizeof *box);
    *box = v;
    c->data = box;
    c->next = l;
    return c;
}
