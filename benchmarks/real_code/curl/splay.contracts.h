#include "splay.h"

typedef struct Curl_tree Tree;

/*@ define items(t) = nodes(t, smaller|larger);
    // Nodes with equal keys hang off the one that is in the tree.
    define splay_tree(t) = tree(t, smaller|larger) &&
        (\forall n \in items(t); list(n, same) && disjoint(nodes(n->same, same), items(t)));
    define elsewhere(p, t) = \forall n \in items(t); outside(p, nodes(n, same));
*/

/*@ requires tree(t, smaller|larger);
    ensures  tree(\result, smaller|larger) && items(\result) == \old(items(t));
    assigns  items(t)->smaller, items(t)->larger;
    // rare: six(t, larger)
*/
Tree *Curl_splay(timediff_t key, Tree *t);

/*@ requires splay_tree(t) && \valid(n) && \forall m \in items(t); n \notin nodes(m, same);
    ensures  tree(\result, smaller|larger) && n->key == key && n->registered;
    ensures  \result == n ? items(n) == \old(items(t)) + {n}
                          : items(\result) == \old(items(t)) && n \in nodes(\result, same);
    // rare: six(t, larger)
*/
Tree *Curl_splayinsert(timediff_t key, Tree *t, Tree *n, uint32_t id);

/*@ requires splay_tree(t) && \valid(out) && elsewhere(out, t);
    ensures  tree(\result, smaller|larger);
    ensures  *out ? *out \in \old(items(t)) && *out \notin items(\result) &&
                    items(\result) - {\result} <= \old(items(t))
                  : items(\result) == \old(items(t));
    // rare: six(t, same)
*/
Tree *Curl_splaygetbest(timediff_t key, Tree *t, Tree **out);

/*@ requires splay_tree(t) && \valid(n) && \valid(out) && elsewhere(out, t) && outside(out, {n});
    ensures  \result == 0 ==> tree(*out, smaller|larger);
    ensures  \result == 0 ==> n \notin items(*out) && !n->registered;
    ensures  \result == 0 ==> items(*out) - {*out} <= \old(items(t));
    // rare: six(t, larger)
*/
int Curl_splayremove(Tree *t, Tree *n, Tree **out);

/*@ requires \valid(n);
    ensures  n->id == id;
    assigns  n->id;
    // rare: id == RARE
*/
void Curl_splayset(Tree *n, uint32_t id);

/*@ requires \valid(n);
    ensures  \result == n->id;
    assigns  \nothing;
    // rare: n->id == RARE
*/
uint32_t Curl_splayget(Tree *n);
