/* A whole program in the manner of verification competitions, whose error can be reached. */
#include <assert.h>
#include <stdlib.h>

extern unsigned __VERIFIER_nondet_uint(void);
void reach_error(void) { assert(0); }

struct item { struct item *next; unsigned tag; };

// expect: violated assert
/*@ requires true; */
int main(void)
{
    struct item a = { NULL, 1 }, b = { &a, 2 };
    struct item *p = __VERIFIER_nondet_uint() == 77 ? &a : &b;

    p->next = &a;
    if (b.next->next != NULL)
        reach_error();
    return 0;
}
