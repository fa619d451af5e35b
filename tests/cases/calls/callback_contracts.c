/* Contracts on fields and for bare parameters, and each way of converting a function to one. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

/*@ assigns \nothing; */
void any_visitor(int key);

/*@ requires \valid((const int *)a) && \valid((const int *)b);
    assigns  \nothing;
    ensures  \result >= -1 && \result <= 1;
*/
typedef int (*compare_fn)(const void *a, const void *b);

/*@ requires \valid(n); assigns n->key; */
typedef void update_fn(struct node *n);

struct ops {
    int version;
    /*@ requires \valid(n);
        assigns  {n};
        ensures  \freed(n);
    */
    void (*destroy)(struct node *n);
    update_fn *update;
};

static int seen;

static void ignore(int key) {}

static void remember(int key)
{
    seen = key;
}

static int by_value(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static int by_difference(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void release(struct node *n)
{
    free(n);
}

static void bump(struct node *n)
{
    n->key++;
}

static void cut(struct node *n)
{
    n->next = NULL;
}

// expect: proved
/*@ requires list(h, next) && \obeys(visit, any_visitor); assigns \nothing; */
void each(struct node *h, void (*visit)(int))
{
    for (; h; h = h->next)
        visit(h->key);
}

// expect: proved
/*@ requires list(h, next); assigns \nothing; */
void each_ignored(struct node *h)
{
    each(h, ignore);
}

// expect: violated callback
/*@ requires list(h, next); */
void each_remembered(struct node *h)
{
    each(h, remember);
}

// expect: proved
/*@ requires list(h, next) && \obeys(visit, any_visitor); assigns \nothing; */
void each_twice(struct node *h, void (*visit)(int))
{
    each(h, visit);
    each(h, visit);
}

// expect: unknown callback
/*@ requires list(h, next) && visit != NULL; */
void each_unvouched(struct node *h, void (*visit)(int))
{
    each(h, visit);
}

// expect: violated requires
/*@ requires list(h, next); */
void each_null(struct node *h)
{
    each(h, NULL);
}

// expect: proved
/*@ requires \valid(a) && \valid(b) && compare != NULL; assigns \nothing; ensures \result <= 1; */
int order(struct node *a, struct node *b, compare_fn compare)
{
    return (*compare)(&a->key, &b->key);
}

// expect: violated null-deref
/*@ requires \valid(a); */
int order_unchecked(struct node *a, compare_fn compare)
{
    return compare(&a->key, &a->key);
}

// expect: violated requires
/*@ requires \valid(a) && compare != NULL; */
int order_null(struct node *a, compare_fn compare)
{
    return compare(&a->key, NULL);
}

// expect: proved
/*@ assigns \nothing; */
compare_fn good_order(int reversed)
{
    return reversed ? NULL : by_value;
}

// expect: violated callback
/*@ assigns \nothing; */
compare_fn bad_order(int quick)
{
    return quick ? by_difference : by_value;
}

// expect: proved
/*@ requires list(h, next) && \valid(ops) && ops->destroy != NULL;
    ensures  \freed(\old(nodes(h, next)));
*/
void destroy_all(const struct ops *ops, struct node *h)
{
    while (h) {
        struct node *next = h->next;
        ops->destroy(h);
        h = next;
    }
}

// expect: violated use-after-free
/*@ requires list(h, next) && \valid(ops) && ops->destroy != NULL; */
void destroy_all_late(const struct ops *ops, struct node *h)
{
    for (; h; h = h->next)
        ops->destroy(h);
}

// expect: proved
/*@ requires \valid(ops); */
void install(struct ops *ops)
{
    ops->destroy = release;
    ops->update = &bump;
}

// expect: violated callback
/*@ requires \valid(ops); */
void install_keeper(struct ops *ops)
{
    ops->destroy = bump;
}

// expect: violated callback
/*@ requires \valid(ops); */
void install_swapped(struct ops *ops)
{
    ops->update = ops->destroy;
}

// expect: unknown callback
/*@ requires \valid(ops); */
void install_through_address(struct ops *ops)
{
    void (**slot)(struct node *) = &ops->destroy;
    *slot = bump;
}

// expect: proved
/*@ requires \valid(ops); */
void initialise(struct ops *ops)
{
    *ops = (struct ops){1, release, bump};
}

// expect: violated callback
/*@ requires \valid(ops); */
void initialise_in_order(struct ops *ops)
{
    *ops = (struct ops){1, release, cut};
}

// expect: violated callback
/*@ requires \valid(ops); */
void initialise_by_name(struct ops *ops)
{
    struct ops local = {.destroy = release, cut};
    *ops = local;
}

static const struct ops good_ops = {.update = bump, .destroy = release};
static const struct ops bad_ops[] = {{1, release, bump}, {.destroy = cut}};

// expect: proved
/*@ requires list(h, next); */
void destroy_well(struct node *h)
{
    destroy_all(&good_ops, h);
}

// expect: violated callback
/*@ requires true; */
const struct ops *pick_badly(void)
{
    return bad_ops;
}
