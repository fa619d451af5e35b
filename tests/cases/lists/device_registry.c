/* A device registry in the kernel's manner. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct list_head {
    struct list_head *next, *prev;
};
struct hlist_node {
    struct hlist_node *next, **pprev;
};
struct hlist_head {
    struct hlist_node *first;
};

#define container_of(ptr, type, member)                                                            \
    ({                                                                                             \
        void *__mptr = (void *)(ptr);                                                              \
        ((type *)(__mptr - offsetof(type, member)));                                               \
    })
#define READ_ONCE(x) (*(const volatile __typeof__(x) *)&(x))
#define WRITE_ONCE(x, v)                                                                           \
    do {                                                                                           \
        *(volatile __typeof__(x) *)&(x) = (v);                                                     \
    } while (0)
#define unlikely(x) __builtin_expect(!!(x), 0)
#define POISON1 ((void *)0x100)
#define POISON2 ((void *)0x122)

static inline void INIT_LIST_HEAD(struct list_head *l)
{
    WRITE_ONCE(l->next, l);
    l->prev = l;
}
static inline void __list_add(struct list_head *n, struct list_head *p, struct list_head *x)
{
    x->prev = n;
    n->next = x;
    n->prev = p;
    WRITE_ONCE(p->next, n);
}
static inline void list_add(struct list_head *n, struct list_head *h)
{
    __list_add(n, h, h->next);
}
static inline void list_add_tail(struct list_head *n, struct list_head *h)
{
    __list_add(n, h->prev, h);
}
static inline void __list_del(struct list_head *p, struct list_head *n)
{
    n->prev = p;
    WRITE_ONCE(p->next, n);
}
static inline void list_del(struct list_head *e)
{
    __list_del(e->prev, e->next);
    e->next = POISON1;
    e->prev = POISON2;
}
static inline int list_empty(const struct list_head *h)
{
    return READ_ONCE(h->next) == h;
}
static inline void list_splice_init(struct list_head *l, struct list_head *h)
{
    if (!list_empty(l)) {
        struct list_head *first = l->next, *last = l->prev, *at = h->next;
        first->prev = h;
        h->next = first;
        last->next = at;
        at->prev = last;
        INIT_LIST_HEAD(l);
    }
}

struct device {
    unsigned int bound : 1, state : 3;
    char name[16];
    struct list_head bus_node;
    struct list_head pm_node;
    void *drvdata;
};

struct bus {
    int count;
    struct list_head devices;
    struct list_head suspended;
};

/*@ define on_bus(b) = \valid(b) && list_head(&b->devices, struct device, bus_node);
    define on_pm(b) = list_head(&b->suspended, struct device, pm_node);
    define devs(b) = list_head_items(&b->devices);
    define sleepers(b) = list_head_items(&b->suspended);
*/

// expect: proved
/*@ requires on_bus(b) && \valid(name);
    ensures  on_bus(b);
    ensures  \result == NULL ? devs(b) == \old(devs(b)) : devs(b) == \old(devs(b)) + {&\result->bus_node};
*/
struct device *device_create(struct bus *b, const char *name)
{
    struct device *d = calloc(1, sizeof(*d));

    if (unlikely(!d))
        return NULL;
    strncpy(d->name, name, sizeof(d->name) - 1);
    d->state = 2;
    INIT_LIST_HEAD(&d->pm_node);
    list_add_tail(&d->bus_node, &b->devices);
    b->count++;
    return d;
}

// expect: proved
/*@ requires on_bus(b) && on_pm(b) && \valid(d) && &d->bus_node \in devs(b) && &d->pm_node \in sleepers(b);
    ensures  on_bus(b) && on_pm(b) && \freed(d);
    ensures  devs(b) == \old(devs(b)) - {&d->bus_node} && sleepers(b) == \old(sleepers(b)) - {&d->pm_node};
*/
void device_destroy(struct bus *b, struct device *d)
{
    list_del(&d->pm_node);
    list_del(&d->bus_node);
    free(d);
}

