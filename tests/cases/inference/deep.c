/* Faults that need a long list or a particular number, and loops that may not end. */
#include <stdlib.h>

#define BATCH 6
#define MAGIC 0x5eed

struct blk { struct blk *nx; int tag; };

/*@ define blks(b) = nodes(b, nx); */

/* The seventh block is skipped. */
// expect: violated ensures
/*@ requires list(b, nx);
    ensures  \freed(\old(blks(b)));
*/
void free_in_batches(struct blk *b)
{
    int n = 0;
    while (b) {
        struct blk *nx = b->nx;
        if (n++ == BATCH) n = 0; else free(b);
        b = nx;
    }
}

/* With exactly eight blocks there is none after the eighth. */
// expect: violated null-deref
/*@ requires list(b, nx); */
int tag_after_eight(struct blk *b)
{
    for (int n = 1; b; b = b->nx, n++)
        if (n % 8 == 0)
            return b->nx->tag;
    return 0;
}

/* Unrolled by three; from the second round on, a full round drops a block. */
// expect: violated ensures
/*@ requires list(b, nx);
    ensures  list(\result, nx) && blks(\result) == \old(blks(b));
*/
struct blk *reverse_unrolled(struct blk *b)
{
    struct blk *out = NULL, *x, *y, *z;
    while ((x = b) && (y = x->nx) && (z = y->nx)) {
        b = z->nx;
        z->nx = y, y->nx = x, x->nx = out ? out->nx : NULL;
        out = z;
    }
    while ((x = b))
        b = x->nx, x->nx = out, out = x;
    return out;
}

/* No small heap shows this one. */
// expect: not-proved
/*@ requires list(b, nx);
    ensures  \unchanged(blks(b));
*/
void cap_length(struct blk *b)
{
    for (int n = 0; b; b = b->nx)
        if (++n == 1000)
            b->nx = NULL;
}

// expect: violated double-free
/*@ requires list(b, nx); */
void free_tagged(struct blk *b)
{
    for (struct blk *nx; b; b = nx) {
        nx = b->nx;
        if (b->tag == MAGIC) free(b);
        free(b);
    }
}

/* The number that matters stands nowhere in the code. */
// expect: violated ensures
/*@ requires list(b, nx);
    ensures  \unchanged(blks(b));
*/
void cut_at_checksum(struct blk *b)
{
    for (; b; b = b->nx)
        if (b->tag - 1000 == 234)
            b->nx = NULL;
}

/* Only the third allocation goes unchecked. */
// expect: violated null-deref
/*@ ensures list(\result, nx); */
struct blk *reserve(int n)
{
    struct blk *all = NULL;
    for (int i = 0; i < n; i++) {
        struct blk *b = malloc(sizeof *b);
        if (i != 2 && !b) break;
        b->nx = all;
        all = b;
    }
    return all;
}

/* It never ends when no tag matches, which is no fault. */
// expect: proved
/*@ requires ring(b, nx);
    assigns  \nothing;
    ensures  \result \in blks(b) && \result->tag == tag;
*/
struct blk *spin_until(struct blk *b, int tag)
{
    while (b->tag != tag) b = b->nx;
    return b;
}

// expect: proved
/*@ requires list(b, nx);
    ensures  false;
*/
void serve_forever(struct blk *b)
{
    for (struct blk *p = b;; p = p ? p->nx : b)
        if (p) p->tag = 0;
}

/* It spins on some lists and faults on others. */
// expect: violated null-deref
/*@ requires list(b, nx) && b; */
int wait_for_tag(struct blk *b)
{
    while (b->tag != MAGIC)
        if (b->tag) b = b->nx;
    return 1;
}

/* A loop made of jumps. */
// expect: proved
/*@ requires list(b, nx);
    ensures  \freed(\old(blks(b)));
*/
void free_by_goto(struct blk *b)
{
    struct blk *nx;
again:
    if (!b) return;
    nx = b->nx;
    free(b);
    b = nx;
    goto again;
}
