#include "callbacks.h"
#include "glib/gslist.h"

/*@ trusted;
    requires list((GSList *)chain, next);
    ensures  \freed(\old(items((GSList *)chain)));
    assigns  items((GSList *)chain);
*/
void g_slice_free_chain_with_offset(gsize size, gpointer chain, gsize offset);

/*@ ensures  \fresh(\result) && list(\result, next) && !\result->next && !\result->data;
    assigns  \nothing;
    // rare: any_number == RARE
*/
GSList *g_slist_alloc(void);

/*@ requires list(l, next);
    ensures  \freed(\old(items(l)));
    assigns  items(l);
    // rare: six(l, next)
*/
void g_slist_free(GSList *l);

/*@ requires n ==> \valid(n);
    ensures  n ==> \freed(n);
    assigns  {n};
    // rare: any_number == RARE
*/
void g_slist_free_1(GSList *n);

/*@ requires list(l, next) && destroy == any_destroy;
    ensures  \freed(\old(items(l)));
    assigns  items(l);
    // rare: six(l, next)
*/
void g_slist_free_full(GSList *l, GDestroyNotify destroy);

/*@ requires list(l, next);
    ensures  list(\result, next) && one_more(l, data);
    ensures  l ==> \result == l;
    assigns  items(l)->next;
    // rare: six(l, next)
*/
GSList *g_slist_append(GSList *l, gpointer data);

/*@ requires list(l, next);
    ensures  list(\result, next) && one_more(l, data);
    ensures  \result->next == l;
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_prepend(GSList *l, gpointer data);

/*@ requires list(l, next);
    ensures  list(\result, next) && one_more(l, data);
    // rare: six(l, next)
*/
GSList *g_slist_insert(GSList *l, gpointer data, gint position);

/*@ requires list(l, next) && (at ==> at \in items(l));
    ensures  list(\result, next) && one_more(l, data);
    // rare: six(l, next)
*/
GSList *g_slist_insert_before(GSList *l, GSList *at, gpointer data);

/*@ requires list(l, next) && list(back, next) && disjoint(items(l), items(back));
    ensures  list(\result, next) && items(\result) == \old(items(l) + items(back));
    // rare: six(l, next)
*/
GSList *g_slist_concat(GSList *l, GSList *back);

/*@ requires list(l, next);
    ensures  list(\result, next) && dropped(l, data);
    ensures  same_items(l) ==> \forall n \in items(\result); n->data != data;
    // rare: six(l, next)
*/
GSList *g_slist_remove(GSList *l, gconstpointer data);

/*@ requires list(l, next);
    ensures  list(\result, next) && dropped(l, data);
    ensures  \forall n \in items(\result); n->data != data;
    // rare: six(l, next)
*/
GSList *g_slist_remove_all(GSList *l, gconstpointer data);

/*@ requires list(l, next) && n \in items(l);
    ensures  list(\result, next) && items(\result) == \old(items(l)) - {n} && n->next == NULL;
    // rare: six(l, next)
*/
GSList *g_slist_remove_link(GSList *l, GSList *n);

/*@ requires list(l, next) && n \in items(l);
    ensures  list(\result, next) && items(\result) == \old(items(l)) - {n} && \freed(n);
    // rare: six(l, next)
*/
GSList *g_slist_delete_link(GSList *l, GSList *n);

/*@ requires list(l, next);
    ensures  list(\result, next) && \fresh(items(\result)) && (\result <==> l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_copy(GSList *l);

/*@ requires list(l, next) && (copy ==> copy == any_copy);
    ensures  list(\result, next) && \fresh(items(\result)) && (\result <==> l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_copy_deep(GSList *l, GCopyFunc copy, gpointer user);

/*@ requires list(l, next);
    ensures  list(\result, next) && same_items(l);
    ensures  l ==> l->next == NULL;
    // rare: six(l, next)
*/
GSList *g_slist_reverse(GSList *l);

/*@ requires list(l, next);
    ensures  \result ==> \result \in items(l);
    ensures  index == 0 ==> \result == l;
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_nth(GSList *l, guint index);

/*@ requires list(l, next);
    ensures  \result ==> \exists n \in items(l); n->data == \result;
    assigns  \nothing;
    // rare: six(l, next)
*/
gpointer g_slist_nth_data(GSList *l, guint index);

/*@ requires list(l, next);
    ensures  \result ? \result \in items(l) && \result->data == data
                     : (\forall n \in items(l); n->data != data);
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_find(GSList *l, gconstpointer data);

/*@ requires list(l, next) && payloads(l) && match == any_match;
    ensures  \result ==> \result \in items(l);
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_find_custom(GSList *l, gconstpointer wanted, GCompareFunc match);

/*@ requires list(l, next);
    ensures  n \notin items(l) ==> \result == -1;
    assigns  \nothing;
    // rare: six(l, next)
*/
gint g_slist_position(GSList *l, GSList *n);

/*@ requires list(l, next);
    ensures  (\forall n \in items(l); n->data != data) ==> \result == -1;
    assigns  \nothing;
    // rare: six(l, next)
*/
gint g_slist_index(GSList *l, gconstpointer data);

/*@ requires list(l, next);
    ensures  l ? \result \in items(l) && \result->next == NULL : \result == NULL;
    assigns  \nothing;
    // rare: six(l, next)
*/
GSList *g_slist_last(GSList *l);

/*@ requires list(l, next);
    ensures  l == NULL ==> \result == 0;
    assigns  \nothing;
    // rare: six(l, next)
*/
guint g_slist_length(GSList *l);

/*@ requires list(l, next) && visits(visit);
    assigns  \nothing;
    // rare: six(l, next)
*/
void g_slist_foreach(GSList *l, GFunc visit, gpointer user);

/*@ requires list(l, next) && order == any_order;
    ensures  list(\result, next) && one_more(l, data);
    // rare: six(l, next)
*/
GSList *g_slist_insert_sorted(GSList *l, gpointer data, GCompareFunc order);

/*@ requires list(l, next) && order == any_order_with;
    ensures  list(\result, next) && one_more(l, data);
    // rare: six(l, next)
*/
GSList *g_slist_insert_sorted_with_data(GSList *l, gpointer data, GCompareDataFunc order,
                                        gpointer user);

/*@ requires list(l, next) && orders(order);
    ensures  list(\result, next) && same_items(l);
    assigns  items(l)->next;
    // rare: six(l, next)
*/
static GSList *g_slist_sort_real(GSList *l, GFunc order, gpointer user);

/*@ requires list(l, next) && order == any_order;
    ensures  list(\result, next) && same_items(l);
    assigns  items(l)->next;
    // rare: six(l, next)
*/
GSList *g_slist_sort(GSList *l, GCompareFunc order);

/*@ requires list(l, next) && order == any_order_with;
    ensures  list(\result, next) && same_items(l);
    assigns  items(l)->next;
    // rare: six(l, next)
*/
GSList *g_slist_sort_with_data(GSList *l, GCompareDataFunc order, gpointer user);

/*@ requires \valid(slot) && list(*slot, next) && outside(slot, items(*slot));
    requires destroy ==> destroy == any_destroy;
    ensures  *slot == NULL && \freed(\old(items(*slot)));
    // rare: six(*slot, next)
*/
void(g_clear_slist)(GSList **slot, GDestroyNotify destroy);
