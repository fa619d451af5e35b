#include "list.h"

#define KEY_OF(p) ((p)->key)

/*@ requires list(head, next); */
int second_key(struct node *head)
{
    return head ? KEY_OF(head->next) : 0;
}

/*@ requires true; */
void unset(void)
{
    struct node *p;
    p->key = 1;
}

/*@ requires list(head, next); */
void free_all(struct node *head)
{
    for (; head; head = head->next)
        free(head);
}

/*@ requires \valid(p); */
void twice(struct node *p)
{
    free(p);
    free(/* once more; é */
         p);
}

/*@ requires true; */
void of_the_stack(void)
{
    struct node local;
    free(&local);
}

/*@ requires true; */
int lose(void)
{
    struct node *p = malloc(sizeof *p);
    return p ? ';' : "}"[0];
}

/*@ requires p == 0; */
int in_a_callee(struct node *p)
{
    int key_of(struct node *);
    return key_of(p);
}

int key_of(struct node *p) { return p->key; }
