/* Trees of first children and siblings, and trees walked with a work list. */
#include <stdbool.h>
#include <stdlib.h>

struct elem {
    struct elem *child, *sibling, *parent, *work;
    int tag;
};

/*@ define below(e) = nodes(e, child|sibling); */

// expect: proved
/*@ requires tree(e, child|sibling) && e && \valid(c) && c \notin below(e);
    ensures  tree(e, child|sibling) && below(e) == \old(below(e)) + {c};
*/
void append_child(struct elem *e, struct elem *c)
{
    struct elem **at = &e->child;
    while (*at)
        at = &(*at)->sibling;
    c->child = c->sibling = NULL;
    c->parent = e;
    *at = c;
}

// expect: proved
/*@ requires tree(e, child|sibling);
    assigns  \nothing;
    ensures  \result == NULL || \result \in below(e) && \result->tag == tag;
*/
struct elem *find_below(struct elem *e, int tag)
{
    for (; e; e = e->sibling) {
        struct elem *found = e->tag == tag ? e : find_below(e->child, tag);
        if (found)
            return found;
    }
    return NULL;
}

// expect: proved
/*@ requires tree(e, child|sibling) && e && c \in nodes(e->child, sibling);
    ensures  tree(e, child|sibling) && tree(c, child|sibling) && disjoint(below(e), below(c));
    ensures  below(e) + below(c) == \old(below(e));
*/
void detach_child(struct elem *e, struct elem *c)
{
    if (e->child == c) {
        e->child = c->sibling;
    } else {
        struct elem *before = e->child;
        while (before->sibling != c)
            before = before->sibling;
        before->sibling = c->sibling;
    }
    c->sibling = NULL;
}

// expect: proved
/*@ requires tree(e, child|sibling);
    ensures  \freed(\old(below(e)));
*/
void free_by_splicing(struct elem *e)
{
    while (e) {
        struct elem *after = e->sibling;
        if (e->child) {
            struct elem *last = after = e->child;
            while (last->sibling)
                last = last->sibling;
            last->sibling = e->sibling;
        }
        free(e);
        e = after;
    }
}

// expect: proved
/*@ requires tree(e, child|sibling);
    assigns  below(e)->work, below(e)->tag;
*/
void clear_with_work_list(struct elem *e)
{
    if (e)
        e->work = NULL;
    while (e) {
        struct elem *rest = e->work;
        e->tag = 0;
        if (e->child) {
            e->child->work = rest;
            rest = e->child;
        }
        if (e->sibling) {
            e->sibling->work = rest;
            rest = e->sibling;
        }
        e = rest;
    }
}

struct frame {
    struct elem *elem;
    struct frame *under;
};

static struct frame *push(struct frame *top, struct elem *e)
{
    struct frame *f = malloc(sizeof *f);
    if (!f)
        abort();
    f->elem = e;
    f->under = top;
    return f;
}

// expect: proved
/*@ requires dag(e, child|sibling);
    assigns  \nothing;
*/
long sum_with_stack(struct elem *e)
{
    struct frame *top = NULL;
    long sum = 0;
    while (e || top) {
        for (; e; e = e->child)
            top = push(top, e);
        struct frame *f = top;
        top = f->under;
        sum += f->elem->tag;
        e = f->elem->sibling;
        free(f);
    }
    return sum;
}

// expect: proved
/*@ requires list(a, parent) && list(b, parent);
    assigns  \nothing;
    ensures  \result == NULL || reach(a, \result, parent) && reach(b, \result, parent);
*/
struct elem *common_ancestor(struct elem *a, struct elem *b)
{
    struct elem *p = a, *q = b;
    while (p != q) {
        p = p ? p->parent : b;
        q = q ? q->parent : a;
    }
    return p;
}

// expect: proved
/*@ requires tree(e, child|sibling);
    assigns  below(e)->child, below(e)->sibling;
    ensures  tree(\result, child|sibling) && below(\result) == \old(below(e));
*/
struct elem *reverse_siblings(struct elem *e)
{
    struct elem *done = NULL;
    while (e) {
        struct elem *after = e->sibling;
        e->sibling = done;
        done = e;
        e = after;
    }
    return done;
}
