/* Long runs of operations of <sys/queue.h>, of Linux's rings, and of loops. */
#include <stdlib.h>
#include <sys/queue.h>

#define TWICE(statement) statement statement
#define TEN_TIMES(statement) TWICE(TWICE(TWICE(statement))) TWICE(statement)

struct job {
    int key;
    TAILQ_ENTRY(job) link;
};

TAILQ_HEAD(queue, job);

#define ROTATE(q) if ((j = TAILQ_FIRST(q))) { TAILQ_REMOVE(q, j, link); TAILQ_INSERT_TAIL(q, j, link); }

static void enqueue(struct queue *q)
{
    struct job *j = malloc(sizeof *j);
    if (!j)
        exit(1);
    TAILQ_INSERT_TAIL(q, j, link);
}

// expect: proved
/*@ requires tailq(q, link);
    ensures tailq(q, link) && tailq_items(q, link) == \old(tailq_items(q, link)); */
void twenty_rotations(struct queue *q)
{
    struct job *j;
    TEN_TIMES(ROTATE(q) ROTATE(q))
}

// expect: violated ensures
/*@ requires tailq(q, link);
    ensures tailq(q, link) && tailq_items(q, link) == \old(tailq_items(q, link)); */
void stale_tail(struct queue *q)
{
    struct job *j;
    TEN_TIMES(ROTATE(q))
    if ((j = TAILQ_FIRST(q)))
        j->link.tqe_prev = q->tqh_last;
    TEN_TIMES(if ((j = TAILQ_FIRST(q))) j->link.tqe_next = j->link.tqe_next;)
}

/* Each queue has a last element of its own. */
// expect: proved
/*@ requires tailq(a, link) && tailq(b, link) && a != b;
    requires disjoint(tailq_items(a, link), tailq_items(b, link));
    ensures tailq(a, link) && tailq(b, link); */
void hand_over(struct queue *a, struct queue *b)
{
    struct job *j = TAILQ_FIRST(a);
    if (j) {
        TAILQ_REMOVE(a, j, link);
        TAILQ_INSERT_TAIL(b, j, link);
    }
}

// expect: proved
/*@ requires \valid(q); ensures tailq(q, link) && \fresh(tailq_items(q, link)); */
void set_up(struct queue *q)
{
    TAILQ_INIT(q);
    TEN_TIMES(enqueue(q); enqueue(q);)
}

/* No contract says what a queue is like, so the facts of the cut points come from the assertion. */
// expect: proved
void local_queue(void)
{
    struct queue q;
    struct job *j;
    TAILQ_INIT(&q);
    TEN_TIMES(enqueue(&q); enqueue(&q);)
    //@ assert tailq(&q, link) && \fresh(tailq_items(&q, link));
    while ((j = TAILQ_FIRST(&q))) {
        TAILQ_REMOVE(&q, j, link);
        free(j);
    }
}

struct list_head {
    struct list_head *next, *prev;
};

struct item {
    int key;
    struct list_head member;
};

static void list_add(struct list_head *added, struct list_head *head)
{
    added->next = head->next;
    added->prev = head;
    head->next->prev = added;
    head->next = added;
}

static void add_item(struct list_head *head)
{
    struct item *item = malloc(sizeof *item);
    if (item)
        list_add(&item->member, head);
}

// expect: proved
/*@ requires list_head(h, struct item, member); ensures list_head(h, struct item, member); */
void fill_ring(struct list_head *h)
{
    TEN_TIMES(add_item(h); add_item(h);)
}

// expect: violated ensures
/*@ requires list_head(h, struct item, member); ensures list_head(h, struct item, member); */
void break_ring(struct list_head *h)
{
    TEN_TIMES(add_item(h);)
    h->prev = h;
    TEN_TIMES(add_item(h);)
}

struct node {
    int key;
    struct node *next;
};

#define REVERSE(h) for (r = NULL; h; r = h, h = t) { t = h->next; h->next = r; } h = r;

// expect: proved
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *twenty_loops(struct node *h)
{
    struct node *r, *t;
    TEN_TIMES(REVERSE(h) REVERSE(h))
    return h;
}

// expect: violated ensures
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *one_loop_loses_a_node(struct node *h)
{
    struct node *r, *t;
    TEN_TIMES(REVERSE(h))
    for (r = NULL; h && h->next; r = h, h = t) {
        t = h->next;
        h->next = r;
    }
    h = r;
    TEN_TIMES(REVERSE(h))
    return h;
}

#define PUSH(h) { struct node *n = malloc(sizeof *n); if (!n) abort(); n->next = h; h = n; }

// expect: proved
/*@ requires list(h, next); ensures list(\result, next); */
struct node *six_pushes(struct node *h)
{
    TWICE(TWICE(PUSH(h)) PUSH(h))
    return h;
}
