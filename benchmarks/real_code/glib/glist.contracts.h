#include "callbacks.h"
#include "glib/glist.h"

/*@ define whole(l) = dlist(l, next, prev) && (l ==> l->prev == NULL); */

/*@ trusted;
    requires list((GList *)chain, next);
    ensures  \freed(\old(items((GList *)chain)));
    assigns  items((GList *)chain);
*/
void g_slice_free_chain_with_offset(gsize size, gpointer chain, gsize offset);

/*@ ensures  \fresh(\result) && whole(\result) && !\result->next && !\result->data;
    assigns  \nothing;
    // rare: any_number == RARE
*/
GList *g_list_alloc(void);

/*@ requires list(l, next);
    ensures  \freed(\old(items(l)));
    assigns  items(l);
    // rare: six(l, next)
*/
void g_list_free(GList *l);

/*@ requires n ==> \valid(n);
    ensures  n ==> \freed(n);
    assigns  {n};
    // rare: any_number == RARE
*/
void g_list_free_1(GList *n);

/*@ requires list(l, next) && destroy == any_destroy;
    ensures  \freed(\old(items(l)));
    assigns  items(l);
    // rare: six(l, next)
*/
void g_list_free_full(GList *l, GDestroyNotify destroy);

/*@ requires whole(l);
    ensures  whole(\result) && one_more(l, data);
    ensures  l ==> \result == l;
    assigns  items(l)->next;
    // rare: six(l, next)
*/
GList *g_list_append(GList *l, gpointer data);

/*@ requires whole(l);
    ensures  whole(\result) && one_more(l, data);
    ensures  \result->next == l;
    assigns  l->prev;
    // rare: six(l, next)
*/
GList *g_list_prepend(GList *l, gpointer data);

/*@ requires whole(l);
    ensures  whole(\result) && one_more(l, data);
    // rare: six(l, next)
*/
GList *g_list_insert(GList *l, gpointer data, gint position);

/*@ requires whole(l) && (at ==> at \in items(l));
    requires \valid(n) && n \notin items(l) && !n->next && !n->prev;
    ensures  whole(\result) && items(\result) == \old(items(l)) + {n} && n->next == at;
    // rare: six(l, next)
*/
GList *g_list_insert_before_link(GList *l, GList *at, GList *n);

/*@ requires whole(l) && (at ==> at \in items(l));
    ensures  whole(\result) && one_more(l, data);
    // rare: six(l, next)
*/
GList *g_list_insert_before(GList *l, GList *at, gpointer data);

/*@ requires whole(l) && whole(back) && disjoint(items(l), items(back));
    ensures  whole(\result) && items(\result) == \old(items(l) + items(back));
    // rare: six(l, next)
*/
GList *g_list_concat(GList *l, GList *back);

/*@ requires whole(l);
    ensures  whole(\result) && dropped(l, data);
    ensures  same_items(l) ==> \forall n \in items(\result); n->data != data;
    // rare: six(l, next)
*/
GList *g_list_remove(GList *l, gconstpointer data);

/*@ requires whole(l);
    ensures  whole(\result) && dropped(l, data);
    ensures  \forall n \in items(\result); n->data != data;
    // rare: six(l, next)
*/
GList *g_list_remove_all(GList *l, gconstpointer data);

/*@ requires whole(l) && n \in items(l);
    ensures  whole(\result) && items(\result) == \old(items(l)) - {n} && n->next == NULL;
    // rare: six(l, next)
*/
GList *g_list_remove_link(GList *l, GList *n);

/*@ requires whole(l) && n \in items(l);
    ensures  whole(\result) && items(\result) == \old(items(l)) - {n} && \freed(n);
    // rare: six(l, next)
*/
GList *g_list_delete_link(GList *l, GList *n);

/*@ requires list(l, next);
    ensures  whole(\result) && \fresh(items(\result)) && (\result <==> l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_copy(GList *l);

/*@ requires list(l, next) && (copy ==> copy == any_copy);
    ensures  whole(\result) && \fresh(items(\result)) && (\result <==> l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_copy_deep(GList *l, GCopyFunc copy, gpointer user);

/*@ requires whole(l);
    ensures  whole(\result) && same_items(l);
    ensures  l ==> l->next == NULL;
    // rare: six(l, next)
*/
GList *g_list_reverse(GList *l);

