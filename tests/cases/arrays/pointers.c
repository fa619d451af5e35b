/* Arrays of pointers and of structs that are objects of their own. */
#include <stdlib.h>
#include <string.h>

struct node {
    int key;
struct node *next;
};

struct stack {
    struct node **items;
    size_t count, room;
};

/*@ define stack_ok(s) = \valid(s) && s->count <= s->room && \valid(s->items + (0 .. s->room - 1))
        && owns(s, s->items);
*/

// expect: proved
/*@ requires stack_ok(s) && s->count < s->room;
    ensures  stack_ok(s) && s->items[s->count - 1] == n;
    ensures  \forall i \in (0 .. s->count - 2); s->items[i] == \old(s->items[i]);
*/
void push(struct stack *s, struct node *n)
{
    s->items[s->count++] = n;
}

// expect: violated out-of-bounds
/*@ requires stack_ok(s) && s->room > 0; */
void push_unchecked(struct stack *s, struct node *n)
{
    s->items[s->count++] = n;
}

// expect: proved
/*@ requires stack_ok(s) && s->count > 0 && \valid(s->items[0 .. s->count - 1]);
    assigns  \nothing;
*/
int top_key(const struct stack *s)
{
    const struct node *top = s->items[s->count - 1];
    return top ? top->key : 0;
}

// expect: proved
/*@ requires stack_ok(s);
    ensures  stack_ok(s) && \forall i \in (0 .. s->room - 1); s->items[i] == NULL;
*/
void wipe(struct stack *s)
{
    memset(s->items, 0, s->room * sizeof *s->items);
}

// expect: violated ensures
/*@ requires stack_ok(s) && s->room > 1;
    ensures  \unchanged(s->items[1]);
*/
void wipe_changes_all(struct stack *s)
{
    memset(s->items, 0, s->room * sizeof *s->items);
}

// expect: proved
/*@ requires stack_ok(s);
    ensures  \freed(s);
*/
void destroy(struct stack *s)
{
    free(s->items);
    free(s);
}

// expect: violated leak
/*@ requires stack_ok(s) && s->room > 0; */
void destroy_but_items(struct stack *s)
{
    free(s);
}

// expect: proved
/*@ requires \valid(all + (0 .. n - 1));
    ensures  \forall i \in (0 .. n - 1); all[i].key == 0;
*/
void reset_keys(struct node *all, int n)
{
    for (int i = 0; i < n; i++)
        all[i].key = 0;
}

// expect: violated invalid-free
/*@ requires i > 0 && i < 3; */
void free_element(int i)
{
    struct node *all = calloc(3, sizeof *all);
    if (all)
        free(&all[i]);
}

// expect: violated use-after-free
/*@ requires i >= 0 && i < 3; */
int element_outlives_array(int i)
{
    struct node *all = calloc(3, sizeof *all);
    if (!all)
        return 0;
    struct node *one = &all[i];
    free(all);
    return one->key;
}

// expect: proved
/*@ requires \valid(heads + (0 .. n - 1)) && lists(heads[0 .. n - 1], next) && i < n;
    assigns  \nothing;
    ensures  \result != NULL ==> \result \in nodes(heads[i], next) && \result->key == key;
*/
struct node *lookup(struct node **heads, unsigned n, unsigned i, int key)
{
    struct node *at = heads[i];
    while (at && at->key != key)
        at = at->next;
    return at;
}
