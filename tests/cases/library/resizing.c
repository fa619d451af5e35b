/* realloc to a size that may be 0, which glibc takes for a free. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "deep.h"

struct node {
    struct node *next;
    int key;
};

struct stack {
    int *items;
    unsigned count;
};

// expect: violated double-free
/*@ requires \valid(p); */
char *resize_or_drop(char *p, size_t size)
{
    char *q = realloc(p, size);
    if (!q)
        free(p);
    return q;
}

// expect: proved
/*@ requires \valid(p) && size > 0; */
char *resize_positive(char *p, size_t size)
{
    char *q = realloc(p, size);
    if (!q)
        free(p);
    return q;
}

// expect: proved
/*@ requires \valid(p); */
char *resize_careful(char *p, size_t size)
{
    char *q = realloc(p, size);
    if (!q && size)
        free(p);
    return q;
}

// expect: not-proved
/*@ requires \valid(s) && \valid(s->items) && outside(s->items, {s}) && s->count > 0;
    ensures  \valid(s->items); */
void pop_and_shrink(struct stack *s, unsigned k)
{
    if (!DEEP(k))
        return;
    int *items = realloc(s->items, --s->count * sizeof *items);
    if (items)
        s->items = items;
}

// expect: proved
/*@ requires \valid(s) && \valid(s->items) && outside(s->items, {s}) && s->count < 1000;
    ensures  \valid(s->items); */
void make_room(struct stack *s)
{
    int *items = realloc(s->items, (s->count + 1) * sizeof *items);
    if (items)
        s->items = items;
}

// expect: not-proved
/*@ requires \valid(p); */
char *resize_array(char *p, size_t count, unsigned k)
{
    char *q = reallocarray(p, count, 8);
    if (!q && DEEP(k))
        free(p);
    return q;
}

/* A product that overflows fails, and frees nothing. */
// expect: proved
/*@ requires \valid(p) && count > 0; */
char *resize_array_positive(char *p, size_t count)
{
    char *q = reallocarray(p, count, 8);
    if (!q)
        free(p);
    return q;
}

// expect: violated double-free
/*@ requires list(head, next); */
char *one_for_each(const struct node *head)
{
    size_t count = 0;
    for (; head; head = head->next)
        count++;
    char *p = malloc(1), *q = realloc(p, count * 4);
    if (!q)
        free(p);
    return q;
}

// expect: proved
/*@ requires \valid(p) && \valid(name); */
char *fit_name(char *p, const char *name)
{
    char *q = realloc(p, strlen(name) + 1);
    if (!q)
        free(p);
    return q;
}

static void *xrealloc(void *p, size_t size)
{
    p = realloc(p, size);
    if (!p)
        abort();
    return p;
}

// expect: proved
/*@ requires \valid(n) && n->next == NULL; ensures list(\result, next) && \result != NULL; */
struct node *move_node(struct node *n)
{
    return xrealloc(n, sizeof *n);
}

/* The search cannot compute how much was read, and goes on all the same. */
// expect: violated use-after-free
/*@ requires \valid(p) && \valid(in); */
int echo_and_resize(char *p, FILE *in)
{
    char block[8];
    size_t size = fread(block, 1, sizeof block, in);
    fwrite(block, 1, size, stdout);
    char *q = realloc(p, size);
    int first = q ? *p : 0;
    free(q);
    return first;
}
