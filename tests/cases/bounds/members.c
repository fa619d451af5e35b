/* Library calls that write several members of a struct at once. */
#include <stdio.h>
#include <unistd.h>

#define RARE(k) ((k) * 2654435761U == 0x5bd1e995U)

struct record {
    struct record *next;
    int age, height, weight;
};
struct header {
    char tag[4], kind[4];
    short length, flags;
};
struct packet {
    struct packet *next;
    struct header header;
    int sum;
};

// expect: proved
/*@ requires \valid(r); assigns r->age, r->height; ensures r->weight == \old(r->weight); */
void two_numbers(struct record *r, int file)
{
    (void)!read(file, &r->age, 2 * sizeof(int));
}

// expect: proved
/*@ requires list(r, next); ensures list(r, next); */
void two_numbers_of_each(struct record *r, int file)
{
    for (; r; r = r->next)
        (void)!read(file, &r->age, 2 * sizeof(int));
}

// expect: proved
/*@ requires \valid(h); ensures h->length == \old(h->length); */
void two_arrays(struct header *h, int file)
{
    (void)!read(file, h->tag, sizeof h->tag + sizeof h->kind);
}

// expect: proved
/*@ requires \valid(p); ensures p->sum == \old(p->sum) && p->next == \old(p->next); */
void embedded_struct(struct packet *p, int file)
{
    (void)!read(file, &p->header, sizeof p->header);
}

// expect: proved
/*@ requires true; */
int local_struct(void)
{
    struct header h;
    return fread(&h, sizeof h, 1, stdin) == 1 ? h.length : -1;
}

// expect: proved assuming bounds
/*@ requires \valid(h); */
void short_or_long(struct header *h, int file, int has_flags)
{
    (void)!read(file, h, has_flags ? sizeof *h : sizeof *h - sizeof h->flags);
}

// expect: not-proved
/*@ requires \valid(r); ensures r->height == \old(r->height); */
void second_number_changes(struct record *r, int file)
{
    (void)!read(file, &r->age, 2 * sizeof(int));
}

// expect: not-proved
/*@ requires \valid(h); ensures h->kind[1] == \old(h->kind[1]); */
void second_array_changes(struct header *h, int file)
{
    (void)!read(file, h->tag, sizeof h->tag + sizeof h->kind);
}

// expect: not-proved
/*@ requires \valid(r); ensures r->height == \old(r->height); */
void second_number_changes_in_loop(struct record *r, int file, int rounds)
{
    while (rounds-- > 0)
        (void)!read(file, &r->age, 2 * sizeof(int));
}

// expect: not-proved
/*@ requires \valid(r); ensures r->height == \old(r->height); */
void second_number_changes_in_callee(struct record *r, int file)
{
    two_numbers(r, file);
}

// expect: not-proved
/*@ requires \valid(r); assigns r->age; */
void second_number_is_not_assigned(struct record *r, int file, unsigned k)
{
    if (RARE(k))
        (void)!read(file, &r->age, 2 * sizeof(int));
}

// expect: not-proved
/*@ requires true; */
void past_the_last_member(int file, unsigned k)
{
    struct record r;
    if (RARE(k))
        (void)!read(file, &r.height, 4 * sizeof(int));
}
