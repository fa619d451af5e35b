/* Operations that are known to their callers only by their contracts. */
#include <stdlib.h>
#include <string.h>
#include <stdio.h>
#include <sys/queue.h>
#include <urcu/list.h>

struct task {
    struct cds_list_head run, all;
    int pid;
};
struct rq {
    struct cds_list_head queue;
    int nr;
};
/*@ define rq_ok(q) = \valid(q) && list_head(&q->queue, struct task, run);
    define Q(q) = list_head_items(&q->queue); */

// expect: proved
/*@ requires rq_ok(q) && \valid(t) && &t->run \notin Q(q);
    ensures rq_ok(q) && Q(q) == \old(Q(q)) + {&t->run}; */
void enqueue(struct rq *q, struct task *t)
{
    cds_list_add_tail(&t->run, &q->queue);
    q->nr++;
}

// expect: proved
/*@ requires rq_ok(q) && &t->run \in Q(q);
    ensures rq_ok(q) && \valid(t) && Q(q) == \old(Q(q)) - {&t->run}; */
void dequeue(struct rq *q, struct task *t)
{
    cds_list_del(&t->run);
    q->nr--;
}

// expect: proved
/*@ requires rq_ok(q); assigns \nothing;
    ensures \result == NULL ? Q(q) == \empty : &\result->run \in Q(q); */
struct task *pick(struct rq *q)
{
    return cds_list_empty(&q->queue) ? NULL : cds_list_first_entry(&q->queue, struct task, run);
}

// expect: proved
/*@ requires rq_ok(a) && rq_ok(b) && a != b;
    ensures rq_ok(a) && rq_ok(b) && Q(a) + Q(b) == \old(Q(a) + Q(b)); */
void balance(struct rq *a, struct rq *b)
{
    struct task *t = pick(a);
    if (t) {
        dequeue(a, t);
        enqueue(b, t);
    }
}

// expect: proved
/*@ requires rq_ok(q); ensures rq_ok(q) && Q(q) <= \old(Q(q)); */
void reap(struct rq *q)
{
    struct task *t = pick(q);
    if (t) {
        dequeue(q, t);
        free(t);
    }
}

// expect: proved
/*@ requires rq_ok(q); ensures rq_ok(q) && Q(q) == \empty && \freed(\old(Q(q))); */
void reap_all(struct rq *q)
{
    struct task *t = pick(q);
    if (t) {
        dequeue(q, t);
        free(t);
        reap_all(q);
    }
}

// expect: proved
/*@ requires rq_ok(q); ensures rq_ok(q); */
int spawn(struct rq *q)
{
    struct task *t = calloc(1, sizeof *t);
    if (!t)
        return -1;
    enqueue(q, t);
    return 0;
}

// expect: proved
/*@ requires rq_ok(q); ensures rq_ok(q) && Q(q) == \old(Q(q)); */
void wait_on(struct rq *q)
{
    struct task me;
    enqueue(q, &me);
    dequeue(q, &me);
}

// expect: violated ensures
/*@ requires rq_ok(q); ensures rq_ok(q); */
void wait_forever(struct rq *q)
{
    struct task me;
    enqueue(q, &me);
}

struct ev {
    TAILQ_ENTRY(ev) q;
    int when;
};
TAILQ_HEAD(evq, ev);
struct loop {
    struct evq pending, active;
};
/*@ define I(h) = tailq_items(h, q);
    define loop_ok(l) = \valid(l) && tailq(&l->pending, q) && tailq(&l->active, q) && disjoint(I(&l->pending), I(&l->active)); */

// expect: proved
/*@ requires tailq(h, q) && \valid(e) && e \notin I(h);
    ensures tailq(h, q) && I(h) == \old(I(h)) + {e}; */
void evq_push(struct evq *h, struct ev *e)
{
    TAILQ_INSERT_TAIL(h, e, q);
}

// expect: proved
/*@ requires tailq(h, q) && e \in I(h);
    assigns *h, I(h)->q;
    ensures tailq(h, q) && I(h) == \old(I(h)) - {e}; */
void evq_del(struct evq *h, struct ev *e)
{
    TAILQ_REMOVE(h, e, q);
}

// expect: proved
/*@ requires loop_ok(l) && e \in I(&l->pending);
    ensures loop_ok(l) && e \in I(&l->active) && e \notin I(&l->pending); */
void activate(struct loop *l, struct ev *e)
{
    evq_del(&l->pending, e);
    evq_push(&l->active, e);
}

