/* Counts across calls, in many operations in a row, and of sets that are made in other ways. */
#include <stddef.h>
#include <stdlib.h>

struct link {
    struct link *next, *prev;
};

struct task {
    int priority;
    struct link link;
};

struct node {
    struct node *left, *right;
    size_t weight;
};

struct entry {
    struct entry *next;
    int key;
};

struct list {
    struct entry *first;
    int count;
};

#define container_of(p, T, member) ((T *)((char *)(p) - offsetof(T, member)))

/*@ define entries(l) = nodes(l->first, next);
    define counted(l) = \valid(l) && list(l->first, next) && l->count == \card(entries(l));
    define weighed(t) = tree(t, left|right)
        && \forall n \in nodes(t, left|right); n->weight == \card(nodes(n, left|right));
*/

// expect: proved
/*@ requires counted(l);
    assigns  l->first, l->count;
    ensures  counted(l) && \fresh(l->first) && entries(l) == \old(entries(l)) + {l->first};
*/
void push(struct list *l, int key)
{
    struct entry *e = malloc(sizeof *e);
    if (!e)
        abort();
    *e = (struct entry){l->first, key};
    l->first = e;
    l->count++;
}

// expect: proved
/*@ requires counted(l) && l->count > 0;
    assigns  l->first, l->count, {l->first};
    ensures  counted(l) && \freed(\old(l->first)) && entries(l) == \old(entries(l) - {l->first});
*/
void pop(struct list *l)
{
    struct entry *e = l->first;
    l->first = e->next;
    l->count--;
    free(e);
}

// expect: proved
/*@ requires counted(l);
    ensures  counted(l) && l->count == \old(l->count) + 2;
*/
void four_up_two_down(struct list *l)
{
    push(l, 1);
    push(l, 2);
    push(l, 3);
    push(l, 4);
    pop(l);
    pop(l);
}

// expect: proved
/*@ requires counted(l);
    ensures  counted(l) && l->count == \old(l->count);
*/
void eight_up_eight_down(struct list *l)
{
    push(l, 1), push(l, 2), push(l, 3), push(l, 4), push(l, 5), push(l, 6), push(l, 7), push(l, 8);
    pop(l), pop(l), pop(l), pop(l), pop(l), pop(l), pop(l), pop(l);
}

// expect: violated requires
/*@ requires counted(l);
    ensures  counted(l);
*/
void two_up_three_down(struct list *l)
{
    push(l, 1);
    push(l, 2);
    pop(l);
    pop(l);
    pop(l);
}

/*@ trusted;
    assigns \nothing;
    ensures \card(entries(l)) == \old(\card(entries(l))) + 1;
*/
void grows_without_writing(struct list *l);

// expect: unknown vacuous
/*@ requires counted(l);
    ensures  l->count == 7;
*/
void trusts_the_impossible(struct list *l)
{
    grows_without_writing(l);
}

// expect: unknown vacuous
/*@ requires counted(l) && l->first == NULL && l->count == 1;
*/
void asks_the_impossible(struct list *l)
{
}

// expect: proved
/*@ requires list_head(head, struct task, link);
    assigns  \nothing;
    ensures  \result == \card(list_head_items(head));
*/
int count_tasks(struct link *head)
{
    int n = 0;
    for (struct task *t = container_of(head->next, struct task, link); &t->link != head;
         t = container_of(t->link.next, struct task, link))
        n++;
    return n;
}

// expect: violated ensures
/*@ requires list_head(head, struct task, link);
    ensures  \card({container_of(head, struct task, link)}) == 0;
*/
void a_head_counts_as_a_member(struct link *head)
{
}

// expect: proved
/*@ requires weighed(t) && t != NULL;
    assigns  \nothing;
    ensures  \result == \card(nodes(t->right, left|right));
*/
size_t weight_to_the_right(const struct node *t)
{
    return t->weight - 1 - (t->left ? t->left->weight : 0);
}

// expect: proved
/*@ requires weighed(t) && rank < \card(nodes(t, left|right));
    assigns  \nothing;
    ensures  \result \in nodes(t, left|right);
*/
const struct node *select_by_rank(const struct node *t, size_t rank)
{
    size_t before = t->left ? t->left->weight : 0;
    if (rank == before)
        return t;
    return rank < before ? select_by_rank(t->left, rank) : select_by_rank(t->right, rank - before - 1);
}

// expect: proved
/*@ requires counted(l);
    assigns  \nothing;
    ensures  \result == NULL || \fresh(\result);
*/
int *keys_of(const struct list *l)
{
    int *keys = malloc((size_t)l->count * sizeof *keys), i = 0;
    if (l->count == 0 || !keys) {
        free(keys);
        return NULL;
    }
    for (const struct entry *e = l->first; e; e = e->next)
        keys[i++] = e->key;
    return keys;
}
