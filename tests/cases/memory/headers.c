/* Data behind a header, in one allocation. */
#include <stdlib.h>
#include <string.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

struct block {
    struct block *next;
    char *cur, *end;
};

// expect: proved
/*@ requires size >= sizeof(struct block);
    ensures  \result ==> \fresh(\result) && list(\result, next);
*/
struct block *block_new(size_t size)
{
    struct block *b = malloc(size);
    if (b == NULL)
        return NULL;
    b->next = NULL;
    b->cur = (char *)b + sizeof *b;
    b->end = (char *)b + size;
    return b;
}

// expect: violated out-of-bounds
/*@ ensures \result ==> \fresh(\result); */
struct block *block_of_any_size(size_t size)
{
    struct block *b = malloc(size);
    if (b)
        b->end = NULL;
    return b;
}

struct word {
    struct word *next;
    size_t length;
};

// expect: proved
/*@ requires list(words, next) && \valid(text);
    ensures  list(\result, next) && \old(nodes(words, next)) <= nodes(\result, next);
*/
struct word *word_push(struct word *words, const char *text)
{
    size_t length = strlen(text);
    struct word *w = malloc(sizeof *w + length + 1);
    if (!w)
        return words;
    memcpy(w + 1, text, length + 1);
    w->length = length;
    w->next = words;
    return w;
}

// expect: proved
/*@ requires list(words, next) && \valid(text);
    assigns  \nothing;
    ensures  \result == NULL || \result \in nodes(words, next);
*/
struct word *word_find(struct word *words, const char *text)
{
    while (words && strcmp((const char *)(words + 1), text) != 0)
        words = words->next;
    return words;
}

// expect: proved
/*@ requires \valid(w);
    assigns  \nothing;
    ensures  \valid(\result);
*/
char *word_text(struct word *w)
{
    return (char *)(w + 1);
}

// expect: not-proved
/*@ requires \valid(w); */
int text_after_free(struct word *w, unsigned k)
{
    char *text = word_text(w);
    free(w);
    return RARELY(k) ? text[0] : 0;
}

// expect: not-proved
/*@ requires \valid(w); */
void free_text(struct word *w, unsigned k)
{
    if (RARELY(k))
        free(w + 1);
}

// expect: not-proved
/*@ assigns \nothing; */
void text_without_room(unsigned k)
{
    struct word *w = malloc(sizeof *w);
    if (w && RARELY(k))
        *(char *)(w + 1) = 0;
    free(w);
}

struct prefix {
    size_t size;
    long tag;
};

static void *tagged_alloc(size_t size)
{
    struct prefix *p = malloc(sizeof *p + size);
    if (!p)
        return NULL;
    p->size = size;
    return p + 1;
}

static void tagged_free(void *data)
{
    free((struct prefix *)data - 1);
}

// expect: proved
/*@ assigns \nothing; */
void tagged_round_trip(void)
{
    char *text = tagged_alloc(8);
    if (!text)
        return;
    text[7] = 0;
    tagged_free(text);
}

// expect: not-proved
/*@ assigns \nothing; */
void tagged_freed_plainly(unsigned k)
{
    char *text = RARELY(k) ? tagged_alloc(8) : NULL;
    free(text);
}

// expect: not-proved
/*@ assigns \nothing; */
void tagged_freed_from_inside(unsigned k)
{
    char *text = RARELY(k) ? tagged_alloc(8) : NULL;
    if (text)
        tagged_free(text + 1);
}

// expect: proved
/*@ assigns \nothing; */
void padded_round_trip(void)
{
    char *raw = malloc(32);
    if (!raw)
        return;
    char *data = raw + 8;
    data[0] = 1;
    free(data - 8);
}
