/* Functions with no body, contract or model: what they may do, and what they leave alone. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    char *name;
    int key;
};

struct stats {
    long hits, misses;
};

struct handle;

void trace(const char *format, ...);
void give_up(const char *why);
int rank(const struct node *n);
void adjust(struct node *n);
void count(struct stats *stats);
int read_number(void *to, size_t size);
int scan_line(const char *format, ...);
void poke(struct handle *handle);
void with_each(void (*action)(void));
struct node *lookup(int key);

static struct node *registry;
static int total;

// expect: proved assuming extern
/*@ requires list(h, next); assigns \nothing; */
int ranks(struct node *h)
{
    int best = 0;
    for (; h; h = h->next)
        if (rank(h) > best)
            best = rank(h);
    return best;
}

// expect: proved assuming extern
/*@ requires \valid(n) && \valid(n->name); assigns \nothing; */
void traces_name(struct node *n)
{
    trace("%s at %p", n->name, n);
}

// expect: violated use-after-free
/*@ requires \valid(n) && \valid(n->name); */
void traces_freed_name(struct node *n)
{
    free(n->name);
    trace("dropped %s", n->name);
}

// expect: violated double-free
/*@ requires \valid(n); */
void frees_twice_around_trace(struct node *n)
{
    free(n);
    trace("dropped");
    free(n);
}

// expect: not-proved
/*@ requires \valid(n); */
int ranks_freed(struct node *n)
{
    free(n);
    return rank(n);
}

// expect: not-proved
/*@ assigns \nothing; */
int ranks_own_freed(void)
{
    struct node *n = calloc(1, sizeof *n);
    free(n);
    return rank(n);
}

// expect: unknown use-after-free
/*@ requires \valid(n); */
int reads_after_adjust(struct node *n)
{
    adjust(n);
    return n->key;
}

// expect: unknown use-after-free
/*@ requires list(h, next) && h != NULL && h->next != NULL; */
int reads_successor_after_adjust(struct node *h)
{
    struct node *second = h->next;
    adjust(h);
    return second->key;
}

// expect: proved assuming extern
/*@ requires list(h, next) && \valid(stats);
    ensures  list(h, next) && \unchanged(total);
*/
void counts(struct node *h, struct stats *stats)
{
    count(stats);
}

// expect: unknown assigns
/*@ requires \valid(stats); assigns \nothing; */
void counts_against_assigns(struct stats *stats)
{
    count(stats);
}

// expect: proved assuming extern
/*@ requires \valid(n); assigns n->key; */
void reads_key(struct node *n)
{
    int key = 0;
    if (read_number(&key, sizeof key) == 0)
        n->key = key;
}

// expect: unknown ensures
/*@ ensures \result == 0; */
int keeps_number(void)
{
    int key = 0;
    read_number(&key, sizeof key);
    return key;
}

// expect: unknown ensures
/*@ ensures \result == 1; */
int sets_number(void)
{
    int key = 0;
    scan_line("%d", &key);
    return key;
}

// expect: unknown use-after-free
/*@ requires \valid(n); */
int reads_after_poke(struct handle *handle, struct node *n)
{
    poke(handle);
    return n->key;
}

// expect: proved assuming extern
/*@ ensures \result == 7; */
int keeps_local_from_poke(struct handle *handle)
{
    struct node local = {.key = 7};
    poke(handle);
    return local.key;
}

// expect: unknown ensures
/*@ ensures \result == 0; */
int keeps_escaped_number(struct handle *handle)
{
    int key;
    read_number(&key, sizeof key);
    key = 0;
    poke(handle);
    return key;
}

static void drop_registry(void)
{
    free(registry);
}

// expect: unknown use-after-free
/*@ requires \valid(registry); */
int reads_after_handing_function(void)
{
    struct node *first = registry;
    with_each(drop_registry);
    return first->key;
}

// expect: unknown null-deref
/*@ requires n == NULL || \valid(n); */
int may_give_up(struct node *n)
{
    if (!n)
        give_up("no node");
    return n->key;
}

// expect: violated leak
/*@ assigns \nothing; */
struct node *leaks_on_error(void)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        return NULL;
    n->name = malloc(8);
    if (!n->name) {
        trace("no memory");
        return NULL;
    }
    return n;
}

// expect: unknown leak
/*@ requires true; */
void hands_over_new(void)
{
    adjust(calloc(1, sizeof(struct node)));
}

// expect: not-proved
/*@ requires true; */
int trusts_lookup(void)
{
    return lookup(1)->key;
}

// expect: unknown ensures
/*@ ensures \result == 0; */
int trusts_errno(void)
{
    errno = 0;
    trace("hello");
    return errno;
}
