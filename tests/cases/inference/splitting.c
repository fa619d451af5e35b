/* Loops that deal one list out to several, or gather several into one, with links left stale. */
#include <stdlib.h>
#include <sys/queue.h>

typedef struct pkt {
    unsigned len;
    struct pkt *nxt;
} pkt;

/*@ define pkts(p) = nodes(p, nxt);
    define rising(p) = \forall a, b \in pkts(p); reach(a, b, nxt) ==> a->len <= b->len;
*/

// expect: proved
/*@ requires list(in, nxt);
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(in));
*/
pkt *short_first(pkt *in, unsigned mtu)
{
    pkt *small = NULL, *big = NULL, **small_end = &small, **big_end = &big;
    for (; in; in = in->nxt) {
        if (in->len < mtu) {
            *small_end = in;
            small_end = &in->nxt;
        } else {
            *big_end = in;
            big_end = &in->nxt;
        }
    }
    *big_end = NULL;
    *small_end = big;
    return small;
}

// expect: proved
/*@ requires list(in, nxt);
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(in));
*/
pkt *even_first(pkt *in)
{
    pkt *even = NULL, *even_last = NULL, *odd = NULL, *odd_last = NULL;
    for (pkt *p = in; p != NULL; p = p->nxt) {
        if (p->len % 2 == 0) {
            if (even_last)
                even_last->nxt = p;
            else
                even = p;
            even_last = p;
        } else {
            if (odd_last)
                odd_last->nxt = p;
            else
                odd = p;
            odd_last = p;
        }
    }
    if (odd_last)
        odd_last->nxt = NULL;
    if (!even_last)
        return odd;
    even_last->nxt = odd;
    return even;
}

// expect: proved
/*@ requires \valid(queue) && list(*queue, nxt);
    ensures  list(*queue, nxt) && list(\result, nxt) && disjoint(pkts(*queue), pkts(\result));
    ensures  pkts(*queue) + pkts(\result) == \old(pkts(*queue));
    ensures  (\forall p \in pkts(\result); p->len > mtu) && (\forall p \in pkts(*queue); p->len <= mtu);
*/
pkt *take_oversized(pkt **queue, unsigned mtu)
{
    pkt *taken = NULL, **end = &taken;
    while (*queue) {
        if ((*queue)->len > mtu) {
            *end = *queue;
            end = &(*end)->nxt;
            *queue = *end;
        } else {
            queue = &(*queue)->nxt;
        }
    }
    *end = NULL;
    return taken;
}

// expect: proved
/*@ requires list(a, nxt) && list(b, nxt) && disjoint(pkts(a), pkts(b)) && rising(a) && rising(b);
    assigns  pkts(a)->nxt, pkts(b)->nxt;
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(a) + pkts(b)) && rising(\result);
*/
static pkt *merge_rising(pkt *a, pkt *b)
{
    if (!a || !b)
        return a ? a : b;
    pkt *first = NULL, *last = NULL;
    while (a && b) {
        pkt *p;
        if (b->len < a->len)
            p = b, b = b->nxt;
        else
            p = a, a = a->nxt;
        if (last)
            last->nxt = p;
        else
            first = p;
        last = p;
    }
    last->nxt = a ? a : b;
    return first;
}

// expect: proved
/*@ requires list(p, nxt);
    assigns  pkts(p)->nxt;
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(p)) && rising(\result);
*/
pkt *sort_by_halves(pkt *p)
{
    if (!p || !p->nxt)
        return p;
    pkt *slow = p, *fast = p->nxt;
    while ((fast = fast->nxt) && (fast = fast->nxt))
        slow = slow->nxt;
    fast = slow->nxt;
    slow->nxt = NULL;
    return merge_rising(sort_by_halves(p), sort_by_halves(fast));
}

// expect: proved
/*@ requires list(p, nxt);
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(p));
*/
pkt *sort_by_pivot(pkt *p)
{
    pkt *less = NULL, *more = NULL, *q, *after, **end;
    if (!p)
        return NULL;
    for (q = p->nxt; q; q = after) {
        pkt **pile = q->len < p->len ? &less : &more;
        after = q->nxt;
        q->nxt = *pile;
        *pile = q;
    }
    p->nxt = more;
    for (end = &less; *end; end = &(*end)->nxt)
        ;
    *end = p;
    return less;
}

// expect: proved
/*@ requires list(p, nxt);
    ensures  list(\result, nxt) && pkts(\result) == \old(pkts(p));
*/
pkt *reverse_in_groups(pkt *p, int size)
{
    pkt *out = NULL, **end = &out;
    while (p) {
        pkt *first = p, *group = NULL;
        int n = 0;
        do {
            pkt *after = p->nxt;
            p->nxt = group;
            group = p;
            p = after;
        } while (p && ++n < size);
        *end = group;
        end = &first->nxt;
    }
    return out;
}

