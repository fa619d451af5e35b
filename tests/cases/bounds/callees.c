/* A callee is right under its implicit precondition, and its caller breaks that. */
#include <stdlib.h>
#include <string.h>

struct base {
    int kind;
};
struct counts {
    long closed;
};
struct connection {
    struct base base;
    struct counts counts;
};
struct pair {
    char *key, *value;
};
struct point {
    int x, y;
};

static struct counts *current;

// expect: proved
/*@ requires \valid(b) && \valid(current);
    ensures \freed(b); */
void destroy(struct base *b)
{
    free(b);
    current->closed++;
}

// expect: violated use-after-free
/*@ requires true; */
void frees_counts_too(void)
{
    struct connection *c = calloc(1, sizeof *c);
    if (!c)
        return;
    current = &c->counts;
    destroy(&c->base);
}

// expect: proved
/*@ requires \valid(p) && \valid(p->key) && \valid(p->value) && p->key != p->value
          && outside(p->key, {p}) && outside(p->value, {p}); */
void pair_clear(struct pair *p)
{
    free(p->key);
    free(p->value);
}

// expect: violated invalid-free
/*@ requires true; */
void both_in_one_line(void)
{
    char *line = strdup("a=b");
    struct pair p = {line, line + 2};
    if (line)
        pair_clear(&p);
}

// expect: proved
/*@ requires \valid(p); */
void zero(int *p, int count)
{
    for (int i = 0; i < count; i++)
        p[i] = 0;
}

// expect: violated out-of-bounds
/*@ requires true; */
int gives_too_few(void)
{
    int numbers[4];
    zero(numbers, 5);
    return numbers[0];
}

// expect: proved
/*@ requires true; */
int gives_enough(void)
{
    int numbers[4];
    zero(numbers, 4);
    return numbers[0];
}

// expect: proved
/*@ assigns \nothing;
    ensures \fresh(\result); */
void *allocate_word(size_t size)
{
    void *p = malloc(sizeof size);
    if (!p)
        abort();
    return p;
}

// expect: violated out-of-bounds
/*@ requires true; */
struct connection *trusts_allocator(void)
{
    struct connection *c = allocate_word(sizeof *c);
    c->counts.closed = 0;
    return c;
}

static int scores[4];

// expect: violated out-of-bounds
/*@ requires i <= 4; */
void own_mistake(unsigned i)
{
    scores[i] = 0;
}

// expect: proved assuming callee
/*@ requires true; */
void not_to_blame(void)
{
    own_mistake(4);
}

// expect: violated invalid-free
/*@ requires i > 0 && i < 4; */
void frees_element(int i)
{
    struct point *points = malloc(4 * sizeof *points);
    if (points)
        free(&points[i]);
}
