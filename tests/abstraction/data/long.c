/* The tests name lines by how far they are below the function's name. */
#include <stdlib.h>

struct node {
    int key;
    struct node *next, *prev;
};

/*@ define ok(slot) = \valid(slot) && dlist(*slot, next, prev) && outside(slot, nodes(*slot, next));
 */

#define TWICE(statement) statement statement
#define SIXTEEN_TIMES(statement) TWICE(TWICE(TWICE(TWICE(statement))))

static void push(struct node **slot, int key)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        abort();
    n->key = key;
    n->next = *slot;
    if (*slot)
        (*slot)->prev = n;
    *slot = n;
}

/*@ requires ok(slot); */
void one_push(struct node **slot)
{
    push(slot, 1);
}

/*@ requires ok(slot); ensures ok(slot); */
void six_pushes(struct node **slot)
{
    push(slot, 1);
    push(slot, 2);
    push(slot, 3);
    push(slot, 4);
    push(slot, 5);
    push(slot, 6);
}

/*@ requires ok(slot); ensures ok(slot); */
void many_pushes(struct node **slot)
{
    SIXTEEN_TIMES(push(slot, 1); push(slot, 2);)
}

/*@ requires ok(slot); */
void keeps_a_field(struct node **slot)
{
    push(slot, 0);
    struct node **link = &(*slot)->next;
    SIXTEEN_TIMES(push(slot, 1);)
    *link = *link;
}

static void fill_local(void)
{
    struct node *head = NULL;
    SIXTEEN_TIMES(push(&head, 1);)
    abort();
}

/*@ requires true; */
void has_inlined_local(void)
{
    fill_local();
}

/*@ requires ok(slot); */
void leaves_early_for_a_loop(struct node **slot, unsigned stops)
{
    SIXTEEN_TIMES(push(slot, 1); if ((stops >>= 1) & 1) goto out;)
out:
    for (struct node *p = *slot; p; p = p->next)
        p->key = 0;
}

/*@ requires ok(slot); */
void pushes_in_a_loop(struct node **slot, int rounds)
{
    while (rounds-- > 0) {
        SIXTEEN_TIMES(push(slot, 1);)
    }
}
