/* Long runs of calls that are inlined, and the same with one mistake far from the start. */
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

static void push(struct list *l, int key)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        abort();
    n->key = key;
    n->next = l->head;
    l->head = n;
}

static void drop(struct list *l)
{
    struct node *n = l->head;
    if (n) {
        l->head = n->next;
        free(n);
    }
}

static int try_push(struct list *l, int key)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n)
        return -1;
    n->key = key;
    n->next = l->head;
    l->head = n;
    return 0;
}

static void move(struct list *from, struct list *to)
{
    struct node *n = from->head;
    if (!n)
        return;
    from->head = n->next;
    n->next = to->head;
    to->head = n;
}

static void clear(struct list *l)
{
    while (l->head)
        drop(l);
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void fill(struct list *l)
{
    THIRTY_TIMES(push(l, 1); push(l, 2); drop(l);)
}

// expect: violated ensures
/*@ requires ok(l); ensures ok(l); */
void cycle_after_thirty(struct list *l)
{
    THIRTY_TIMES(push(l, 1);)
    l->head->next = l->head;
    push(l, 2);
    push(l, 3);
}

// expect: violated leak
/*@ requires ok(l); ensures ok(l); */
void leak_in_the_middle(struct list *l)
{
    TEN_TIMES(push(l, 1);)
    l->head = l->head->next;
    TEN_TIMES(push(l, 1);)
}

// expect: violated use-after-free
/*@ requires ok(l); ensures ok(l); */
void freed_in_the_middle(struct list *l)
{
    TEN_TIMES(push(l, 1);)
    free(l->head->next);
    TEN_TIMES(push(l, 1); drop(l);)
    drop(l);
    drop(l);
}

// expect: violated null-deref
/*@ requires ok(l); ensures ok(l); */
int one_drop_too_many(struct list *l)
{
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(drop(l);)
    return l->head->key;
}

// expect: proved
/*@ requires ok(l); assigns l->head;
    ensures ok(l) && \old(items(l)) <= items(l);
    ensures \forall n \in \old(items(l)); n->key == \old(n->key); */
void fill_within_frame(struct list *l)
{
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
}

// expect: violated assigns
/*@ requires ok(l); assigns l->head; */
void write_outside_frame(struct list *l)
{
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(drop(l);)
    if (l->head)
        l->head->key = 0;
    TEN_TIMES(push(l, 1);)
}

// expect: proved
/*@ requires ok(l);
    ensures ok(l) && \forall n \in items(l) - \old(items(l)); n->key > 0; */
void fill_positive(struct list *l)
{
    push(l, 1);
    push(l, 2);
    push(l, 3);
    push(l, 4);
    push(l, 5);
    push(l, 6);
    push(l, 7);
    push(l, 8);
    push(l, 9);
    push(l, 10);
    push(l, 11);
    push(l, 12);
}

/* The pieces differ only in a number, so the wrong one looks like its neighbours. */
// expect: violated ensures
/*@ requires ok(l);
    ensures ok(l) && \forall n \in items(l) - \old(items(l)); n->key > 0; */
void fill_one_negative(struct list *l)
{
    push(l, 1);
    push(l, 2);
    push(l, 3);
    push(l, 4);
    push(l, 5);
    push(l, 6);
    push(l, 7);
    push(l, -8);
    push(l, 9);
    push(l, 10);
    push(l, 11);
    push(l, 12);
    push(l, 13);
    push(l, 14);
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
int fill_or_give_up(struct list *l)
{
    TEN_TIMES(if (try_push(l, 1) < 0) return -1; if (try_push(l, 2) < 0) return -2;)
    return 0;
}

// expect: proved
/*@ requires ok(l); ensures ok(l) && (\result != 0 ==> l->head == NULL); */
int fill_or_clear(struct list *l)
{
    TEN_TIMES(if (try_push(l, 1)) goto fail; if (try_push(l, 2)) goto fail;)
    return 0;
fail:
    clear(l);
    return -1;
}

// expect: violated leak
/*@ requires ok(l); ensures ok(l); */
int fill_or_forget(struct list *l)
{
    TEN_TIMES(if (try_push(l, 1)) goto fail; if (try_push(l, 2)) goto fail;)
    return 0;
fail:
    l->head = NULL;
    return -1;
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void fill_by_flags(struct list *l, unsigned flags)
{
    TEN_TIMES(if (flags & 1) { push(l, 1); push(l, 2); push(l, 3); } else { drop(l); } flags >>= 1;)
}

// expect: proved
/*@ requires l != NULL ==> ok(l); ensures l != NULL ==> ok(l); */
void fill_if_there(struct list *l)
{
    if (!l)
        return;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
}

// expect: proved
/*@ requires ok(a) && ok(b) && a != b && disjoint(items(a), items(b));
    ensures ok(a) && ok(b) && items(a) + items(b) == \old(items(a) + items(b)); */
void deal(struct list *a, struct list *b)
{
    TEN_TIMES(move(a, b); move(a, b); move(b, a);)
}

// expect: violated ensures
/*@ requires ok(a) && ok(b) && a != b && disjoint(items(a), items(b));
    ensures ok(a) && ok(b) && items(a) + items(b) == \old(items(a) + items(b)); */
void deal_and_lose_one(struct list *a, struct list *b)
{
    TEN_TIMES(move(a, b);)
    if (b->head)
        b->head = b->head->next;
    TEN_TIMES(move(b, a);)
}

// expect: proved
int main(void)
{
    struct list l = {0};
    THIRTY_TIMES(push(&l, 1); push(&l, 2);)
    clear(&l);
    return 0;
}

// expect: proved
/*@ ensures \fresh(\result) && ok(\result) && \fresh(items(\result)); */
struct list *make(void)
{
    struct list *l = malloc(sizeof *l);
    if (!l)
        abort();
    l->head = NULL;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    return l;
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void fill_in_rounds(struct list *l, int rounds)
{
    while (rounds-- > 0) {
        TEN_TIMES(push(l, 1); push(l, 2); drop(l);)
    }
}

// expect: violated leak
/*@ requires ok(l); ensures ok(l); */
void leak_in_second_round(struct list *l, int rounds)
{
    for (int i = 0; i < rounds; i++) {
        TEN_TIMES(push(l, 1);)
        if (i == 1)
            l->head = l->head->next;
        TEN_TIMES(push(l, 2);)
    }
}
