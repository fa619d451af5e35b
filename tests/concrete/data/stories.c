/* Functions whose findings and samples are looked at in detail. */
#include <stdlib.h>

struct node { struct node *next; int key; };
struct dnode { struct dnode *next, *prev; };

//@ requires list(head, next) && \valid(n); ensures list(\result, next);
struct node *push(struct node *head, struct node *n)
{
    n->next = head;
    return n;
}

/*@ requires list(head, next) && head && head->next;
    ensures  list(head, next) && nodes(head, next) == \old(nodes(head, next) - {head->next}); */
void drop_second(struct node *head)
{
    head->next = NULL;
}

//@ requires list(head, next);
void free_all(struct node *head)
{
    for (struct node *p = head; p; p = p->next)
        free(p);
}

//@ requires dlist(a, next, prev) && a && a->next; ensures dlist(a, next, prev);
void unlink_next(struct dnode *a)
{
    a->next = a->next->next;
}

//@ requires list(head, next); ensures \forall n \in nodes(head, next); n->key != key;
void clear_first(struct node *head, int key)
{
    if (head)
        head->key = key + 1;
}

//@ requires true;
struct node *make_two(void)
{
    struct node *a = calloc(1, sizeof *a);
    struct node *b = calloc(1, sizeof *b);
    if (!a || !b)
        return a;
    a->next = b;
    return a;
}

//@ requires true;
void copy_key(struct node *to, struct node *from)
{
    to->key = from->key;
}

//@ requires list(a, next) && a && list(b, next); ensures list(a, next);
void concatenate(struct node *a, struct node *b)
{
    while (a->next)
        a = a->next;
    a->next = b;
}

//@ requires \valid(a) && \valid(b);
void free_both(struct node *a, struct node *b)
{
    if (a == b)
        free(a);
    free(b);
}

//@ requires list(head, next); ensures list(\result, next);
struct node *reverse(struct node *head)
{
    struct node *done = NULL;
    while (head) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}

//@ assigns \nothing;
int length(const struct node *head)
{
    return head ? 1 + length(head->next) : 0;
}

static struct node *spare;

//@ requires \valid(out) && spare != NULL; ensures *out == \old(spare) && spare == NULL;
void take_spare(struct node **out)
{
    *out = spare;
    spare = NULL;
}

//@ requires list(head, next) && head != NULL;
struct node *node_before(struct node *head, struct node *n)
{
    while (head->next != n)
        head = head->next;
    return head;
}

//@ requires \valid(link) && list(*link, next) && *link != NULL;
void cut_third(struct node **link)
{
    link = &(*link)->next;
    (*link)->next->next = NULL;
}

//@ requires \valid(text); ensures \valid(\result);
char *header_of(char *text)
{
    return text - 4;
}
