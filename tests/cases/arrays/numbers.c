/* Arrays of plain numbers, whose length a parameter gives. */
#include <stdlib.h>
#include <string.h>

// expect: proved
/*@ requires \valid(a + (0 .. n - 1)) && i < n;
    assigns  a[i];
    ensures  a[i] == value;
    ensures  \forall j \in (0 .. n - 1); j != i ==> a[j] == \old(a[j]);
*/
void set_one(int *a, size_t n, size_t i, int value)
{
    a[i] = value;
}

// expect: violated out-of-bounds
/*@ requires \valid(a + (0 .. n - 1)) && n > 0 && i <= n; */
void set_one_past(int *a, size_t n, size_t i, int value)
{
    a[i] = value;
}

// expect: proved
/*@ requires \valid(a + (0 .. n - 1));
    assigns  a[0 .. n - 1];
    ensures  \forall j \in (0 .. n - 1); a[j] == 7;
*/
void fill(int *a, int n)
{
    for (int i = 0; i < n; i++)
        a[i] = 7;
}

// expect: violated ensures
/*@ requires \valid(a + (0 .. n - 1));
    ensures  \forall j \in (0 .. n - 1); a[j] == 7;
*/
void fill_but_first(int *a, int n)
{
    for (int i = 1; i < n; i++)
        a[i] = 7;
}

// expect: violated assigns
/*@ requires \valid(a + (0 .. n - 1));
    assigns  a[0 .. n - 2];
*/
void fill_too_many(int *a, int n)
{
    for (int i = 0; i < n; i++)
        a[i] = 7;
}

// expect: proved
/*@ requires \valid(a + (0 .. n - 1));
    assigns  \nothing;
    ensures  \result >= 0 ==> \result < n && a[\result] == key;
    ensures  \result < 0 ==> \forall j \in (0 .. n - 1); a[j] != key;
*/
int find(const int *a, int n, int key)
{
    for (int i = 0; i < n; i++)
        if (a[i] == key)
            return i;
    return -1;
}

// expect: proved
/*@ requires \valid(a + (0 .. n - 1)) && i \in (0 .. n - 1) && j \in (0 .. n - 1);
    ensures  a[i] == \old(a[j]) && a[j] == \old(a[i]);
*/
void swap(long *a, int n, int i, int j)
{
    long kept = a[i];
    a[i] = a[j];
    a[j] = kept;
}

// expect: proved
/*@ ensures \result == 7; */
int fill_local(void)
{
    int four[4];
    fill(four, 4);
    return four[3];
}

// expect: violated requires
/*@ requires true; */
void fill_local_too_far(void)
{
    int four[4];
    fill(four, 5);
}

// expect: proved
/*@ requires \valid(to + (0 .. n - 1)) && n > 0;
    assigns  to[0 .. n - 1];
*/
void clear(char *to, size_t n)
{
    memset(to, 0, n);
}

// expect: not-proved
/*@ requires \valid(to + (0 .. n)) && n > 0 && n < 100;
    assigns  to[0 .. n - 1];
*/
void clear_one_more(char *to, size_t n)
{
    memset(to, 0, n + 1);
}

// expect: proved
/*@ requires n > 0;
    ensures  \result != NULL ==> \valid(\result + (0 .. n - 1)) && \result[n - 1] == 0;
*/
int *zeros(unsigned n)
{
    return calloc(n, sizeof(int));
}

// expect: violated ensures
/*@ requires n > 0;
    ensures  \result != NULL ==> \valid(\result + (0 .. n));
*/
int *too_few(unsigned n)
{
    return calloc(n, sizeof(int));
}

// expect: proved
/*@ requires \valid(a + (0 .. n - 1)) && n > 0;
    assigns  a[0 .. n - 1];
    ensures  \forall j \in (0 .. n - 1); a[j] == 0;
*/
void zero_all(int *a, size_t n)
{
    memset(a, 0, n * sizeof *a);
}

// expect: violated ensures
/*@ requires \valid(a + (0 .. n - 1)) && n > 1;
    ensures  \forall j \in (0 .. n - 1); a[j] == 0;
*/
void zero_bytes(int *a, size_t n)
{
    memset(a, 0, n);
}

// expect: proved
/*@ requires \valid(a + (0 .. 255)) && \forall i \in (0 .. 255); a[i] > 0;
    ensures  \result > 0;
*/
int first_or_third(const int *a, int wants_first)
{
    return wants_first ? a[0] : a[2];
}
