#include "adlist.h"

/*@ trusted; assigns \nothing; */
void any_free(void *value);
/*@ trusted; assigns \nothing; */
void *any_dup(void *value);
/*@ trusted; requires \valid((struct payload *)value); assigns \nothing; */
int any_match(void *value, void *key);

/*@ define items(l) = nodes(l->head, next);
    define linked(l) = \valid(l) && dlist(l->head, next, prev) &&
        (l->head ? l->head->prev == NULL && l->tail \in items(l) && l->tail->next == NULL
                 : l->tail == NULL);
    define counted(l) = linked(l) && l->len == \card(items(l));
    define may_free(l) = l->free == NULL || l->free == any_free;
*/

/*@ ensures \result ==> \fresh(\result) && counted(\result) && \result->head == NULL;
    ensures \result ==> !\result->dup && !\result->free && !\result->match;
    assigns \nothing;
    // rare: any_number == RARE
*/
list *listCreate(void);

/*@ requires counted(l) && may_free(l);
    ensures  counted(l) && l->head == NULL && \freed(\old(items(l)));
    assigns  items(l), l->head, l->tail, l->len;
    // rare: six(l->head, next)
*/
void listEmpty(list *l);

/*@ requires l ==> counted(l) && may_free(l);
    ensures  l ==> \freed(l) && \freed(\old(items(l)));
    assigns  items(l), {l};
    // rare: l && six(l->head, next)
*/
void listRelease(list *l);

/*@ requires counted(l);
    ensures  counted(l) && (\result == l || \result == NULL);
    ensures  \result ? \fresh(l->head) && l->head->value == value && l->len == \old(l->len) + 1 &&
                       items(l) == \old(items(l)) + {l->head}
                     : items(l) == \old(items(l)) && \unchanged(l->len);
    assigns  l->head, l->tail, l->len, l->head->prev;
    // rare: six(l->head, next)
*/
list *listAddNodeHead(list *l, void *value);

/*@ requires counted(l);
    ensures  counted(l) && (\result == l || \result == NULL);
    ensures  \result ? \fresh(l->tail) && l->tail->value == value && l->len == \old(l->len) + 1 &&
                       items(l) == \old(items(l)) + {l->tail}
                     : items(l) == \old(items(l)) && \unchanged(l->len);
    assigns  l->head, l->tail, l->len, l->tail->next;
    // rare: six(l->head, next)
*/
list *listAddNodeTail(list *l, void *value);

/*@ requires counted(l) && \valid(n) && n \notin items(l);
    ensures  counted(l) && l->head == n && items(l) == \old(items(l)) + {n};
    ensures  l->len == \old(l->len) + 1;
    assigns  l->head, l->tail, l->len, l->head->prev, n->next, n->prev;
    // rare: six(l->head, next)
*/
void listLinkNodeHead(list *l, listNode *n);

/*@ requires counted(l) && \valid(n) && n \notin items(l);
    ensures  counted(l) && l->tail == n && items(l) == \old(items(l)) + {n};
    ensures  l->len == \old(l->len) + 1;
    assigns  l->head, l->tail, l->len, l->tail->next, n->next, n->prev;
    // rare: six(l->head, next)
*/
void listLinkNodeTail(list *l, listNode *n);

/*@ requires counted(l) && at \in items(l);
    ensures  counted(l) && (\result == l || \result == NULL);
    ensures  \result ==> \fresh(after ? at->next : at->prev) &&
                         items(l) == \old(items(l)) + {after ? at->next : at->prev};
    ensures  !\result ==> items(l) == \old(items(l));
    // rare: six(l->head, next)
*/
list *listInsertNode(list *l, listNode *at, void *value, int after);

/*@ requires counted(l) && may_free(l) && n \in items(l);
    ensures  counted(l) && items(l) == \old(items(l)) - {n} && \freed(n);
    ensures  l->len == \old(l->len) - 1;
    // rare: six(l->head, next)
*/
void listDelNode(list *l, listNode *n);

/*@ requires counted(l) && n \in items(l);
    ensures  counted(l) && items(l) == \old(items(l)) - {n} && !n->next && !n->prev;
    ensures  l->len == \old(l->len) - 1;
    assigns  l->head, l->tail, l->len, items(l)->next, items(l)->prev;
    // rare: six(l->head, next)
*/
void listUnlinkNode(list *l, listNode *n);

/*@ requires counted(l);
    ensures  \result ==> \fresh(\result) && \result->direction == direction &&
                         \result->next == (direction == AL_START_HEAD ? l->head : l->tail);
    assigns  \nothing;
    // rare: six(l->head, next)
*/
listIter *listGetIterator(list *l, int direction);

/*@ requires \valid(it);
    ensures  \freed(it);
    // rare: it->direction == RARE
*/
void listReleaseIterator(listIter *it);

/*@ requires counted(l) && \valid(it);
    ensures  it->next == l->head && it->direction == AL_START_HEAD;
    assigns  it->next, it->direction;
    // rare: six(l->head, next)
*/
void listRewind(list *l, listIter *it);

/*@ requires counted(l) && \valid(it);
    ensures  it->next == l->tail && it->direction == AL_START_TAIL;
    assigns  it->next, it->direction;
    // rare: six(l->head, next)
*/
void listRewindTail(list *l, listIter *it);

/*@ requires \valid(it) && (it->next ==> \valid(it->next));
    ensures  \result == \old(it->next);
    ensures  it->next == (!\result ? NULL
                          : it->direction == AL_START_HEAD ? \result->next : \result->prev);
    assigns  it->next;
    // rare: it->direction == RARE
*/
listNode *listNext(listIter *it);

/*@ requires counted(l) && may_free(l) && (l->dup == NULL || l->dup == any_dup);
    ensures  \result ==> \fresh(\result) && counted(\result) && \fresh(items(\result));
    ensures  \result ==> \result->len == l->len;
    assigns  \nothing;
    // rare: six(l->head, next)
*/
list *listDup(list *l);

/*@ requires counted(l) && (l->match == NULL || l->match == any_match);
    requires \forall n \in items(l); \valid((struct payload *)n->value);
    ensures  \result ==> \result \in items(l) && (!l->match ==> \result->value == key);
    assigns  \nothing;
    // rare: six(l->head, next)
*/
listNode *listSearchKey(list *l, void *key);

/*@ requires counted(l);
    ensures  \result ==> \result \in items(l) && \card(segment(l->head, \result, next)) ==
                                                   (index < 0 ? \card(items(l)) + index : index);
    ensures  \result <==> -\card(items(l)) <= index && index < \card(items(l));
    assigns  \nothing;
    // rare: six(l->head, next)
*/
listNode *listIndex(list *l, long index);

/*@ requires counted(l);
    ensures  counted(l) && items(l) == \old(items(l)) && l->head == \old(l->tail);
    // rare: six(l->head, next)
*/
void listRotateTailToHead(list *l);

/*@ requires counted(l);
    ensures  counted(l) && items(l) == \old(items(l)) && l->tail == \old(l->head);
    // rare: six(l->head, next)
*/
void listRotateHeadToTail(list *l);

/*@ requires counted(l) && counted(from) && l != from && disjoint(items(l), items(from));
    ensures  counted(l) && items(l) == \old(items(l) + items(from));
    ensures  counted(from) && from->head == NULL && l->len == \old(l->len + from->len);
    // rare: six(from->head, next)
*/
void listJoin(list *l, list *from);

/*@ requires \valid(n);
    ensures  n->next == NULL && n->prev == NULL && n->value == value;
    assigns  n->next, n->prev, n->value;
    // rare: any_number == RARE
*/
void listInitNode(listNode *n, void *value);
