/* What is known of a value or a local must not be lost, or made up, where a function is cut. */
#include <stdlib.h>
#include <string.h>

struct node {
    int key;
    struct node *next;
};

struct list {
    struct node *head;
};

/*@ define items(l) = nodes(l->head, next);
    define ok(l) = \valid(l) && list(l->head, next); */

#define TWICE(statement) statement statement
#define FOUR_TIMES(statement) TWICE(statement) TWICE(statement)
#define TEN_TIMES(statement) FOUR_TIMES(statement) FOUR_TIMES(statement) TWICE(statement)
#define THIRTY_TIMES(statement) TEN_TIMES(statement) TEN_TIMES(statement) TEN_TIMES(statement)

static void push(struct list *l, int key)
{
    struct node *n = malloc(sizeof *n);
    if (!n)
        abort();
    n->key = key;
    n->next = l->head;
    l->head = n;
}

static void drop(struct list *l)
{
    struct node *n = l->head;
    if (n) {
        l->head = n->next;
        free(n);
    }
}

// expect: proved
/*@ requires ok(l); ensures ok(l) && \result \in items(l); */
struct node *keep_first(struct list *l)
{
    push(l, 0);
    struct node *first = l->head;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    first->key = 1;
    return first;
}

// expect: violated use-after-free
/*@ requires ok(l); ensures ok(l); */
void keep_dropped(struct list *l)
{
    push(l, 0);
    struct node *first = l->head;
    drop(l);
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    first->key = 1;
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void keep_field(struct list *l)
{
    push(l, 0);
    struct node **slot = &l->head->next;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    if (*slot)
        (*slot)->key = 1;
}

// expect: violated null-deref
/*@ requires ok(l); ensures ok(l); */
void keep_field_of_null(struct list *l)
{
    push(l, 0);
    struct node **slot = &l->head->next;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    (*slot)->key = 1;
}

// expect: proved
/*@ requires ok(l); ensures ok(l); */
void keep_spare(struct list *l)
{
    struct node *spare = malloc(sizeof *spare);
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    free(spare);
}

// expect: violated double-free
/*@ requires ok(l); ensures ok(l); */
void free_spare_twice(struct list *l)
{
    struct node *spare = malloc(sizeof *spare);
    TEN_TIMES(push(l, 1);)
    free(spare);
    TEN_TIMES(push(l, 1);)
    free(spare);
}

// expect: violated leak
/*@ requires ok(l); ensures ok(l); */
void lose_spare(struct list *l)
{
    struct node *spare = malloc(sizeof *spare);
    if (spare)
        spare->key = 0;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
}

// expect: proved
/*@ requires ok(l); ensures ok(l) && (\result == 0 || \result == 1); */
int keep_flag(struct list *l)
{
    int was_empty = l->head == NULL;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    return was_empty;
}

// expect: violated ensures
/*@ requires ok(l); ensures \result == 0; */
int keep_wrong_flag(struct list *l)
{
    int was_empty = l->head == NULL;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    return was_empty;
}

// expect: violated invalid-free
/*@ requires ok(l); ensures ok(l); */
void free_kept_middle(struct list *l)
{
    char *text = malloc(8);
    if (!text)
        return;
    char *rest = text + 1;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    free(rest);
}

// expect: violated read-only
/*@ requires ok(l); ensures ok(l); */
void write_kept_literal(struct list *l, int which)
{
    char buffer[4];
    char *text = which ? "abc" : buffer;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    text[0] = 'x';
}

static void use_scratch_list(int frees_it)
{
    struct list scratch = {0}, *l = &scratch;
    TEN_TIMES(push(l, 1); push(l, 2);)
    while (l->head)
        drop(l);
    if (frees_it)
        free(l);
}

static struct list *dangling_list(void)
{
    struct list local = {0}, *volatile l = &local;
    TEN_TIMES(push(l, 1); drop(l);)
    return l;
}

// expect: proved
/*@ ensures true; */
void local_of_callee(void)
{
    use_scratch_list(0);
    use_scratch_list(0);
}

// expect: violated invalid-free
/*@ ensures true; */
void free_local_of_callee(void)
{
    use_scratch_list(1);
}

// expect: not-proved
/*@ requires ok(l); ensures ok(l); */
void use_dead_local(struct list *l)
{
    struct list *gone = dangling_list();
    TEN_TIMES(push(l, 1);)
    gone->head = NULL;
}

static struct list registry;
static int changes;

// expect: proved
/*@ requires list(registry.head, next); ensures list(registry.head, next); */
void fill_global(void)
{
    TEN_TIMES(push(&registry, 1); push(&registry, 2); changes++;)
}

// expect: violated ensures
/*@ requires list(registry.head, next); ensures \unchanged(changes); */
void count_early(void)
{
    changes++;
    TEN_TIMES(push(&registry, 1); push(&registry, 2);)
}

// expect: violated ensures
/*@ requires ok(l) && l->head != NULL;
    ensures \forall n \in \old(items(l)); n->key == \old(n->key); */
void write_early(struct list *l)
{
    l->head->key++;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
}

struct box {
    char *text;
};

// expect: violated invalid-free
/*@ requires ok(l) && \valid(b); */
void free_stored_middle(struct list *l, struct box *b)
{
    char *text = malloc(8);
    if (!text)
        return;
    b->text = text + 1;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    free(b->text);
}

// expect: violated read-only
/*@ requires ok(l) && \valid(b); */
void write_stored_literal(struct list *l, struct box *b)
{
    b->text = "abc";
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    b->text[0] = 'x';
}

// expect: violated invalid-free
/*@ requires ok(l) && \valid(b); */
void free_stored_local(struct list *l, struct box *b)
{
    char buffer[4];
    b->text = buffer;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    free(b->text);
}

// expect: violated out-of-bounds
/*@ requires ok(l); ensures ok(l); */
void write_past_kept_buffer(struct list *l)
{
    char *text = malloc(8);
    if (!text)
        return;
    TEN_TIMES(push(l, 1);)
    TEN_TIMES(push(l, 1);)
    text[8] = 0;
    free(text);
}
