#include "stack.h"

/*@ requires list(top, next) && \valid(item) && item \notin nodes(top, next);
    ensures nodes(\result, next) == \old(nodes(top, next)) + {item};
*/
struct node *push(struct node *top, struct node *item)
{
    item->next = top;
    return item;
}
