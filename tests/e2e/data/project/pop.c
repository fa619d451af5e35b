#include <stdlib.h>

#include "stack.h"

/*@ requires list(top, next) && top != NULL;
    ensures list(\result, next);
*/
struct node *pop(struct node *top)
{
    struct node *rest = top->next;
    free(top);
    return rest;
}
