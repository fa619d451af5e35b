/* The prelude's trees: the layouts of sys/tree.h, a sentinel, and the order of a search tree. */
#include <stddef.h>

struct timer {
    struct {
        struct timer *rbe_left, *rbe_right, *rbe_parent;
        int rbe_color;
    } by_time;
    struct {
        struct timer *spe_left, *spe_right;
    } by_name;
};
struct by_time {
    struct timer *rbh_root;
};
struct by_name {
    struct timer *sph_root;
};

// expect: proved
/*@ requires rb_tree(h, by_time) && h->rbh_root && !h->rbh_root->by_time.rbe_left;
    ensures  rb_tree(h, by_time);
    ensures  rb_items(h, by_time) == \old(rb_items(h, by_time) - {h->rbh_root});
*/
void rb_drop_root(struct by_time *h)
{
    h->rbh_root = h->rbh_root->by_time.rbe_right;
    if (h->rbh_root)
        h->rbh_root->by_time.rbe_parent = NULL;
}

// expect: violated ensures
/*@ requires rb_tree(h, by_time) && h->rbh_root && !h->rbh_root->by_time.rbe_left;
    ensures  rb_tree(h, by_time);
*/
void rb_drop_root_but_keep_parent(struct by_time *h)
{
    h->rbh_root = h->rbh_root->by_time.rbe_right;
}

// expect: proved
/*@ requires splay_tree(h, by_name) && h->sph_root && h->sph_root->by_name.spe_left;
    ensures  splay_tree(h, by_name) && \unchanged(splay_items(h, by_name));
*/
void splay_zig(struct by_name *h)
{
    struct timer *top = h->sph_root, *child = top->by_name.spe_left;
    top->by_name.spe_left = child->by_name.spe_right;
    child->by_name.spe_right = top;
    h->sph_root = child;
}

// expect: violated ensures
/*@ requires splay_tree(h, by_name) && h->sph_root && h->sph_root->by_name.spe_left;
    ensures  splay_tree(h, by_name);
*/
void splay_zig_into_a_cycle(struct by_name *h)
{
    struct timer *top = h->sph_root, *child = top->by_name.spe_left;
    child->by_name.spe_right = top;
    h->sph_root = child;
}

struct entry {
    struct entry *lo, *hi, *up;
    int id;
};

// expect: proved
/*@ requires sentinel_tree(root, nil, lo, hi, up) && root != nil;
    ensures  \result \in sentinel_items(root, nil, lo, hi) && \result->lo == nil;
*/
struct entry *least(struct entry *root, struct entry *nil)
{
    while (root->lo != nil)
        root = root->lo;
    return root;
}

// expect: proved
/*@ requires sentinel_tree(root, nil, lo, hi, up) && root != nil && root->lo != nil;
    ensures  sentinel_tree(\result, nil, lo, hi, up);
*/
struct entry *rotate(struct entry *root, struct entry *nil)
{
    struct entry *child = root->lo;
    root->lo = child->hi;
    root->lo->up = root;
    child->hi = root;
    root->up = child;
    return child;
}

// expect: violated ensures
/*@ requires sentinel_tree(root, nil, lo, hi, up) && root != nil;
    ensures  sentinel_tree(root, nil, lo, hi, up);
*/
void prune_to_null(struct entry *root, struct entry *nil)
{
    root->lo = NULL;
}

// expect: proved
/*@ requires search_tree(root, lo, hi, id);
    ensures  \result == NULL ==> \forall n \in nodes(root, lo|hi); n->id != wanted;
*/
struct entry *find(struct entry *root, int wanted)
{
    while (root && root->id != wanted)
        root = wanted < root->id ? root->lo : root->hi;
    return root;
}

// expect: violated ensures
/*@ requires search_tree(root, lo, hi, id) && root != NULL;
    ensures  search_tree(root, lo, hi, id);
*/
void mirror(struct entry *root)
{
    struct entry *lo = root->lo;
    root->lo = root->hi;
    root->hi = lo;
}
