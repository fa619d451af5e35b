/* Faults behind a condition that the search does not solve, so that the prover alone must notice. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void stop_unless_magic(unsigned key)
{
    if (((key * key * key) ^ ((key >> 5) * key)) != 2604425906u)
        abort();
}

// expect: proved
/*@ requires \valid(p); assigns *p; */
void set_long(long *p)
{
    *p = 1;
}

// expect: proved
/*@ requires \valid(p) && \valid(*p); */
void set_through(long **p)
{
    **p = 1;
}

// expect: proved
/*@ ensures \result == NULL || \fresh(\result); */
char *new_byte(void)
{
    return malloc(1);
}

// expect: proved assuming bounds
/*@ requires true; */
void passes_short_array(unsigned key)
{
    char bytes[4];

    stop_unless_magic(key);
    set_long((long *)bytes);
}

// expect: proved assuming bounds
/*@ requires true; */
void stores_short_array(unsigned key)
{
    char bytes[4];
    long *p = (long *)bytes;

    stop_unless_magic(key);
    set_through(&p);
}

// expect: proved assuming bounds
/*@ ensures \result == NULL || \fresh(\result); */
long *returns_short_block(unsigned key)
{
    stop_unless_magic(key);
    return malloc(4);
}

// expect: proved assuming bounds
/*@ requires true; */
void widens_result(unsigned key)
{
    stop_unless_magic(key);
    long *p = (long *)new_byte();
    if (p)
        *p = 1;
    free(p);
}

// expect: proved assuming bounds
/*@ requires true; */
void widens_for_library(void)
{
    int now;

    time((time_t *)&now);
}

// expect: proved assuming bounds
/*@ requires true; */
void prints_unterminated(unsigned key)
{
    static const char letters[3] = "abc";

    stop_unless_magic(key);
    puts(letters);
}

// expect: proved assuming bounds
/*@ requires \valid(a + (0 .. 3)); assigns *a; */
void writes_next_element(int *a, unsigned key)
{
    stop_unless_magic(key);
    a[1] = 1;
}

// expect: proved assuming bounds
/*@ requires b != 0; */
int may_divide_least(int a, int b)
{
    return a / b;
}

// expect: proved
/*@ requires b > 0; */
int divides_by_positive(int a, int b)
{
    return a / b + a % 7;
}

// expect: proved assuming bounds
/*@ requires true; */
int classifies_any_number(int c)
{
    return isalpha(c);
}

// expect: proved
/*@ requires true; */
int classifies_characters(char c)
{
    return isalpha(c) + isdigit((unsigned char)c);
}
