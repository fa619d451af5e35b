#include "cJSON.h"

/*@ define items(a) = nodes(a->child, next);
    // The first item's prev is the last item.
    define array(a) = \valid(a) && dlist(a->child, next, prev) && a \notin items(a) &&
        (a->child ==> a->child->prev \in items(a) && a->child->prev->next == NULL);
    define loose(n, a) = \valid(n) && n != a && n \notin items(a) && n->next == NULL;

    define values(n) = nodes(n, next|child);
    // A document with no references, which owns each of its strings.
    define document(n) = tree(n, next|child) &&
        (\forall v \in values(n); !(v->type & (cJSON_IsReference | cJSON_StringIsConst)) &&
            (v->string ==> \valid(v->string) && v->string != v->valuestring) &&
            (v->valuestring ==> \valid(v->valuestring))) &&
        (\forall v, w \in values(n); v != w ==>
            (v->string ==> v->string != w->string && v->string != w->valuestring) &&
            (v->valuestring ==> v->valuestring != w->valuestring));
    define hooks = global_hooks.deallocate == free;
    define owning_array(a) = hooks && array(a) && document(a->child) && a \notin values(a->child);
*/

/*@ requires hooks && document(n);
    ensures  \freed(\old(values(n)));
    // rare: six(n, next)
*/
void cJSON_Delete(cJSON *n);

/*@ requires a ==> array(a);
    ensures  !a || !a->child ==> \result == 0;
    assigns  \nothing;
    // rare: a && six(a->child, next)
*/
int cJSON_GetArraySize(const cJSON *a);

/*@ requires a ==> array(a);
    ensures  \result ==> \result \in items(a);
    assigns  \nothing;
    // rare: a && six(a->child, next)
*/
cJSON *cJSON_GetArrayItem(const cJSON *a, int index);

/*@ requires array(a) && loose(n, a);
    ensures  \result && array(a) && items(a) == \old(items(a)) + {n} && a->child->prev == n;
    // rare: six(a->child, next)
*/
cJSON_bool cJSON_AddItemToArray(cJSON *a, cJSON *n);

/*@ requires array(a) && (n ==> n \in items(a));
    ensures  \result == n && array(a) && items(a) == \old(items(a)) - {n};
    ensures  n ==> n->next == NULL && n->prev == NULL;
    assigns  a->child, items(a)->next, items(a)->prev;
    // rare: six(a->child, next)
*/
cJSON *cJSON_DetachItemViaPointer(cJSON *a, cJSON *n);

/*@ requires array(a);
    ensures  array(a) && items(a) == \old(items(a)) - {\result};
    ensures  \result ==> \result \in \old(items(a)) && !\result->next && !\result->prev;
    assigns  a->child, items(a)->next, items(a)->prev;
    // rare: six(a->child, next)
*/
cJSON *cJSON_DetachItemFromArray(cJSON *a, int index);

/*@ requires owning_array(a);
    ensures  array(a) && items(a) <= \old(items(a)) && \freed(\old(items(a)) - items(a));
    // rare: six(a->child, next)
*/
void cJSON_DeleteItemFromArray(cJSON *a, int index);

/*@ requires array(a) && loose(n, a);
    ensures  array(a) && items(a) == (\result ? \old(items(a)) + {n} : \old(items(a)));
    ensures  \result <==> index >= 0;
    // rare: six(a->child, next)
*/
cJSON_bool cJSON_InsertItemInArray(cJSON *a, int index, cJSON *n);

/*@ requires owning_array(a) && (old ==> old \in items(a));
    requires loose(n, a) && n \notin values(a->child);
    ensures  array(a) && (\result <==> old);
    ensures  old ? items(a) == \old(items(a)) - {old} + {n} && \freed(old)
                 : items(a) == \old(items(a));
    // rare: six(a->child, next)
*/
cJSON_bool cJSON_ReplaceItemViaPointer(cJSON *a, cJSON *old, cJSON *n);

/*@ requires owning_array(a) && loose(n, a) && n \notin values(a->child);
    ensures  array(a) && items(a) - {n} <= \old(items(a)) && (\result <==> n \in items(a));
    ensures  \freed(\old(items(a)) - items(a));
    // rare: six(a->child, next)
*/
cJSON_bool cJSON_ReplaceItemInArray(cJSON *a, int index, cJSON *n);
