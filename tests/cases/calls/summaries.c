/* Callees that are known only by a summary of their bodies. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct tree {
    struct tree *left, *right;
    int key, mark;
};

struct item {
    struct item *next;
    int value;
};

static unsigned lines;

static void say(const char *format, ...)
{
    char line[64];
    size_t used = 0;
    va_list arguments;
    va_start(arguments, format);
    for (; *format && used + 1 < sizeof line; format++)
        line[used++] = *format == '%' ? (char)('0' + va_arg(arguments, int) % 10) : *format;
    va_end(arguments);
    line[used] = '\0';
    puts(line);
}

static void say_counted(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    lines += (unsigned)va_arg(arguments, int);
    va_end(arguments);
}

static void clear_all(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    while (count-- > 0)
        *va_arg(arguments, int *) = 0;
    va_end(arguments);
}

static void free_all(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    while (count-- > 0)
        free(va_arg(arguments, void *));
    va_end(arguments);
}

static struct item *item_of(int count, ...)
{
    va_list arguments;
    struct item *item = calloc(1, sizeof *item);
    va_start(arguments, count);
    if (item)
        item->value = va_arg(arguments, int);
    va_end(arguments);
    return item;
}

// expect: proved assuming callee
/*@ requires list(h, next); assigns \nothing; */
void says_each(struct item *h)
{
    for (; h; h = h->next)
        say("value %", h->value);
}

// expect: violated null-deref
/*@ requires list(h, next); */
int says_and_reads(struct item *h)
{
    say("start %", 1);
    return h->value;
}

// expect: proved assuming callee
/*@ requires list(h, next); assigns lines; ensures list(h, next); */
void counts_lines(struct item *h)
{
    say_counted(1, 2);
}

// expect: not-proved
/*@ ensures \unchanged(lines); */
void keeps_lines(void)
{
    say_counted(1, 2);
}

// expect: not-proved
/*@ ensures \result == 5; */
int clears_local(void)
{
    int local = 5;
    clear_all(1, &local);
    return local;
}

// expect: not-proved
/*@ requires \valid(item); */
int reads_after_free_all(struct item *item)
{
    free_all(1, item);
    return item->value;
}

// expect: not-proved
/*@ requires true; */
void drops_new_item(void)
{
    item_of(1, 2);
}

// expect: proved assuming callee
/*@ assigns \nothing; */
void frees_new_item(void)
{
    free(item_of(1, 2));
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int height(const struct tree *t)
{
    return t ? 1 + larger(height(t->left), height(t->right)) : 0;
}

static void unmark(struct tree *t)
{
    if (!t)
        return;
    unmark(t->left);
    unmark(t->right);
    t->mark = 0;
}

/* Only far down does it do harm. */
static void prune(struct tree *t, int depth)
{
    if (!t)
        return;
    prune(t->left, depth + 1);
    if (depth == 1000)
        t->left = t;
}

// expect: proved
/*@ requires tree(t, left|right); assigns \nothing; */
int measures(struct tree *t)
{
    return height(t);
}

// expect: proved
/*@ requires tree(t, left|right) && t != NULL;
    ensures  tree(t, left|right) && \unchanged(t->key);
*/
void unmarks(struct tree *t)
{
    unmark(t);
}

// expect: not-proved
/*@ requires tree(t, left|right); ensures tree(t, left|right); */
void prunes(struct tree *t)
{
    prune(t, 0);
}

static unsigned hash_address(const void *p)
{
    return (unsigned)(((uintptr_t)p ^ 0x5bd1e995) >> 4);
}

static void free_tagged(uintptr_t word)
{
    free((void *)(word * 2));
}

// expect: proved assuming callee
/*@ requires \valid(item); assigns item->value; */
void stamps(struct item *item)
{
    item->value = (int)hash_address(item);
}

// expect: not-proved
/*@ requires \valid(item); */
int reads_after_tagged_free(struct item *item, uintptr_t word)
{
    free_tagged(word);
    return item->value;
}

/* What it frees comes back to it through a local. */
static void free_through_local(int count, ...)
{
    va_list arguments;
    struct item holder, *slot = &holder;
    va_start(arguments, count);
    slot->next = va_arg(arguments, struct item *);
    va_end(arguments);
    free(holder.next);
}

// expect: not-proved
/*@ requires \valid(item); */
int reads_after_free_through_local(struct item *item)
{
    free_through_local(1, item);
    return item->value;
}

static void set_first(struct item *item, ...)
{
    va_list arguments;
    va_start(arguments, item);
    item->value = va_arg(arguments, int);
    va_end(arguments);
}

// expect: proved assuming callee
/*@ requires \valid(a) && \valid(b) && a != b; ensures \unchanged(b->value) && \unchanged(a->next); */
void sets_one(struct item *a, struct item *b)
{
    set_first(a, 3);
}

// expect: not-proved
/*@ requires \valid(a) && \valid(b); ensures \unchanged(b->value); */
void sets_alias(struct item *a, struct item *b)
{
    set_first(a, 3);
}
