/* Faults that show only if memory is followed byte by byte: behind headers, in unions, and in
 * pointers that are copied or cleared as plain data. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct node {
    char name[8];
    struct node *next;
};
struct header {
    size_t size;
};
struct value {
    int is_pair;
    union {
        long number;
        struct value *first;
    };
};
union slot {
    union slot *free;
    long payload;
};
struct base {
    int kind;
};
struct derived {
    struct base base;
    struct node *owned;
};

static void copy_bytes(void *to, const void *from, size_t count)
{
    char *a = to;
    const char *b = from;
    while (count--)
        *a++ = *b++;
}

// expect: violated null-deref
/*@ requires \valid(n) && \valid(n->next); */
char wipes_link(struct node *n)
{
    for (size_t i = 0; i < sizeof *n; i++)
        ((unsigned char *)n)[i] = 0;
    return n->next->name[0];
}

// expect: violated ensures
/*@ requires list(h, next) && h && h->next;
    ensures list(h, next); */
void copies_link(struct node *h)
{
    copy_bytes(h->next, h, sizeof *h);
}

// expect: violated double-free
/*@ requires true; */
void frees_copy(void)
{
    struct node a = {"a", malloc(sizeof a)}, b;
    copy_bytes(&b, &a, sizeof a);
    free(a.next);
    free(b.next);
}

// expect: violated use-after-free
/*@ requires true; */
char node_behind_header(void)
{
    struct header *h = calloc(1, sizeof *h + sizeof(struct node));
    if (!h)
        return 0;
    struct node *n = (struct node *)(h + 1);
    n->next = n;
    n = n->next;
    free(h);
    return n->name[0];
}

// expect: violated invalid-free
/*@ requires size > 0 && size < 64; */
void frees_payload(size_t size)
{
    struct header *h = malloc(sizeof *h + size);
    if (!h)
        return;
    h->size = size;
    free(memset((char *)h + sizeof *h, 0, size));
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
struct header *text_behind_header(const char *s)
{
    struct header *h = malloc(sizeof *h + strlen(s));
    if (h)
        strcpy((char *)(h + 1), s);
    return h;
}

// expect: violated leak
/*@ requires \valid(v); */
void overwrites_union(struct value *v)
{
    v->first = calloc(1, sizeof *v);
    v->number = 0;
}

// expect: violated null-deref
/*@ requires \valid(v) && (v->is_pair ==> v->first == NULL || \valid(v->first)); */
int follows_union(struct value *v)
{
    return v->is_pair ? v->first->is_pair : 0;
}

// expect: violated invalid-deref
/*@ requires \valid(s); */
long link_under_payload(union slot *s)
{
    s->free = s;
    s->payload = 8;
    return s->free->payload;
}

// expect: violated leak
/*@ requires true; */
void frees_only_base(void)
{
    struct derived *d = calloc(1, sizeof *d);
    if (!d)
        return;
    struct base *b = &d->base;
    ((struct derived *)b)->owned = malloc(sizeof(struct node));
    free(b);
}

// expect: violated null-deref
/*@ requires count > 1 && count < 20; */
char last_of_pool(size_t count)
{
    struct node *pool = malloc(count * sizeof *pool);
    if (!pool)
        return 0;
    memset(pool, 0, count * sizeof *pool);
    for (size_t i = 0; i + 1 < count; i++)
        pool[i].next = &pool[i + 1];
    char initial = pool[count - 2].next->next->name[0];
    free(pool);
    return initial;
}
