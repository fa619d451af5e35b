/* Each claim fails for very few numbers, which no search is likely to try. */
#include <stdint.h>

#include "node.h"

// expect: not-proved
//@ requires true;
void inverse(uint32_t a)
{
    assert(a * 0x10001u + (a >> 7) != 0x12345678u || a == 0 || (a ^ a >> 3) == 7);
}

// expect: not-proved
//@ requires a < b && b < c;
void signed_and_unsigned_order(int a, int b, int c)
{
    assert((unsigned)a < (unsigned)c);
}

// expect: not-proved
//@ requires true;
void widened_two_ways(signed char a)
{
    assert((long)(unsigned)a == (long)a || a == 0);
}

// expect: not-proved
//@ requires a != 0;
void narrowed(long a)
{
    assert((int)a != 0 || (int)(a >> 33) != 0);
}

// expect: not-proved
//@ requires true;
void rounded_towards_zero(int a)
{
    assert(a / 4 == a >> 2 || a % 4 != -3);
}

// expect: not-proved
//@ requires a > 0 && b > 0;
void product_wraps(unsigned a, unsigned b)
{
    assert(a * b != 0);
}

// expect: not-proved
//@ requires true;
void not_a_number(double x)
{
    assert(x == x);
}

// expect: not-proved
//@ requires true;
void two_zeros(double x, double y)
{
    assert(x != y || 1 / x == 1 / y);
}

// expect: not-proved
//@ requires true;
void two_random_numbers(void)
{
    assert(rand() == rand());
}

// expect: not-proved
//@ requires \valid(s) && s->key == 0;
void length_after_a_write(struct node *s, int n)
{
    char text[8] = "abc";
    size_t before = strlen(text);
    while (n-- > 0)
        text[1] = 0;
    assert(strlen(text) == before);
}

// expect: not-proved
//@ requires true;
void same_index_in_two_rounds(int n)
{
    int cells[4] = {0}, *last = cells;
    for (int i = 0; i < n && i < 4; i++) {
        last = &cells[i];
        *last = i;
    }
    assert(*last == cells[0]);
}
