/* Faults behind particular numbers, long counts, and loops that do not always end. */
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

#include "mend.h"

struct Node { struct Node *next; int value; uint64_t stamp; unsigned char kind; };

// expect: violated null-deref
//@ requires list(n, next);
int AfterMagic(struct Node *n)
{
    for (; n; n = n->next)
        if ((n->stamp >> 32) == 0xdeadbeef && (n->stamp & 0xffff) == 0xcafe)
            return BUG(1, n->next) ? n->next->value : 0;
    return 0;
}

// expect: violated null-deref
//@ requires list(n, next);
int AfterMultiple(struct Node *n)
{
    for (; n; n = n->next)
        if (n->value > 1000 && n->value % 97 == 13 && n->value % 2 == 0)
            return BUG(1, n->next) ? n->next->value : 0;
    return 0;
}

// expect: violated null-deref
//@ requires list(n, next);
int AfterHash(struct Node *n)
{
    for (; n; n = n->next)
        if ((unsigned)n->value * 2654435761u == 0x12345678)
            return BUG(1, n->next) ? n->next->value : 0;
    return 0;
}

// expect: violated null-deref
//@ requires list(n, next);
int AfterSquare(struct Node *n)
{
    for (; n; n = n->next)
        if (n->value > 0 && n->value < 1000 && n->value * n->value == 1369)
            return BUG(1, n->next) ? n->next->value : 0;
    return 0;
}

// expect: violated null-deref
//@ requires list(n, next) && n && n->next;
int AfterPair(struct Node *n)
{
    int a = n->value, b = n->next->value;
    if (a + b == 100 && a - b == 42)
        return BUG(1, n->next->next) ? n->next->next->value : 0;
    return 0;
}

// expect: violated null-deref
//@ requires list(n, next);
int AfterChecksum(struct Node *n)
{
    unsigned hash = 5381;
    for (int i = 0; n; n = n->next) {
        hash = hash * 33 ^ n->kind;
        if (++i == 6 && hash % 1021 == 77)
            return BUG(1, n->next) ? n->next->value : 0;
    }
    return 0;
}

/* The largest value is taken to mean "none". */
// expect: violated ensures
/*@ requires list(n, next);
    ensures  n != NULL ==> \result != NULL;
*/
struct Node *Smallest(struct Node *n)
{
    struct Node *best = NULL;
    for (int least = INT_MAX; n; n = n->next)
        if (BUG(n->value < least, n->value <= least))
            least = n->value, best = n;
    return best;
}

/* A byte counts the nodes that are made. */
// expect: violated leak
//@ requires count <= 300;
struct Node *MakeMany(unsigned count)
{
    struct Node *all = NULL;
    BUG(unsigned char, unsigned) made = 0;
    for (unsigned i = 0; i < count; i++) {
        struct Node *n = malloc(sizeof *n);
        if (!n)
            abort();
        n->next = made++ ? all : NULL;
        all = n;
    }
    return all;
}

/* No input at all, but a thousand turns. */
// expect: violated double-free
//@ requires \valid(n);
void FreeAfterRetries(struct Node *n)
{
    for (int tries = 0; tries < 5000; tries++)
        if (tries == 4095)
            BUG(free(n), );
    free(n);
}

/* No small heap shows it, and no data matters. */
// expect: violated ensures
/*@ requires list(n, next);
    ensures  \freed(\old(nodes(n, next)));
*/
void FreeBounded(struct Node *n)
{
    for (int i = 0; n && BUG(i < 32, 1); i++) {
        struct Node *next = n->next;
        free(n);
        n = next;
    }
}

/* It spins on every ring but one that has seven nodes and a zero at the end. */
// expect: violated ensures
/*@ requires ring(n, next);
    ensures  ring(n, next);
*/
void SpinOrCut(struct Node *n)
{
    for (;;) {
        struct Node *p = n;
        int length = 1;
        for (; p->next != n; p = p->next)
            length++;
        if (length == 7 && p->value == 0) {
            p->next = BUG(NULL, n);
            return;
        }
    }
}

/* It allocates for ever unless the allocation fails. */
// expect: violated leak
//@ requires true;
void Exhaust(void)
{
    struct Node *all = NULL, *n;
    int count = 0;
    while ((n = malloc(sizeof *n)))
        n->next = all, all = n, count++;
    for (; all && BUG(count-- != 12, 1); all = n)
        n = all->next, free(all);
}

/* A protocol of six steps. */
// expect: violated use-after-free
//@ requires list(n, next);
int Session(struct Node *n)
{
    enum { IDLE, HELLO, AUTH, READY, DATA, CLOSING, CLOSED } state = IDLE;
    for (; n; n = n->next) {
        switch (n->kind) {
        case 'H': state = state == IDLE ? HELLO : IDLE; break;
        case 'A': state = state == HELLO ? AUTH : IDLE; break;
        case 'K': state = state == AUTH && n->value == 200 ? READY : IDLE; break;
        case 'D': state = state == READY ? DATA : IDLE; break;
        case 'Q': state = state == DATA ? CLOSING : IDLE; break;
        case 'F': state = state == CLOSING ? CLOSED : IDLE; break;
        case 'N': break;
        default: state = IDLE;
        }
        if (state == CLOSED) {
            free(n);
            BUG(, break);
        }
    }
    return state;
}

/* Position twenty of a ring, however short. */
// expect: violated ensures
/*@ requires ring(n, next) && steps >= 0;
    ensures  \result \in nodes(n, next);
*/
struct Node *Advance(struct Node *n, long steps)
{
    for (long i = 0; i < steps; i++)
        n = n->next;
    return BUG(steps == 1500, 0) ? NULL : n;
}