// expect: violated ensures
/*@ requires on_bus(b) && on_pm(b) && \valid(d) && &d->bus_node \in devs(b);
    ensures  on_bus(b) && on_pm(b);
*/
void device_drop(struct bus *b, struct device *d)
{
    list_del(&d->bus_node);
    free(d);
}

// expect: proved
/*@ requires on_bus(b) && on_pm(b);
    requires \forall n \in devs(b); &container_of(n, struct device, bus_node)->pm_node \notin sleepers(b);
    ensures  on_bus(b) && on_pm(b) && devs(b) == \old(devs(b));
*/
void suspend_first(struct bus *b)
{
    struct device *d;

    if (list_empty(&b->devices))
        return;
    d = container_of(b->devices.next, struct device, bus_node);
    d->state = 3;
    list_add(&d->pm_node, &b->suspended);
}

// expect: violated invalid-deref
/*@ requires on_bus(b); */
int first_state(struct bus *b)
{
    return container_of(b->devices.next, struct device, bus_node)->state;
}

// expect: proved
/*@ requires on_bus(a) && on_bus(b) && a != b;
    ensures  on_bus(a) && on_bus(b) && devs(a) == \empty && devs(b) == \old(devs(a) + devs(b));
*/
void bus_merge(struct bus *a, struct bus *b)
{
    struct list_head tmp = { &tmp, &tmp };

    list_splice_init(&a->devices, &tmp);
    list_splice_init(&tmp, &b->devices);
}

// expect: violated ensures
/*@ requires on_bus(a);
    ensures  on_bus(a);
*/
void bus_copy_head(struct bus *a)
{
    struct list_head tmp = a->devices;

    INIT_LIST_HEAD(&a->devices);
    if (tmp.next != &a->devices)
        a->devices.next = tmp.next;
}

// expect: violated invalid-deref
/*@ requires on_bus(b) && \valid(d) && &d->bus_node \in devs(b); */
void device_remove_twice(struct bus *b, struct device *d)
{
    list_del(&d->bus_node);
    if (d->bound)
        list_del(&d->bus_node);
}

// expect: proved
/*@ requires \valid(d) && d->bound == 1;
    ensures  d->bound == 1 && d->state == 5;
*/
void device_mark(struct device *d)
{
    d->state = 5;
}

/*@ define chain(h) = nodes(h->first, next);
    define hlist(h) = \valid(h) && list(h->first, next) && (h->first != NULL ==> h->first->pprev == &h->first)
        && (\forall n \in chain(h); n->next != NULL ==> n->next->pprev == &n->next);
*/

// expect: proved
/*@ requires hlist(h) && \valid(n) && n \notin chain(h);
    ensures  hlist(h) && chain(h) == \old(chain(h)) + {n};
*/
void hlist_add_head(struct hlist_node *n, struct hlist_head *h)
{
    struct hlist_node *first = h->first;

    WRITE_ONCE(n->next, first);
    if (first)
        WRITE_ONCE(first->pprev, &n->next);
    WRITE_ONCE(h->first, n);
    WRITE_ONCE(n->pprev, &h->first);
}

// expect: proved
/*@ requires hlist(h) && n \in chain(h);
    ensures  hlist(h) && chain(h) == \old(chain(h)) - {n};
*/
void hlist_del(struct hlist_head *h, struct hlist_node *n)
{
    struct hlist_node *next = n->next, **pprev = n->pprev;

    *pprev = next;
    if (next)
        next->pprev = pprev;
    n->next = POISON1;
    n->pprev = POISON2;
}

// expect: proved
/*@ requires hlist(h) && at \in chain(h) && \valid(n) && n \notin chain(h);
    ensures  hlist(h) && chain(h) == \old(chain(h)) + {n} && n->next == at;
*/
void hlist_add_before(struct hlist_head *h, struct hlist_node *n, struct hlist_node *at)
{
    n->pprev = at->pprev;
    n->next = at;
    at->pprev = &n->next;
    *(n->pprev) = n;
}

// expect: violated ensures
/*@ requires hlist(from) && \valid(to) && to != from;
    ensures  hlist(to) && hlist(from);
*/
void hlist_move_list(struct hlist_head *from, struct hlist_head *to)
{
    *to = *from;
    from->first = NULL;
}
