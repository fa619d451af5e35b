/* Names that the prover makes up for "some node" must be able to stand for every such node. */
#include <stddef.h>

struct node { struct node *next; int key; };
struct link { struct link *next; };
struct item { int key; struct item *successor; struct link link; };

/*@ requires list(head, next) && head;
    assigns nodes(head, next)->next;
    ensures list(head, next);
    ensures \exists x \in nodes(head, next); \fresh(x);
*/
void append(struct node *head);

// expect: violated ensures
/*@ requires list(head, next) && head;
    ensures false;
*/
void witness_is_new(struct node *head)
{
    append(head);
}

// expect: violated ensures
/*@ requires \valid(p) && acyclic(container_of(p, struct item, link), successor);
    ensures \valid(container_of(p, struct item, link));
*/
void end_is_in_no_container(struct link *p)
{
}
