/* Who keeps an invariant: typedefs, static functions, pointers to functions, and callers. */
#include <stdlib.h>

typedef struct cell {
    struct cell *next;
} Cell;

typedef struct {
    Cell *top;
} Stack;

static Cell *spare;

/*@ type invariant stack_ok(const Stack *s) = s->top != NULL ==> \valid(s->top) && list(s->top->next, next);
    global invariant spare_ok = list(spare, next);
*/

static void drop_top(Stack *s)
{
    free(s->top);
}

// expect: proved
void stack_pop(Stack *s)
{
    if (s->top != NULL) {
        Cell *rest = s->top->next;

        drop_top(s);
        s->top = rest;
    }
}

// expect: violated type-invariant
static void forget_top(Stack *s)
{
    drop_top(s);
}

void (*const on_reset)(Stack *) = forget_top;

// expect: violated type-invariant
void stack_pop_twice(Stack *s)
{
    drop_top(s);
    stack_pop(s);
}

// expect: proved
void stack_swap(Stack *a, Stack *b)
{
    Cell *top = a->top;

    a->top = b->top;
    b->top = top;
}

// expect: violated type-invariant
void stack_share(Stack *to, const Stack *from)
{
    to->top = from->top;
}

// expect: violated type-invariant
/*@ establishes s; */
void stack_init(Stack *s)
{
    (void)s;
}

// expect: violated type-invariant
/*@ requires n > 0; */
void use_uninitialised(int n)
{
    Stack s;

    if (n > 3)
        stack_pop(&s);
}

// expect: proved
/*@ requires n > 0; */
void use_empty(int n)
{
    Stack s = {NULL};

    stack_pop(&s);
    if (n > 3)
        stack_pop(&s);
}

void stack_log(const Stack *s);

// expect: proved
void stack_pop_and_log(Stack *s)
{
    stack_log(s);
    stack_pop(s);
}

static void discard_spare(void)
{
    free(spare);
}

// expect: violated type-invariant
void trim(void)
{
    discard_spare();
}

// expect: proved
/*@ establishes spare_ok; */
void spare_init(void)
{
    spare = NULL;
}

// expect: proved
/*@ dismantles spare_ok; */
void spare_fini(void)
{
    discard_spare();
}

// expect: proved
void restart(void)
{
    spare_fini();
    spare_init();
}

// expect: proved
int main(void)
{
    restart();
    return 0;
}
