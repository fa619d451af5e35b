/* One function for each point of what programs and contracts mean. A name starts with the rule that
 * the function breaks, or with "clean" if no run may show a fault. */
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

struct node { struct node *next; int key; };
struct pair { struct pair *left, *right; };
struct ring { struct ring *next, *prev; };
struct task { long id; struct ring link; };
struct named { struct named *next; char *name; char tag[8]; };
struct flags { unsigned low : 3; signed high : 5; double weight; };
struct entry { TAILQ_ENTRY(entry) link; };
TAILQ_HEAD(queue, entry);

#define task_of(p) ((struct task *)((char *)(p) - offsetof(struct task, link)))

static struct node sentinel;
static int counter = 3;
static const int limits[] = {5, 6, 7};

/* Pointers of the input */

//@ requires true;
int null_deref_of_later_field(struct node *p) { return p->key; }

//@ requires p != NULL;
int invalid_deref_of_dangling(struct node *p) { return p->key; }

//@ requires \valid(a) && \valid(b); ensures a->key == 1;
void ensures_by_alias(struct node *a, struct node *b) { a->key = 1; b->key = 2; }

//@ requires \valid(n) && \valid(p); ensures n->key == 1;
void ensures_by_pointer_to_field(struct node *n, int *p) { n->key = 1; *p = 2; }

//@ requires \valid(at) && \valid(n); ensures *at == n;
void ensures_by_container_reached_later(struct node **at, struct node *n) { *at = n; n->next = 0; }

//@ requires \valid(p); ensures counter == 0;
void ensures_by_pointer_to_global(int *p) { counter = 0; *p = 1; }

//@ requires dring(head, next, prev);
long invalid_deref_by_container_of(struct ring *head) { return task_of(head->next)->id; }

//@ requires list_head(head, struct task, link) && head->next != head;
long clean_container_of(struct ring *head) { return task_of(head->next)->id; }

//@ requires \valid(p);
int invalid_deref_of_poison(struct node *p) { p->next = (void *)0x100; return p->next->key; }

static struct node *escaped_local(void) { struct node local = {0}, *p = &local; return p; }

//@ requires true;
int invalid_deref_of_dead_local(void) { return escaped_local()->key; }

//@ ensures \result == NULL || \valid(\result->next);
struct node *ensures_of_uninitialised_link(void) { return malloc(sizeof(struct node)); }

//@ ensures \result == NULL || \result->next == NULL;
struct node *clean_calloc(void) { return calloc(1, sizeof(struct node)); }

//@ requires true;
void null_deref_of_failed_allocation(void) { int *p = malloc(sizeof *p); *p = 1; free(p); }

/* free */

//@ requires \valid(p);
void clean_free_of_what_could_be_embedded(struct ring *p) { free(p); }

//@ requires \valid(container_of(p, struct task, link));
void invalid_free_of_embedded(struct ring *p) { free(p); }

//@ requires p != NULL;
void invalid_free_of_dangling(struct node *p) { free(p); }

//@ requires \valid(p);
void invalid_free_of_global(struct node *p) { if (p == &sentinel) counter++; free(p); }

//@ requires \valid(p);
void clean_free_beside_a_counter(void *p) { counter++; free(p); }

//@ requires \valid(a) && \valid(b);
void double_free_by_alias(struct node *a, struct node *b) { free(a); free(b); }

//@ requires \valid(p);
void leak_by_overwriting(struct node *p) { p->next = calloc(1, sizeof *p); p->next = NULL; }

//@ requires \valid(p);
void leak_through_freed_object(struct node *p) { p->next = calloc(1, sizeof *p); free(p); }

//@ requires \valid(p);
void clean_kept_by_copy(struct node *p) { struct node n = {calloc(1, sizeof n), 0}; *p = n; }

//@ ensures \result == 1;
int ensures_before_leak(void) { return malloc(4) == NULL; }

/* assigns */

//@ requires \valid(p); assigns p->next;
void assigns_same_value(struct node *p) { p->key = p->key; }

//@ requires \valid(p); assigns p->next;
void assigns_by_free(struct node *p) { free(p); }

//@ requires \valid(p); assigns p->next, p->key;
void clean_memset_of_all_fields(struct node *p) { memset(p, 0, sizeof *p); }

/* Calls */

//@ requires \valid(p); assigns p->key; ensures p->key == 1;
void ensures_of_callee(struct node *p) { p->key = 2; }

//@ requires \valid(p); ensures p->key == 1;
void clean_caller_of_bad_callee(struct node *p) { ensures_of_callee(p); }

//@ requires p->key > 0;
void clean_positive(struct node *p) { (void)p; }

//@ requires true;
void requires_that_cannot_be_read(void) { clean_positive(NULL); }

//@ requires \valid(p); ensures \freed(p);
void clean_release(struct node *p) { free(p); }

//@ requires true;
void invalid_free_by_handing_a_local(void) { struct node local; clean_release(&local); }

//@ assigns \nothing; ensures \result == NULL || \fresh(\result);
struct node *outside_new(void);

//@ requires \valid(p); assigns {p}; ensures \freed(p);
void outside_release(struct node *p);

//@ requires \valid(p); assigns p->key; ensures p->key > \old(p->key);
void outside_raise(struct node *p);

//@ requires true;
void leak_of_callees_allocation(void) { outside_new(); }

