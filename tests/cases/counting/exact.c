/* What is exact in a contract, and what wraps as in C. Each wrong function is wrong only for
 * numbers at the ends of their types, or only for nodes that the code never names. */
#include <stddef.h>
#include <stdint.h>

struct node {
    struct node *next, *other;
};

/*@ define len(l) = \card(nodes(l, next)); */

// expect: proved
/*@ requires list(l, next);
    ensures  len(l) + n >= n && len(l) - 1 < len(l) && -1 < len(l);
*/
void sums_do_not_wrap(struct node *l, uint64_t n)
{
}

// expect: violated ensures
/*@ requires list(l, next);
    ensures  (uint64_t)len(l) + n >= n;
*/
void a_cast_brings_wrapping_back(struct node *l, uint64_t n)
{
}

// expect: violated ensures
/*@ requires list(l, next) && n >= len(l);
    ensures  \result > len(l);
*/
size_t successor_may_be_zero(struct node *l, size_t n)
{
    return n + 1;
}

// expect: violated ensures
/*@ requires list(l, next) && n == len(l);
    ensures  \result == len(l) - 1;
*/
unsigned last_index(struct node *l, unsigned n)
{
    return n - 1;
}

// expect: proved
/*@ requires list(l, next) && n == len(l);
    ensures  \result == len(l) - 1;
*/
int signed_last_index(struct node *l, int n)
{
    return n - 1;
}

// expect: not-proved
/*@ requires list(l, next) && n == len(l);
    ensures  \result == 2 * len(l);
*/
int twice_may_wrap(struct node *l, int n)
{
    return 2 * n;
}

// expect: proved
/*@ requires list(l, next) && n == len(l);
    ensures  \result == (len(l) + 1) / 2;
*/
int larger_half(struct node *l, int n)
{
    return n - n / 2;
}

// expect: not-proved
/*@ requires list(l, next);
    ensures  len(l) < 1000000;
*/
void lists_may_be_long(struct node *l)
{
}

// expect: violated ensures
/*@ requires list(a, next) && list(b, next) && a != b;
    ensures  \card(nodes(a, next) + nodes(b, next)) == len(a) + len(b);
*/
void lists_may_meet(struct node *a, struct node *b)
{
}

// expect: proved
/*@ requires list(a, next) && list(b, next);
    ensures  \card(nodes(a, next) + nodes(b, next)) + \card(nodes(a, next) * nodes(b, next))
                 == len(a) + len(b);
*/
void inclusion_and_exclusion(struct node *a, struct node *b)
{
}

// expect: violated ensures
/*@ requires list(l, next);
    ensures  \card(nodes(l, next)->other) == len(l);
*/
void slots_may_repeat(struct node *l)
{
}
