/* Loops that integers keep going, where the width of a counter decides. */
#include <stddef.h>
#include <stdint.h>

// expect: proved
/*@ terminates; */
unsigned bits_set(uint32_t word)
{
    unsigned count = 0;

    for (; word != 0; word &= word - 1)
        count++;
    return count;
}

// expect: proved
/*@ terminates; */
long triangle(int n)
{
    long sum = 0;

    for (int i = 0; i < n; i++)
        for (int j = i; j > 0; j--)
            sum++;
    return sum;
}

// expect: proved
/*@ terminates; */
unsigned distance(unsigned from, unsigned to)
{
    unsigned steps = 0;

    while (from != to) {
        from++;
        steps++;
    }
    return steps;
}

// expect: violated termination
/*@ requires limit <= 1000; terminates; */
void count_bytes(unsigned limit)
{
    for (uint8_t i = 0; i < limit; i++)
        continue;
}

// expect: not-proved
/*@ terminates; */
int up_to_and_including(int last)
{
    int sum = 0;

    for (int i = 0; i <= last; i++)
        sum ^= i;
    return sum;
}

// expect: not-proved
/*@ terminates; */
void by_twos(size_t n)
{
    for (size_t i = 0; i != n; i += 2)
        continue;
}

// expect: not-proved
/*@ terminates; */
void down_past_zero(size_t n)
{
    for (size_t i = n; i >= 0; i--)
        continue;
}

// expect: proved
/*@ requires 0 <= lo && hi <= 100000; terminates; */
int bisect(int lo, int hi, int key)
{
    while (lo < hi) {
        int mid = lo + (hi - lo) / 2;

        if (mid < key)
            lo = mid + 1;
        else
            hi = mid;
    }
    return lo;
}

// expect: violated termination
/*@ requires 0 <= lo && hi <= 100000; terminates; */
int bisect_stuck(int lo, int hi, int key)
{
    while (lo < hi) {
        int mid = lo + (hi - lo) / 2;

        if (mid < key)
            lo = mid;
        else
            hi = mid;
    }
    return lo;
}

// expect: proved
/*@ terminates; */
unsigned digits(unsigned long n)
{
    unsigned count = 1;

    while (n >= 10) {
        n /= 10;
        count++;
    }
    return count;
}

// expect: proved
/*@ requires \valid(s); terminates; */
size_t words(const char *s)
{
    size_t count = 0;

    while (*s) {
        if (*s++ == ' ')
            count++;
    }
    return count;
}
