/* Padding holds anything, and bit-fields share their storage. */
#include <stdint.h>
#include <string.h>

struct padded {
    char c;
    int i;
};

// expect: not-proved
/*@ requires \valid(p) && p->c == 0 && p->i == 0; ensures \result == 0; */
uint64_t read_as_a_word(struct padded *p)
{
    return *(uint64_t *)p;
}

static uint64_t same(uint64_t word)
{
    return word;
}

// expect: not-proved
/*@ ensures \result == 0; */
uint64_t passed_as_a_word(void)
{
    struct padded s;
    memset(&s, 255, sizeof s);
    s.c = 0;
    s.i = 0;
    return same(*(uint64_t *)&s);
}

// expect: unknown unsupported
/*@ ensures \result == word; */
uint64_t written_as_a_word(uint64_t word)
{
    struct padded s;
    *(uint64_t *)&s = word;
    return *(uint64_t *)&s;
}

// expect: violated ensures
/*@ requires \valid(p) && p->c == 0 && p->i == 0; ensures \result == 0; */
uint64_t copied_to_a_word(struct padded *p)
{
    uint64_t word;
    memcpy(&word, p, sizeof word);
    return word;
}

// expect: not-proved
/*@ requires \valid(p) && \valid(q) && p->c == q->c && p->i == q->i; ensures \result == 0; */
int compared_as_bytes(struct padded *p, struct padded *q)
{
    return memcmp(p, q, sizeof *p);
}

// expect: proved
/*@ requires \valid(p); assigns p->c, p->i; */
void padding_needs_no_assigns(struct padded *p)
{
    memset(p, 0, sizeof *p);
}

struct longer {
    struct padded first;
    short s;
    int i;
};

static struct padded make(void)
{
    return (struct padded){1, 2};
}

static struct longer extend(struct padded first)
{
    return (struct longer){first, 3, 4};
}

static int sum(struct longer all)
{
    return all.first.c + all.first.i + all.s + all.i;
}

// expect: proved
/*@ requires \valid(p); ensures \result == 10; */
int passed_by_value(struct padded *p)
{
    struct padded (*maker)(void) = make;
    *p = maker();
    return sum(extend(*p));
}

/* The three bytes are one unit, which is accessed whole. */
struct odd {
    unsigned low : 4, middle : 16, high : 4;
    char after;
};

// expect: proved
/*@ requires \valid(p); assigns p->low; ensures p->low == 1 && \unchanged(p->high); */
void first_of_three_bytes(struct odd *p)
{
    p->low = 1;
}

// expect: proved
/*@ requires \valid(p); assigns p->high; */
void last_of_three_bytes(struct odd *p)
{
    p->high = 1;
}

// expect: violated assigns
/*@ requires \valid(p); assigns p->high; */
void after_three_bytes(struct odd *p)
{
    p->after = 1;
}
