#include "heap-inl.h"

typedef struct heap_node HeapNode;

/*@ trusted; assigns \nothing; */
int any_less(const HeapNode *a, const HeapNode *b);

/*@ define items(h) = nodes(h->min, left|right);
    define linked(h) = \valid(h) && tree(h->min, left|right) &&
        (h->min ==> h->min->parent == NULL) &&
        (\forall n \in items(h);
            (n->left ==> n->left->parent == n) && (n->right ==> n->right->parent == n));
    // As much of "nelts counts the items of a complete tree" as a contract can say.
    define counted(h) = linked(h) && (h->nelts == 0 <==> h->min == NULL);
*/

/*@ requires \valid(h);
    ensures  counted(h) && h->min == NULL;
    // rare: h->nelts == RARE
*/
static void heap_init(struct heap *h);

/*@ requires linked(h);
    ensures  \result == h->min;
    assigns  \nothing;
    // rare: six(h->min, left)
*/
static HeapNode *heap_min(const struct heap *h);

/*@ requires linked(h) && lower \in items(h) && upper && lower->parent == upper;
    ensures  linked(h) && items(h) == \old(items(h)) && upper->parent == lower;
    assigns  h->min, items(h)->left, items(h)->right, items(h)->parent;
    // rare: six(h->min, left)
*/
static void heap_node_swap(struct heap *h, HeapNode *upper, HeapNode *lower);

/*@ requires counted(h) && \valid(n) && n \notin items(h) && less == any_less;
    ensures  linked(h) && items(h) == \old(items(h)) + {n};
    // rare: h->nelts == 6
*/
static void heap_insert(struct heap *h, HeapNode *n, heap_compare_fn less);

/*@ requires counted(h) && (h->min ==> n \in items(h)) && less == any_less;
    ensures  linked(h) && items(h) == \old(items(h)) - {n};
    // rare: h->nelts == 6
*/
static void heap_remove(struct heap *h, HeapNode *n, heap_compare_fn less);

/*@ requires counted(h) && less == any_less;
    ensures  linked(h) && items(h) == \old(items(h) - {h->min});
    // rare: h->nelts == 6
*/
static void heap_dequeue(struct heap *h, heap_compare_fn less);
