/* A growing hash table whose entries are also in a list, in the order of their insertion. */
#include <stdlib.h>
#include <string.h>

struct entry {
    struct entry *chain, *next, *prev;
    char *key;
};

struct dictionary {
    struct entry **slots, *first, *last;
    size_t slot_count, count;
};

static size_t hash(const char *key)
{
    size_t value = 2166136261u;
    while (*key)
        value = (value ^ (unsigned char)*key++) * 16777619u;
    return value;
}

struct dictionary *dictionary_new(size_t slots)
{
    struct dictionary *d = calloc(1, sizeof *d);
    if (d && !(d->slots = calloc(slots, sizeof *d->slots))) {
        free(d);
        return NULL;
    }
    if (d)
        d->slot_count = slots;
    return d;
}

static struct entry **slot_of(struct dictionary *d, const char *key)
{
    struct entry **slot = &d->slots[hash(key) % d->slot_count];
    while (*slot && strcmp((*slot)->key, key) != 0)
        slot = &(*slot)->chain;
    return slot;
}

static void grow(struct dictionary *d)
{
    struct entry **slots = calloc(2 * d->slot_count, sizeof *slots);
    if (!slots)
        return;
    free(d->slots);
    d->slots = slots;
    d->slot_count *= 2;
    for (struct entry *entry = d->first; entry; entry = entry->next) {
        entry->chain = NULL;
        *slot_of(d, entry->key) = entry;
    }
}

// expect: violated out-of-bounds
int dictionary_add(struct dictionary *d, const char *key)
{
    if (*slot_of(d, key))
        return 0;
    if (d->count == d->slot_count)
        grow(d);
    struct entry *entry = calloc(1, sizeof *entry);
#ifdef MENDED
    size_t size = strlen(key) + 1;
#else
    size_t size = strlen(key);
#endif
    if (!entry || !(entry->key = malloc(size))) {
        free(entry);
        return -1;
    }
    strcpy(entry->key, key);
    *slot_of(d, key) = entry;
    entry->prev = d->last;
    *(d->last ? &d->last->next : &d->first) = entry;
    d->last = entry;
    d->count++;
    return 1;
}

void dictionary_remove(struct dictionary *d, const char *key)
{
    struct entry **slot = slot_of(d, key), *entry = *slot;
    if (!entry)
        return;
    *slot = entry->chain;
    *(entry->prev ? &entry->prev->next : &d->first) = entry->next;
    *(entry->next ? &entry->next->prev : &d->last) = entry->prev;
    d->count--;
    free(entry->key);
    free(entry);
}

void dictionary_free(struct dictionary *d)
{
    while (d->first)
        dictionary_remove(d, d->first->key);
    free(d->slots);
    free(d);
}
