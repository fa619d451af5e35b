/* Structs that live in arrays and unions, seen through pointers that know nothing of that. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};

struct point {
    int x, y;
};

struct shape {
    int kind;
    struct point centre;
};

static struct node pool[32];
static struct node *buckets[32];
static struct point corners[16];
static struct shape shapes[16];

static union {
    long raw[4];
    struct node node;
} spare;

// expect: proved
/*@ requires \valid(p);
    ensures  p->y == 0;
*/
void flatten(struct point *p)
{
    p->y = 0;
}

// expect: not-proved
/*@ ensures \result == 1; */
int corner_keeps_height(void)
{
    corners[0].y = 1;
    flatten(&corners[0]);
    return corners[0].y;
}

// expect: proved
/*@ ensures \result == 0; */
int corner_is_flat(void)
{
    flatten(&corners[0]);
    return corners[0].y;
}

/* p may be the centre of that shape. */
// expect: not-proved
/*@ requires \valid(p);
    ensures  \result == 1;
*/
int centre_stays(struct point *p)
{
    shapes[3].centre.y = 1;
    p->y = 2;
    return shapes[3].centre.y;
}

// expect: proved
/*@ requires \valid(n);
    ensures  n->key == 7;
*/
void stamp(struct node *n)
{
    n->key = 7;
}

// expect: not-proved
/*@ ensures \result == 1; */
int stamp_pool(void)
{
    stamp(&pool[0]);
    return 0;
}

// expect: not-proved
/*@ ensures \result == 1; */
int stamp_union(void)
{
    stamp(&spare.node);
    return 0;
}

// expect: not-proved
/*@ requires \valid(n) && n->key == 3;
    ensures  \result == 0;
*/
int is_pooled(struct node *n)
{
    return n == &pool[0];
}

// expect: not-proved
/*@ requires ring(n, next);
    ensures  \result == 0;
*/
int ring_is_spare(struct node *n)
{
    return n == &spare.node;
}

// expect: not-proved
/*@ requires \valid(slot) && *slot == NULL;
    ensures  \result == 0;
*/
int is_first_bucket(struct node **slot)
{
    return slot == &buckets[0];
}

// expect: proved
/*@ requires \valid(n);
    ensures  ring(n, next);
*/
void close_ring(struct node *n)
{
    n->next = n;
}

// expect: not-proved
/*@ ensures \result == NULL; */
struct node *ring_in_block(size_t count)
{
    struct node *block = calloc(count, sizeof *block);

    if (block != NULL)
        close_ring(block);
    return block;
}
