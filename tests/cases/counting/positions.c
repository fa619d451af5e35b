/* Lists that are built, walked and cut by number. */
#include <stdlib.h>

typedef struct cell {
    long value;
    struct cell *rest;
} Cell;

/*@ define len(l) = \card(nodes(l, rest)); */

// expect: proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  \result == len(l);
*/
long length(const Cell *l)
{
    return l ? 1 + length(l->rest) : 0;
}

// expect: proved
/*@ requires n >= 0;
    assigns  \nothing;
    ensures  list(\result, rest) && len(\result) == n;
*/
Cell *iota(int n)
{
    Cell *l = NULL;
    for (int i = n; i > 0; i--) {
        Cell *c = malloc(sizeof *c);
        if (!c)
            abort();
        c->value = i;
        c->rest = l;
        l = c;
    }
    return l;
}

// expect: violated ensures
/*@ requires n >= 0;
    ensures  list(\result, rest) && len(\result) == n;
*/
Cell *zeros(int n)
{
    Cell *l = NULL;
    do {
        Cell *c = calloc(1, sizeof *c);
        if (!c)
            abort();
        c->rest = l;
        l = c;
    } while (--n > 0);
    return l;
}

// expect: proved
/*@ requires list(l, rest);
    ensures  list(\result, rest) && len(\result) == \old(len(l));
*/
Cell *reversed(Cell *l)
{
    Cell *done = NULL;
    while (l) {
        Cell *rest = l->rest;
        l->rest = done;
        done = l;
        l = rest;
    }
    return done;
}

// expect: proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  list(\result, rest) && len(\result) == len(l);
*/
Cell *copy(const Cell *l)
{
    Cell *first = NULL, **end = &first;
    for (; l; l = l->rest) {
        if (!(*end = malloc(sizeof **end)))
            abort();
        (*end)->value = l->value;
        (*end)->rest = NULL;
        end = &(*end)->rest;
    }
    return first;
}

// expect: proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  0 <= \result && \result <= len(l);
*/
int count_positive(const Cell *l)
{
    int n = 0;
    for (const Cell *c = l; c; c = c->rest)
        n += c->value > 0;
    return n;
}

// expect: proved
/*@ requires list(l, rest) && 1 <= k && k <= len(l);
    assigns  \nothing;
    ensures  \result \in nodes(l, rest) && len(\result) == k;
*/
Cell *from_end(Cell *l, int k)
{
    Cell *lead = l;
    for (int i = 0; i < k; i++)
        lead = lead->rest;
    while (lead) {
        lead = lead->rest;
        l = l->rest;
    }
    return l;
}

// expect: proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  \card(segment(l, \result, rest)) == len(l) / 2;
*/
Cell *middle(Cell *l)
{
    Cell *slow = l, *fast = l;
    while (fast && fast->rest) {
        slow = slow->rest;
        fast = fast->rest->rest;
    }
    return slow;
}

// expect: proved
/*@ requires list(a, rest) && list(b, rest) && len(a) == len(b);
    assigns  \nothing;
*/
long dot(const Cell *a, const Cell *b)
{
    long sum = 0;
    for (; a; a = a->rest, b = b->rest)
        sum += a->value * b->value;
    return sum;
}

// expect: violated null-deref
/*@ requires list(a, rest) && list(b, rest) && len(a) >= len(b);
    assigns  \nothing;
*/
int starts_with(const Cell *a, const Cell *b)
{
    for (; a; a = a->rest, b = b->rest)
        if (a->value != b->value)
            return 0;
    return 1;
}

// expect: proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  \result == -1 || (0 <= \result && \result < len(l));
*/
int index_of(const Cell *l, long value)
{
    for (int i = 0; l != NULL; l = l->rest, ++i)
        if (l->value == value)
            return i;
    return -1;
}

// expect: violated null-deref
/*@ requires list(l, rest);
    assigns  \nothing;
*/
long sum_pairs(const Cell *l)
{
    long sum = 0;
    for (long n = length(l); n > 0; n -= 2, l = l->rest->rest)
        sum += l->value;
    return sum;
}

// expect: proved
/*@ requires list(l, rest) && len(l) % 2 == 0;
    assigns  \nothing;
*/
long sum_even_places(const Cell *l)
{
    long sum = 0;
    for (; l; l = l->rest->rest)
        sum += l->value;
    return sum;
}

// expect: not-proved
/*@ requires list(l, rest);
    assigns  \nothing;
    ensures  \result == len(l);
*/
int short_length(const Cell *l)
{
    short n = 0;
    for (; l; l = l->rest)
        n++;
    return n;
}

// expect: proved
/*@ requires list(a, rest) && list(b, rest) && disjoint(nodes(a, rest), nodes(b, rest));
    assigns  \nothing;
    ensures  \result == len(a) + len(b);
*/
int both_lengths(const Cell *a, const Cell *b)
{
    return (int)length(a) + (int)length(b);
}

// expect: not-proved
/*@ requires list(a, rest) && list(b, rest);
    assigns  \nothing;
    ensures  \result == len(a) + len(b);
*/
int both_lengths_shared(const Cell *a, const Cell *b)
{
    return (int)length(a) + (int)length(b);
}
