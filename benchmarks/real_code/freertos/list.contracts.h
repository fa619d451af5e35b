#include "FreeRTOS.h"
#include "list.h"

/*@ define end(l) = &l->xListEnd;
    define all(l) = nodes(end(l), pxNext);
    define items(l) = all(l) - {end(l)};
    define linked(l) = \valid(l) && dring(end(l), pxNext, pxPrevious) && l->pxIndex \in all(l) &&
        end(l)->xItemValue == 0xffffffff && (\forall n \in items(l); n->pxContainer == l);
    define sorted(l) = \forall n \in items(l); n->xItemValue <= n->pxNext->xItemValue;
    define added(l, n) = linked(l) && items(l) == \old(items(l)) + {n} &&
        l->uxNumberOfItems == (UBaseType_t)(\old(l->uxNumberOfItems) + 1);
*/

/*@ requires \valid(l);
    ensures  linked(l) && items(l) == \empty && l->uxNumberOfItems == 0;
    // rare: end(l)->xItemValue == RARE
*/
void vListInitialise(List_t *l);

/*@ requires \valid(n);
    ensures  n->pxContainer == NULL;
    assigns  n->pxContainer;
    // rare: n->xItemValue == RARE
*/
void vListInitialiseItem(ListItem_t *n);

/*@ requires linked(l) && \valid(n) && n \notin all(l);
    ensures  added(l, n) && n->pxNext == l->pxIndex;
    // rare: six_around(end(l), pxNext)
*/
void vListInsertEnd(List_t *l, ListItem_t *n);

/*@ requires linked(l) && sorted(l) && \valid(n) && n \notin all(l);
    ensures  added(l, n) && sorted(l);
    // rare: six_around(end(l), pxNext)
*/
void vListInsert(List_t *l, ListItem_t *n);

/*@ requires \valid(n) && linked(n->pxContainer) && n \in items(n->pxContainer);
    ensures  linked(\old(n->pxContainer)) && n->pxContainer == NULL;
    ensures  items(\old(n->pxContainer)) == \old(items(n->pxContainer)) - {n};
    ensures  \result == (UBaseType_t)(\old(n->pxContainer->uxNumberOfItems) - 1);
    // rare: six_around(n, pxNext)
*/
UBaseType_t uxListRemove(ListItem_t *n);
