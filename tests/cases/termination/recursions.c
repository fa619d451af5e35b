/* Recursion: plain, mutual, through pointers, and in callees that claim nothing. */
#include <stdbool.h>
#include <stdlib.h>

typedef struct term {
    struct term *left, *right;
    int op;
    bool seen;
} Term;

// expect: proved
/*@ requires tree(t, left|right);
    terminates;
    assigns  nodes(t, left|right);
    ensures  \freed(\old(nodes(t, left|right)));
*/
void term_free(Term *t)
{
    if (t == NULL)
        return;
    term_free(t->left);
    term_free(t->right);
    free(t);
}

// expect: violated termination
/*@ requires tree(t, left|right); terminates; assigns \nothing; */
int depth_of(const Term *t, int op, int depth)
{
    if (t == NULL || t->op == op)
        return depth;
    return depth_of(op < t->op ? t->left : t, op, depth + 1);
}

int product(const Term *t);

// expect: proved
/*@ requires tree(t, left|right); terminates; assigns \nothing; */
int sum(const Term *t)
{
    return t != NULL && t->op == '+' ? sum(t->left) + sum(t->right) : product(t);
}

// expect: proved
/*@ requires tree(t, left|right); terminates; assigns \nothing; */
int product(const Term *t)
{
    return t == NULL ? 1 : sum(t->left) * sum(t->right);
}

bool is_odd(const Term *t);

// expect: violated termination
/*@ requires tree(t, left|right); terminates; assigns \nothing; */
bool is_even(const Term *t)
{
    return t == NULL || is_odd(t->op == 0 ? t : t->left);
}

// expect: violated termination
/*@ requires tree(t, left|right); terminates; assigns \nothing; */
bool is_odd(const Term *t)
{
    return t != NULL && is_even(t->op == 0 ? t : t->left);
}

// expect: proved
/*@ terminates; assigns \nothing; */
unsigned ackermann(unsigned m, unsigned n)
{
    return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

// expect: not-proved
/*@ terminates; assigns \nothing; */
unsigned halves(unsigned n)
{
    return n == 0 ? 0 : 1 + halves(n - 2);
}

// expect: proved
/*@ requires tree(t, left|right); assigns \nothing; */
const Term *leftmost(const Term *t)
{
    while (t != NULL && t->left != NULL)
        t = t->left;
    return t;
}

// expect: proved
/*@ requires tree(t, left|right); terminates; */
bool has_leftmost(const Term *t)
{
    return leftmost(t) != NULL;
}

// expect: proved
/*@ assigns \nothing; */
void wait_for(unsigned ticks)
{
    while (ticks != 7)
        ticks += 2;
}

// expect: not-proved
/*@ terminates; */
void pause_twice(unsigned ticks)
{
    wait_for(ticks);
    wait_for(ticks);
}

static void drain(const Term *t)
{
    if (t->op != 0)
        drain(t);
}

// expect: violated termination
/*@ requires \valid(t); terminates; */
void drain_once(const Term *t)
{
    drain(t);
}
