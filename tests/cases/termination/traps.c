/* Loops that end on every small input, so that runs suggest a measure which is false. */
#include <stdbool.h>
#include <stdlib.h>

#define RARE(k) ((k) * (k) == 4242777u * 4242777u)

struct node {
    struct node *next, *link;
    unsigned key;
    bool seen;
};

// expect: not-proved
/*@ requires list(head, next); terminates; */
void start_again(struct node *head)
{
    for (struct node *p = head; p != NULL;)
        p = RARE(p->key) ? head : p->next;
}

// expect: not-proved
/*@ requires list(p, next); terminates; */
void tie_behind(struct node *p)
{
    for (struct node *first = p; p != NULL; p = p->next)
        if (p->next == NULL && RARE(p->key))
            p->next = first;
}

// expect: not-proved
/*@ requires list(p, next); terminates; */
void replace_ahead(struct node *p)
{
    while (p != NULL) {
        struct node *next = p->next;

        if (RARE(p->key)) {
            next = malloc(sizeof *next);
            if (next == NULL)
                abort();
            *next = *p;
        }
        free(p);
        p = next;
    }
}

// expect: not-proved
/*@ requires list(head, next); terminates; */
void inner_loop_goes_back(struct node *head, unsigned k)
{
    for (struct node *p = head; p != NULL; p = p->next)
        for (int i = 0; i < 3; i++)
            p = RARE(k) ? head : p;
}

// expect: not-proved
/*@ requires \valid(nodes(p, link)); terminates; */
void unmark_again(struct node *p)
{
    while (p != NULL && !p->seen) {
        p->seen = true;
        if (RARE(p->key))
            p->seen = false;
        p = p->link;
    }
}

// expect: proved
/*@ requires \valid(nodes(p, link)); terminates; */
void mark_path(struct node *p)
{
    while (p != NULL && !p->seen) {
        p->seen = true;
        p = p->link;
    }
}

static void reset_if_rare(int *i, unsigned k)
{
    if (RARE(k))
        *i = 0;
}

// expect: not-proved
/*@ terminates; */
void counter_in_memory(unsigned k)
{
    for (int i = 0; i < 5; i++)
        reset_if_rare(&i, k);
}

// expect: not-proved
/*@ terminates; */
void bound_runs_away(unsigned n, unsigned k)
{
    for (unsigned i = 0; i != n; i++)
        n += RARE(k);
}

// expect: not-proved
/*@ requires \valid(s); terminates; */
void stalls_in_string(const char *s, unsigned k)
{
    while (*s)
        if (!RARE(k))
            s++;
}

// expect: not-proved
/*@ requires \valid(s); terminates; */
void steps_back_in_string(const char *s, unsigned k)
{
    for (; *s; s++)
        if (RARE(k))
            s--;
}

// expect: not-proved
/*@ requires \valid(s); terminates; */
void narrow_index(const char *s)
{
    for (unsigned char i = 0; s[i]; i++)
        continue;
}

// expect: not-proved
/*@ terminates; */
void spins(unsigned k)
{
    if (RARE(k))
        for (;;) {
        }
}

static _Noreturn void halt(void)
{
    while (true)
        continue;
}

// expect: not-proved
/*@ terminates; */
void halts(unsigned k)
{
    if (RARE(k))
        halt();
}

// expect: not-proved
/*@ terminates; */
void jumps_inside(unsigned k, int n)
{
    if (n > 0)
        goto inside;
    while (RARE(k)) {
        n++;
    inside:
        n--;
    }
}

/* Any one answer may be the last, and so no run is blamed. */
// expect: unknown termination
/*@ terminates; */
void until_lucky(void)
{
    while (rand() != 4)
        continue;
}

extern int is_ready;
void poll_device(void);

// expect: unknown termination
/*@ terminates; */
void until_ready(void)
{
    while (!is_ready)
        poll_device();
}

// expect: not-proved
/*@ requires list(p, next); terminates; assigns \nothing; */
int stays_put(const struct node *p)
{
    return p == NULL ? 0 : stays_put(RARE(p->key) ? p : p->next);
}

int pong(unsigned n, unsigned k);

// expect: not-proved
/*@ terminates; assigns \nothing; */
int ping(unsigned n, unsigned k)
{
    return n == 0 ? 0 : pong(n - 1, k);
}

// expect: not-proved
/*@ terminates; assigns \nothing; */
int pong(unsigned n, unsigned k)
{
    return ping(n + RARE(k), k);
}

static int compare_slowly(const void *a, const void *b)
{
    while (RARE(*(const unsigned *)a))
        continue;
    return a != b;
}

// expect: not-proved
/*@ terminates; */
void sorts(unsigned k)
{
    unsigned keys[2] = {k, k};

    qsort(keys, 2, sizeof *keys, compare_slowly);
}
