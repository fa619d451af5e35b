/* The prelude's lists, in the layouts of Linux's hlist and of utlist.h. */
#include <stddef.h>

struct hlist_node {
    struct hlist_node *next, **pprev;
};
struct hlist_head {
    struct hlist_node *first;
};
struct route {
    int metric;
    struct hlist_node chain;
};

// expect: proved
/*@ requires hlist(h, struct route, chain) && &r->chain \in hlist_items(h);
    ensures  hlist(h, struct route, chain) && hlist_items(h) == \old(hlist_items(h)) - {&r->chain};
*/
void route_unhash(struct hlist_head *h, struct route *r)
{
    *r->chain.pprev = r->chain.next;
    if (r->chain.next)
        r->chain.next->pprev = r->chain.pprev;
}

// expect: violated ensures
/*@ requires hlist(h, struct route, chain) && \valid(r) && &r->chain \notin hlist_items(h);
    ensures  hlist(h, struct route, chain);
*/
void route_hash_with_stale_back_link(struct hlist_head *h, struct route *r)
{
    r->chain.next = h->first;
    r->chain.pprev = &h->first;
    h->first = &r->chain;
}

struct job {
    struct job *before, *after;
    int due;
};

/*@ define jobs(h) = nodes(h, after);
    define is_spare(j, h) = \valid(j) && j \notin jobs(h);
*/

// expect: proved
/*@ requires utlist_ll(h, after) && is_spare(j, h);
    ensures  utlist_ll(\result, after);
*/
struct job *ll_push(struct job *h, struct job *j)
{
    j->after = h;
    return j;
}

// expect: violated ensures
/*@ requires utlist_ll(h, after) && \valid(j);
    ensures  utlist_ll(\result, after);
*/
struct job *ll_push_twice(struct job *h, struct job *j)
{
    j->after = h;
    return j;
}

// expect: proved
/*@ requires utlist_dl(h, after, before) && is_spare(j, h);
    ensures  utlist_dl(\result, after, before) && jobs(\result) == \old(jobs(h)) + {j};
*/
struct job *dl_add_last(struct job *h, struct job *j)
{
    j->after = NULL;
    j->before = h ? h->before : j;
    if (!h)
        return j;
    j->before->after = j;
    h->before = j;
    return h;
}

// expect: violated ensures
/*@ requires utlist_dl(h, after, before) && h != NULL;
    ensures  utlist_dl(\result, after, before);
*/
struct job *dl_drop_first_and_forget_last(struct job *h)
{
    return h->after;
}

// expect: proved
/*@ requires utlist_cdl(h, after, before) && h != NULL;
    ensures  utlist_cdl(\result, after, before) && jobs(\result) == \old(jobs(h)) - {h};
*/
struct job *cdl_drop_first(struct job *h)
{
    h->before->after = h->after;
    h->after->before = h->before;
    return h->after == h ? NULL : h->after;
}

// expect: violated ensures
/*@ requires utlist_cdl(h, after, before) && h != NULL;
    ensures  utlist_cdl(\result, after, before);
*/
struct job *cdl_drop_first_one_way(struct job *h)
{
    h->before->after = h->after;
    return h->after == h ? NULL : h->after;
}

// expect: proved
/*@ requires sorted_list(h, after, due) && is_spare(j, h);
    ensures  sorted_list(\result, after, due);
*/
struct job *schedule(struct job *h, struct job *j)
{
    if (!h || j->due <= h->due) {
        j->after = h;
        return j;
    }
    struct job *at = h;
    while (at->after && at->after->due < j->due)
        at = at->after;
    j->after = at->after;
    at->after = j;
    return h;
}

// expect: violated ensures
/*@ requires sorted_list(h, after, due) && is_spare(j, h);
    ensures  sorted_list(\result, after, due);
*/
struct job *schedule_first(struct job *h, struct job *j)
{
    j->after = h;
    return j;
}
