#include "curl_setup.h"

typedef struct curl_slist Slist;

/*@ define items(l) = nodes(l, next);
    define owns_strings(l) = list(l, next) && (\forall n \in items(l); \valid(n->data)) &&
        (\forall m, n \in items(l); m != n ==> m->data != n->data);
    define allocators = Curl_cmalloc == malloc && Curl_cfree == free && Curl_cstrdup == strdup;
    define appended(l) = \result ? (l ==> \result == l) && \old(items(l)) <= items(\result) &&
                                   \fresh(items(\result) - \old(items(l))) &&
                                   owns_strings(\result)
                                 : items(l) == \old(items(l)) && owns_strings(l);
*/

/*@ requires allocators && owns_strings(l) && \valid(text);
    requires \forall n \in items(l); n->data != text;
    ensures  appended(l);
    ensures  \result ==> \exists n \in items(\result); n->next == NULL && n->data == text;
    assigns  items(l)->next;
    // rare: six(l, next)
*/
Slist *Curl_slist_append_nodup(Slist *l, const char *text);

/*@ requires allocators && owns_strings(l) && \valid(text);
    ensures  appended(l);
    assigns  items(l)->next;
    // rare: six(l, next)
*/
Slist *curl_slist_append(Slist *l, const char *text);

/*@ requires allocators && owns_strings(l);
    ensures  owns_strings(\result) && \fresh(items(\result));
    assigns  \nothing;
    // rare: six(l, next)
*/
Slist *Curl_slist_duplicate(Slist *l);

/*@ requires allocators && owns_strings(l);
    ensures  \freed(\old(items(l))) && \forall n \in \old(items(l)); \freed(\old(n->data));
    // rare: six(l, next)
*/
void curl_slist_free_all(Slist *l);
