/* Long functions whose late heaps are large and much alike, which makes their facts hard to guess. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TWICE(statement) statement statement
#define SIXTEEN_TIMES(statement) TWICE(TWICE(TWICE(TWICE(statement))))

struct node {
    int key;
    struct node *next;
};

/*@ define sorted(h) = list(h, next) &&
        \forall a \in nodes(h, next); a->next != NULL ==> a->key <= a->next->key; */

// expect: proved
/*@ requires sorted(h);
    ensures sorted(\result) && \old(nodes(h, next)) <= nodes(\result, next); */
struct node *insert(struct node *h, int key)
{
    struct node *n = malloc(sizeof *n), **slot = &h;
    if (!n)
        abort();
    while (*slot && (*slot)->key < key)
        slot = &(*slot)->next;
    n->key = key;
    n->next = *slot;
    *slot = n;
    return h;
}

/* The callee's loop makes the runs far longer than this function is. */
// expect: proved
/*@ requires sorted(h); ensures sorted(\result); */
struct node *insert_many(struct node *h)
{
    SIXTEEN_TIMES(h = insert(h, 7); h = insert(h, 3); h = insert(h, 20);)
    return h;
}

static struct node *all;

static void append(struct node **slot, int key)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n)
        return;
    n->key = key;
    while (*slot)
        slot = &(*slot)->next;
    *slot = n;
}

static void take_out(struct node **slot, int key)
{
    while (*slot && (*slot)->key != key)
        slot = &(*slot)->next;
    if (*slot) {
        struct node *n = *slot;
        *slot = n->next;
        free(n);
    }
}

/* In runs the list is empty only at the first of these loops, but a proof allows it at each. */
// expect: proved
/*@ requires list(all, next); ensures list(all, next); */
void append_and_take_out(void)
{
    SIXTEEN_TIMES(append(&all, 1); append(&all, 2); take_out(&all, 2);)
}

struct entry {
    char *name;
    struct entry *next;
};

static struct entry *add_name(struct entry *names, const char *name)
{
    struct entry *e = malloc(sizeof *e);
    if (!e || !(e->name = strdup(name)))
        exit(1);
    e->next = names;
    return e;
}

// expect: proved
int main(void)
{
    struct entry *names = NULL;
    SIXTEEN_TIMES(names = add_name(names, "left"); names = add_name(names, "right");)
    while (names) {
        struct entry *rest = names->next;
        puts(names->name);
        free(names->name);
        free(names);
        names = rest;
    }
    return 0;
}
