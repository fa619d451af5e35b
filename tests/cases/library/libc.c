/* Settings of a daemon: strings, growing buffers, messages and ways to die. */
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct setting {
    char *name;
    struct setting *next;
    char unit[8];
};

struct buffer {
    char *bytes;
    size_t size;
};

_Noreturn void fatal(const char *format, ...);
void *zone_alloc(size_t size) __attribute__((malloc, returns_nonnull, alloc_size(1)));

static void *xcalloc(size_t count, size_t size)
{
    void *p = calloc(count, size);
    if (p == NULL)
        err(EXIT_FAILURE, "calloc");
    return p;
}

// expect: proved
/*@ requires list(all, next) && \valid(name);
    ensures  \result == NULL || (\fresh(\result) && \result->next == all && \result->name != NULL);
    ensures  list(\result, next);
*/
struct setting *setting_new(struct setting *all, const char *name)
{
    struct setting *s = malloc(sizeof *s);

    if (s == NULL)
        return NULL;
    if ((s->name = strdup(name)) == NULL) {
        free(s);
        errno = ENOMEM;
        return NULL;
    }
    s->next = all;
    return s;
}

// expect: violated leak
/*@ requires list(all, next) && \valid(name); */
struct setting *setting_add(struct setting *all, const char *name)
{
    char *copy = strdup(name);
    struct setting *s = malloc(sizeof *s);

    if (copy == NULL || s == NULL) {
        free(s);
        return all;
    }
    s->name = copy;
    s->next = all;
    return s;
}

// expect: proved
/*@ requires list(all, next);
    ensures  list(\result, next) && nodes(\result, next) == \old(nodes(all, next)) + {\result};
*/
struct setting *setting_default(struct setting *all)
{
    struct setting *s = xcalloc(1, sizeof *s);

    snprintf(s->unit, sizeof s->unit, "%s", "ms");
    s->next = all;
    printf("added a setting in %s\n", s->unit);
    return s;
}

// expect: proved
/*@ requires list(all, next) && \valid(name) && (\forall s \in nodes(all, next); \valid(s->name));
    ensures  list(\result, next) && nodes(\result, next) <= \old(nodes(all, next));
*/
struct setting *skip_if_named(struct setting *all, const char *name)
{
    if (all == NULL)
        fatal("no setting %s", name);
    if (strcmp(all->name, name) == 0 && strlen(name) > 1)
        return all->next;
    fprintf(stderr, "kept %s\n", all->name);
    return all;
}

// expect: violated use-after-free
/*@ requires \valid(name); */
int is_verbose(const char *name)
{
    char *copy = strdup(name);

    if (copy == NULL)
        return 0;
    free(copy);
    return strcmp(copy, "verbose") == 0;
}

// expect: proved
/*@ requires \valid(b) && (b->bytes == NULL || \valid(b->bytes)) && size > 0;
    ensures  \result == 0 ==> \valid(b->bytes) && b->size == size;
    ensures  \result != 0 ==> \unchanged(b->bytes);
*/
int buffer_grow(struct buffer *b, size_t size)
{
    char *bigger = realloc(b->bytes, size);

    if (bigger == NULL)
        return errno == ENOMEM ? -1 : -2;
    b->bytes = bigger;
    b->size = size;
    return 0;
}

/* When realloc fails, the first block is lost. */
// expect: violated leak
/*@ requires true; */
char *scratch_space(void)
{
    char *p = malloc(16);

    if (p != NULL)
        p = realloc(p, 64);
    return p;
}

/* realloc may move the node, and the one before it still points at the old place. */
// expect: violated ensures
/*@ requires list(all, next) && all != NULL && all->next != NULL;
    ensures  list(all, next);
*/
struct setting *setting_compact(struct setting *all)
{
    return realloc(all->next, sizeof *all);
}

// expect: proved
/*@ requires list(all, next);
    ensures  list(\result, next) && \fresh(\result) && \result->next == all;
*/
struct setting *setting_in_zone(struct setting *all)
{
    struct setting *s = zone_alloc(sizeof *s);

    if (s == NULL)
        abort();
    s->name = NULL;
    s->next = all;
    return s;
}

// expect: violated assert
/*@ requires list(all, next) && all != NULL; */
struct setting *setting_second(struct setting *all)
{
    assert(all != NULL);
    assert(all->next != NULL && "at least two settings");
    return all->next;
}

// expect: violated double-free
/*@ requires \valid(s) && \valid(name); */
int setting_rename(struct setting *s, const char *name)
{
    char *copy = strdup(name);
    int status = 0;

    if (copy != NULL && s->next == NULL) {
        free(copy);
        status = -1;
    }
    free(copy);
    return status;
}
