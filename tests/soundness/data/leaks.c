/* Each function loses an object, most of them only now and then. */
#include "node.h"

struct named {
    char *name;
    struct named *next;
};

struct node *kept;

//@ ensures \result == NULL || \fresh(\result);
void *allocate(size_t size)
{
    return malloc(size);
}

//@ requires list(a, next);
//@ ensures list(\result, next) && \old(nodes(a, next)) <= nodes(\result, next);
struct node *push_and_keep(struct node *a)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        abort();
    n->next = a;
    kept = calloc(1, sizeof *kept);
    return n;
}

// expect: not-proved
//@ requires true;
void strings(int n)
{
    char *last = NULL;
    while (n-- > 0)
        last = strdup("x");
    free(last);
}

// expect: not-proved
//@ requires true;
void arrays(int n)
{
    int *last = NULL;
    while (n-- > 0)
        last = calloc(n, sizeof *last);
    free(last);
}

// expect: not-proved
//@ requires true;
void from_a_wrapper(int n)
{
    struct node *last = NULL;
    while (n-- > 0)
        last = allocate(sizeof *last);
    free(last);
}

// expect: not-proved
//@ requires true;
void new_ring(int n)
{
    struct node *first = calloc(1, sizeof *first), *last = first;
    if (!first)
        return;
    while (n-- > 0 && (last->next = calloc(1, sizeof *last)))
        last = last->next;
    last->next = first;
}

// expect: not-proved
//@ requires true;
struct node *all_but_the_first(int n)
{
    struct node *top = NULL, *pushed;
    while (n-- > 0 && (pushed = malloc(sizeof *pushed))) {
        pushed->next = top;
        top = pushed;
    }
    return top && top->next && top->next->next ? top->next : top;
}

// expect: not-proved
//@ requires list(a, next);
void hung_on_a_freed_node(struct named *a)
{
    for (struct named *n = a; n; n = n->next)
        n->name = strdup("x");
    if (a && a->next)
        free(a->next);
}

// expect: not-proved
//@ requires list(a, next);
struct node *what_a_callee_kept_elsewhere(struct node *a)
{
    a = push_and_keep(a);
    kept = NULL;
    return a;
}

// expect: not-proved
//@ requires true;
void behind_a_local(int n)
{
    struct node dummy = {0}, *last = &dummy;
    while (n-- > 0 && (last->next = calloc(1, sizeof *last)))
        last = last->next;
    kept = &dummy;
}

// expect: not-proved
//@ requires true;
struct tree *one_child_in_a_thousand(int n)
{
    struct tree *root = NULL, *made;
    for (int i = 0; i < n && (made = calloc(1, sizeof *made)); i++) {
        made->left = root;
        if (i == 1000)
            made->left = made->right;
        root = made;
    }
    return root;
}

/* Two arrays in one struct make the prover name pointers that lie before a string's start. */
struct label {
    int id;
    char kind[2], text[6];
};

// expect: not-proved
//@ requires \valid(label);
void last_buffer(struct label *label, int n)
{
    char *buffer = NULL;
    while (n-- > 0) {
        free(buffer);
        buffer = malloc(8);
    }
}

// expect: not-proved
//@ requires \valid(label);
void buffer_at_a_late_return(struct label *label)
{
    char *buffer = NULL;
    for (long count = 0; rand(); count++) {
        if (count == 1000)
            return;
        if (!buffer)
            buffer = malloc(8);
    }
    free(buffer);
}

// expect: not-proved
/*@ requires \valid(label);
    ensures  list(\result, next);
*/
struct named *first_name_dropped(struct label *label, int n)
{
    struct named *head = NULL, *made;
    while (n-- > 0 && (made = malloc(sizeof *made))) {
        *made = (struct named){malloc(8), head};
        head = made;
    }
    if (head)
        head->name = NULL;
    return head;
}
