/* A local or compound literal dies with its block, and is a new object in each round of a loop. */
#include <stddef.h>

struct node {
    int key;
    struct node *next;
};

struct iterator {
    struct node *at;
};

struct node *waiters;

static void get_key(const struct node *n, int *out)
{
    *out = n->key;
}

static struct node *step(struct iterator *i)
{
    struct node *n = i->at;
    if (n)
        i->at = n->next;
    return n;
}

// expect: proved
//@ requires list(head, next); assigns \nothing;
int sum_until_seven(struct node *head)
{
    int sum = 0;
    for (; head; head = head->next) {
        int key;
        get_key(head, &key);
        if (key < 0)
            continue;
        if (key == 7)
            break;
        if (key == 9)
            return key;
        if (key & 1)
            sum += key;
    }
    return sum;
}

// expect: proved
//@ requires list(head, next); assigns \nothing;
int count_equal_pairs(struct node *head)
{
    int count = 0;
    for (struct node *a = head; a; a = a->next) {
        struct iterator i = {head};
        for (struct node *b; (b = step(&i));)
            count += a->key == b->key;
    }
    return count;
}

// expect: proved
//@ requires list(waiters, next); ensures list(waiters, next);
void wait_in_turn(int turns)
{
    while (turns-- > 0) {
        struct node me = {turns, waiters};
        waiters = &me;
        waiters = me.next;
    }
}

// expect: violated invalid-deref
//@ requires true;
int uses_the_last_round(int n)
{
    struct node *last = NULL;
    int sum = 0;
    while (n-- > 0) {
        struct node local = {n, NULL};
        if (last)
            sum += last->key;
        last = &local;
    }
    return sum;
}

// expect: violated invalid-deref
//@ requires true;
int uses_a_block_that_was_left(int n)
{
    int sum = 0;
    while (n-- > 0) {
        struct node *p;
        {
            struct node local = {n, NULL};
            p = &local;
        }
        sum += p->key;
    }
    return sum;
}

// expect: violated invalid-deref
//@ requires true;
void chains_literals(int n)
{
    struct node *top = NULL;
    while (n-- > 0)
        top = &(struct node){n, top};
    if (top)
        top->key = 0;
}

// expect: violated invalid-deref
//@ requires true;
int keeps_the_literal_of_a_branch(int key)
{
    struct node *p = NULL;
    if (key)
        p = &(struct node){key, NULL};
    return p ? p->key : 0;
}

#define NODE_WITH(key) (&(struct node){(key), NULL})

// expect: proved
//@ requires list(head, next); assigns \nothing;
int uses_literals_in_time(struct node *head)
{
    struct node *fallback = head ? head : NODE_WITH(0);
    int sum = 0;
    for (struct iterator *i = &(struct iterator){head}; i->at; step(i)) {
        struct node *pair = &(struct node){sum, NODE_WITH(sum > 0 ? 1 : 2)};
        get_key(pair->next, &sum);
    }
    return sum + fallback->key;
}
