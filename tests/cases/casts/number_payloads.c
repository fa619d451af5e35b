/* Small numbers that travel in a void *. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

struct cell {
    void *data;
    struct cell *next;
};

// expect: proved
/*@ requires list(head, next);
    ensures  list(\result, next) && (\result->data == NULL <==> number == 0);
*/
struct cell *push_number(struct cell *head, int number)
{
    struct cell *c = malloc(sizeof *c);
    if (!c)
        abort();
    c->data = (void *)(intptr_t)number;
    c->next = head;
    return c;
}

// expect: violated invalid-free
//@ requires \valid(c);
void frees_a_number(struct cell *c, unsigned number)
{
    c->data = (void *)(uintptr_t)number;
    free(c->data);
}

// expect: violated assert
//@ requires true;
void numbers_are_alike(int a, int b)
{
    void *first = (void *)(intptr_t)a, *second = (void *)(intptr_t)b;
    assert(first == second);
}