// expect: proved
/*@ requires list(a, nxt) && list(b, nxt) && disjoint(pkts(a), pkts(b));
    ensures  list(\result, nxt) && pkts(\result) <= \old(pkts(a) + pkts(b));
    ensures  \freed(\old(pkts(a) + pkts(b)) - pkts(\result));
*/
pkt *merge_unique(pkt *a, pkt *b)
{
    pkt head, *tail = &head;
    while (a && b) {
        if (a->len == b->len) {
            pkt *twin = b;
            b = b->nxt;
            free(twin);
        } else if (a->len < b->len) {
            tail = tail->nxt = a;
            a = a->nxt;
        } else {
            tail = tail->nxt = b;
            b = b->nxt;
        }
    }
    tail->nxt = a ? a : b;
    return head.nxt;
}

// expect: proved
/*@ requires list(p, nxt);
    ensures  list(\result, nxt) && \freed(\old(pkts(p)) - pkts(\result));
    ensures  \forall q \in pkts(\result); q->len != 0 && q \in \old(pkts(p));
*/
pkt *drop_empty(pkt *p)
{
    pkt *kept, **end = &kept, *after;
    for (; p; p = after) {
        after = p->nxt;
        if (p->len == 0) {
            free(p);
            continue;
        }
        *end = p;
        end = &p->nxt;
    }
    *end = NULL;
    return kept;
}

// expect: proved
/*@ requires list(p, nxt);
    assigns  \nothing;
    ensures  list(\result, nxt) && \fresh(pkts(\result));
*/
pkt *copy_unterminated(const pkt *p)
{
    pkt *first, **end = &first;
    for (; p; p = p->nxt) {
        if (!(*end = malloc(sizeof **end)))
            break;
        **end = *p;
        end = &(*end)->nxt;
    }
    *end = NULL;
    return first;
}

struct seg {
    struct seg *fwd, *back;
    int at;
};

/*@ define chain(s) = dlist(s, fwd, back) && (s ==> s->back == NULL); */

// expect: proved
/*@ requires chain(a) && chain(b) && disjoint(nodes(a, fwd), nodes(b, fwd));
    ensures  chain(\result) && nodes(\result, fwd) == \old(nodes(a, fwd) + nodes(b, fwd));
*/
struct seg *merge_both_ways(struct seg *a, struct seg *b)
{
    struct seg start, *end = &start, *before = NULL;
    while (a && b) {
        if (a->at <= b->at) {
            end->fwd = a;
            a = a->fwd;
        } else {
            end->fwd = b;
            b = b->fwd;
        }
        end = end->fwd;
        end->back = before;
        before = end;
    }
    end->fwd = a ? a : b;
    if (end->fwd)
        end->fwd->back = before;
    return start.fwd;
}

// expect: proved
/*@ requires chain(s);
    assigns  \nothing;
    ensures  chain(\result) && \fresh(nodes(\result, fwd));
*/
struct seg *copy_both_ways(const struct seg *s)
{
    struct seg *first, *last;
    if (!s || !(first = last = malloc(sizeof *first)))
        return NULL;
    first->back = NULL;
    while ((s = s->fwd) && (last->fwd = malloc(sizeof *last))) {
        last->fwd->back = last;
        last = last->fwd;
        last->at = s->at;
    }
    last->fwd = NULL;
    return first;
}

struct job {
    TAILQ_ENTRY(job) all;
    int prio;
};
TAILQ_HEAD(jobs, job);

// expect: proved
/*@ requires tailq(q, all);
    ensures  tailq(q, all) && tailq_items(q, all) == \old(tailq_items(q, all));
*/
void jobs_sort(struct jobs *q)
{
    struct jobs sorted = TAILQ_HEAD_INITIALIZER(sorted);
    struct job *j, *at;
    while ((j = TAILQ_FIRST(q)) != NULL) {
        TAILQ_REMOVE(q, j, all);
        TAILQ_FOREACH(at, &sorted, all)
            if (at->prio > j->prio)
                break;
        if (at)
            TAILQ_INSERT_BEFORE(at, j, all);
        else
            TAILQ_INSERT_TAIL(&sorted, j, all);
    }
    TAILQ_CONCAT(q, &sorted, all);
}

// expect: proved
/*@ requires tailq(q, all);
    ensures  tailq(q, all) && tailq_items(q, all) == \old(tailq_items(q, all));
*/
void jobs_demote(struct jobs *q)
{
    struct jobs later;
    TAILQ_INIT(&later);
    for (struct job *j = TAILQ_FIRST(q), *after; j; j = after) {
        after = TAILQ_NEXT(j, all);
        if (j->prio < 0) {
            TAILQ_REMOVE(q, j, all);
            TAILQ_INSERT_TAIL(&later, j, all);
        }
    }
    TAILQ_CONCAT(q, &later, all);
}

// expect: proved
/*@ requires tailq(q, all);
    ensures  tailq(q, all) && \freed(\old(tailq_items(q, all)) - tailq_items(q, all));
*/
void jobs_trim(struct jobs *q, int prio)
{
    struct job *j, *before;
    for (j = TAILQ_LAST(q, jobs); j; j = before) {
        before = TAILQ_PREV(j, jobs, all);
        if (j->prio < prio) {
            TAILQ_REMOVE(q, j, all);
            free(j);
        }
    }
}
