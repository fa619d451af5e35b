/* Walks down, up and through binary trees. */
#include <stdlib.h>

typedef struct bnode {
	struct bnode *l, *r, *up;
	long k;
} bnode;

/*@ define sub(t) = nodes(t, l|r);
    define parents(t) = (t ==> !t->up) &&
        (\forall n \in sub(t); (n->l ==> n->l->up == n) && (n->r ==> n->r->up == n));
*/

// expect: proved
/*@ requires tree(t, l|r);
    assigns  \nothing;
    ensures  \result ==> \result \in sub(t) && \result->k >= k;
*/
bnode *ceiling(bnode *t, long k)
{
	bnode *best = 0;
	while (t)
		if (t->k >= k) best = t, t = t->l;
		else t = t->r;
	return best;
}

// expect: violated null-deref
/*@ requires tree(t, l|r) && t; */
long lookup(bnode *t, long k)
{
	while (t->k != k && (t->l || t->r))
		t = k < t->k ? t->l : t->r;
	return t->k;
}

// expect: proved
/*@ requires tree(t, l|r) && parents(t) && \valid(n) && n \notin sub(t);
    ensures  tree(\result, l|r) && parents(\result) && sub(\result) == \old(sub(t)) + {n};
*/
bnode *insert(bnode *t, bnode *n)
{
	bnode *p = 0;
	for (bnode *x = t; x; x = n->k < x->k ? x->l : x->r) p = x;
	n->l = n->r = 0;
	n->up = p;
	if (!p) return n;
	if (n->k < p->k) p->l = n;
	else p->r = n;
	return t;
}

/* Equal keys go down one side and are hung on the other. */
// expect: violated ensures
/*@ requires tree(t, l|r) && t && \valid(n) && n \notin sub(t);
    ensures  tree(t, l|r) && sub(t) == \old(sub(t)) + {n};
*/
void insert_dup(bnode *t, bnode *n)
{
	bnode *p = t;
	for (bnode *x = t; x; x = n->k < x->k ? x->l : x->r) p = x;
	n->l = n->r = 0;
	if (n->k <= p->k) p->l = n;
	else p->r = n;
}

// expect: proved
/*@ requires tree(t, l|r) && t;
    ensures  tree(\result, l|r) && sub(\result) <= \old(sub(t));
*/
bnode *delete_max(bnode *t)
{
	bnode **pp = &t, *max;
	while ((*pp)->r) pp = &(*pp)->r;
	max = *pp;
	*pp = max->l;
	free(max);
	return t;
}

// expect: proved
/*@ requires tree(t, l|r) && parents(t) && n \in sub(t);
    assigns  \nothing;
    ensures  !\result || \result \in sub(t);
*/
bnode *successor(bnode *t, bnode *n)
{
	if (n->r) {
		for (n = n->r; n->l; n = n->l);
		return n;
	}
	while (n->up && n == n->up->r) n = n->up;
	return n->up;
}

// expect: violated null-deref
/*@ requires tree(t, l|r) && parents(t) && n \in sub(t) && !n->l; */
bnode *predecessor(bnode *t, bnode *n)
{
	while (n == n->up->l) n = n->up;
	return n->up;
}

/* Rotations flatten the tree while it is freed. */
// expect: proved
/*@ requires tree(t, l|r);
    ensures  \freed(\old(sub(t)));
*/
void destroy(bnode *t)
{
	while (t) {
		bnode *x = t->l;
		if (x) {
			t->l = x->r;
			x->r = t;
		} else {
			x = t->r;
			free(t);
		}
		t = x;
	}
}

// expect: violated ensures
/*@ requires tree(t, l|r);
    ensures  \freed(\old(sub(t)));
*/
void destroy_spine(bnode *t)
{
	while (t) {
		bnode *x = t->l ? t->l : t->r;
		free(t);
		t = x;
	}
}
