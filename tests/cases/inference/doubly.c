/* A playlist that can be walked both ways. */
#include <stdlib.h>

struct track {
    int rating;
    struct track *next, *prev;
};

struct playlist {
    struct track *first, *last;
};

/*@ define tracks(p) = nodes(p->first, next);
    define playlist_ok(p) = \valid(p) && dlist(p->first, next, prev) &&
        (p->first ? !p->first->prev && p->last \in tracks(p) && !p->last->next : !p->last);
*/

static void unlink_track(struct playlist *p, struct track *t)
{
    if (t->prev) t->prev->next = t->next; else p->first = t->next;
    if (t->next) t->next->prev = t->prev; else p->last = t->prev;
}

// expect: proved
/*@ requires playlist_ok(p);
    ensures  playlist_ok(p) && tracks(p) <= \old(tracks(p));
    ensures  \forall t \in tracks(p); t->rating >= least;
*/
void drop_below(struct playlist *p, int least)
{
    struct track *t, *after;

    for (t = p->first; t; t = after) {
        after = t->next;
        if (t->rating < least) {
            unlink_track(p, t);
            free(t);
        }
    }
}

// expect: proved
/*@ requires \valid(p) && list(p->first, next);
    ensures  playlist_ok(p) && \unchanged(tracks(p));
*/
void mend_back_links(struct playlist *p)
{
    struct track *before = NULL;

    for (struct track *t = p->first; t; t = t->next) {
        t->prev = before;
        before = t;
    }
    p->last = before;
}

// expect: proved
/*@ requires playlist_ok(p) && t \in tracks(p);
    assigns  \nothing;
    ensures  \result == p->first;
*/
struct track *rewind_from(struct playlist *p, struct track *t)
{
    while (t->prev)
        t = t->prev;
    return t;
}

/* A dlist says nothing of what is before its first node. */
// expect: violated invalid-deref
/*@ requires dlist(first, next, prev) && t \in nodes(first, next); */
int position(struct track *first, struct track *t)
{
    int n = 0;

    for (; t->prev; t = t->prev)
        n++;
    return n;
}

// expect: proved
/*@ requires playlist_ok(p);
    ensures  playlist_ok(p) && \freed(\old(tracks(p)));
*/
void clear_from_end(struct playlist *p)
{
    while (p->last) {
        struct track *t = p->last;
        p->last = t->prev;
        free(t);
    }
    p->first = NULL;
}

// expect: violated ensures
/*@ requires playlist_ok(p) && \valid(n) && n \notin tracks(p);
    ensures  playlist_ok(p) && tracks(p) == \old(tracks(p)) + {n};
*/
void insert_by_rating(struct playlist *p, struct track *n)
{
    struct track *at = p->last;

    while (at && at->rating < n->rating)
        at = at->prev;
    n->prev = at;
    n->next = at ? at->next : p->first;
    if (at) at->next = n; else p->first = n;
    if (!n->next) p->last = n;
    else if (!at) n->next->prev = n;
}

/* The ends are not exchanged. */
// expect: violated ensures
/*@ requires playlist_ok(p);
    ensures  playlist_ok(p) && \unchanged(tracks(p));
*/
void play_backwards(struct playlist *p)
{
    for (struct track *t = p->first; t; t = t->prev) {
        struct track *after = t->next;
        t->next = t->prev;
        t->prev = after;
    }
    p->first = p->last;
}
