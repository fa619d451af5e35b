/* Loops and recursions of ordinary code, all of which end. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

struct node {
    struct node *next;
    int key;
};

// expect: proved
/*@ requires list(head, next); terminates; ensures list(\result, next); */
struct node *insertion_sort(struct node *head)
{
    struct node *sorted = NULL;

    while (head != NULL) {
        struct node *n = head, **at = &sorted;

        head = head->next;
        while (*at != NULL && (*at)->key < n->key)
            at = &(*at)->next;
        n->next = *at;
        *at = n;
    }
    return sorted;
}

// expect: proved
/*@ requires list(head, next); terminates; */
struct node *middle(struct node *head)
{
    struct node *slow = head;

    for (struct node *fast = head; fast != NULL && fast->next != NULL; fast = fast->next->next)
        slow = slow->next;
    return slow;
}

// expect: proved
/*@ requires ring(start, next); terminates; */
void ring_free(struct node *start)
{
    struct node *p = start->next;

    while (p != start) {
        struct node *next = p->next;

        free(p);
        p = next;
    }
    free(start);
}

// expect: proved
/*@ requires ring(p, next); terminates; */
struct node *survivor(struct node *p)
{
    while (p->next != p) {
        struct node *out = p->next;

        p->next = out->next;
        free(out);
        p = p->next;
    }
    return p;
}

// expect: proved
/*@ terminates; */
unsigned gcd(unsigned a, unsigned b)
{
    while (b != 0) {
        unsigned rest = a % b;

        a = b;
        b = rest;
    }
    return a;
}

// expect: proved
/*@ terminates; */
int digit_sum(int n)
{
    int sum = 0;

    for (; n != 0; n /= 10)
        sum += n % 10;
    return sum;
}

// expect: proved
/*@ requires wanted <= 1u << 30; terminates; */
unsigned round_up(unsigned wanted)
{
    unsigned size = 1;

    while (size < wanted)
        size *= 2;
    return size;
}

// expect: proved
/*@ requires n >= 0; terminates; assigns \nothing; */
long factorial(int n)
{
    return n == 0 ? 1 : n * factorial(n - 1);
}

struct entry {
    struct entry *child, *sibling;
    bool visited;
};

// expect: proved
/*@ requires \valid(e) && tree(e, child|sibling); terminates; assigns \nothing; */
int descendants(const struct entry *e)
{
    int count = 0;

    for (const struct entry *c = e->child; c != NULL; c = c->sibling)
        count += 1 + descendants(c);
    return count;
}

// expect: proved
/*@ requires \valid(nodes(e, child|sibling));
    terminates;
    assigns  nodes(e, child|sibling)->visited;
    ensures  \forall x \in nodes(e, child|sibling); \old(x->visited) ==> x->visited;
*/
void visit(struct entry *e)
{
    if (e == NULL || e->visited)
        return;
    e->visited = true;
    visit(e->child);
    visit(e->sibling);
}

static int size_of(const struct entry *e)
{
    return e == NULL ? 0 : 1 + size_of(e->child) + size_of(e->sibling);
}

// expect: proved
/*@ requires tree(e, child|sibling); terminates; */
bool is_large(const struct entry *e)
{
    return size_of(e) > 100;
}

struct line {
    struct line *next, *prev;
};

// expect: proved
/*@ requires dlist(first, next, prev) && l \in nodes(first, next) && first->prev == NULL;
    terminates;
*/
int line_number(const struct line *first, const struct line *l)
{
    int number = 0;

    for (; l != NULL; l = l->prev)
        number++;
    return number;
}

struct list_head {
    struct list_head *next, *prev;
};

struct task {
    int pid;
    struct list_head tasks;
};

#define task_of(p) ((struct task *)((char *)(p) - __builtin_offsetof(struct task, tasks)))

// expect: proved
/*@ requires list_head(all, struct task, tasks); terminates; */
struct task *find_task(struct list_head *all, int pid)
{
    for (struct task *t = task_of(all->next); &t->tasks != all; t = task_of(t->tasks.next))
        if (t->pid == pid)
            return t;
    return NULL;
}
