/* Calls through pointers that have no contract: tables, hooks, and whatever the program shows. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

static void keep(struct node *n) {}

static void zero(struct node *n)
{
    n->key = 0;
}

static void drop(struct node *n)
{
    free(n);
}

static const struct command {
    const char *name;
    void (*run)(struct node *);
} gentle[] = {{"keep", keep}, {"zero", zero}, {"none", NULL}},
  harsh[] = {{"keep", keep}, {"zero", zero}, {"drop", drop}};

// expect: proved
/*@ requires \valid(n) && i < 3; assigns n->key; */
int run_gentle(struct node *n, unsigned i)
{
    if (gentle[i].run)
        gentle[i].run(n);
    return n->key;
}

// expect: violated null-deref
/*@ requires \valid(n) && i < 3; */
void run_unchecked(struct node *n, unsigned i)
{
    gentle[i].run(n);
}

// expect: violated use-after-free
/*@ requires \valid(n) && i < 3; */
int run_harsh(struct node *n, unsigned i)
{
    harsh[i].run(n);
    return n->key;
}

// expect: proved assuming bounds
/*@ requires \valid(n); */
void run_far(struct node *n, unsigned i, unsigned k)
{
    if (k * k == 4242777u * 4242777u || i < 2)
        harsh[i].run(n);
}

void *(*allocate)(size_t) = malloc;
void (*deallocate)(void *) = free;

static struct hooks {
    void *(*get)(size_t);
    void (*put)(void *);
} hooks = {malloc, free};

void set_allocator(void *(*get)(size_t))
{
    allocate = hooks.get = get;
}

// expect: proved assuming extern
/*@ requires list(h, next); ensures list(\result, next); */
struct node *push(struct node *h)
{
    struct node *n = allocate(sizeof *n);
    if (!n)
        return h;
    n->next = h;
    return n;
}

// expect: violated use-after-free
/*@ requires list(h, next) && h != NULL; */
struct node *pop(struct node *h)
{
    deallocate(h);
    return h->next;
}

static struct node *make(const struct hooks *from)
{
    return from->get(sizeof(struct node));
}

// expect: proved assuming extern
/*@ assigns \nothing; */
void make_and_put(void)
{
    hooks.put(make(&hooks));
}

// expect: violated leak
/*@ assigns \nothing; */
void make_and_lose(void)
{
    make(&hooks);
}

// expect: proved assuming extern
/*@ requires list(h, next) && score != NULL; assigns \nothing; */
int total(const struct node *h, int (*score)(const struct node *))
{
    int sum = 0;
    for (; h; h = h->next)
        sum += score(h);
    return sum;
}

// expect: unknown use-after-free
/*@ requires \valid(n) && action != NULL; */
int act(struct node *n, void (*action)(struct node *))
{
    action(n);
    return n->key;
}

static struct node *current;

static void forget(long code)
{
    free(current);
}

void (*on_signal)(long);

// expect: proved
/*@ assigns on_signal; */
void listen_for_signals(void)
{
    on_signal = forget;
}

// expect: not-proved
/*@ requires \valid(current) && on_signal != NULL; */
int signal_and_read(void)
{
    on_signal(1);
    return current->key;
}

struct ops {
    void (*done)(struct node *);
};

static const struct ops defaults = {keep};

/*@ requires \valid(n) && (o == NULL || \valid(o) && o->done != NULL); */
void finish(const struct ops *o, struct node *n)
{
    (o ? o : &defaults)->done(n);
}

// expect: not-proved
/*@ requires \valid(n) && \valid(o) && o->done != NULL; */
int read_after_finish(const struct ops *o, struct node *n)
{
    finish(o, n);
    return n->key;
}
