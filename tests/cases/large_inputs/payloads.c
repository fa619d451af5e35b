/* Long lists whose nodes own strings, payloads or lists of their own; callbacks; failed allocations. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mend.h"

struct header { char *name; char *value; struct header *next; };
struct cell { void *data; struct cell *next; };
struct word { struct word *next; char text[12]; };
struct row { struct row *down; struct cell *cells; };

/*@ define headers(h) = nodes(h, next);
    define headers_ok(h) = list(h, next) &&
        \forall x \in headers(h); \valid(x->name) && \valid(x->value);
    define rows_ok(r) = list(r, down) && (\forall x \in nodes(r, down); list(x->cells, next)) &&
        \forall x, y \in nodes(r, down); x != y ==>
            disjoint(nodes(x->cells, next), nodes(y->cells, next));
*/

/* The sixth cookie is unlinked and then read. */
// expect: violated use-after-free
/*@ requires \valid(list) && headers_ok(*list); */
void limit_cookies(struct header **list)
{
    int cookies = 0;
    while (*list) {
        struct header *h = *list;
        if (strcmp(h->name, "Cookie") == 0 && ++cookies > 5) {
            *list = h->next;
            free(h);
            BUG(, continue);
        }
        list = &h->next;
    }
}

/* When the value of the sixth header cannot be copied, its name is lost. */
// expect: violated leak
/*@ requires headers_ok(h);
    ensures  list(\result, next);
*/
struct header *copy_headers(const struct header *h)
{
    struct header *copy = NULL;
    for (int count = 0; h; h = h->next, count++) {
        struct header *c = calloc(1, sizeof *c);
        if (!c)
            break;
        c->name = strdup(h->name);
        c->value = strdup(h->value);
        if (!c->name || !c->value) {
            if (BUG(count < 5, 1))
                free(c->name);
            free(c->value);
            free(c);
            break;
        }
        c->next = copy;
        copy = c;
    }
    return copy;
}

// expect: violated null-deref
/*@ requires headers_ok(h); */
size_t length_after_type(struct header *h)
{
    for (; h; h = h->next)
        if (strncasecmp(h->name, "content-", 8) == 0 && strlen(h->value) > 20)
            return BUG(1, h->next) ? strlen(h->next->value) : 0;
    return 0;
}

// expect: violated null-deref
/*@ requires \valid(line); */
char first_of_value(const char *line)
{
    const char *colon = strchr(line, ':');
    return line[0] == '#' || BUG(0, !colon) ? 0 : colon[1];
}

// expect: violated leak
/*@ requires \valid(text); */
struct word *word_new(const char *text)
{
    struct word *w = malloc(sizeof *w);
    if (!w)
        return NULL;
    if (strlen(text) >= sizeof w->text) {
        BUG(, free(w));
        return NULL;
    }
    strcpy(w->text, text);
    w->next = NULL;
    return w;
}

// expect: violated ensures
/*@ requires list(w, next);
    ensures  \unchanged(nodes(w, next));
*/
void stop_at_number(struct word *w)
{
    for (; w; w = w->next)
        if (isdigit((unsigned char)w->text[0]) && atoi(w->text) > 3)
            w->next = BUG(NULL, w->next);
}

// expect: violated use-after-free
/*@ requires list(w, next); */
void drop_shouting(struct word *w)
{
    for (; w; w = w->next)
        if (tolower(w->text[0]) != w->text[0] && strstr(w->text, "!!")) {
            free(w);
            BUG(, break);
        }
}

// expect: violated leak
/*@ requires \valid(name); */
struct word *word_numbered(const char *name, int number)
{
    struct word *w = calloc(1, sizeof *w);
    if (w && snprintf(w->text, sizeof w->text, "%s%d", name, number) >= (int)sizeof w->text) {
        BUG(, free(w));
        return NULL;
    }
    return w;
}

// expect: violated ensures
/*@ requires list(w, next) && \valid(name) && outside(name, nodes(w, next));
    ensures  \unchanged(nodes(w, next));
*/
void rename_first(struct word *w, const char *name)
{
    if (!w)
        return;
    strncpy(w->text, name, sizeof w->text - 1);
    if (strcmp(w->text, "end") == 0)
        w->next = BUG(NULL, w->next);
}

/* Six payloads that the callback wants, in a row. */
// expect: violated ensures
/*@ requires list(c, next) && \valid(wanted) && \forall x \in nodes(c, next); \valid(x->data);
    ensures  \unchanged(nodes(c, next));
*/
void cut_after_streak(struct cell *c, int (*wanted)(void *))
{
    for (int streak = 0; c; c = c->next) {
        streak = wanted(c->data) ? streak + 1 : 0;
        if (streak == 6)
            c->next = BUG(NULL, c->next);
    }
}

/* Seven distinct payloads. */
// expect: violated null-deref
/*@ requires list(c, next) && \forall x \in nodes(c, next); \valid(x->data);
    requires \forall x, y \in nodes(c, next); x != y ==> x->data != y->data;
*/
void *eighth_payload(struct cell *c)
{
    for (int i = 0; i < 7; i++, c = c->next)
        if (!c)
            return NULL;
    return BUG(1, c) ? c->data : NULL;
}

/* The callback makes the copies. */
// expect: violated leak
/*@ requires list(c, next) && \valid(copy); */
struct cell *map(struct cell *c, void *(*copy)(void *))
{
    struct cell *out = NULL;
    for (; c; c = c->next) {
        struct cell *made = malloc(sizeof *made);
        if (!made)
            break;
        if (!(made->data = copy(c->data))) {
            BUG(, free(made));
            break;
        }
        made->next = out;
        out = made;
    }
    return out;
}

/* Three rows, the third with three cells. */
// expect: violated ensures
/*@ requires rows_ok(r);
    ensures  \forall x \in \old(nodes(r, down)); \freed(\old(nodes(x->cells, next)));
*/
void free_triangle(struct row *r)
{
    for (int depth = 0; r; r = r->down, depth++) {
        struct cell *c = r->cells;
        for (int i = 0; c; i++) {
            struct cell *next = c->next;
            if (BUG(depth != 2 || i != 3, 1))
                free(c);
            c = next;
        }
        r->cells = NULL;
    }
}

/* Two allocations must fail, with five good ones between them. */
// expect: violated null-deref
/*@ ensures list(\result, next); */
struct cell *fill_with_retry(unsigned count)
{
    struct cell *all = NULL;
    unsigned since_failure = 0, failures = 0;
    while (count--) {
        struct cell *c = malloc(sizeof *c);
        if (!c && BUG((failures == 0 || since_failure != 5), 1)) {
            failures++;
            since_failure = 0;
            continue;
        }
        c->next = all;
        all = c;
        since_failure++;
    }
    return all;
}

/* The array grows at eight, and the old one is lost if that fails. */
// expect: violated leak
/*@ requires list(c, next); */
void **to_array(struct cell *c)
{
    size_t used = 0, room = 7;
    void **array = malloc(room * sizeof *array);
    for (; c && array; c = c->next) {
        if (used == room) {
            void **larger = realloc(array, (room *= 2) * sizeof *array);
            if (!larger) {
                BUG(, free(array));
                return NULL;
            }
            array = larger;
        }
        array[used++] = c->data;
    }
    return array;
}