struct n {
    struct n *next;
    int v;
    char *s;
};
static struct n *freelist, *used;
static unsigned allocs;
/*@ define L(p) = nodes(p, next);
    define pool() = list(freelist, next) && list(used, next) && disjoint(L(freelist), L(used)); */

// expect: proved
/*@ requires list(freelist, next);
    ensures list(freelist, next) && L(freelist) == \old(L(freelist)) - {\result};
    ensures \result == NULL || \fresh(\result) || (\valid(\result) && \result \in \old(L(freelist))); */
struct n *get(void)
{
    struct n *p = freelist;
    allocs++;
    if (!p)
        return malloc(sizeof *p);
    freelist = p->next;
    return p;
}

// expect: proved
/*@ requires list(freelist, next) && \valid(p) && p \notin L(freelist);
    ensures list(freelist, next) && L(freelist) == \old(L(freelist)) + {p}; */
void put(struct n *p)
{
    p->next = freelist;
    freelist = p;
}

// expect: proved
/*@ requires pool(); ensures pool(); */
int add(int v)
{
    struct n *p = get();
    if (!p)
        return 0;
    p->v = v;
    p->next = used;
    used = p;
    return 1;
}

// expect: proved
/*@ requires pool(); ensures pool() && L(used) + L(freelist) == \old(L(used) + L(freelist)); */
void del(void)
{
    struct n *p = used;
    if (p) {
        used = p->next;
        put(p);
    }
}

/*@ requires \valid(msg); assigns \nothing; */
void log_msg(const char *msg);
/*@ requires list(p, next); ensures list(\result, next) && L(\result) == \old(L(p)); */
struct n *ext_sort(struct n *p);
/*@ requires \valid(out); assigns *out; ensures \result == 0 ==> *out > 0; */
int read_int(int *out);
/*@ requires \valid(buf); assigns *buf; */
void get_name(char *buf, size_t n);

// expect: proved
/*@ requires list(p, next) && p != NULL; ensures list(\result, next) && \result != NULL; */
struct n *sort_logged(struct n *p)
{
    int k;
    char name[32];
    log_msg("sorting");
    get_name(name, sizeof name);
    if (read_int(&k) == 0)
        p->v = k;
    p = ext_sort(p);
    log_msg(name);
    return p;
}

// expect: proved
/*@ requires list(p, next) && p != NULL; ensures list(p, next) && L(p) == \old(L(p)); assigns p->v; */
void read_into(struct n *p)
{
    read_int(&p->v);
}

// expect: proved
/*@ requires \valid(s); assigns \nothing; ensures \result == NULL || (\fresh(\result) && \fresh(\result->s) && \result->next == NULL); */
struct n *mk(const char *s)
{
    struct n *p = calloc(1, sizeof *p);
    if (p && !(p->s = strdup(s))) {
        free(p);
        p = NULL;
    }
    return p;
}

// expect: proved
/*@ requires \valid(p) && \valid(p->s); assigns {p}, *p->s; ensures \freed(p) && \freed(\old(p->s)); */
void rm(struct n *p)
{
    free(p->s);
    free(p);
}

// expect: proved
/*@ assigns \nothing; */
void roundtrip(void)
{
    struct n *p = mk("a");
    if (p) {
        puts(p->s);
        rm(p);
    }
}

/*@ define named(l) = list(l, next) && (\forall x \in L(l); \valid(x->s)); */
// expect: proved
/*@ requires named(l) && \valid(s); ensures named(\result); */
struct n *push_named(struct n *l, const char *s)
{
    struct n *p = mk(s);
    if (!p)
        return l;
    p->next = l;
    return p;
}

// expect: proved
/*@ requires named(l) && (\forall a, b \in L(l); a != b ==> a->s != b->s); ensures \freed(\old(L(l))); */
void rm_all(struct n *l)
{
    if (l) {
        struct n *r = l->next;
        rm(l);
        rm_all(r);
    }
}

// expect: proved
/*@ requires named(l); assigns \nothing; ensures named(\result) && \fresh(L(\result)); */
struct n *dup_all(struct n *l)
{
    if (!l)
        return NULL;
    struct n *p = mk(l->s);
    if (!p)
        abort();
    p->next = dup_all(l->next);
    return p;
}

