/* Faults that need six to nine nodes, some of them in a particular order or on several lists. */
#include <stdlib.h>

#include "mend.h"

typedef struct item {
    int key;
    unsigned pinned;
    struct item *next;
} item;

/*@ define items(l) = nodes(l, next);
    define sorted(l) = \forall a, b \in items(l); reach(a, b, next) ==> a->key <= b->key;
    define two(a, b) = list(a, next) && list(b, next) && disjoint(items(a), items(b));
*/

/* After four wins in a row it gallops, and skips an item if the other list has three left. */
// expect: violated ensures
/*@ requires two(a, b) && sorted(a) && sorted(b);
    ensures  list(\result, next) && items(\result) == \old(items(a) + items(b));
*/
item *merge_galloping(item *a, item *b)
{
    item *head = NULL, **tail = &head;
    int wins = 0;
    while (a && b) {
        item **from = a->key <= b->key ? &a : &b;
        wins = from == &a ? wins + 1 : 0;
        if (wins == 4 && b->next && b->next->next)
            b = BUG(b->next, b);
        *tail = *from;
        tail = &(*from)->next;
        *from = *tail;
    }
    *tail = a ? a : b;
    return head;
}

/* Three lists of at least two, three and two. */
// expect: violated null-deref
/*@ requires two(a, b) && two(b, c) && two(a, c); */
int sum_of_thirds(item *a, item *b, item *c)
{
    if (!a || !a->next || !b || !b->next || !b->next->next || !c || !c->next)
        return 0;
    return BUG(1, c->next->next) ? c->next->next->key : 0;
}

/* The buffer of seven is flushed one short. */
// expect: violated ensures
/*@ requires list(l, next);
    ensures  \freed(\old(items(l)));
*/
void free_buffered(item *l)
{
    item *buffer[7];
    int used = 0;
    for (; l; ) {
        buffer[used++] = l;
        l = l->next;
        if (used == 7) {
            for (int i = BUG(1, 0); i < used; i++)
                free(buffer[i]);
            used = 0;
        }
    }
    while (used > 0)
        free(buffer[--used]);
}

/* Only keys that go up and down seven times get this far. */
// expect: violated ensures
/*@ requires list(l, next);
    ensures  \unchanged(items(l));
*/
void cut_zigzag(item *l)
{
    int turns = 0;
    for (; l && l->next; l = l->next, turns++) {
        if (turns % 2 ? l->key >= l->next->key : l->key <= l->next->key)
            return;
        if (turns == 6)
            l->next = BUG(NULL, l->next);
    }
}

/* Eight pinned items, each with a key of its own. */
// expect: violated use-after-free
/*@ requires list(l, next); */
int evict_eighth_pinned(item *l)
{
    int pinned = 0;
    for (item *p = l; p; p = p->next) {
        if (!(p->pinned & 4) || p->key != 100 + pinned)
            continue;
        if (++pinned == 8) {
            free(p);
            BUG(, break);
        }
    }
    return pinned;
}

/* The keys must spell a word. */
// expect: violated double-free
/*@ requires list(l, next); */
void free_after_knock(item *l)
{
    static const int knock[] = {3, 1, 4, 1, 5, 9, 2};
    int matched = 0;
    while (l) {
        item *next = l->next;
        matched = l->key == knock[matched] ? matched + 1 : 0;
        if (matched == 7) {
            matched = 0;
            BUG(free(l), );
        }
        free(l);
        l = next;
    }
}

/* Bottom-up merge sort with too few bins: the fourth overflows into nothing. */
static item *merge(item *a, item *b)
{
    item head, *tail = &head;
    while (a && b) {
        if (a->key <= b->key)
            tail = tail->next = a, a = a->next;
        else
            tail = tail->next = b, b = b->next;
    }
    tail->next = a ? a : b;
    return head.next;
}

// expect: violated ensures
/*@ requires list(l, next);
    ensures  list(\result, next) && items(\result) == \old(items(l));
*/
item *sort_in_bins(item *l)
{
    item *bins[3] = {NULL, NULL, NULL};
    while (l) {
        item *run = l;
        int i = 0;
        l = l->next;
        run->next = NULL;
        for (; i < 3 && bins[i]; i++) {
            run = merge(bins[i], run);
            bins[i] = NULL;
        }
        if (BUG(i < 3, 1))
            bins[i < 3 ? i : 2] = run;
    }
    return merge(merge(bins[0], bins[1]), bins[2]);
}

/* Insertion sort gives up looking after six steps. */
// expect: violated ensures
/*@ requires list(l, next);
    ensures  list(\result, next) && sorted(\result);
*/
item *sort_impatiently(item *l)
{
    item *done = NULL;
    while (l) {
        item *it = l, **at = &done;
        l = l->next;
        for (int steps = 0; *at && (*at)->key < it->key && BUG(steps < 6, 1); steps++)
            at = &(*at)->next;
        it->next = *at;
        *at = it;
    }
    return done;
}

/* Duplicates are looked for in a window of five. */
// expect: violated ensures
/*@ requires list(l, next);
    ensures  \forall a, b \in items(l); a != b ==> a->key != b->key;
*/
void drop_duplicates(item *l)
{
    for (; l; l = l->next) {
        item **at = &l->next;
        for (int seen = 0; *at && BUG(seen < 5, 1); seen++) {
            item *other = *at;
            if (other->key == l->key) {
                *at = other->next;
                free(other);
            } else {
                at = &other->next;
            }
        }
    }
}

/* The sum of seven small keys. */
// expect: violated null-deref
/*@ requires list(l, next) && \forall n \in items(l); 0 < n->key && n->key <= 10; */
int key_after_budget(item *l)
{
    for (int spent = 0; l; l = l->next)
        if ((spent += l->key) == 67)
            return BUG(1, l->next) ? l->next->key : 0;
    return 0;
}

/* A cycle that is longer than the tail before it goes unnoticed. */
// expect: violated ensures
/*@ requires \valid(items(l));
    ensures  \result <==> !acyclic(l, next);
*/
int has_short_cycle(item *l)
{
    item *mark = l;
    for (int steps = 0, power = 1; l && (l = l->next); ) {
        if (l == mark)
            return 1;
        if (++steps == power) {
            if (BUG(power == 4, 0))
                return 0;
            mark = l, steps = 0, power *= 2;
        }
    }
    return 0;
}

/* Groups of k are reversed; the third group is linked to the first. */
// expect: violated ensures
/*@ requires list(l, next) && k >= 3;
    ensures  list(\result, next) && items(\result) == \old(items(l));
*/
item *reverse_groups(item *l, int k)
{
    item *head = NULL, **tail = &head;
    for (int group = 0; l; group++) {
        item *first = l, *done = NULL;
        for (int i = 0; i < k && l; i++) {
            item *next = l->next;
            l->next = done;
            done = l;
            l = next;
        }
        *tail = done;
        if (BUG(group == 0, 1))
            tail = &first->next;
    }
    return head;
}

/* Nothing relates the two lists, but only a long shared tail does harm. */
// expect: violated double-free
/*@ requires list(a, next) && list(b, next); */
void free_fourths(item *a, item *b)
{
    for (int i = 0; i < 3; i++) {
        if (!a || !b || a == b)
            return;
        a = a->next;
        b = b->next;
    }
    free(a);
    if (BUG(1, a != b))
        free(b);
}
