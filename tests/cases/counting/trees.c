/* Trees whose sizes are kept or found. */
#include <stdlib.h>

struct tree {
    int key;
    struct tree *lo, *hi;
};

struct map {
    struct tree *root;
    int entries;
};

/*@ define size(t) = \card(nodes(t, lo|hi));
    define map_ok(m) = \valid(m) && tree(m->root, lo|hi) && m->entries == size(m->root);
*/

// expect: proved
/*@ requires map_ok(m);
    ensures  map_ok(m) && m->entries == \old(m->entries) + \result;
*/
int map_insert(struct map *m, int key)
{
    struct tree *parent = NULL, *t = m->root;
    while (t) {
        if (t->key == key)
            return 0;
        parent = t;
        t = key < t->key ? t->lo : t->hi;
    }
    if (!(t = calloc(1, sizeof *t)))
        return 0;
    t->key = key;
    if (!parent)
        m->root = t;
    else if (key < parent->key)
        parent->lo = t;
    else
        parent->hi = t;
    m->entries++;
    return 1;
}

// expect: proved
/*@ requires tree(t, lo|hi) && t != NULL && t->lo != NULL;
    ensures  tree(\result, lo|hi) && size(\result) == \old(size(t));
*/
struct tree *rotate(struct tree *t)
{
    struct tree *lo = t->lo;
    t->lo = lo->hi;
    lo->hi = t;
    return lo;
}

// expect: violated ensures
/*@ requires map_ok(m) && m->entries > 0;
    ensures  map_ok(m);
*/
struct tree *map_take_least(struct map *m)
{
    struct tree **link = &m->root;
    while ((*link)->lo)
        link = &(*link)->lo;
    struct tree *least = *link;
    *link = NULL;
    m->entries--;
    return least;
}

// expect: proved
/*@ requires tree(t, lo|hi);
    assigns  \nothing;
    ensures  0 <= \result && \result <= size(t);
*/
int height(const struct tree *t)
{
    if (!t)
        return 0;
    int lo = height(t->lo), hi = height(t->hi);
    return 1 + (lo > hi ? lo : hi);
}

// expect: violated ensures
/*@ requires dag(t, lo|hi);
    assigns  \nothing;
    ensures  \result == size(t);
*/
unsigned count_shared(const struct tree *t)
{
    return t ? count_shared(t->lo) + count_shared(t->hi) + 1 : 0;
}
