/* Links reached through other types. Each function is wrong. */
#include <stdio.h>
#include <string.h>

struct node {
    int key;
    struct node *next;
};

/*@ define intact(h) = list(h, next) && \unchanged(nodes(h, next)); */

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  intact(head);
*/
void scribble_byte(struct node *head)
{
    ((unsigned char *)&head->next)[1] = 0x7f;
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  intact(head);
*/
void wipe_bytes(struct node *head)
{
    unsigned char *bytes = (unsigned char *)head;

    for (size_t i = 0; i < sizeof *head; i++)
        bytes[i] = 0;
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  intact(head);
*/
void wipe_half_a_link(struct node *head)
{
    memset(head, 0, sizeof *head - 4);
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL && size <= 16;
    ensures  intact(head);
*/
void wipe_some(struct node *head, size_t size)
{
    memset(head, 0, size);
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL && \valid(in);
    ensures  intact(head);
*/
void load_node(struct node *head, FILE *in)
{
    (void)!fread(head, sizeof *head, 1, in);
}

struct range {
    long from, to;
};

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  intact(head);
*/
void reuse_as_range(struct node *head)
{
    ((struct range *)head)->to = 0;
}

static void clear_word(void *where)
{
    *(long *)where = 0;
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL;
    ensures  intact(head);
*/
void clear_through_void(struct node *head)
{
    clear_word(&head->next);
}

union word {
    struct node *pointer;
    unsigned long bits;
};

// expect: not-proved
/*@ requires \valid(n); */
int through_union(struct node *n)
{
    union word w = {.pointer = n};

    w.bits = 0;
    return w.pointer->key;
}

struct table {
    struct node *buckets[4];
};

/* Both indices may name one bucket. */
// expect: not-proved
/*@ requires \valid(t) && \valid(n) && i < 4 && j < 4; */
int through_array(struct table *t, struct node *n, unsigned i, unsigned j)
{
    t->buckets[i] = n;
    t->buckets[j] = NULL;
    return t->buckets[i]->key;
}

struct wide_table {
    struct node *buckets[256];
};

// expect: proved
/*@ requires \valid(t) && \valid(t->buckets[7]); */
int through_long_array(struct wide_table *t)
{
    return t->buckets[7]->key;
}