//@ requires true;
void clean_new_and_release(void) { struct node *p = outside_new(); if (p) outside_release(p); }

//@ requires \valid(p);
int use_after_free_by_contract(struct node *p) { outside_release(p); return p->key; }

//@ requires \valid(p) && p->key == 0; ensures p->key == 1;
void ensures_beyond_callees_promise(struct node *p) { outside_raise(p); }

//@ requires \valid(p) && p->key == 0; ensures p->key > 1 && \unchanged(p->next);
void clean_within_callees_promise(struct node *p) { outside_raise(p); outside_raise(p); }

//@ requires \valid(visit) && \valid(p);
int use_after_free_past_callback(struct node *p, int (*visit)(int)) { if (visit(1) == 7) free(p); return p->key; }

/* Annotations in bodies */

//@ requires list(p, next);
void invariant_on_second_turn(struct node *p)
{
    struct node *first = p;
    //@ loop invariant p == first;
    while (p) p = p->next;
}

//@ requires list(p, next);
void clean_invariant_with_loop_entry(struct node *p)
{
    //@ loop invariant reach(\at(p, LoopEntry), p, next);
    while (p) p = p->next;
}

void assert_written(int x)
{
    //@ assume x > 10;
    //@ assert x > 11;
    (void)x;
}

/* Numbers */

//@ requires true;
void assert_of_unwritten_constant(int x, int y) { assert(x - 1000 != 234 || 3 * y != x + 2); }

//@ ensures \result > x;
unsigned ensures_by_wrapping(unsigned x) { return x + 1; }

//@ requires true;
void assert_of_long_order(int a, int b, int c, int d) { assert(!(d < c && b < a && c < b && a < -5)); }

//@ requires a < b && b < c;
void clean_transitivity(int a, int b, int c) { assert(a < c); }

//@ requires \valid(f);
void assert_of_bit_fields(struct flags *f) { assert(f->low != 5 || f->high != -3); }

//@ requires \valid(f);
void assert_of_double(struct flags *f) { assert(!(f->weight > 2.5 && f->weight < 4)); }

//@ requires true;
void assert_after_many_turns(int n) { for (int i = 0; i < n; i++) assert(i != 70); }

//@ requires i >= 0 && i < 3;
void clean_constant_table(int i) { assert(limits[i] == i + 5); }

//@ requires true;
void assert_of_global_outside_main(void) { assert(counter == 3); }

int main(int argc, char **argv) { assert(counter == 3 && argc > 0 && argv[0]); return 0; }

/* Strings */

//@ requires \valid(s);
void assert_of_keyword(const char *s) { if (strcmp(s, "set") != 0) assert(strcmp(s, "stop") != 0); }

//@ requires \valid(s);
void assert_of_length(const char *s) { assert(strlen(s) < 16); }

//@ requires \valid(s);
void clean_string_copies(const char *s)
{
    char *copy = strdup(s);
    if (copy) assert(strcmp(copy, s) == 0 && strlen(copy) == strlen(s));
    free(copy);
}

//@ requires \valid(n);
void assert_after_strcpy(struct named *n) { strcpy(n->tag, "ab"); assert(strlen(n->tag) != 2); }

/* What shows nothing */

//@ requires \valid(n);
void clean_index_behind_valid(struct named *n, int i) { n[i].tag[0] = 0; assert(i == 0); }

//@ requires \valid(n);
void clean_bytes_of_struct(struct named *n) { for (char *p = (char *)n; p < (char *)(n + 1); p++) *p = 0; }

//@ requires \valid(n);
void clean_down_from_end(struct named *n) { for (char *end = n->tag + sizeof n->tag; end > n->tag;) *--end = 0; }

struct colour { char red, green, blue; };
static struct colour bluer(struct colour c) { c.blue++; return c; }

//@ requires true;
void clean_struct_of_three_bytes(void) { assert(bluer((struct colour){1, 2, 3}).blue == 4); }

//@ requires true;
void assert_of_three_bytes(void) { assert(bluer((struct colour){1, 2, 3}).blue == 3); }

//@ requires true;
void clean_unknown_number(void) { assert(atoi("7") == 7); }

//@ requires ring(p, next);
void clean_endless_loop(struct node *p) { while (p) p = p->next; }

/* Large heaps */

static int count(const struct pair *t) { return t ? 1 + count(t->left) + count(t->right) : 0; }

//@ requires tree(a, left|right) && tree(b, left|right);
//@ requires disjoint(nodes(a, left|right), nodes(b, left|right));
void assert_of_two_trees(struct pair *a, struct pair *b) { assert(count(a) < 4 || count(b) < 4); }

//@ requires tailq(q, link);
void assert_of_long_queue(struct queue *q)
{
    struct entry *e;
    int length = 0;
    TAILQ_FOREACH_REVERSE(e, q, queue, link) assert(++length < 8);
}

//@ requires list_head(head, struct task, link);
void assert_of_long_ring(struct ring *head)
{
    int length = 0;
    for (struct ring *p = head->prev; p != head; p = p->prev) assert(++length < 8);
}

//@ requires list(p, next);
void assert_of_descending_keys(struct node *p)
{
    int length = 0;
    for (; p && p->next && p->key > p->next->key; p = p->next) assert(++length < 7);
}

//@ requires \valid(p) && p == NULL;
void clean_vacuous(struct node *p) { (void)p; }
