/* Constant tables of strings, and writes to constants. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

struct node {
    struct node *next;
    unsigned kind;
    char *name;
};

static const char *const names[] = {"none", "file", "folder", "link"};

static const struct {
    int code;
    const char *text;
} errors[3] = {{1, "denied"}, {2, "gone"}};

// expect: proved
/*@ requires list(h, next); */
void print_and_free(struct node *h)
{
    while (h) {
        struct node *next = h->next;
        const char *name = names[h->kind % 4];
        free(h);
        puts(name);
        h = next;
    }
}

// expect: violated null-deref
/*@ requires i < 3; */
size_t error_length(unsigned i)
{
    return strlen(errors[i].text);
}

// expect: proved
/*@ requires i < 3; */
size_t error_length_or_none(unsigned i)
{
    return errors[i].text ? strlen(errors[i].text) : 0;
}

// expect: not-proved
/*@ requires i < 4; */
void free_name(unsigned i, unsigned k)
{
    if (RARELY(k))
        free((void *)names[i]);
}

// expect: not-proved
/*@ requires i < 4; */
void capitalise_name(unsigned i, unsigned k)
{
    if (RARELY(k))
        *(char *)names[i] = 'X';
}

// expect: not-proved
/*@ requires \valid(n); */
void capitalise_default(struct node *n, unsigned k)
{
    n->name = "default";
    if (RARELY(k))
        n->name[0] = 'D';
}

// expect: proved
/*@ requires \valid(buffer); */
void capitalise_own(char *buffer, int has_buffer)
{
    char *text = has_buffer ? buffer : "default";
    if (has_buffer)
        text[0] = 'D';
}
