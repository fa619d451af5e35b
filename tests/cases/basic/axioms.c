/* Proofs that need axioms which few other cases do, each with a wrong twin. */
#include <stddef.h>

struct node {
    struct node *next, *prev;
    int key;
};

// expect: proved
/*@ requires dlist(head, next, prev) && x \in nodes(head, next);
    ensures reach(x, head, prev); */
void leads_back_to_head(struct node *head, struct node *x)
{
}

// expect: violated ensures
/*@ requires dlist(head, next, prev) && x \in nodes(head, next);
    ensures reach(head, x, prev); */
void leads_back_from_head(struct node *head, struct node *x)
{
}

// expect: proved
/*@ requires dring(head, next, prev);
    ensures nodes(head, prev) == nodes(head, next); */
void ring_is_the_same_backwards(struct node *head)
{
}

// expect: proved
/*@ requires a == c && b == d;
    ensures \result == 0; */
unsigned equal_products(unsigned a, unsigned b, unsigned c, unsigned d)
{
    return a * b - c * d;
}

// expect: violated ensures
/*@ requires a == c;
    ensures \result == 0; */
unsigned other_products(unsigned a, unsigned b, unsigned c, unsigned d)
{
    return a * b - c * d;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && a == b && a;
    ensures \result == (disjoint(nodes(a, next), nodes(b, next)) ? NULL : a); */
struct node *first_shared(struct node *a, struct node *b)
{
    return a;
}

// expect: violated ensures
/*@ requires list(a, next) && list(b, next) && a;
    ensures \result == (disjoint(nodes(a, next), nodes(b, next)) ? NULL : a); */
struct node *first_if_shared(struct node *a, struct node *b)
{
    return a;
}

// expect: proved
/*@ requires list(head, next) && \valid(x) && x \notin nodes(head, next);
    ensures \card(nodes(\result, next)) == \old(\card(nodes(head, next))) + 1; */
struct node *push_adds_one(struct node *head, struct node *x)
{
    x->next = head;
    return x;
}

struct counted {
    struct node *head;
    unsigned long length;
};

// expect: proved
/*@ requires \valid(l) && list(l->head, next);
    requires l->length == \card(nodes(l->head, next));
    ensures l->length == \card(nodes(l->head, next)); */
void pop_keeps_length(struct counted *l)
{
    if (l->head) {
        l->head = l->head->next;
        l->length--;
    }
}

// expect: violated ensures
/*@ requires \valid(l) && list(l->head, next) && l->head;
    requires l->length == \card(nodes(l->head, next));
    ensures l->length == \card(nodes(l->head, next)); */
void pop_forgets_length(struct counted *l)
{
    l->head = l->head->next;
}

// expect: proved
/*@ requires buckets > 0;
    ensures \result < buckets; */
unsigned bucket_of(unsigned hash, unsigned buckets)
{
    return hash % buckets;
}

// expect: proved
/*@ requires dlist(head, next, prev) && x \in nodes(head, next) && x != head && x->key == 1;
    ensures \valid(\result) && x->key != 2; */
struct node *before(struct node *head, struct node *x)
{
    return x->prev;
}
