/* A struct and the array that it starts with have one address, and different ends. */
#include <stddef.h>

struct rec {
    char name[16];
    struct rec *next;
};

struct rec current;

static void zero(void *start, size_t size)
{
    char *bytes = start;
    for (size_t i = 0; i < size; i++)
        bytes[i] = 0;
}

// expect: not-proved
//@ requires \valid(r); ensures \unchanged(r->next);
void zero_in_place(struct rec *r)
{
    char *bytes = (char *)r;
    for (size_t i = 0; i < sizeof *r; i++)
        bytes[i] = 0;
}

// expect: not-proved
//@ requires \valid(r); ensures \unchanged(r->next);
void zero_whole(struct rec *r) { zero(r, sizeof *r); }

// expect: not-proved
//@ ensures \unchanged(current.next);
void zero_global(void) { zero(&current, sizeof current); }

// expect: proved
//@ requires \valid(r); ensures \unchanged(r->next);
void zero_name(struct rec *r) { zero(r->name, sizeof r->name); }

// expect: proved
//@ requires \valid(r) && 0 <= at && at < 16; ensures \unchanged(r->next) && \unchanged(current.next);
void cut_names(struct rec *r, int at) { r->name[at] = current.name[at] = 0; }
