/* Loops from a first course in data structures. */
#include <stdbool.h>
#include <stdlib.h>

struct cell {
    int val;
    struct cell *next;
};

/*@ define cells(p) = nodes(p, next);
    define sorted(p) = \forall u, v \in cells(p); reach(u, v, next) ==> u->val <= v->val;
    define stepwise(p) = \forall u \in cells(p); u->next != NULL ==> u->val <= u->next->val;
*/

// expect: proved
/*@ requires list(h, next) && sorted(h) && \valid(n) && n \notin cells(h);
    ensures  list(\result, next) && sorted(\result);
    ensures  cells(\result) == \old(cells(h)) + {n};
*/
struct cell *insert_in_order(struct cell *h, struct cell *n)
{
    if (!h || n->val < h->val) {
        n->next = h;
        return n;
    }
    struct cell *p = h;
    while (p->next && p->next->val <= n->val)
        p = p->next;
    n->next = p->next;
    p->next = n;
    return h;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(cells(a), cells(b));
    requires stepwise(a) && stepwise(b);
    ensures  list(\result, next) && stepwise(\result);
    ensures  cells(\result) == \old(cells(a) + cells(b));
*/
struct cell *merge_stepwise(struct cell *a, struct cell *b)
{
    struct cell *out = NULL, **link = &out;
    while (a != NULL && b != NULL) {
        struct cell **less = a->val <= b->val ? &a : &b;
        *link = *less;
        link = &(*less)->next;
        *less = *link;
    }
    *link = a != NULL ? a : b;
    return out;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && sorted(\result);
    ensures  cells(\result) == \old(cells(h));
*/
struct cell *selection_sort(struct cell *h)
{
    struct cell *out = NULL;
    while (h) {
        struct cell *max = h, *before = NULL;
        for (struct cell *p = h; p->next; p = p->next)
            if (p->next->val > max->val) {
                before = p;
                max = p->next;
            }
        if (before)
            before->next = max->next;
        else
            h = max->next;
        max->next = out;
        out = max;
    }
    return out;
}

// expect: proved
/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next) && cells(*head) == \old(cells(*head));
*/
void bubble_links(struct cell **head)
{
    bool swapped;
    do {
        swapped = false;
        for (struct cell **pp = head; *pp && (*pp)->next; pp = &(*pp)->next) {
            struct cell *a = *pp, *b = a->next;
            if (a->val > b->val) {
                a->next = b->next;
                b->next = a;
                *pp = b;
                swapped = true;
            }
        }
    } while (swapped);
}

// expect: proved
/*@ requires list(h, next);
    assigns  cells(h)->val;
    ensures  stepwise(h);
*/
void bubble_values(struct cell *h)
{
    int changed = 1;
    while (changed) {
        changed = 0;
        for (struct cell *p = h; p && p->next; p = p->next)
            if (p->val > p->next->val) {
                int t = p->val;
                p->val = p->next->val;
                p->next->val = t;
                changed = 1;
            }
    }
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && cells(\result) == \old(cells(h));
*/
struct cell *rotate_right(struct cell *h, unsigned k)
{
    if (!h)
        return NULL;
    struct cell *last = h;
    while (last->next)
        last = last->next;
    last->next = h;
    while (k--)
        last = last->next;
    h = last->next;
    last->next = NULL;
    return h;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && cells(\result) == \old(cells(h));
*/
struct cell *odd_then_even(struct cell *h)
{
    if (!h)
        return h;
    struct cell *odd = h, *even = h->next, *evens = even;
    while (even && even->next) {
        odd->next = even->next;
        odd = odd->next;
        even->next = odd->next;
        even = even->next;
    }
    odd->next = evens;
    return h;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && cells(\result) == \old(cells(h));
*/
struct cell *reverse_between(struct cell *h, int from, int to)
{
    struct cell dummy = {0, h}, *pre = &dummy;
    for (int i = 0; i < from && pre->next; i++)
        pre = pre->next;
    struct cell *cur = pre->next;
    for (int i = from; i < to && cur && cur->next; i++) {
        struct cell *moved = cur->next;
        cur->next = moved->next;
        moved->next = pre->next;
        pre->next = moved;
    }
    return dummy.next;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(cells(a), cells(b));
    ensures  list(\result, next) && cells(\result) == \old(cells(a) + cells(b));
*/
struct cell *zip(struct cell *a, struct cell *b)
{
    struct cell *first = a ? a : b;
    while (a && b) {
        struct cell *after = a->next;
        a->next = b;
        a = b;
        b = after;
    }
    return first;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(h, next) && cells(h) <= \old(cells(h));
    ensures  \freed(\old(cells(h)) - cells(h));
    ensures  \forall u, v \in cells(h); u != v ==> u->val != v->val;
*/
void remove_duplicates(struct cell *h)
{
    for (struct cell *p = h; p; p = p->next) {
        struct cell *q = p;
        while (q->next) {
            if (q->next->val == p->val) {
                struct cell *dup = q->next;
                q->next = dup->next;
                free(dup);
            } else
                q = q->next;
        }
    }
}

// expect: proved
/*@ requires list(h, next) && stepwise(h);
    ensures  list(h, next) && cells(h) <= \old(cells(h));
    ensures  \forall u \in cells(h); u->next ==> u->val < u->next->val;
*/
void uniq(struct cell *h)
{
    while (h && h->next) {
        struct cell *n = h->next;
        if (n->val != h->val) {
            h = n;
            continue;
        }
        h->next = n->next;
        free(n);
    }
}

// expect: proved
/*@ requires list(h, next);
    assigns  \nothing;
    ensures  \result <==> stepwise(h);
*/
bool is_sorted(const struct cell *h)
{
    for (; h && h->next; h = h->next)
        if (h->val > h->next->val)
            return false;
    return true;
}

// expect: proved
/*@ requires list(h, next) && sorted(h);
    assigns  \nothing;
    ensures  \result <==> \exists u \in cells(h); u->val == val;
*/
bool sorted_member(const struct cell *h, int val)
{
    while (h && h->val < val)
        h = h->next;
    return h && h->val == val;
}

// expect: proved
/*@ requires list(a, next) && list(b, next);
    assigns  \nothing;
    ensures  \result == NULL ? disjoint(cells(a), cells(b)) : \result \in cells(a) * cells(b);
*/
struct cell *first_shared(struct cell *a, struct cell *b)
{
    for (struct cell *p = a; p; p = p->next)
        for (struct cell *q = b; q; q = q->next)
            if (p == q)
                return p;
    return NULL;
}

// expect: proved
/*@ requires \valid(cells(h));
    assigns  \nothing;
    ensures  \result <==> !acyclic(h, next);
*/
bool floyd(struct cell *h)
{
    struct cell *slow = h, *fast = h;
    while (fast != NULL && fast->next != NULL) {
        slow = slow->next;
        fast = fast->next->next;
        if (slow == fast)
            return true;
    }
    return false;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(h, next) && \old(cells(h)) <= cells(h);
    ensures  \fresh(cells(h) - \old(cells(h)));
*/
int double_each(struct cell *h)
{
    while (h) {
        struct cell *twin = malloc(sizeof *twin);
        if (!twin)
            return -1;
        *twin = *h;
        h->next = twin;
        h = twin->next;
    }
    return 0;
}

// expect: proved
/*@ requires list(h, next) && \valid(lo) && \valid(hi) && lo != hi;
    requires outside(lo, cells(h)) && outside(hi, cells(h));
    ensures  list(*lo, next) && list(*hi, next) && disjoint(cells(*lo), cells(*hi));
    ensures  cells(*lo) + cells(*hi) == \old(cells(h));
    ensures  (\forall u \in cells(*lo); u->val < pivot) && (\forall u \in cells(*hi); u->val >= pivot);
*/
void split_by(struct cell *h, int pivot, struct cell **lo, struct cell **hi)
{
    while (h) {
        if (h->val < pivot) {
            *lo = h;
            lo = &h->next;
        } else {
            *hi = h;
            hi = &h->next;
        }
        h = h->next;
    }
    *lo = *hi = NULL;
}

// expect: proved
/*@ requires list(h, next) && \valid(a) && \valid(b) && a != b;
    requires outside(a, cells(h)) && outside(b, cells(h));
    ensures  list(*a, next) && list(*b, next) && disjoint(cells(*a), cells(*b));
    ensures  cells(*a) + cells(*b) == \old(cells(h));
*/
void deal(struct cell *h, struct cell **a, struct cell **b)
{
    *a = *b = NULL;
    while (h) {
        struct cell *n = h->next, **t = a;
        h->next = *a;
        *a = h;
        a = b;
        b = t;
        h = n;
    }
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && cells(\result) <= \old(cells(h));
    ensures  \freed(\old(cells(h)) - cells(\result));
*/
struct cell *drop_from_end(struct cell *h, int n)
{
    struct cell *lead = h, *trail = h;
    if (n <= 0)
        return h;
    while (n-- > 0) {
        if (!lead)
            return h;
        lead = lead->next;
    }
    if (!lead) {
        lead = h->next;
        free(h);
        return lead;
    }
    while (lead->next) {
        lead = lead->next;
        trail = trail->next;
    }
    struct cell *dead = trail->next;
    trail->next = dead->next;
    free(dead);
    return h;
}

// expect: proved
/*@ requires list(h, next);
    assigns  \nothing;
    ensures  list(\result, next) && \fresh(cells(\result));
    ensures  \forall u \in cells(\result); u->val > floor;
*/
struct cell *copy_above(const struct cell *h, int floor)
{
    struct cell *first = NULL, *last = NULL;
    for (; h; h = h->next) {
        if (h->val <= floor)
            continue;
        struct cell *c = calloc(1, sizeof *c);
        if (!c)
            break;
        c->val = h->val;
        if (last)
            last = last->next = c;
        else
            first = last = c;
    }
    return first;
}

// expect: proved
/*@ assigns \nothing;
    ensures list(\result, next) && \fresh(cells(\result)) && stepwise(\result);
*/
struct cell *range(int n)
{
    struct cell *h = NULL;
    for (int i = n; i > 0; i--) {
        struct cell *c = malloc(sizeof *c);
        if (!c)
            abort();
        c->val = i;
        c->next = h;
        h = c;
    }
    return h;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(h, next) && cells(h) == \old(cells(h));
*/
bool is_palindrome(struct cell *h)
{
    if (!h)
        return true;
    struct cell *mid = h, *back = NULL, *p, *n;
    for (p = h; p->next && p->next->next; p = p->next->next)
        mid = mid->next;
    for (p = mid->next; p; p = n) {
        n = p->next;
        p->next = back;
        back = p;
    }
    mid->next = NULL;
    bool same = true;
    for (p = back, n = h; p && n; p = p->next, n = n->next)
        same = same && p->val == n->val;
    for (p = back; p; p = n) {
        n = p->next;
        p->next = mid->next;
        mid->next = p;
    }
    return same;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(h, next) && cells(h) == \old(cells(h));
    ensures  \forall u \in cells(h); u->val == (\old(u->val) < 0 ? 0 : \old(u->val));
*/
void clamp(struct cell *h)
{
    for (; h; h = h->next)
        if (h->val < 0)
            h->val = 0;
}

// expect: proved
/*@ requires list(h, next);
    ensures  list(\result, next) && cells(\result) == \old(cells(h));
    ensures  \forall u, v \in cells(\result); u->val < pivot && v->val < pivot ==>
                 (reach(u, v, next) <==> \old(reach(u, v, next)));
    ensures  \forall u, v \in cells(\result); u->val < pivot && v->val >= pivot ==> reach(u, v, next);
*/
struct cell *stable_partition(struct cell *h, int pivot)
{
    struct cell small, large, *s = &small, *l = &large;
    for (; h; h = h->next)
        if (h->val < pivot)
            s = s->next = h;
        else
            l = l->next = h;
    l->next = NULL;
    s->next = large.next;
    return small.next;
}
