/* memset and memcpy of a computed size. */
#include <stdlib.h>
#include <string.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

struct entry {
    struct entry *next;
    int key;
    char name[];
};

// expect: proved
/*@ requires length < 4096;
    ensures  \result ==> \fresh(\result) && list(\result, next) && \result->key == 0;
*/
struct entry *entry_new(size_t length)
{
    size_t size = sizeof(struct entry) + length + 1;
    struct entry *e = malloc(size);
    if (e)
        memset(e, 0, size);
    return e;
}

// expect: proved
/*@ requires \valid(e) && length < 4096;
    ensures   \result ==> \fresh(\result) && \result->next == e->next;
*/
struct entry *entry_clone(const struct entry *e, size_t length)
{
    struct entry *copy = malloc(sizeof *e + length);
    if (copy)
        memcpy(copy, e, sizeof *e + length);
    return copy;
}

struct node {
    int key;
    struct node *next;
};

// expect: proved
/*@ requires size >= sizeof(struct node);
    ensures  \result ==> list(\result, next);
*/
struct node *node_of_size(size_t size)
{
    struct node *n = malloc(size);
    if (n)
        memset(n, 0, size);
    return n;
}

// expect: proved
/*@ requires list(n, next) && n && size <= sizeof(int);
    ensures  list(n, next);
*/
void clear_key(struct node *n, size_t size)
{
    memset(n, 0, size);
}

// expect: not-proved
/*@ requires list(n, next) && n && size <= 12;
    ensures  list(n, next);
*/
void tear_link(struct node *n, size_t size, unsigned k)
{
    if (RARELY(k))
        memset(n, 0, size);
}

// expect: not-proved
/*@ requires \valid(n) && size <= sizeof(struct node);
    ensures  n->next == NULL;
*/
void clear_too_little(struct node *n, size_t size, unsigned k)
{
    memset(n, 0, RARELY(k) ? size : sizeof *n);
}

/* The other may be the next element of an array. */
// expect: not-proved
/*@ requires \valid(n) && \valid(other) && n != other && \valid(other->next);
    ensures  \valid(other->next);
*/
void clear_many(struct node *n, struct node *other, size_t count)
{
    memset(n, 0, count * sizeof *n);
}

// expect: not-proved
/*@ requires list(h, next) && size == sizeof(struct node);
    ensures  nodes(h, next) == \old(nodes(h, next));
*/
void clear_in_loop(struct node *h, size_t size, unsigned k)
{
    for (struct node *n = h; n; n = n->next)
        if (RARELY(k))
            memset(n, 0, size);
}

struct point {
    int x, y;
};

// expect: proved
/*@ requires count > 0 && count < 1000;
    assigns  \nothing;
*/
void clear_points(size_t count)
{
    struct point *points = malloc(count * sizeof *points);
    if (points)
        memset(points, 0, count * sizeof *points);
    free(points);
}
