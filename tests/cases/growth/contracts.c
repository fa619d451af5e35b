/* Long runs of calls of functions with contracts. */
#include <stdlib.h>

struct node {
    int key;
    struct node *next;
};

struct list {
    struct node *head;
};

/*@ define items(l) = nodes(l->head, next);
    define ok(l) = \valid(l) && list(l->head, next); */

#define TWICE(statement) statement statement
#define FOUR_TIMES(statement) TWICE(statement) TWICE(statement)
#define TEN_TIMES(statement) FOUR_TIMES(statement) FOUR_TIMES(statement) TWICE(statement)
#define THIRTY_TIMES(statement) TEN_TIMES(statement) TEN_TIMES(statement) TEN_TIMES(statement)

// expect: proved
/*@ requires list(h, next); assigns \nothing;
    ensures \fresh(\result) && \result->next == h; */
struct node *cons(struct node *h)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        abort();
    n->next = h;
    return n;
}

// expect: proved
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *reverse(struct node *h)
{
    struct node *r = NULL;
    while (h) {
        struct node *t = h->next;
        h->next = r;
        r = h;
        h = t;
    }
    return r;
}

// expect: proved
/*@ requires list(h, next); ensures \freed(\old(nodes(h, next))); */
void dispose(struct node *h)
{
    while (h) {
        struct node *t = h->next;
        free(h);
        h = t;
    }
}

// expect: proved
/*@ requires ok(l); assigns l->head;
    ensures ok(l) && \fresh(l->head) && items(l) == \old(items(l)) + {l->head}; */
void add(struct list *l)
{
    l->head = cons(l->head);
}

// expect: proved
/*@ requires list(h, next); ensures list(\result, next); */
struct node *twenty_calls(struct node *h)
{
    TEN_TIMES(h = cons(h); h = cons(h);)
    return h;
}

// expect: violated leak
/*@ requires list(h, next); ensures list(\result, next); */
struct node *result_ignored(struct node *h)
{
    TEN_TIMES(h = cons(h);)
    cons(h);
    TEN_TIMES(h = cons(h);)
    return h;
}

// expect: proved
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *many_reversals(struct node *h)
{
    THIRTY_TIMES(h = reverse(h);)
    return h;
}

// expect: violated ensures
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *stale_head(struct node *h)
{
    TEN_TIMES(h = reverse(h);)
    reverse(h);
    TEN_TIMES(h = reverse(h);)
    return h;
}

// expect: violated requires
/*@ requires list(h, next); ensures list(\result, next); */
struct node *disposed_in_the_middle(struct node *h)
{
    TEN_TIMES(h = cons(h);)
    dispose(h->next);
    TEN_TIMES(h = cons(h);)
    return h;
}

// expect: proved
/*@ ensures true; */
void build_and_dispose(void)
{
    struct node *h = NULL;
    TEN_TIMES(h = cons(h); h = reverse(h);)
    dispose(h);
}

// expect: proved
/*@ ensures true; */
void two_local_lists(void)
{
    struct list a = {0}, b = {0};
    TEN_TIMES(add(&a); add(&b);)
    dispose(a.head);
    dispose(b.head);
}

// expect: violated leak
/*@ ensures true; */
void one_list_forgotten(void)
{
    struct list a = {0}, b = {0};
    TEN_TIMES(add(&a); add(&b);)
    dispose(a.head);
}

// expect: proved
/*@ requires ok(l) && ok(other) && l != other;
    ensures ok(l) && ok(other) && items(other) == \old(items(other)); */
void other_list_stays(struct list *l, struct list *other)
{
    TEN_TIMES(add(l); add(l);)
}

// expect: proved
/*@ requires ok(l); ensures ok(l) && \old(items(l)) <= items(l); */
void long_callee(struct list *l)
{
    TEN_TIMES(add(l);)
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void caller_of_long_callee(struct list *l)
{
    long_callee(l);
}

/*@ requires ok(l); assigns \nothing; ensures l->head == NULL; */
void claims_empty(struct list *l);

/* The promise could hold of some lists, but not of the one that the facts of a cut point allow. */
// expect: unknown vacuous
/*@ requires ok(l); ensures ok(l); ensures l->head == NULL; */
void impossible_promise(struct list *l)
{
    TEN_TIMES(add(l);)
    claims_empty(l);
    TEN_TIMES(add(l);)
}