static void bump(struct n *p, void *ctx)
{
    p->v += *(int *)ctx;
}
// expect: proved
/*@ requires list(l, next) && f == bump && \valid(ctx); ensures list(l, next) && L(l) == \old(L(l)); */
void apply_int(struct n *l, void (*f)(struct n *, void *), int *ctx)
{
    if (l) {
        f(l, ctx);
        apply_int(l->next, f, ctx);
    }
}

// expect: proved
/*@ requires \valid(a) && \valid(b); assigns *a, *b; ensures *a == \old(*b) && *b == \old(*a); */
void swap(struct n **a, struct n **b)
{
    struct n *t = *a;
    *a = *b;
    *b = t;
}

// expect: proved
/*@ requires list(p, next) && p != NULL && p->next != NULL; ensures list(\result, next) && L(\result) == \old(L(p)); */
struct n *swap2(struct n *p)
{
    struct n *q = p->next;
    swap(&p->next, &q->next);
    swap(&q->next, &p);
    return q;
}

// expect: proved
/*@ requires ring(a, next) && ring(b, next) && disjoint(L(a), L(b)); ensures ring(a, next) && L(a) == \old(L(a) + L(b)); */
void ring_join(struct n *a, struct n *b)
{
    swap(&a->next, &b->next);
}

// expect: proved
/*@ requires \valid(pp) && list(*pp, next); assigns \nothing;
    ensures \valid(\result) && *\result == NULL && (\result == pp || (\exists x \in L(*pp); \result == &x->next)); */
struct n **tail_of(struct n **pp)
{
    return *pp ? tail_of(&(*pp)->next) : pp;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(L(a), L(b)); ensures list(\result, next) && L(\result) == \old(L(a) + L(b)); */
struct n *cat(struct n *a, struct n *b)
{
    *tail_of(&a) = b;
    return a;
}

struct t {
    struct t *left, *right;
    int k;
};
/*@ define T(t) = nodes(t, left|right); */
// expect: proved
/*@ requires tree(t, left|right) && t != NULL; assigns \nothing; ensures \result \in T(t) && \result->left == NULL; */
struct t *tmin(struct t *t)
{
    return t->left ? tmin(t->left) : t;
}

// expect: proved
/*@ requires tree(t, left|right); assigns T(t);
    ensures tree(\result, left|right) && T(\result) <= \old(T(t)) && \freed(\old(T(t)) - T(\result)); */
struct t *tdel(struct t *t, int k)
{
    if (!t)
        return NULL;
    if (k < t->k)
        t->left = tdel(t->left, k);
    else if (k > t->k)
        t->right = tdel(t->right, k);
    else if (!t->left || !t->right) {
        struct t *c = t->left ? t->left : t->right;
        free(t);
        return c;
    } else {
        t->k = tmin(t->right)->k;
        t->right = tdel(t->right, t->k);
    }
    return t;
}

// expect: proved
/*@ requires tree(t, left|right) && list(acc, right) && disjoint(T(t), nodes(acc, right)); assigns T(t);
    ensures list(\result, right) && nodes(\result, right) == \old(T(t) + nodes(acc, right)); */
struct t *flatten(struct t *t, struct t *acc)
{
    if (!t)
        return acc;
    struct t *l = t->left;
    t->right = flatten(t->right, acc);
    t->left = NULL;
    return flatten(l, t);
}

/*@ define bst(t) = tree(t, left|right) && (\forall n \in T(t); (\forall a \in T(n->left); a->k < n->k) && (\forall b \in T(n->right); b->k > n->k)); */
// expect: proved
/*@ requires bst(t); assigns \nothing; ensures \result == NULL ==> (\forall n \in T(t); n->k != k); */
struct t *tfind(struct t *t, int k)
{
    return !t || t->k == k ? t : tfind(k < t->k ? t->left : t->right, k);
}

// expect: proved
/*@ requires tree(t, left|right); ensures tree(t, left|right) && T(t) == \old(T(t)); */
void invert(struct t *t)
{
    if (t) {
        invert(t->left);
        invert(t->right);
        struct t *x = t->left;
        t->left = t->right;
        t->right = x;
    }
}

// expect: proved
/*@ assigns \nothing; ensures tree(\result, left|right) && \fresh(T(\result)); */
struct t *build(int d)
{
    if (d <= 0)
        return NULL;
    struct t *l = build(d - 1), *r = build(d - 1), *n = malloc(sizeof *n);
    if (!n)
        exit(1);
    n->left = l;
    n->right = r;
    return n;
}
