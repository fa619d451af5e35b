/* A callee knows fewer types than its caller, so it cannot tell that two arguments share an object. */
#include <stdlib.h>
#include <string.h>

struct base {
    struct base *next;
};

struct named {
    struct base base;
    char name[8];
};

struct point {
    int x, y;
};

union word {
    struct point point;
    long bits;
};

// expect: proved
/*@ requires \valid(b) && \valid(name); */
size_t retire(struct base *b, const char *name)
{
    free(b);
    return strlen(name);
}

// expect: not-proved
/*@ requires \valid(n); */
size_t retire_under_own_name(struct named *n)
{
    return retire(&n->base, n->name);
}

// expect: proved
/*@ requires \valid(n); */
size_t retire_unnamed(struct named *n)
{
    return retire(&n->base, "anonymous");
}

// expect: proved
/*@ requires \valid(p) && \valid(bits);
    ensures  \result == 1;
*/
int set_both(struct point *p, long *bits)
{
    p->x = 1;
    *bits = 0;
    return p->x;
}

// expect: not-proved
/*@ requires \valid(w);
    ensures  \result == 1;
*/
int set_word(union word *w)
{
    return set_both(&w->point, &w->bits);
}

struct label {
    struct label *next;
    char text[];
};

/*@ assigns \nothing;
    ensures \fresh(\result);
*/
void *xmalloc(size_t size);

// expect: proved
/*@ requires \valid(text);
    ensures  \fresh(\result) && list(\result, next);
*/
struct label *label_new(const char *text)
{
    struct label *l = xmalloc(sizeof *l + strlen(text) + 1);

    strcpy(l->text, text);
    l->next = NULL;
    return l;
}

// expect: not-proved
/*@ ensures \fresh(\result); */
struct named *named_too_small(void)
{
    struct named *n = xmalloc(sizeof n);

    n->name[0] = 0;
    return n;
}

// expect: not-proved
/*@ assigns \nothing; */
int point_too_small(void)
{
    struct point *p = xmalloc(sizeof(int));

    p->y = 0;
    free(p);
    return 0;
}
