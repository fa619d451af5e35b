/* A stack whose depth is an unsigned int, and a pool that moves blocks between two stacks. */
#include <stdbool.h>
#include <stdlib.h>

struct block {
    struct block *below;
    int tag;
};

struct stack {
    unsigned depth;
    struct block *top;
};

struct pool {
    struct block *idle, *busy;
    int idle_count, total;
};

/*@ define blocks(s) = nodes(s->top, below);
    define stack_ok(s) = \valid(s) && list(s->top, below) && \card(blocks(s)) == s->depth;
    define pool_ok(p) = \valid(p) && list(p->idle, below) && list(p->busy, below)
        && disjoint(nodes(p->idle, below), nodes(p->busy, below))
        && p->idle_count == \card(nodes(p->idle, below))
        && p->total == \card(nodes(p->idle, below)) + \card(nodes(p->busy, below));
*/

// expect: proved
/*@ requires stack_ok(s) && \valid(b) && b \notin blocks(s);
    assigns  s->top, s->depth, b->below;
    ensures  stack_ok(s) && blocks(s) == \old(blocks(s)) + {b};
*/
void stack_push(struct stack *s, struct block *b)
{
    b->below = s->top;
    s->top = b;
    ++s->depth;
}

// expect: proved
/*@ requires stack_ok(s) && s->depth > 0;
    assigns  s->top, s->depth;
    ensures  stack_ok(s) && \result \in \old(blocks(s)) && blocks(s) == \old(blocks(s)) - {\result};
*/
struct block *stack_pop(struct stack *s)
{
    struct block *b = s->top;
    s->top = b->below;
    s->depth -= 1;
    return b;
}

// expect: proved
/*@ requires stack_ok(s) && s->depth >= 3;
    ensures  stack_ok(s) && s->depth == \old(s->depth) - 2;
*/
int stack_fold_three(struct stack *s)
{
    struct block *a = stack_pop(s), *b = stack_pop(s);
    s->top->tag += a->tag + b->tag;
    return s->top->tag;
}

// expect: violated null-deref
/*@ requires stack_ok(s) && s->depth >= 2;
*/
int stack_third(const struct stack *s)
{
    return s->top->below->below->tag;
}

// expect: proved
/*@ requires stack_ok(from) && stack_ok(to) && from != to && disjoint(blocks(from), blocks(to));
    requires n <= from->depth;
    ensures  stack_ok(from) && stack_ok(to);
    ensures  to->depth == \old(to->depth) + n && from->depth == \old(from->depth) - n;
*/
void stack_transfer(struct stack *from, struct stack *to, unsigned n)
{
    while (n--)
        stack_push(to, stack_pop(from));
}

// expect: violated ensures
/*@ requires stack_ok(s);
    ensures  stack_ok(s);
*/
void stack_drop_tagged(struct stack *s, int tag)
{
    bool found = false;
    for (struct block **link = &s->top; *link;) {
        if ((*link)->tag == tag) {
            *link = (*link)->below;
            found = true;
        } else {
            link = &(*link)->below;
        }
    }
    if (found)
        s->depth--;
}

// expect: proved
/*@ requires stack_ok(s);
    ensures  stack_ok(s) && \forall b \in blocks(s); b->tag != tag;
*/
void stack_drop_all_tagged(struct stack *s, int tag)
{
    for (struct block **link = &s->top; *link;) {
        struct block *b = *link;
        if (b->tag == tag) {
            *link = b->below;
            free(b);
            s->depth--;
        } else {
            link = &b->below;
        }
    }
}

// expect: proved
/*@ requires pool_ok(p);
    ensures  pool_ok(p) && (\result == NULL || \result \in nodes(p->busy, below));
*/
struct block *pool_take(struct pool *p)
{
    struct block *b;
    if (p->idle_count) {
        b = p->idle;
        p->idle = b->below;
        p->idle_count--;
    } else {
        if (!(b = calloc(1, sizeof *b)))
            return NULL;
        p->total++;
    }
    b->below = p->busy;
    p->busy = b;
    return b;
}

// expect: violated ensures
/*@ requires pool_ok(p) && keep >= 0;
    ensures  pool_ok(p) && p->idle_count <= keep;
*/
void pool_trim(struct pool *p, int keep)
{
    while (p->idle_count > keep) {
        struct block *b = p->idle;
        p->idle = b->below;
        free(b);
        p->idle_count--;
    }
}

// expect: proved
/*@ requires pool_ok(p);
    ensures  pool_ok(p) && p->idle_count == p->total;
*/
void pool_reclaim(struct pool *p)
{
    struct block *b;
    while ((b = p->busy) != NULL) {
        p->busy = b->below;
        b->below = p->idle;
        p->idle = b;
    }
    p->idle_count = p->total;
}