/*@ requires list(l, next);
    ensures  \result ==> \result \in items(l);
    ensures  index == 0 ==> \result == l;
    ensures  \result && index > 0 ==> \result != l;
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_nth(GList *l, guint index);

/*@ requires list(l, prev);
    ensures  \result ==> \result \in nodes(l, prev);
    assigns  \nothing;
    // rare: six(l, prev)
*/
GList *g_list_nth_prev(GList *l, guint index);

/*@ requires list(l, next);
    ensures  \result ==> \exists n \in items(l); n->data == \result;
    assigns  \nothing;
    // rare: six(l, next)
*/
gpointer g_list_nth_data(GList *l, guint index);

/*@ requires list(l, next);
    ensures  \result ? \result \in items(l) && \result->data == data
                     : (\forall n \in items(l); n->data != data);
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_find(GList *l, gconstpointer data);

/*@ requires list(l, next) && payloads(l) && match == any_match;
    ensures  \result ==> \result \in items(l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_find_custom(GList *l, gconstpointer wanted, GCompareFunc match);

/*@ requires list(l, next);
    ensures  n \notin items(l) ==> \result == -1;
    assigns  \nothing;
    // rare: six(l, next)
*/
gint g_list_position(GList *l, GList *n);

/*@ requires list(l, next);
    ensures  (\forall n \in items(l); n->data != data) ==> \result == -1;
    assigns  \nothing;
    // rare: six(l, next)
*/
gint g_list_index(GList *l, gconstpointer data);

/*@ requires list(l, next);
    ensures  l ? \result \in items(l) && \result->next == NULL : \result == NULL;
    assigns  \nothing;
    // rare: six(l, next)
*/
GList *g_list_last(GList *l);

/*@ requires list(l, prev);
    ensures  l ? \result \in nodes(l, prev) && \result->prev == NULL : \result == NULL;
    assigns  \nothing;
    // rare: six(l, prev)
*/
GList *g_list_first(GList *l);

/*@ requires list(l, next);
    ensures  l == NULL ==> \result == 0;
    assigns  \nothing;
    // rare: six(l, next)
*/
guint g_list_length(GList *l);

/*@ requires list(l, next) && visits(visit);
    assigns  \nothing;
    // rare: six(l, next)
*/
void g_list_foreach(GList *l, GFunc visit, gpointer user);

/*@ requires whole(l) && order == any_order;
    ensures  whole(\result) && one_more(l, data);
    // rare: six(l, next)
*/
GList *g_list_insert_sorted(GList *l, gpointer data, GCompareFunc order);

/*@ requires whole(l) && order == any_order_with;
    ensures  whole(\result) && one_more(l, data);
    // rare: six(l, next)
*/
GList *g_list_insert_sorted_with_data(GList *l, gpointer data, GCompareDataFunc order,
                                      gpointer user);

/*@ requires list(l, next) && orders(order);
    ensures  dlist(\result, next, prev) && same_items(l);
    ensures  \old(l && (l->next || !l->prev)) ==> \result->prev == NULL;
    assigns  items(l)->next, items(l)->prev;
    // rare: six(l, next)
*/
static GList *g_list_sort_real(GList *l, GFunc order, gpointer user);

/*@ requires whole(l) && order == any_order;
    ensures  whole(\result) && same_items(l);
    assigns  items(l)->next, items(l)->prev;
    // rare: six(l, next)
*/
GList *g_list_sort(GList *l, GCompareFunc order);

/*@ requires whole(l) && order == any_order_with;
    ensures  whole(\result) && same_items(l);
    assigns  items(l)->next, items(l)->prev;
    // rare: six(l, next)
*/
GList *g_list_sort_with_data(GList *l, GCompareDataFunc order, gpointer user);

/*@ requires \valid(slot) && list(*slot, next) && outside(slot, items(*slot));
    requires destroy ==> destroy == any_destroy;
    ensures  *slot == NULL && \freed(\old(items(*slot)));
    // rare: six(*slot, next)
*/
void(g_clear_list)(GList **slot, GDestroyNotify destroy);
