/* Symbol tables, pools and registries that live in globals or behind callbacks. */
#include <assert.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct sym {
    char name[32];
    int depth, marked;
    struct sym *next;
};

static struct sym *symbols, *spare;
static int depth;
static size_t live;

/*@ define syms(p) = nodes(p, next);
    define tables() = list(symbols, next) && list(spare, next) && disjoint(syms(symbols), syms(spare));
*/

// expect: proved
/*@ requires tables();
    ensures  tables() && \old(syms(symbols)) <= syms(symbols);
    ensures  \result == NULL || \result \in syms(symbols);
*/
struct sym *intern(const char *name)
{
    struct sym *s;
    for (s = symbols; s; s = s->next)
        if (name && strncmp(s->name, "x", sizeof s->name) == 0)
            return s;
    if (!spare)
        for (int i = 0; i < 16; i++) {
            if (!(s = malloc(sizeof *s)))
                break;
            s->next = spare;
            spare = s;
        }
    if (!(s = spare))
        return NULL;
    spare = s->next;
    memset(s, 0, sizeof *s);
    s->next = symbols;
    return symbols = s;
}

// expect: proved
/*@ requires tables() && \forall s \in syms(symbols); s->next ==> s->next->depth <= s->depth;
    ensures  tables() && \forall s \in syms(symbols); s->depth <= depth;
*/
void leave_scope(void)
{
    depth--;
    while (symbols && symbols->depth > depth) {
        struct sym *s = symbols;
        symbols = s->next;
        s->next = spare;
        spare = s;
    }
}

// expect: proved
/*@ requires tables();
    ensures  tables() && \forall s \in syms(symbols); s->marked == 0 && \old(s->marked) != 0;
    ensures  \forall s \in \old(syms(symbols)); \old(s->marked) ? s \in syms(symbols) : \freed(s);
    ensures  syms(spare) == \old(syms(spare));
*/
void sweep(void)
{
    struct sym **at = &symbols;
    while (*at) {
        if (!(*at)->marked) {
            struct sym *dead = *at;
            *at = dead->next;
            free(dead);
            live--;
        } else {
            (*at)->marked = 0;
            at = &(*at)->next;
        }
    }
}

// expect: proved
/*@ requires list(symbols, next);
    assigns  \nothing;
    ensures  \result == 0 ==> \forall s \in syms(symbols); s->marked == 0;
    ensures  symbols == NULL ==> \result == 0;
*/
bool any_marked(void)
{
    int found = 0;
    for (struct sym *s = symbols; s && !found; s = s->next)
        found |= s->marked;
    return found;
}

// expect: proved
/*@ requires list(symbols, next);
    assigns  \nothing;
*/
void dump(void)
{
    int n = 0;
    for (const struct sym *s = symbols; s; s = s->next) {
        switch (s->depth) {
        case 0:
            printf("%s\n", s->name);
            continue;
        case 1:
            n++;
            break;
        default:
            fprintf(stderr, "%d: %s\n", n, s->name);
        }
        if (s->next)
            puts(s->next->name);
    }
}

static int is_local(const struct sym *s) { return s->depth > 0; }
static int is_marked(const struct sym *s) { return s->marked; }

static struct sym *drop_if(struct sym *list, int (*test)(const struct sym *))
{
    struct sym head = {.next = list}, *before = &head;
    for (struct sym *s; (s = before->next) != NULL;) {
        if (test(s)) {
            before->next = s->next;
            free(s);
        } else {
            before = s;
        }
    }
    return head.next;
}

// expect: proved
/*@ requires list(symbols, next);
    ensures  list(symbols, next) && \forall s \in syms(symbols); s->depth <= 0 && !s->marked;
*/
void keep_plain_globals(void)
{
    symbols = drop_if(drop_if(symbols, is_local), is_marked);
}

// expect: proved
/*@ requires list(symbols, next);
    ensures  list(symbols, next) && syms(symbols) == \old(syms(symbols));
    ensures  \result != NULL ==> \result == symbols && \result->depth == wanted;
*/
struct sym *move_to_front(int wanted)
{
    struct sym *s, *before = NULL;
    for (s = symbols; s != NULL && s->depth != wanted; before = s, s = s->next)
        ;
    if (s != NULL && before != NULL) {
        before->next = s->next;
        s->next = symbols;
        symbols = s;
    }
    return s;
}

// expect: proved
/*@ requires list(symbols, next);
    assigns  \nothing;
    ensures  \forall s \in syms(symbols); s->depth <= \result;
    ensures  \result == 0 || \exists s \in syms(symbols); s->depth == \result;
*/
int deepest(void)
{
    int most = 0;
    for (struct sym *s = symbols; s; s = s->next)
        most = s->depth > most ? s->depth : most;
    return most;
}

// expect: proved
/*@ requires list(symbols, next) && a \in syms(symbols) && b \in syms(symbols);
    ensures  list(symbols, next) && syms(symbols) == \old(syms(symbols));
*/
void swap_places(struct sym *a, struct sym *b)
{
    struct sym **at_a = NULL, **at_b = NULL, *t;
    for (struct sym **at = &symbols; *at; at = &(*at)->next) {
        if (*at == a)
            at_a = at;
        if (*at == b)
            at_b = at;
    }
    assert(at_a && at_b);
    *at_a = b;
    *at_b = a;
    t = a->next;
    a->next = b->next;
    b->next = t;
}

static struct sym *buckets[4];

// expect: proved
/*@ requires list(buckets[0], next) && list(buckets[1], next) && list(buckets[2], next) && list(buckets[3], next);
    assigns  \nothing;
*/
int count_hashed(void)
{
    int n = 0;
    for (unsigned i = 0; i < 4; i++)
        for (struct sym *s = buckets[i]; s; s = s->next)
            n++;
    return n;
}
