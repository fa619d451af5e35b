#include "llist.h"

typedef struct Curl_llist Llist;
typedef struct Curl_llist_node LlistNode;

/*@ trusted; assigns \nothing; */
void any_dtor(void *user, void *element);

/*@ define items(l) = nodes(l->_head, _next);
    define linked(l) = \valid(l) && dlist(l->_head, _next, _prev) &&
        (l->_head ? l->_head->_prev == NULL && l->_tail \in items(l) && l->_tail->_next == NULL
                  : l->_tail == NULL) &&
        (\forall n \in items(l); n->_list == l);
    define counted(l) = linked(l) && l->_size == \card(items(l));
    define may_destroy(l) = l->_dtor == NULL || l->_dtor == any_dtor;
    define listed(n) = \valid(n) && counted(n->_list) && n \in items(n->_list);
    define taken_out(n) = counted(\old(n->_list)) && n->_list == NULL &&
        items(\old(n->_list)) == \old(items(n->_list)) - {n} &&
        \old(n->_list)->_size == \old(n->_list->_size) - 1;
*/

/*@ requires \valid(l);
    ensures  counted(l) && l->_head == NULL && l->_dtor == dtor;
    // rare: l->_size == RARE
*/
void Curl_llist_init(Llist *l, Curl_llist_dtor dtor);

/*@ requires counted(l) && (at ==> at \in items(l)) && \valid(n) && n \notin items(l);
    ensures  counted(l) && items(l) == \old(items(l)) + {n} && n->_prev == at;
    ensures  n->_ptr == element && l->_size == \old(l->_size) + 1;
    ensures  at == \old(l->_tail) ==> l->_tail == n;
    // rare: six(l->_head, _next)
*/
void Curl_llist_insert_next(Llist *l, LlistNode *at, const void *element, LlistNode *n);

/*@ requires counted(l) && \valid(n) && n \notin items(l);
    ensures  counted(l) && items(l) == \old(items(l)) + {n} && l->_tail == n;
    ensures  n->_ptr == element && l->_size == \old(l->_size) + 1;
    // rare: six(l->_head, _next)
*/
void Curl_llist_append(Llist *l, const void *element, LlistNode *n);

/*@ requires n ==> listed(n);
    ensures  n ? taken_out(n) && \result == \old(n->_ptr) : \result == NULL;
    // rare: six(n, _next)
*/
void *Curl_node_take_elem(LlistNode *n);

/*@ requires n ==> listed(n) && may_destroy(n->_list);
    ensures  n ==> taken_out(n);
    // rare: six(n, _next)
*/
void Curl_node_remove(LlistNode *n);

/*@ requires l ==> counted(l) && may_destroy(l);
    ensures  l ==> counted(l) && l->_head == NULL;
    // rare: l && six(l->_head, _next)
*/
void Curl_llist_destroy(Llist *l, void *user);

/*@ requires counted(l);
    ensures  \result == l->_head;
    assigns  \nothing;
    // rare: six(l->_head, _next)
*/
LlistNode *Curl_llist_head(const Llist *l);

/*@ requires counted(l);
    ensures  \result == \card(items(l));
    assigns  \nothing;
    // rare: six(l->_head, _next)
*/
size_t Curl_llist_count(const Llist *l);

/*@ requires listed(n);
    ensures  \result == n->_ptr;
    assigns  \nothing;
    // rare: six(n, _next)
*/
void *Curl_node_elem(const LlistNode *n);

/*@ requires listed(n);
    ensures  \result ? \result \in items(n->_list) && \result->_prev == n : n == n->_list->_tail;
    assigns  \nothing;
    // rare: six(n, _next)
*/
LlistNode *Curl_node_next(const LlistNode *n);

/*@ requires listed(n);
    ensures  counted(\result) && n \in items(\result);
    assigns  \nothing;
    // rare: six(n, _next)
*/
Llist *Curl_node_llist(const LlistNode *n);
