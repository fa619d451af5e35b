/* One function of each verdict. Markup stays text: </script><img src=x onerror="alert(1)"> <!-- */
#include <stddef.h>

struct node {
    struct node *next;
};

/*@ requires list(head, next) && head != NULL && head->next != NULL;
    ensures list(\result, next);
*/
struct node *swap_first_two(struct node *head)
{
    struct node *second = head->next;
    second->next = head;
    return second;
}

/*@ requires list(head, next); */
struct node *second_of(struct node *head)
{
    return head->next;
}

/*@ requires \valid(node);
    ensures node->next == NULL;
*/
void detach(struct node *node)
{
    node->next = NULL;
}

/*@ requires \valid(node); */
void prefetch(struct node *node)
{
    __asm__ volatile("nop" : : "r"(node) : "memory");
}

/*@ ensures list(\result, next);
    trusted;
*/
struct node *load(void)
{
    return NULL;
}
