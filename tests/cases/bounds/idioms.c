/* Correct code that seems to leave an array, a member or an object. None of it may be `violated`. */
#include <netinet/in.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

struct record {
    char name[8];
    int age, height;
    struct record *next;
};
struct frame {
    uint8_t to[6], from[6];
    uint16_t kind;
};
struct old_text {
    size_t length;
    char data[1];
};
struct roomy_text {
    size_t length;
    char data[8];
};
struct text {
    size_t length;
    char data[];
};
struct keyed {
    int id;
    char key[4];
    long value;
};
struct grid {
    int cells[3][3];
    int sum;
};
struct outer {
    int id;
    struct record inner;
    int rest[2];
};

static int counter;

// expect: proved
/*@ requires \valid(p); */
int size_is_unknown(int *p, int i)
{
    return p[i] + p[1] + counter;
}

// expect: proved
/*@ requires \valid(p) && \valid(r); */
void may_point_at_field(int *p, char *s, struct record *r, size_t count)
{
    r->age = p[2];
    counter++;
}

// expect: proved
/*@ requires \valid(s) && \valid(r); */
void may_point_at_array(char *s, struct record *r)
{
    r->name[0] = 0;
    strcpy(s, "longer than any name");
}

// expect: proved
/*@ requires \valid(o); */
unsigned hash_of_inner(const struct outer *o)
{
    const unsigned char *bytes = (const void *)&o->inner;
    unsigned hash = 0;
    for (size_t i = 0; i < offsetof(struct record, next); i++)
        hash += bytes[i];
    return hash;
}

// expect: proved
/*@ requires \valid(r); */
void clears_from_offset(struct record *r)
{
    memset(&r->age, 0, sizeof *r - offsetof(struct record, age));
}

// expect: proved
/*@ requires \valid(r); */
void clears_from_array(struct record *r)
{
    memset(r->name, 0, offsetof(struct record, next));
}

// expect: proved
/*@ requires \valid(f) && \valid(bytes) && outside(bytes, {f}); */
void copies_both_addresses(struct frame *f, const uint8_t *bytes)
{
    memcpy(f->to, bytes, 12);
}

// expect: proved
/*@ requires \valid(f); */
void sends_from_first_member(struct frame *f, int file)
{
    (void)!write(file, f->to, sizeof *f);
}

// expect: proved
/*@ requires \valid(s); */
struct old_text *struct_hack(const char *s)
{
    struct old_text *t = malloc(sizeof *t + strlen(s));
    if (t)
        strcpy(t->data, s);
    return t;
}

// expect: proved
/*@ requires \valid(t); */
char struct_hack_read(struct old_text *t, size_t i)
{
    return i < t->length ? t->data[i] : 0;
}

// expect: proved
/*@ requires true; */
struct roomy_text *longer_last_array(size_t extra)
{
    struct roomy_text *t = malloc(sizeof *t + extra);
    if (t)
        t->data[7 + extra] = 0;
    return t;
}

// expect: proved
/*@ requires \valid(s); */
struct text *size_may_wrap(const char *s, size_t length)
{
    struct text *t = malloc(sizeof *t + length + 1);
    if (!t)
        return NULL;
    t->length = length;
    memcpy(t->data, s, length);
    t->data[length] = '\0';
    return t;
}

// expect: proved
/*@ requires \valid(k); */
long back_to_container(struct keyed *k)
{
    char *key = k->key;
    return ((struct keyed *)(key - offsetof(struct keyed, key)))->value;
}

// expect: proved
/*@ requires \valid(r); */
int back_from_first_array(struct record *r)
{
    char *name = r->name;
    return ((struct record *)name)->age;
}

// expect: proved
/*@ requires \valid(g) && i < 9; */
int flat_index(struct grid *g, unsigned i)
{
    int *first = &g->cells[0][0];
    return first[i];
}

// expect: proved
/*@ requires true; */
int socket_address(int file)
{
    struct sockaddr_storage storage;
    struct sockaddr_un *local = (void *)&storage;
    memset(&storage, 0, sizeof storage);
    strcpy(local->sun_path, "a path of more than fourteen characters");
    return connect(file, (struct sockaddr *)&storage, sizeof *local);
}

// expect: proved
/*@ requires count <= 8; */
int empty_at_end(size_t count)
{
    char word[8] = "abcdefg";
    return memcmp(word + count, "12345678", 8 - count);
}

// expect: proved
/*@ requires true; */
int grows_by_realloc(void)
{
    int *a = calloc(2, sizeof *a), *b = a ? realloc(a, 8 * sizeof *a) : NULL;
    if (!b) {
        free(a);
        return 0;
    }
    b[7] = b[1];
    free(b);
    return 1;
}

// expect: proved
/*@ requires true; */
void count_may_wrap(size_t last)
{
    int *a = calloc(1, (last + 1) * sizeof *a);
    if (a)
        a[last] = 1;
    free(a);
}

// expect: proved
/*@ requires true; */
void never_succeeds(void)
{
    char *p = malloc(SIZE_MAX - 8);
    if (p)
        p[0] = 1;
    free(p);
}
