/* Measures that are written out. */
#include <stddef.h>

struct cell {
    struct cell *next;
    int key;
};

// expect: proved
/*@ requires list(c, next); terminates; */
int last_key(const struct cell *c)
{
    int key = 0;

    //@ loop variant nodes(c, next);
    for (; c != NULL; c = c->next)
        key = c->key;
    return key;
}

// expect: proved
/*@ requires n >= 0; terminates; */
void count_to(int n)
{
    /*@ loop invariant 0 <= i && i <= n;
        loop variant n - i;
    */
    for (int i = 0; i < n; i++)
        continue;
}

// expect: violated termination
/*@ requires list(c, next); */
void wrong_cursor(const struct cell *c)
{
    //@ loop variant nodes(c, next);
    for (const struct cell *p = c; p != NULL; p = p->next)
        continue;
}

// expect: violated termination
/*@ terminates; */
void below_zero(int n)
{
    //@ loop variant n;
    while (n > -3)
        n--;
}

// expect: proved
/*@ requires list(c, next); decreases nodes(c, next); terminates; assigns \nothing; */
int total(const struct cell *c)
{
    return c == NULL ? 0 : c->key + total(c->next);
}

// expect: violated termination
/*@ requires list(c, next); decreases n; assigns \nothing; */
int skip(const struct cell *c, int n)
{
    return c == NULL ? n : skip(c->next, n);
}
