/* Circular lists: players round a table, and the roots of a Fibonacci heap.  */

#include <stddef.h>

struct player
{
  struct player *left;
  int chips;
};

// expect: proved
/*@ requires ring (host, left) && \valid (guest) && guest \notin nodes (host, left);
    ensures ring (host, left) && nodes (host, left) == \old (nodes (host, left)) + {guest};  */
void
seat (struct player *host, struct player *guest)
{
  guest->left = host->left;
  host->left = guest;
}

/* The last player cannot leave this way.  */
// expect: violated ensures
/*@ requires ring (p, left);
    ensures ring (p, left) && \result \notin nodes (p, left);  */
struct player *
dismiss_neighbour (struct player *p)
{
  struct player *gone = p->left;
  p->left = gone->left;
  return gone;
}

// expect: proved
/*@ requires ring (a, left) && ring (b, left) && !reach (a, b, left);
    assigns a->left, b->left;
    ensures ring (a, left) && nodes (a, left) == \old (nodes (a, left) + nodes (b, left));  */
void
join_tables (struct player *a, struct player *b)
{
  struct player *t = a->left;
  a->left = b->left;
  b->left = t;
}

/* On one ring the same exchange splits it.  */
// expect: violated ensures
/*@ requires ring (a, left) && ring (b, left);
    ensures reach (a, b, left);  */
void
bring_together (struct player *a, struct player *b)
{
  struct player *t = a->left;
  a->left = b->left;
  b->left = t;
}

struct fib
{
  struct fib *fwd, *bwd;
  long key;
};

// expect: proved
/*@ requires dring (a, fwd, bwd) && dring (b, fwd, bwd) && b \notin nodes (a, fwd);
    ensures dring (\result, fwd, bwd);
    ensures nodes (\result, fwd) == \old (nodes (a, fwd) + nodes (b, fwd));
    ensures \result->key <= a->key && \result->key <= b->key;  */
struct fib *
fib_union (struct fib *a, struct fib *b)
{
  struct fib *a_last = a->bwd, *b_last = b->bwd;

  a_last->fwd = b;
  b->bwd = a_last;
  b_last->fwd = a;
  a->bwd = b_last;
  return b->key < a->key ? b : a;
}

// expect: proved
/*@ requires dring (n, fwd, bwd);
    ensures dring (n, fwd, bwd) && nodes (n, fwd) == {n};
    ensures \result == NULL || dring (\result, fwd, bwd);
    ensures nodes (\result, fwd) == \old (nodes (n, fwd)) - {n};  */
struct fib *
fib_detach (struct fib *n)
{
  struct fib *rest = n->fwd == n ? NULL : n->fwd;

  n->bwd->fwd = n->fwd;
  n->fwd->bwd = n->bwd;
  n->fwd = n->bwd = n;
  return rest;
}

/* Right for rings of three and more.  */
// expect: violated ensures
/*@ requires dring (a, fwd, bwd) && a->fwd != a;
    ensures dring (a, fwd, bwd) && \unchanged (nodes (a, fwd));  */
void
fib_transpose (struct fib *a)
{
  struct fib *b = a->fwd, *before = a->bwd, *after = b->fwd;

  before->fwd = b;
  b->bwd = before;
  b->fwd = a;
  a->bwd = b;
  a->fwd = after;
  after->bwd = a;
}
