#include "../list.h"

/*@ requires list(head, next);
    ensures  list(\result, next);
*/
struct node *reverse(struct node *head)
{
    struct node *done = 0;
    while (head) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}

/*@ requires \valid(p);
  @ ensures  p->key == 2 * 3; // not so
  @*/
void set_key(struct node *p) { p->key = 5; }

/*@ requires true; */
void call_badly(void) { stamp(0); }

/*@ requires \valid(p); assigns p->key; */
void cut(struct node *p) { p->next = 0; }

/*@ requires list(head, next); */
void walk(struct node *head)
{
    //@ loop invariant head != 0;
    while (head)
        head = head->next;
}

/*@ requires \valid(p); */
void insist(struct node *p)
{
    //@ assert p->key > 0;
}

/*@ requires \valid(p) && p == 0; */
void impossible(struct node *p) { p->key = 0; }

/*@ requires \valid(p); */
void strange(struct node *p) { __asm__("nop" : "+r"(p)); }

/*@ requires \valid(p); */
void hope(struct node *p)
{
    //@ assume \valid(p->next);
    p->next->key = 0;
}
